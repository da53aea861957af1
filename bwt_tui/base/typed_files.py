"""Small files that people type and save with any editor."""

import codecs
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES

_MAX_BYTES = 1 << 20
_BEFORE_JSON = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"


def read_typed_file(path: Path, what: str, *, long_json: bool = False) -> str:
    """The contents, from UTF-8 or UTF-16, with plain newlines.

    With `long_json`, a file that opens like a JSON object may be as long as a text.
    """
    try:
        with path.expanduser().open("rb") as file:
            contents, limit = file.read(_MAX_BYTES + 1), _MAX_BYTES
            if long_json and contents.lstrip(_BEFORE_JSON).startswith(b"{"):
                limit = MAX_TEXT_BYTES
                while len(contents) <= limit and (more := file.read(len(contents))):
                    contents += more
    except (OSError, RuntimeError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "no such file"
        raise BwtError(f"cannot read the {what} {path}: {reason}") from error
    if len(contents) > limit:
        raise BwtError(f"the {what} {path} is too large")
    is_utf16 = contents.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    written = contents.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    if "\0" in written:
        raise BwtError(f"the {what} {path} is not a text file")
    return written.replace("\r\n", "\n").replace("\r", "\n")
