"""From a path or standard input to a `Text`."""

import os
import sys
from pathlib import Path

from bwt_tui._choices import Format
from bwt_tui._errors import BwtError
from bwt_tui._resources import require_memory, require_size
from bwt_tui.text.model import Text


def read_text(source: str | os.PathLike[str], format: Format = "auto") -> Text:
    """Read a file, or standard input for `-`."""
    if source == "-":
        return parse_text(sys.stdin.buffer.read(), "standard input", format)
    path = Path(source)
    try:
        size = path.stat().st_size
        require_size(size, str(path))
        require_memory(size, f"reading {path}")
        return parse_text(path.read_bytes(), path.name, format)
    except OSError as error:
        raise BwtError(f"cannot read {path}: {error.strerror}") from error


def parse_text(data: bytes, name: str, format: Format = "auto") -> Text:
    """The text that a file with these contents holds."""
    return Text(data, name)
