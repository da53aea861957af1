"""The sorted suffixes of a collection. Importing this imports no numba."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, chunks
from bwt_tui.text.model import SEPARATOR
from bwt_tui.transform.last_column import MARKER, LastColumn
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.stats import Stats

_SAMPLE_GAP = 64


class MultiColumn(LastColumn):
    """L with many markers. They are stored as the separator, which no record holds."""

    def __init__(self, data: Bytes) -> None:
        super().__init__(data, None)

    def __getitem__(self, row: int) -> int:
        return MARKER if self.data[row] == SEPARATOR else int(self.data[row])

    def symbols(self, start: int, stop: int) -> Int16s:
        window = super().symbols(start, stop)
        np.putmask(window, window == SEPARATOR, MARKER)
        return window

    def rank(self, symbol: int, row: int) -> int:
        return 0 if symbol == SEPARATOR else super().rank(symbol, row)

    def stats(self, order: bytes) -> Stats:
        """The text's length counts a separator between records, as for a sequence file."""
        return Stats(order.replace(bytes([SEPARATOR]), b""), len(self) - 1, *self.size)

    @cached_property
    def counts(self) -> Int64s:
        counts = super().counts
        counts[SEPARATOR] = 0
        return counts


@dataclass(frozen=True, eq=False)
class Blocks:
    """The rows whose last symbols the record order can move, from the top.

    A block is all the rows with one suffix up to the marker. Only mixed ones are listed.
    """

    starts: Int32s
    sizes: Int32s

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> range:
        start = int(self.starts[index])
        return range(start, start + int(self.sizes[index]))

    def around(self, row: int) -> range:
        """The block that holds a row; empty if there is none."""
        index = self.beyond(row + 1, -1)
        return self[index] if index is not None and row in self[index] else range(0)

    def beyond(self, row: int, step: int) -> int | None:
        """The number of the nearest block that starts below `row` (step 1) or above it (−1)."""
        index = int(self.starts.searchsorted(np.int32(row + (step > 0)))) - (step < 0)
        return index if 0 <= index < len(self) else None


@dataclass(frozen=True, eq=False, repr=False)
class MultiMatrix(Matrix):
    """Each circle is a record and its marker, whose position is the one just past the record.

    Positions are those of the text as it was read, whatever the record order.
    """

    last: MultiColumn
    blocks: Blocks

    @property
    def records(self) -> int:
        return len(self.circles.starts)

    @cached_property
    def record_order(self) -> Int64s:
        """The records' numbers in the text, as their markers sort."""
        return self.circles.starts.searchsorted(self.positions[: self.records], "right") - 1

    def record_of(self, position: int) -> int:
        """The number in the text of the record that holds a position."""
        return max(int(self.circles.starts.searchsorted(position, "right")) - 1, 0)

    def describe_position(self, position: int) -> str:
        """A record's name or a line's number, and an offset."""
        if self.text.records is not None:
            return self.text.describe_position(position)
        line = self.record_of(position)
        return f"line {line + 1:,}:{position - self.circles.starts[line]:,}"

    def place_of(self, record: int) -> int:
        """A record's place in the record order, which is the row of its marker."""
        return int(self._places[record])

    def columns_to_marker(self, row: int) -> int:
        """The symbols of a row that come before its marker."""
        position = self.position(row)
        return self.circles.around(position)[-1] - position

    @property
    def stats(self) -> Stats:
        return self.last.stats(self.order)

    def row_of(self, position: int) -> int:
        circle = self.circles.around(position)
        position = min(max(position, circle.start), circle[-1])
        known = min(-(-position // _SAMPLE_GAP) * _SAMPLE_GAP, circle[-1])
        if known == circle[-1]:
            row = self.place_of(self.record_of(position))
        else:
            row = int(self._rows[known // _SAMPLE_GAP])
        for _ in range(known - position):
            row = self.lf(row)
        return row

    def rotation(self, row: int, start: int, stop: int) -> Int16s:
        position = self.position(row)
        circle = self.circles.around(position)
        places = circle.start + (position - circle.start + np.arange(start, stop)) % len(circle)
        symbols = self.text.array.take(places, mode="clip").astype(np.int16)
        symbols[places == circle[-1]] = MARKER
        return symbols

    def common_prefix(self, row: int, other: int, limit: int) -> int:
        """No two records have the same marker."""
        if row != other:
            limit = min(limit, self.columns_to_marker(row))
        return super().common_prefix(row, other, limit)

    @cached_property
    def sections(self) -> dict[int, range]:
        sections, start = {MARKER: range(self.records)}, self.records
        for symbol in self.order:
            if count := int(self.last.counts[symbol]):
                sections[symbol] = range(start, start + count)
                start += count
        return sections

    def smaller_symbols(self, symbol: int) -> int:
        return super().smaller_symbols(symbol) + self.records

    def lf(self, row: int) -> int:
        if self.last[row] == MARKER:
            return self.place_of(self.record_of(self.position(row)))
        return super().lf(row)

    def inverse_lf(self, row: int) -> int:
        if row < self.records:
            return self.row_of(self.circles.around(self.position(row)).start)
        return super().inverse_lf(row)

    def prepare(self) -> "MultiMatrix":
        super().prepare()
        _ = self._places
        return self

    @cached_property
    def _places(self) -> Int32s:
        places = np.empty(self.records, np.int32)
        places[self.record_order] = np.arange(self.records)
        return places

    @cached_property
    def _rows(self) -> Int32s:
        rows = np.zeros(len(self.text) // _SAMPLE_GAP + 1, np.int32)
        for part in chunks(len(self)):
            positions = self.positions[part]
            sampled = np.flatnonzero(positions % _SAMPLE_GAP == 0)
            rows[positions[sampled] // _SAMPLE_GAP] = part.start + sampled
        return rows
