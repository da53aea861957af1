"""Backslash escapes: for typing any byte, and for showing any string harmlessly."""

import re

from bwt_tui.base.errors import BwtError

_NAMED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"0": b"\0", b"\\": b"\\"}
_ESCAPE = re.compile(rb"\\(x[0-9a-fA-F]{2}|.?)", re.DOTALL)


def parse_pattern(typed: str) -> bytes:
    r"""UTF-8 bytes, with `\xNN`, `\n`, `\r`, `\t`, `\0` and `\\` replaced."""

    def replace(match: re.Match[bytes]) -> bytes:
        code = match[1]
        if len(code) == 3:
            return bytes([int(code[1:], 16)])
        if code not in _NAMED:
            raise BwtError(r"a backslash must start \xNN, \n, \r, \t, \0 or \\")
        return _NAMED[code]

    return _ESCAPE.sub(replace, typed.encode("utf-8", "surrogateescape"))


def format_pattern(pattern: bytes) -> str:
    """Printable ASCII that `parse_pattern` turns back into the same bytes."""
    return pattern.decode("latin-1").encode("unicode_escape").decode("ascii")


def readable_pattern(pattern: bytes) -> str:
    """`format_pattern` for people: what is printable UTF-8 stays as it is."""
    return printable(pattern.decode("utf-8", "surrogateescape").replace("\\", "\\\\"))


def printable(string: str) -> str:
    """The string with everything that a terminal could act on written as an escape."""
    if string.isprintable():
        return string
    return "".join(char if char.isprintable() else _escape(char) for char in string)


def _escape(char: str) -> str:
    if "\udc80" <= char <= "\udcff":  # a byte that was not UTF-8
        return f"\\x{ord(char) - 0xDC00:02x}"
    return char.encode("unicode_escape").decode("ascii")
