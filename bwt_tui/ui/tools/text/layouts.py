"""Cutting a text into the lines of a view. Drawing never passes over the text.

A line is found from nearby bytes alone, and the rest is worked out once.
"""

import codecs
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from unicodedata import category

import numpy as np
from rich.cells import cell_len

from bwt_tui.base.arrays import Bytes, chunks
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR, Source
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, glyph_table

# A line that is twice as long is also broken at the multiples of this.
_PARAGRAPH = 1 << 11
_SAMPLE = 1 << 16
_CONTROLS = [byte for byte in range(32) if byte not in b"\t\n\r\f\x1b"]
_REMEMBERED_LINES = 256
_MOST_ACCENT_BYTES = 16
_BASES_IN_GROUP = 10
_BYTES_IN_GROUP = 2
_ASCII_CELLS = [
    (chr(byte), False) if chr(byte).isprintable() else (BYTE_GLYPHS[byte], True)
    for byte in range(128)
]

_BLOCK = 1 << 15


class Cell(NamedTuple):
    """A character, or a byte that is none."""

    position: int
    size: int
    glyph: str
    is_stand_in: bool


@dataclass(frozen=True, eq=False)
class TextLine:
    positions: range
    cells: list[Cell]
    columns: list[int]
    """Where on the screen each cell starts."""

    def index_of(self, position: int) -> int:
        return next(n for n, cell in enumerate(self.cells) if position < cell.position + cell.size)

    def cell_of(self, position: int) -> Cell:
        return self.cells[self.index_of(position)]

    def position_under(self, column: int) -> int:
        return self.cells[max(bisect_right(self.columns, column) - 1, 0)].position


class Layout(ABC):
    """`end` is the text's length, or one more if the end marker is to follow it."""

    def __init__(self, text: Source, end: int, width: int) -> None:
        self.text, self.end, self.width = text, end, max(width, 2)
        self._lines = lru_cache(_REMEMBERED_LINES)(self._make_lines)
        self.line_at = lru_cache(4 * _REMEMBERED_LINES)(self._line_at)

    def _line_at(self, position: int) -> TextLine:
        lines = self._lines(self._stretch(position))
        return lines[bisect_right(lines, position, key=lambda line: line.positions.start) - 1]

    def step(self, line: TextLine, lines: int) -> TextLine:
        """The line that many further down, or up, as far as there are any."""
        for _ in range(abs(lines)):
            beyond = line.positions.stop if lines > 0 else line.positions.start - 1
            line = self.line_at(beyond) if 0 <= beyond < self.end else line
        return line

    def page(self, top: TextLine, height: int) -> list[TextLine]:
        lines = [top]
        while len(lines) < height and lines[-1].positions.stop < self.end:
            lines.append(self.line_at(lines[-1].positions.stop))
        return lines

    @abstractmethod
    def _stretch(self, position: int) -> range:
        """The positions that are laid out together with this one."""

    @abstractmethod
    def _make_lines(self, stretch: range) -> list[TextLine]: ...

    def _byte(self, position: int) -> Cell:
        if position == len(self.text):
            return Cell(position, 1, glyph_table(self.text)[MARKER], True)
        (byte,) = self.text.extract(position, position + 1)
        return Cell(position, 1, BYTE_GLYPHS[byte], not ord(" ") < byte <= ord("~"))


