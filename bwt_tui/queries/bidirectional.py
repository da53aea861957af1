"""The bidirectional index: the transforms of a text and of its reverse, kept in step."""

from dataclasses import replace
from typing import NamedTuple

from bwt_tui.base.arrays import Int32s, Structs
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.column import Column, extend, extend_all, extension_list
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.find.patterns import PatternCoder
from bwt_tui.queries.fm import BUILD_BYTES_PER_SYMBOL
from bwt_tui.text.model import Text


class Interval(NamedTuple):
    """A string, as a bidirectional index knows it. With no rows, it does not occur."""

    rows: range
    """The rows of the text's matrix that start with the string."""
    reverse_rows: range
    """The rows of the reversed text's matrix that start with the reversed string."""
    length: int


def index_both_ways(text: Text, order: Ordering) -> tuple[Column, Column, Int32s]:
    """The last columns of the text and of its reverse, and the text's suffix array."""
    order.plain_symbols("the bidirectional index")
    require_memory((BUILD_BYTES_PER_SYMBOL + 3) * len(text), f"indexing {text.name}")
    backward = sort_rotations(replace(text, data=text.data[::-1]), order).column
    matrix = sort_rotations(text, order)
    return matrix.column, backward, matrix.positions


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


def _step(column: Column, code: int, rows: range, mirrored: range) -> tuple[range, range]:
    """One step of backward search. In the other matrix, smaller extensions come first."""
    if code < column.first_code or not rows:
        return range(0), range(0)
    found = extension_list(len(column.symbol_of))
    low, high, smaller = _extend_and_count(column, code, rows.start, rows.stop, found)
    return range(low, high), range(mirrored.start + smaller, mirrored.start + smaller + high - low)


@lean_kernel
def _extend_and_count(
    column: Column, code: int, low: int, high: int, found: Structs
) -> tuple[int, int, int]:
    """`extend`, and how many of the interval's rows hold a lesser code."""
    smaller = 0
    for entry in range(extend_all(column, low, high, found)):
        if found[entry].code < code:
            smaller += found[entry].high - found[entry].low
    low, high = extend(column, code, low, high)
    return low, high, smaller
