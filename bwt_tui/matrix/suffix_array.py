"""The matrices that stand on a suffix array. Rows are sliced from the text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import call
from typing import Self

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, chunks
from bwt_tui.base.choices import Variant
from bwt_tui.base.progress import remembered
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.columns.column import NO_JUMPS, Column, Jumps
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.stats import Stats, table_size
from bwt_tui.text.model import Text

SAMPLE_GAP = 64
"""Where LF can reach the others, one text position in this many has its row stored."""
SHARED_ROWS = 1 << 20
"""Fewer rows are not worth starting a thread for."""


RowMap = Callable[[Int32s], Int32s]


@dataclass(frozen=True, eq=False)
class Circles:
    """The stretches of the text that rotate, each on its own, in text order."""

    starts: Int64s
    lengths: Int64s

    @classmethod
    def single(cls, length: int) -> "Circles":
        return cls(np.array([0], np.int64), np.array([length], np.int64))

    @cached_property
    def longest(self) -> int:
        return int(self.lengths.max())

    @cached_property
    def first_stop(self) -> int:
        return int(self.starts[0] + self.lengths[0])

    def number_of(self, position: int) -> int:
        """The circle that holds a position, or else the last one that starts before it."""
        return max(int(self.starts.searchsorted(position, "right")) - 1, 0)

    def around(self, position: int) -> range:
        index = 0 if position < self.first_stop else self.number_of(position)
        start = int(self.starts[index])
        return range(start, start + int(self.lengths[index]))


class SuffixMatrix(Matrix):
    """By itself, the cyclic or the extended variant, which have no markers to add."""

    text: Text
    last: ByteColumn
    _sample_gap = 1

    def __init__(
        self,
        text: Text,
        order: Ordering,
        variant: Variant,
        circles: Circles,
        positions: Int32s,
        last: ByteColumn,
    ) -> None:
        super().__init__(text, order, variant, last)
        self.circles = circles
        self.positions = positions
        """The text position at which each row starts: the suffix array."""

    def rearranged(
        self, order: Ordering, positions: Int32s, last: Bytes, moved: RowMap
    ) -> "SuffixMatrix":
        """The same rotations under another ordering, given where it moves any rows to."""
        column = ByteColumn(last, None)
        return SuffixMatrix(self.text, order, self.variant, self.circles, positions, column)

    @cached_property
    def table_code(self) -> bytes:
        """The ordering's contexts, as an encoded file stores them."""
        return b""

    @remembered
    def column(self) -> Column:
        """L for queries. Code 1 is the separator's or no symbol's, so texts can share codes."""
        from bwt_tui.columns.wavelet import Wavelet

        require_memory(5 * len(self), f"indexing {self.text.name}")
        jumps, codes = self._find_jumps(), self.last_codes(slice(0, len(self)))
        return Column(
            *Wavelet.of(codes, len(self._symbol_of)), self._symbol_of, jumps, first_code=2
        )

    @remembered
    def quickest_column(self) -> Column:
        """The same on a rank table, if that is no larger than L itself."""
        from bwt_tui.columns.rank_table import build_table, table_bytes

        if table_bytes(len(self), codes := len(self._symbol_of)) > len(self):
            return self.column
        table = build_table(self.last_codes, len(self), codes)
        tops = np.append(table.targets[0], len(self))
        return Column(table, tops, self._symbol_of, self._find_jumps(), first_code=2)

    def last_codes(self, rows: slice) -> Int16s:
        table, codes = np.zeros(257, np.int16), np.empty(rows.stop - rows.start, np.int16)
        table[self._symbol_of] = range(len(self._symbol_of))
        table[MARKER] = 0
        for part in chunks(len(codes)):
            symbols = self.last.symbols(rows.start + part.start, rows.start + part.stop)
            table.take(symbols, out=codes[part], mode="wrap")
        return codes

    @property
    def _symbol_of(self) -> Int16s:
        separator = self.text.separator
        listed = [MARKER if byte in separator else byte for byte in self.order.symbols]
        return np.array([MARKER, *(separator or [MARKER]), *listed], np.int16)

    def _find_jumps(self) -> Jumps:
        return NO_JUMPS

    def prepare(self) -> Self:
        tables: list[Callable[[], object]] = [
            lambda: self._rows,
            lambda: self.sections,
            self.last.prepare,
            lambda: self.circles.longest,
        ]
        map_in_threads(call, tables, shared=len(self) >= SHARED_ROWS)
        return self

    def position(self, row: int) -> int:
        return int(self.positions[row])

    def positions_of(self, rows: Int64s) -> Int64s:
        return self.positions[rows].astype(np.int64)

    def row_of(self, position: int) -> int:
        circle = self.circles.around(position)
        position = min(max(position, circle.start), circle[-1])
        known, row = self._next_known_row(position, circle)
        for _ in range(known - position):
            row = self.lf(row)
        return row

    def room_after(self, positions: Int64s) -> Int64s:
        starts, lengths = self.circles.starts, self.circles.lengths
        circle = starts.searchsorted(positions, "right") - 1
        room: Int64s = starts[circle] + lengths[circle] - self.kind.has_markers - positions
        return room

    def string_bounds(self) -> tuple[Int64s, Int64s]:
        return self.circles.starts, self.circles.lengths - self.kind.has_markers

    def rotation(self, row: int, start: int, stop: int) -> Int16s:
        position = self.position(row)
        if position + stop < (circle := self.circles.around(position)).stop:
            return self.text.array[position + start : position + stop].astype(np.int16)
        places = circle.start + (position - circle.start + np.arange(start, stop)) % len(circle)
        symbols = self.text.array.take(places, mode="clip").astype(np.int16)
        symbols[places == (circle[-1] if self.kind.has_markers else len(self.text))] = MARKER
        return symbols

    def symbols_in_column(self, rows: Int64s, column: int) -> Int16s:
        places = self.positions_of(rows) + column
        symbols: Int16s = self.text.array.take(places, mode="clip").astype(np.int16)
        symbols[places == len(self.text)] = MARKER
        return symbols

    def shown_columns(self, row: int, start: int, stop: int) -> Sequence[int]:
        position = self.position(row)
        # Nearly every row is a plain slice of the text, and a frame has hundreds.
        if position + stop < self.circles.first_stop:
            return self.text.data[position + start : position + stop]
        return super().shown_columns(row, start, stop)

    def suffix(self, row: int, length: int) -> bytes:
        return self.text.data[self.position(row) : self.position(row) + length]

    def preceding(self, row: int, length: int) -> bytes:
        position = self.position(row)
        start = max(position - length, self.circles.around(position).start)
        return self.text.data[start:position]

    def row_length(self, row: int) -> int:
        return len(self.circles.around(self.position(row)))

    @property
    def width(self) -> int:
        return max(1, self.circles.longest - 1)

    def _next_known_row(self, position: int, circle: range) -> tuple[int, int]:
        """The nearest position from this one on whose row is stored, and that row."""
        sample = -(-position // self._sample_gap)
        if sample * self._sample_gap > circle[-1]:
            return circle[-1], self._marker_row_of(position)
        return sample * self._sample_gap, int(self._rows[sample])

    def _marker_row_of(self, position: int) -> int:
        """The row that starts with the next marker."""
        return 0

    @cached_property
    def _rows(self) -> Int32s:
        return self.sampled_rows(self._sample_gap)

    def sampled_rows(self, gap: int) -> Int32s:
        """The inverse of `positions` at every `gap`-th position, a power of two, and then 0."""
        rows = np.zeros(len(self.text) // gap + 2, np.int32)

        def fill(part: slice) -> None:
            positions = self.positions[part]
            if gap == 1:
                rows[positions.astype(np.intp)] = np.arange(part.start, part.stop, dtype=np.int32)
            else:
                sampled = np.flatnonzero((positions & (gap - 1)) == 0)
                rows[positions[sampled] // gap] = part.start + sampled

        map_in_threads(fill, list(chunks(len(self))), shared=gap == 1 and len(self) >= SHARED_ROWS)
        return rows


class MarkerMatrix(SuffixMatrix):
    """The one circle is a position longer than the text: the marker's."""

    _sample_gap = SAMPLE_GAP

    def __init__(
        self, text: Text, order: Ordering, positions: Int32s, last: Bytes, marker_row: int
    ) -> None:
        column = ByteColumn(last, marker_row)
        super().__init__(text, order, "marker", Circles.single(len(last)), positions, column)
        self.marker_row = marker_row

    def rearranged(
        self, order: Ordering, positions: Int32s, last: Bytes, moved: RowMap
    ) -> "MarkerMatrix":
        marker_row = moved(np.array([self.marker_row], np.int32)).item()
        kind = ContextMatrix if order.contexts else MarkerMatrix
        return kind(self.text, order, positions, last, marker_row)


class ContextMatrix(MarkerMatrix):
    """Rank alone does not give LF here, so every position has its row stored."""

    _sample_gap = 1

    @property
    def stats(self) -> Stats:
        figures = len(self.text), *self.last.size, table_size(self.table_code)
        return Stats(self.order.to_public(), *figures)

    @property
    def known_stats(self) -> Stats | None:
        """Sizing the table can take as long as a sort."""
        return self.stats if "table_code" in vars(self) else None

    @cached_property
    def table_code(self) -> bytes:
        from bwt_tui.orderings.context_table.table import table_code  # imports numba

        return table_code(self.last.data, self.marker_row, self.column_order)

    def _find_jumps(self) -> Jumps:
        """Every row's LF is known here, which is far less work than finding them from the runs."""
        from bwt_tui.orderings.context_table.table import lf_under

        last, order = self.last.data, self.column_order
        by_rank, shifts = lf_under(last, self.marker_row, order.base), np.empty(len(last), np.int32)
        shifts[by_rank] = lf_under(last, self.marker_row, order) - by_rank
        starts = np.flatnonzero(np.append(True, shifts[1:] != shifts[:-1]))
        return Jumps(starts, shifts[starts].astype(np.int64))

    def lf(self, row: int) -> int:
        return int(self._rows[(self.position(row) - 1) % len(self)])

    def inverse_lf(self, row: int) -> int:
        return int(self._rows[(self.position(row) + 1) % len(self)])
