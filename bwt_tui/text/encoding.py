"""Bringing a sequence file to UTF-8 with newlines, however its editor saved it."""

import codecs
import re
from collections.abc import Iterator

from bwt_tui.base.errors import BwtError
from bwt_tui.text.pieces import Pieces, join_bounded

# A byte-order mark, or the zeros that pad two ASCII characters.
_WIDE = {
    "UTF-32LE": re.compile(rb"\xff\xfe\0\0|([^\0]\0\0\0){2}"),
    "UTF-32BE": re.compile(rb"\0\0\xfe\xff|(\0\0\0[^\0]){2}"),
    "UTF-16LE": re.compile(rb"\xff\xfe|([^\0]\0){2}"),
    "UTF-16BE": re.compile(rb"\xfe\xff|(\0[^\0]){2}"),
}
_LONE_RETURN = re.compile(rb"\r[^\r\n]")
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()
_SIGN_BYTES, _HEAD_BYTES = 8, 1 << 16


def wide_encoding(data: bytes) -> str | None:
    """The form of UTF-16 or UTF-32 that the data starts in, if any."""
    return next((name for name, start in _WIDE.items() if start.match(data)), None)


def head_lines(data: bytes) -> list[bytes]:
    """The first lines, stripped: enough to tell what kind of file this is."""
    head = data[:_HEAD_BYTES]
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "ignore").encode()
    head = head.replace(codecs.BOM_UTF8, b"").replace(_NO_BREAK_SPACE, b" ")
    return [line.strip() for line in head.splitlines()]


def to_utf8(data: bytes, name: str) -> bytes:
    """The data with ordinary spaces, and LF or CRLF line ends. Ordinary files are not copied."""
    return _with_plain_blanks(from_wide(data, name))


def pieces_to_utf8(data: Pieces, name: str) -> Iterator[bytes]:
    """`to_utf8`, for data of any size."""
    if encoding := wide_encoding(data.peek(_SIGN_BYTES)):
        data = Pieces(_transcode(data, encoding, name))
    # A CR and a space's first byte are known for what they are only by the byte after them.
    whole = data.cut_at(lambda piece: len(piece.rstrip(b"\r" + _NO_BREAK_SPACE[:1])))
    return map(_with_plain_blanks, whole)


def _with_plain_blanks(data: bytes) -> bytes:
    if b"\r" in data and _LONE_RETURN.search(data):
        data = data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    # Looking for one byte is many times quicker than looking for two.
    return data.replace(_NO_BREAK_SPACE, b" ") if _NO_BREAK_SPACE[0] in data else data


def from_wide(data: bytes, name: str) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, and anything else as it is."""
    encoding = wide_encoding(data)
    return join_bounded(_transcode(Pieces([data]), encoding, name), name) if encoding else data


def with_same_offsets(data: bytes) -> bytes:
    """The lines and spaces that `to_utf8` finds in UTF-8, with every byte in its place."""
    if b"\r" in data and _LONE_RETURN.search(data):
        data = data.replace(b"\r\n", b" \n").replace(b"\r", b"\n")
    return data.replace(_NO_BREAK_SPACE, b"  ") if _NO_BREAK_SPACE[0] in data else data


def _transcode(data: Pieces, encoding: str, name: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for wide in data:
        try:
            piece = decoder.decode(wide, final=not data.peek(1))
        except UnicodeDecodeError as error:
            line += error.object[: error.start].decode(encoding, "ignore").count("\n")
            raise BwtError(f"{name}, line {line}: broken {encoding} ({error.reason})") from error
        line += piece.count("\n")
        yield piece.encode()