class Prose(Layout):
    """UTF-8, wrapped after spaces."""

    def _stretch(self, position: int) -> range:
        near = position - position % _PARAGRAPH
        places = range(near - _PARAGRAPH, near + 3 * _PARAGRAPH, _PARAGRAPH)
        cuts = [0, self.end, *map(self._cut, places)]
        start = max(cut for cut in cuts if cut <= position)
        stop = min(cut for cut in cuts if cut > position)
        # Where there is no cut nearby, there is a newline.
        start += self.text.extract(start, position).rfind(b"\n") + 1
        to_line_end = self.text.extract(position, stop).find(b"\n") + 1
        return range(start, position + to_line_end if to_line_end else stop)

    def _cut(self, place: int) -> int:
        """Where a long line is broken near this place: not within a character. Otherwise 0."""
        text = self.text
        if not 0 < place < len(text) or b"\n" in text.extract(place - _PARAGRAPH, place):
            return 0
        backwards = enumerate(reversed(text.extract(place - 3, place + 1)))
        starts = (place - back for back, byte in backwards if byte & 0xC0 != 0x80)
        return next(starts, place)

    def _make_lines(self, stretch: range) -> list[TextLine]:
        if (data := self.text.extract(stretch.start, stretch.stop)).isascii():
            return self._ascii_lines(stretch, data)
        lines: list[TextLine] = []
        cells: list[Cell] = []
        columns, after_space = [0], 0
        for cell in self._characters(stretch):
            width = cell_len(cell.glyph)
            while cells and columns[-1] + width > self.width:
                count = after_space or len(cells)
                lines.append(_line(cells[:count], columns[:count]))
                cells, after_space = cells[count:], 0
                columns = [column - columns[count] for column in columns[count:]]
            cells.append(cell)
            columns.append(columns[-1] + width)
            if cell.glyph == " " and 2 * columns[-1] > self.width:
                after_space = len(cells)
        return [*lines, _line(cells, columns[:-1])]

    def _ascii_lines(self, stretch: range, data: bytes) -> list[TextLine]:
        """The same lines, several times sooner, where each byte is one cell."""
        cells = [Cell(at, 1, *_ASCII_CELLS[byte]) for at, byte in enumerate(data, stretch.start)]
        cells += map(self._byte, stretch[len(data) :])
        cuts = [0]
        while (limit := cuts[-1] + self.width) < len(cells):
            cuts.append(data.rfind(b" ", cuts[-1] + self.width // 2, limit) + 1 or limit)
        pieces = (cells[start:stop] for start, stop in pairwise([*cuts, len(cells)]))
        return [_line(piece, list(range(len(piece)))) for piece in pieces]

    def _characters(self, stretch: range) -> Iterator[Cell]:
        """An accent shares its letter's cell. What a terminal could act on is shown by bytes."""
        position, held = stretch.start, None
        for char in self.text.extract(position, stretch.stop).decode("utf-8", "surrogateescape"):
            size = len(char.encode("utf-8", "surrogateescape"))
            if held and held.size < _MOST_ACCENT_BYTES and _is_accent_on(held.glyph, char):
                held = held._replace(size=held.size + size, glyph=held.glyph + char)
            else:
                yield from [held] if held else []
                held = Cell(position, size, char, False) if _is_visible(char) else None
                yield from [] if held else map(self._byte, range(position, position + size))
            position += size
        yield from [held] if held else []
        yield from map(self._byte, range(position, stretch.stop))


class Bases(Layout):
    """Each record from a new line, in groups of ten."""

    def _stretch(self, position: int) -> range:
        assert self.text.records is not None
        groups = (self.width + 1) // (_BASES_IN_GROUP + 1)
        count = groups * _BASES_IN_GROUP or self.width
        record, offset = self.text.records.locate(position)
        start = position - offset % count
        record_stop = position - offset + int(self.text.records.lengths[record]) + 1
        return range(start, min(start + count, record_stop, self.end))

    def _make_lines(self, stretch: range) -> list[TextLine]:
        columns = [n + n // _BASES_IN_GROUP for n in range(len(stretch))]
        return [TextLine(stretch, list(map(self._byte, stretch)), columns)]


class Hex(Layout):
    """Each byte twice: in hex, and then as the panes show it."""

    def _stretch(self, position: int) -> range:
        start = position - position % self._count
        return range(start, min(start + self._count, self.end))

    @property
    def _count(self) -> int:
        fitting = (n for n in (64, 32, 16, 8, 4, 2) if _hex_column(n) + 1 + n <= self.width)
        return next(fitting, 1)

    def _make_lines(self, stretch: range) -> list[TextLine]:
        data, glyphs = self.text.extract(stretch.start, stretch.stop), [*map(self._byte, stretch)]
        digits = [Cell(n, 1, f"{byte:02x}", False) for n, byte in enumerate(data, stretch.start)]
        digits += glyphs[len(data) :]  # the marker
        places = range(len(stretch))
        columns = [*map(_hex_column, places), *(_hex_column(self._count) + 1 + n for n in places)]
        return [TextLine(stretch, digits + glyphs, columns)]


def usual_layout(text: Source) -> type[Layout]:
    """A text is binary if it has many control bytes, or its start is far from UTF-8."""
    if text.records is not None:
        return Bases
    sample = text.extract(0, _SAMPLE)
    decoded = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    is_binary = 50 * text.counts[_CONTROLS].sum() > len(text)
    return Hex if is_binary or 5 * decoded.count("\ufffd") > len(sample) else Prose


def has_short_lines(text: Source) -> bool:
    """Whether line numbers say much about where one is."""
    return bool(len(text) < _PARAGRAPH * (text.counts[SEPARATOR] + 1))


def _line(cells: list[Cell], columns: list[int]) -> TextLine:
    return TextLine(range(cells[0].position, cells[-1].position + cells[-1].size), cells, columns)


def _hex_column(place: int) -> int:
    return 2 * place + place // _BYTES_IN_GROUP


def _is_visible(char: str) -> bool:
    return char.isprintable() and cell_len(char) > 0


def _is_accent_on(letter: str, char: str) -> bool:
    """A mark that changes the width, as some do after emoji, is drawn unlike by each terminal."""
    is_mark = not char.isascii() and category(char)[0] == "M"
    return is_mark and letter[0].isalpha() and cell_len(letter + char) == cell_len(letter)


class LineNumbers:
    def __init__(self, text: Source) -> None:
        self._text = text
        counts = [self._newlines(part.start, part.stop) for part in chunks(len(text), _BLOCK)]
        self._above = np.cumsum([0, *counts])

    def at(self, position: int) -> int:
        """The line that holds a position, from 1 as in an editor."""
        block = position // _BLOCK
        return 1 + int(self._above[block]) + self._newlines(block * _BLOCK, position)

    def _newlines(self, start: int, stop: int) -> int:
        return self._text.extract(start, stop).count(b"\n")


class RunStarts:
    """A bit for each text position: whether its row starts a run in L."""

    def __init__(self, matrix: Matrix) -> None:
        require_memory(len(matrix.text) * 9 // 8, "finding where runs start")
        starts = np.zeros(len(matrix.text) + 1, np.bool_)
        for part in chunks(len(matrix)):
            rows = part.start + np.flatnonzero(matrix.last.boundaries("run", part.start, part.stop))
            starts[matrix.positions_of(rows)] = True
        self._bits = np.packbits(starts)
        self.share = np.count_nonzero(starts) / len(matrix)

    def among(self, positions: range) -> Bytes:
        bits = np.unpackbits(self._bits[positions.start // 8 : positions.stop // 8 + 1])
        return bits[positions.start % 8 :][: len(positions)]
