"""An ordering in few enough characters to show, paste or copy."""

import hashlib
import re
import shlex
import tempfile
from pathlib import Path

from platformdirs import user_state_path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import write_file
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_order

# About three lines of JSON.
_MOST_SYMBOLS_SHOWN = 40


def has_long_table(order: Ordering) -> bool:
    return len(order.contexts.symbols) > _MOST_SYMBOLS_SHOWN


def order_argument(order: Ordering, text_name: str, saved: Path | None = None) -> str:
    """What to put after `--order` in a shell. A long table goes to a file, if not yet `saved`."""
    if has_long_table(order):
        return shlex.quote(f"@{saved or save_order(order, text_name)}")
    return shlex.quote(format_order(order))


def save_order(order: Ordering, text_name: str) -> Path:
    """Write the JSON in the user's state folder, or else the temporary one, and say where.

    The name depends on the contents, so no other ordering is ever overwritten.
    """
    contents = f"{format_order(order)}\n".encode()
    stem = re.sub(r"[^\w.]+", "-", Path(text_name).name, flags=re.ASCII).strip("-.")[:40] or "text"
    name = f"{stem}.k{order.depth}-{hashlib.sha256(contents).hexdigest()[:8]}.json"
    try:
        folder = user_state_path("bwt-tui") / "orderings"
        folder.mkdir(parents=True, exist_ok=True)
        write_file(path := folder / name, contents)
    except (BwtError, OSError, RuntimeError):  # the home is full, read-only or missing
        write_file(path := Path(tempfile.gettempdir(), name), contents)
    return path
