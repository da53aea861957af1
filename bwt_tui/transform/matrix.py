"""The sorted rotations of a text. Rows are built on demand from their text positions."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import call

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, chunks
from bwt_tui.base.choices import MAX_CONTEXT, Variant
from bwt_tui.base.parallel_map import map_in_threads
from bwt_tui.text.model import Text
from bwt_tui.transform.last_column import MARKER, LastColumn
from bwt_tui.transform.orderings.model import Ordering, contexts_of, rank_table
from bwt_tui.transform.stats import Stats, table_size

# One text position in this many has its row stored; LF steps reach the others.
_SAMPLE_GAP = 64
_FIRST_COMPARISON = 64
SHARED_ROWS = 1 << 20
"""Fewer rows are not worth starting a thread for."""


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

    def around(self, position: int) -> range:
        """The circle that holds a position, or else the last one that starts before it."""
        index = max(int(self.starts.searchsorted(position, "right")) - 1, 0)
        start = int(self.starts[index])
        return range(start, start + int(self.lengths[index]))


@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """One text's rotations, sorted under one ordering.

    In the `marker` variant the one circle is a position longer than the text: the marker's.
    """

    text: Text
    order: bytes
    variant: Variant
    circles: Circles
    positions: Int32s
    """The text position at which each row starts: the suffix array."""
    last: LastColumn

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def stats(self) -> Stats:
        return Stats(self.order, len(self.text), *self.last.size, table_size(self.table_code))

    @property
    def known_stats(self) -> Stats | None:
        """None until `stats` has sized the table of contexts, which can take as long as a sort."""
        return self.stats if "table_code" in vars(self) or not contexts_of(self.order) else None

    @cached_property
    def table_code(self) -> bytes:
        """The ordering's contexts, as an encoded file stores them."""
        if not contexts_of(self.order):
            return b""
        from bwt_tui.transform.context_table.table import table_code  # imports numba

        assert self.last.marker_row is not None
        return table_code(self.last.data, self.last.marker_row, self.text.separator + self.order)

    def position(self, row: int) -> int:
        return int(self.positions[row])

    def row_of(self, position: int) -> int:
        """The row that starts at a text position, or at the nearest one that starts a row."""
        circle = self.circles.around(position)
        position = min(max(position, circle.start), circle[-1])
        if self._sample_gap == 1:
            return int(self._rows[position])
        sample = -(-position // _SAMPLE_GAP)
        row = int(self._rows[sample])
        for _ in range(min(sample * _SAMPLE_GAP, len(self.text)) - position):
            row = self.lf(row)
        return row

    def rotation(self, row: int, start: int, stop: int) -> Int16s:
        """Columns `start` to `stop` of a row, which repeats for ever."""
        position = self.position(row)
        if position + stop <= (circle := self.circles.around(position)).stop - 1:
            return self.text.array[position + start : position + stop].astype(np.int16)
        places = circle.start + (position - circle.start + np.arange(start, stop)) % len(circle)
        symbols = self.text.array.take(places, mode="clip").astype(np.int16)
        symbols[places == len(self.text)] = MARKER
        return symbols

    def row_length(self, row: int) -> int:
        """The length of one turn of this row's rotation."""
        return len(self.circles.around(self.position(row)))

    def common_prefix(self, row: int, other: int, limit: int) -> int:
        """How many columns two rows share, counting no further than `limit`."""
        for part in _growing_slices(limit):
            ours, theirs = (self.rotation(each, part.start, part.stop) for each in (row, other))
            if (differ := ours != theirs).any():
                return int(part.start + differ.argmax())
        return limit

    def find(self, pattern: bytes) -> range:
        """The rows that start with the pattern. An empty range lies where they would be."""
        spelled = self.text.normalise_pattern(pattern)
        if spelled is None:
            return range(0)
        wanted = np.frombuffer(spelled, np.uint8)

        def compare(row: int) -> int:
            for part in _growing_slices(len(wanted)):
                symbols = self.rotation(row, part.start, part.stop)
                if (differ := symbols != wanted[part]).any():
                    at = int(differ.argmax())
                    keys = self._sort_keys_after(spelled, part.start + at)
                    return int(keys[symbols[at]] - keys[wanted[part][at]])
            return 0

        rows = range(len(self))
        start = bisect_left(rows, 0, key=compare)
        return range(start, bisect_right(rows, 0, lo=start, key=compare))

    @cached_property
    def sections(self) -> dict[int, range]:
        """The rows of each symbol in F, from the top. A section's start is its C value."""
        sections = {} if self.last.marker_row is None else {MARKER: range(1)}
        start = len(sections)
        for symbol in self.text.separator + self.order:
            if count := int(self.last.counts[symbol]):
                sections[symbol] = range(start, start + count)
                start += count
        return sections

    def first(self, row: int) -> int:
        """The row's symbol in F."""
        return int(self.rotation(row, 0, 1)[0])

    def smaller_symbols(self, symbol: int) -> int:
        """C: how many symbols of L sort before this byte, whether or not it occurs."""
        before = self._sort_keys[:256] < self._sort_keys[symbol]
        return int(self.last.counts[before].sum()) + (self.last.marker_row is not None)

    def lf(self, row: int) -> int:
        """The row that starts with this row's last symbol: one text position earlier."""
        if contexts_of(self.order):
            return int(self._rows[(self.position(row) - 1) % len(self)])
        symbol = self.last[row]
        return 0 if symbol == MARKER else self.sections[symbol].start + self.last.rank(symbol, row)

    def inverse_lf(self, row: int) -> int:
        """The row that ends with this row's first symbol: one text position later."""
        if contexts_of(self.order):
            return int(self._rows[(self.position(row) + 1) % len(self)])
        symbol = self.first(row)
        if symbol == MARKER:
            return self.last.marker_row or 0
        return self.last.select(symbol, row - self.sections[symbol].start)

    def prepare(self) -> "Matrix":
        """Build what queries about rows need now, so that none of them pauses to."""
        tables: list[Callable[[], object]] = [
            lambda: self._rows,
            lambda: self.sections,
            self.last.prepare,
            lambda: self.circles.longest,
        ]
        map_in_threads(call, tables, shared=len(self) >= SHARED_ROWS)
        return self

    @cached_property
    def _sort_keys(self) -> Int16s:
        """Each byte's rank; the extra last entry is what `MARKER` indexes."""
        return _with_marker(rank_table(self.text.separator + Ordering(self.order).base))

    def _sort_keys_after(self, pattern: bytes, shared: int) -> Int16s:
        """The same for rotations that part after this much of the pattern."""
        if not contexts_of(self.order):
            return self._sort_keys
        order = Ordering(self.order).after(pattern[max(shared - MAX_CONTEXT, 0) : shared])
        return _with_marker(rank_table(self.text.separator + order))

    @property
    def _sample_gap(self) -> int:
        """Rows are sampled only where rank gives LF, and LF is sure to step one position back."""
        return _SAMPLE_GAP if self.variant == "marker" and not contexts_of(self.order) else 1

    @cached_property
    def _rows(self) -> Int32s:
        """The inverse of `positions`, at every `_sample_gap`-th position."""
        gap = self._sample_gap
        # A sample past the end stays 0, which is the row of the marker's position.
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


def _with_marker(ranks: Bytes) -> Int16s:
    return np.append(ranks.astype(np.int16), np.int16(MARKER))


def _growing_slices(length: int) -> Iterator[slice]:
    """Most comparisons end within a few columns, and some run for millions."""
    start, size = 0, _FIRST_COMPARISON
    while start < length:
        yield slice(start, min(start + size, length))
        start, size = start + size, min(4 * size, 1 << 18)
