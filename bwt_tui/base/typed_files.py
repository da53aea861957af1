"""Small files and JSON that people type, copy and save with any editor."""

import codecs
import json
import re
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES

_MAX_BYTES = 1 << 20
_BEFORE_JSON = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"

_FENCE = re.compile(r"(?m)^[ \t]*(`{3,}|~{3,})(?:[\w-]*[ \t\r]*\n|json)?(.*?)(?:\1|\Z)", re.DOTALL)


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


def without_fence(written: str) -> str:
    """What a Markdown code fence holds, if there is one."""
    return fenced[2] if (fenced := _FENCE.search(written)) else written


def describe_fault(error: json.JSONDecodeError) -> str:
    """Where the JSON goes wrong and why, which the parser's own words seldom say."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if re.match(r",\s*[]}]", before[-1:] + rest[:1]) or re.match(r",\s*[]}]", rest):
        cause = "a trailing comma stands before the closing bracket"
    elif not rest or error.msg.startswith("Unterminated"):
        cause = "it is cut short"
    elif rest.startswith(("//", "/*", "#")):
        cause = "JSON has no comments"
    elif rest[0] in "'\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}":
        cause = 'its quotes must be plain double ones, "'
    elif re.match("x[0-9a-f]", rest, re.IGNORECASE):
        cause = "its numbers must be decimal"
    else:
        cause = f"{error.msg[0].lower()}{error.msg[1:]}, found {rest[:12]!r}"
    return f"line {error.lineno}, column {error.colno}: {cause}"
