"""The bidirectional index: the transforms of a text and of its reverse, kept in step."""

from dataclasses import replace
from typing import NamedTuple

from bwt_tui.base.arrays import Int32s
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.wavelet import descend
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.coded_column import FIRST_CODE, CodedColumn, PatternCoder, index_column
from bwt_tui.queries.fm import BUILD_BYTES_PER_SYMBOL
from bwt_tui.text.model import Text


class Interval(NamedTuple):
    """A string, as a bidirectional index knows it. With no rows, it does not occur."""

    rows: range
    """The rows of the text's matrix that start with the string."""
    reverse_rows: range
    """The rows of the reversed text's matrix that start with the reversed string."""
    length: int


def index_both_ways(text: Text, order: Ordering) -> tuple[CodedColumn, CodedColumn, Int32s]:
    """The last columns of the text and of its reverse, and the text's suffix array."""
    order.plain_symbols("the bidirectional index")
    require_memory((BUILD_BYTES_PER_SYMBOL + 3) * len(text), f"indexing {text.name}")
    backward = index_column(sort_rotations(replace(text, data=text.data[::-1]), order))
    matrix = sort_rotations(text, order)
    return index_column(matrix), backward, matrix.positions


class BidirectionalIndex:
    """Extends a string at either end, in time that does not depend on its length."""

    def __init__(self, text: Text, order: Ordering) -> None:
        self._forward, self._backward, self._positions = index_both_ways(text, order)
        self._encode = PatternCoder(text, self._forward)

    @property
    def root(self) -> Interval:
        """The empty string, from which every search starts."""
        return Interval(range(len(self._positions)), range(len(self._positions)), 0)

    def extend_left(self, interval: Interval, prefix: bytes | str) -> Interval:
        """The interval of `prefix` followed by the interval's string."""
        rows, reverse_rows, length = self._checked(interval)
        codes = self._encode(prefix).tolist()
        for code in reversed(codes):
            rows, reverse_rows = _step(self._forward, code, rows, reverse_rows)
        return Interval(rows, reverse_rows, length + len(codes))

    def extend_right(self, interval: Interval, suffix: bytes | str) -> Interval:
        """The interval of the interval's string followed by `suffix`."""
        rows, reverse_rows, length = self._checked(interval)
        codes = self._encode(suffix).tolist()
        for code in codes:
            reverse_rows, rows = _step(self._backward, code, reverse_rows, rows)
        return Interval(rows, reverse_rows, length + len(codes))

    def locate(self, interval: Interval) -> Int32s:
        """The text positions at which the interval's string occurs, ascending."""
        rows = self._checked(interval).rows
        positions = self._positions[rows.start : rows.stop].copy()
        positions.sort()
        return positions

    def _checked(self, interval: Interval) -> Interval:
        for rows in (interval.rows, interval.reverse_rows):
            if not 0 <= rows.start <= rows.stop <= len(self._positions):
                raise IndexError("the interval does not belong to this index")
        return interval


def _step(column: CodedColumn, code: int, rows: range, mirrored: range) -> tuple[range, range]:
    """One step of backward search. In the other matrix, smaller extensions come first."""
    if code < FIRST_CODE:
        return range(0), range(0)
    low, high, smaller = descend(column.levels, code, rows.start, rows.stop)
    shift, start = int(column.shifts[code]), mirrored.start + smaller
    return range(low + shift, high + shift), range(start, start + high - low)
