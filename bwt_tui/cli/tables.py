"""Places and names as commands print them, in listings of millions of lines."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, chunks
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.text.model import Source

Cells = NDArray[Any]
"""A column: numbers that are not negative, or harmless strings in UTF-8."""

_REMEMBERED_NAMES = 1 << 12
_BYTES_AT_ONCE = 1 << 19
# Past this, strings are too uneven to be padded to one width.
_WIDEST_PADDED = 256
_UNESCAPED = bytes(range(32, 127)).replace(b"\\", b"")


class PositionNames:
    """Turns positions into harmless record names and offsets. A plain text is one record."""

    def __init__(self, text: Source) -> None:
        self._text = text
        self.names = [text.name] if text.records is None else text.records.names
        self.name = lru_cache(_REMEMBERED_NAMES)(lambda record: printable(self.names[record]))

    def locate(self, positions: Int32s | Int64s, first: int = 0) -> tuple[list[int], list[int]]:
        """Each position's record, and its offset there, counted from `first`."""
        records, offsets = self._text.places_of(positions)
        return records.tolist(), (offsets + first).tolist()

    def spell(self, records: list[int], offsets: list[int], between: str) -> Iterator[str]:
        """Plain numbers, or for a sequence file the record's name, `between`, and the offset."""
        if self._text.records is None:
            return map(str, offsets)
        pairs = zip(records, offsets, strict=True)
        return (f"{self.name(record)}{between}{offset}" for record, offset in pairs)


def name_cells(text: Source, records: Int64s) -> Cells:
    """The names of these records. A plain text is one record."""
    return string_cells([text.name] if text.records is None else text.records.names, records)


def strand_cells(reverse: Bools) -> Cells:
    return np.where(reverse, b"-", b"+")


def string_cells(strings: Sequence[str], numbers: Int64s) -> Cells:
    """Those with these numbers, made harmless."""
    if len(strings) <= 2 * len(numbers):
        used = list(strings)
    else:
        distinct, numbers = np.unique(numbers, return_inverse=True)
        used = [strings[number] for number in distinct.tolist()]
    if not "".join(used).isprintable():
        used = list(map(printable, used))
    return _as_cells("\n".join(used).encode().split(b"\n"))[numbers]


def byte_cells(strings: list[bytes]) -> Cells:
    """Stretches of a text, written as patterns are typed."""
    if b"".join(strings).translate(None, _UNESCAPED):
        strings = [format_pattern(own).encode() for own in strings]
    return _as_cells(strings)


def _as_cells(encoded: list[bytes]) -> Cells:
    return np.array(encoded, object if max(map(len, encoded)) > _WIDEST_PADDED else bytes)


def tab_lines(*columns: Cells) -> str:
    return joined_cells(columns, b"\t", b"\n")


def joined_cells(columns: Sequence[Cells], between: bytes, after: bytes) -> str:
    """Cells are padded with zeros, side by side, and then the zeros are dropped."""
    if not len(columns[0]):
        return ""
    widths = list(map(_width, columns))
    pieces = []
    for part in chunks(len(columns[0]), _BYTES_AT_ONCE // (sum(widths) + len(widths)) + 1):
        lines = np.empty((part.stop - part.start, sum(widths) + len(widths)), np.uint8)
        start = 0
        for own, width in zip(columns, widths, strict=True):
            lines[:, start : start + width] = _padded(own[part], width)
            lines[:, start + width], start = ord(between), start + width + 1
        lines[:, -1] = ord(after)
        pieces.append(lines.tobytes().translate(None, b"\0"))
    return b"".join(pieces).decode()


def _width(cells: Cells) -> int:
    if cells.dtype.kind == "i":
        return len(str(cells.max()))
    return max(1, max(map(len, cells))) if cells.dtype == object else cells.itemsize


def _padded(cells: Cells, width: int) -> Bytes:
    if cells.dtype.kind != "i":
        return cells.astype(f"S{width}").view(np.uint8).reshape(len(cells), width)
    digits = np.empty((width, len(cells)), np.uint8)
    for place in reversed(range(width)):
        higher = cells // 10
        digits[place] = (cells - 10 * higher + ord("0")) * ((cells > 0) | (place == width - 1))
        cells = higher
    return digits.T
