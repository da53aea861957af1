"""The sorted suffixes of a collection."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.sap_intervals import SapIntervals
from bwt_tui.matrix.suffix_array import SAMPLE_GAP, RowMap, SuffixMatrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.model import SEPARATOR


class MultiColumn(ByteColumn):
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

    def _move_markers(self, counts: Int64s, rows: range) -> None:
        counts[MARKER], counts[SEPARATOR] = counts[SEPARATOR], 0

    def stats(self, symbols: bytes) -> Stats:
        """The text's length counts a separator between records, as for a sequence file."""
        return Stats(symbols.replace(bytes([SEPARATOR]), b""), len(self) - 1, *self.size)

    @cached_property
    def counts(self) -> Int64s:
        counts = super().counts
        counts[SEPARATOR] = 0
        return counts


class MultiMatrix(SuffixMatrix):
    """Each circle is a record and its marker, whose position is the one just past the record.

    Positions are those of the text as it was read, whatever the record order.
    """

    last: MultiColumn
    _sample_gap = SAMPLE_GAP

    def rearranged(
        self, order: Ordering, positions: Int32s, last: Bytes, moved: RowMap
    ) -> "MultiMatrix":
        """The records keep their order."""
        column, starts = MultiColumn(last), moved(self.sap_intervals.starts)
        matrix = MultiMatrix(self.text, order, self.variant, self.circles, positions, column)
        sizes = self.sap_intervals.sizes[starts.argsort()]
        matrix.sap_intervals = SapIntervals(np.sort(starts), sizes)
        return matrix

    @property
    def column_order(self) -> Ordering:
        """The markers stand in the separators' places."""
        return Ordering(self.order.symbols.replace(bytes([SEPARATOR]), b""))

    @property
    def stats(self) -> Stats:
        return self.last.stats(self.order.symbols)

    def prepare(self) -> Self:
        _ = self._places
        return super().prepare()

    @cached_property
    def record_order(self) -> Int64s:
        """The records' numbers in the text, as their markers sort."""
        ends = self.positions[: len(self.circles.starts)]
        return self.circles.starts.searchsorted(ends, "right") - 1

    def describe_position(self, position: int) -> str:
        """A record's name or a line's number, and an offset."""
        if self.text.records is not None:
            return self.text.describe_position(position)
        line = self.circles.number_of(position)
        return f"line {line + 1:,}:{position - self.circles.starts[line]:,}"

    def marker_number(self, row: int) -> int:
        return self._marker_row_of(self.position(row))

    def shown_columns(self, row: int, start: int, stop: int) -> Sequence[int]:
        """A row ends at its marker."""
        position, length = self.position(row), self._columns_to_marker(row)
        symbols = self.text.data[position + start : position + min(stop, length)]
        return [*symbols, MARKER] if start <= length < stop else symbols

    def suffix(self, row: int, length: int) -> bytes:
        return super().suffix(row, min(length, self._columns_to_marker(row)))

    @property
    def width(self) -> int:
        return self.circles.longest

    def common_prefix(self, row: int, other: int, limit: int) -> int:
        """No two records have the same marker."""
        if row != other:
            limit = min(limit, self._columns_to_marker(row))
        return super().common_prefix(row, other, limit)

    def lf(self, row: int) -> int:
        return self.marker_number(row) if self.last[row] == MARKER else super().lf(row)

    def inverse_lf(self, row: int) -> int:
        if row < self.markers:
            return self.row_of(self.circles.around(self.position(row)).start)
        return super().inverse_lf(row)

    def _columns_to_marker(self, row: int) -> int:
        position = self.position(row)
        return self.circles.around(position)[-1] - position

    def _marker_row_of(self, position: int) -> int:
        return int(self._places[self.circles.number_of(position)])

    @cached_property
    def _places(self) -> Int32s:
        """Each record's place in the record order."""
        places = np.empty(len(self.record_order), np.int32)
        places[self.record_order] = np.arange(len(places))
        return places
