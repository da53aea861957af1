"""The sorted rotations of a text, as panes and tools see them, whatever they stand on."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s
from bwt_tui.base.choices import MAX_CONTEXT, Variant
from bwt_tui.columns.last_column import LastColumn, Tally
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.matrix.sap_intervals import NO_SAP_INTERVALS, SapIntervals
from bwt_tui.orderings.model import MARKER, Ordering, rank_table
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.model import Source

_FIRST_COMPARISON = 64


class Fold(NamedTuple):
    """Neighbouring rows that look the same."""

    rows: range
    columns: Sequence[int]
    """What each of them shows."""
    last: Tally


class Matrix(ABC):
    """One text's rotations, sorted under one ordering. Rows are built on demand."""

    def __init__(self, text: Source, order: Ordering, variant: Variant, last: LastColumn) -> None:
        self.text, self.order, self.last = text, order, last
        self.variant: Variant = variant
        self.kind = kind_of(variant, order)

    def __len__(self) -> int:
        return len(self.last)

    @property
    def column_order(self) -> Ordering:
        """The ordering of all the bytes in L: a sequence file's separator comes first."""
        return self.order.led_by(self.text.separator)

    @property
    def stats(self) -> Stats:
        return Stats(self.order.to_public(), len(self.text), *self.last.size)

    @property
    def known_stats(self) -> Stats | None:
        """`stats`, or None while asking for them would take long."""
        return self.stats

    @abstractmethod
    def prepare(self) -> Self:
        """Build what queries about rows need now, so that none of them pauses to."""

    # Rows and text positions

    @abstractmethod
    def position(self, row: int) -> int:
        """The text position at which a row starts."""

    @abstractmethod
    def positions_of(self, rows: Int64s) -> Int64s: ...

    @abstractmethod
    def row_of(self, position: int) -> int:
        """The row that starts at a text position, or at the nearest one that starts a row."""

    def known_position(self, row: int) -> int | None:
        """`position`, or None while asking for it would take long or be refused."""
        return self.position(row)

    def row_like(self, other: "Matrix", row: int) -> int:
        """The row with the rotation that another matrix of the text has in this row."""
        return self.row_of(other.position(row))

    def describe_position(self, position: int) -> str:
        return self.text.describe_position(position)

    def describe_row(self, row: int) -> str:
        """Where it starts. An index may know that long before it knows the text position."""
        return self.describe_position(self.position(row))

    @abstractmethod
    def room_after(self, positions: Int64s) -> Int64s:
        """How many symbols follow each position, its own included, before its string ends."""

    def string_bounds(self) -> tuple[Int64s, Int64s] | None:
        """Each rotating string's start and length, or None if only the text's records can say."""
        return None

    # What the rows hold

    @abstractmethod
    def rotation(self, row: int, start: int, stop: int) -> Int16s:
        """Columns `start` to `stop` of a row, which repeats for ever."""

    def symbols_in_column(self, rows: Int64s, column: int) -> Int16s:
        """One column of some rows, none of which has passed its marker there."""
        return np.array([self.rotation(row, column, column + 1)[0] for row in rows.tolist()])

    def shown_columns(self, row: int, start: int, stop: int) -> Sequence[int]:
        """As much of `rotation` as a pane shows. Columns without a marker may come as `bytes`."""
        return [*self.rotation(row, start, stop).tolist()]

    def fold(self, row: int, columns: range) -> Fold:
        """All the rows that agree with this one up to the last of these columns.

        Here every marker is like every other. The time does not follow the number of rows.
        """

        def start_of(each: int) -> bytes:
            if self.kind.has_markers:
                return self.suffix(each, columns.stop)
            return self.rotation(each, 0, columns.stop).tobytes()

        own = start_of(row)
        above = _reach(lambda rows: start_of(row - rows) == own, row)
        below = _reach(lambda rows: start_of(row + rows) == own, len(self) - 1 - row)
        rows = range(row - above, row + below + 1)
        return Fold(
            rows, self.shown_columns(row, columns.start, columns.stop), self.last.tally(rows)
        )

    @property
    def drawn_columns(self) -> int | None:
        """The most that a pane is given for now, if there is such a limit."""
        return None

    @abstractmethod
    def suffix(self, row: int, length: int) -> bytes:
        """The text from where a row starts, up to this length or to its marker."""

    @abstractmethod
    def preceding(self, row: int, length: int) -> bytes:
        """The text before a row's start, up to this length or back to its marker."""

    @abstractmethod
    def row_length(self, row: int) -> int:
        """The columns after which this row repeats."""

    @property
    @abstractmethod
    def width(self) -> int:
        """The most columns that a pane shows before L."""

    def common_prefix(self, row: int, other: int, limit: int) -> int:
        """How many columns two rows share, counting no further than `limit`."""
        for part in _growing_slices(limit):
            ours, theirs = (self.rotation(each, part.start, part.stop) for each in (row, other))
            if (differ := ours != theirs).any():
                return int(part.start + differ.argmax())
        return limit

    def lcp(self, row: int, limit: int) -> int:
        """The row's entry in the LCP array, or `limit` if that is less."""
        if row == 0:
            return 0
        shared = self.common_prefix(row - 1, row, min(limit, len(self.text)))
        if self.text.separator and shared:  # a common prefix ends with its record
            ends = np.flatnonzero(self.rotation(row, 0, shared) == self.text.separator[0])
            return int(ends[0]) if len(ends) else shared
        return shared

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
                    at = part.start + int(differ.argmax())
                    shared = spelled[max(at - MAX_CONTEXT, 0) : at]
                    own = self._rank_after(shared, int(symbols[at - part.start]))
                    return own - self._rank_after(shared, spelled[at])
            return 0

        rows = range(len(self))
        start = bisect_left(rows, 0, key=compare)
        return range(start, bisect_right(rows, 0, lo=start, key=compare))

    def _rank_after(self, prefix: bytes, symbol: int) -> int:
        if symbol == MARKER:
            return -2
        return -1 if symbol in self.text.separator else self.order.rank_after(prefix, symbol)

    # F and LF

    @cached_property
    def markers(self) -> int:
        """How many rows start with a marker. They are the top ones."""
        return len(self) - int(self.last.counts.sum())

    @cached_property
    def sections(self) -> dict[int, range]:
        """The rows of each symbol in F, from the top. A section's start is its C value."""
        start = self.markers
        sections = {MARKER: range(start)} if start else {}
        for symbol in self.text.separator + self.order.symbols:
            if count := int(self.last.counts[symbol]):
                sections[symbol] = range(start, start + count)
                start += count
        return sections

    def first(self, row: int) -> int:
        """The row's symbol in F."""
        return next(symbol for symbol, rows in self.sections.items() if row < rows.stop)

    def smaller_symbols(self, symbol: int) -> int:
        """C: how many symbols of L sort before this byte, whether or not it occurs."""
        ranks = rank_table(self.text.separator + self.order.symbols)
        return int(self.last.counts[ranks < ranks[symbol]].sum()) + self.markers

    def lf(self, row: int) -> int:
        """The row that starts with this row's last symbol: one text position earlier."""
        symbol = self.last[row]
        return 0 if symbol == MARKER else self.sections[symbol].start + self.last.rank(symbol, row)

    def inverse_lf(self, row: int) -> int:
        """The row that ends with this row's first symbol: one text position later."""
        symbol = self.first(row)
        if symbol == MARKER:
            return self.last.marker_row or 0
        return self.last.select(symbol, row - self.sections[symbol].start)

    # Collections

    sap_intervals: SapIntervals = NO_SAP_INTERVALS

    def marker_number(self, row: int) -> int | None:
        """Where each record has a marker of its own: the place of this row's, from 0."""
        return None


def _reach(holds: Callable[[int], bool], most: int) -> int:
    """The greatest number up to `most` for which something holds that holds for all less."""
    known = 0
    while 2 * known < most and holds(2 * known + 1):
        known = 2 * known + 1
    untried = range(known + 1, min(2 * known, most) + 1)
    return known + bisect_left(untried, True, key=lambda number: not holds(number))


def _growing_slices(length: int) -> Iterator[slice]:
    """Most comparisons end within a few columns, and some run for millions."""
    start, size = 0, _FIRST_COMPARISON
    while start < length:
        yield slice(start, min(start + size, length))
        start, size = start + size, min(4 * size, 1 << 18)
