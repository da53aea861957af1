"""Small files that people type and save with any editor."""

import codecs
from pathlib import Path

from bwt_tui.base.errors import BwtError

_MAX_BYTES = 1 << 20


def read_typed_file(path: Path, what: str) -> str:
    """The contents, from UTF-8 or UTF-16, with plain newlines."""
    try:
        with path.expanduser().open("rb") as file:
            contents = file.read(_MAX_BYTES + 1)
    except (OSError, RuntimeError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "no such file"
        raise BwtError(f"cannot read the {what} {path}: {reason}") from error
    if len(contents) > _MAX_BYTES:
        raise BwtError(f"the {what} {path} is too large")
    is_utf16 = contents.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    written = contents.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    if "\0" in written:
        raise BwtError(f"the {what} {path} is not a text file")
    return written.replace("\r\n", "\n").replace("\r", "\n")
