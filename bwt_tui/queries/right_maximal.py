"""A walk over the right-maximal substrings of one text, or those common to two.

Dropping the first symbol of a right-maximal string leaves a right-maximal string, so extending
to the left from the empty string reaches them all. In a bidirectional index, the symbols that end a
string's rows are those before it, and in the reversed text's matrix those after it. The method is
from Belazzougui, Cunial, Kärkkäinen and Mäkinen, "Versatile succinct representations of the
bidirectional Burrows–Wheeler transform".
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.columns.column import Column, extend_all, extension_list
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.bidirectional import index_both_ways
from bwt_tui.text.model import Text

_BATCH = 1 << 13
# The commonest extension is visited last, so each generation on the stack halves the count.
_GENERATIONS = 34


@dataclass(frozen=True, slots=True)
class Substring:
    """A right-maximal substring: its occurrences are not all followed by the same symbol."""

    length: int
    rows: tuple[range, ...]
    """For each text, the rows that start with the substring: one for each occurrence."""
    left_maximal: bool
    """Whether its occurrences are not all preceded by the same symbol, either."""
    _data: bytes = field(repr=False, compare=False)
    _positions: Sequence[Int32s] = field(repr=False, compare=False)

    def __bytes__(self) -> bytes:
        start = int(self._positions[0][self.rows[0].start])
        return self._data[start : start + self.length]

    def positions(self, text: int = 0) -> Int32s:
        """Where it occurs in the first text (0) or the second (1), ascending."""
        return np.sort(self._positions[text][self.rows[text].start : self.rows[text].stop])


class _Side(NamedTuple):
    """What is needed to look at one side of a string. Each has an item for two texts."""

    columns: tuple[Column, ...]
    neighbours: Structs
    """The symbols on that side, as `extend_all` gives them."""
    texts: int
    """With one, both items are that text, so that the kernels are compiled once."""


def walk_right_maximal(texts: Sequence[Text], order: Ordering) -> Iterator[Substring]:
    """Every non-empty right-maximal substring that occurs in each of one or two texts."""
    forward, backward, positions = zip(
        *(index_both_ways(text, order) for text in texts), strict=True
    )
    codes = len(forward[0].symbol_of)
    neighbours = extension_list(2 * codes).reshape(2, -1).view(np.recarray)
    left, right = (
        _Side((each[0], each[-1]), neighbours, len(texts)) for each in (forward, backward)
    )
    stack, found, height = _strings(_GENERATIONS * codes), _strings(_BATCH), 1
    stack.counts[0] = len(texts[0]) + 1, len(texts[-1]) + 1
    while height:
        height, count = _walk(left, right, stack, height, found)
        batch = found[:count][found.length[:count] > 0]
        tops = batch.rows[:, : len(texts)]
        fields = batch.length, batch.left_maximal, tops, tops + batch.counts[:, : len(texts)]
        for length, is_maximal, starts, stops in zip(*map(np.ndarray.tolist, fields), strict=True):
            rows = tuple(map(range, starts, stops))
            yield Substring(length, rows, is_maximal, texts[0].data, positions)


def _strings(count: int) -> Structs:
    """For each text, a string has its first row in both matrices, and its number of rows."""
    pair = (int, 2)
    return structs(count, length=int, left_maximal=bool, rows=pair, reverse_rows=pair, counts=pair)


@lean_kernel
def _walk(
    left: _Side, right: _Side, stack: Structs, height: int, found: Structs
) -> tuple[int, int]:
    """Visit strings until `found` is full. Returns the stack's height and the number found."""
    count = 0
    while height and count < len(found):
        height -= 1
        found[count] = stack[height]
        string = found[count]
        if _neighbours_differ(right, string.reverse_rows, string.counts):
            string.left_maximal = _neighbours_differ(left, string.rows, string.counts)
            height = _push_extensions(left, string, stack, height)
            count += 1
    return height, count


@helper
def _neighbours_differ(side: _Side, rows: Int64s, counts: Int64s) -> bool:
    """List each text's symbols on one side of a string. A text's end differs from everything."""
    differ = False
    for text in range(side.texts):
        column, listed = side.columns[text], side.neighbours[text]
        distinct = extend_all(column, rows[text], rows[text] + counts[text], listed)
        least = listed[0].code
        differ |= distinct > 1 or least < column.first_code or least != side.neighbours[0, 0].code
    return differ


@helper
def _push_extensions(left: _Side, string: Struct, stack: Structs, height: int) -> int:
    """Push the listed left extensions that occur in every text, and twice in all."""
    bottom, last = height, left.texts - 1
    # A merge of the two lists. With one text, both are the same list.
    entry = other_entry = passed = other_passed = 0
    while passed < string.counts[0] and other_passed < string.counts[last]:
        own, other = left.neighbours[0, entry], left.neighbours[last, other_entry]
        size = own.high - own.low
        if own.code == other.code >= left.columns[0].first_code and size + last > 1:
            longer = stack[height]
            longer.length = string.length + 1
            for text, listed, smaller in ((0, own, passed), (last, other, other_passed)):
                longer.rows[text] = listed.low
                longer.reverse_rows[text] = string.reverse_rows[text] + smaller
                longer.counts[text] = listed.high - listed.low
            if size > stack[bottom].counts[0]:  # exchange the two, through the free place above
                stack[height + 1] = stack[bottom]
                stack[bottom] = stack[height]
                stack[height] = stack[height + 1]
            height += 1
        if own.code <= other.code:
            entry, passed = entry + 1, passed + size
        if other.code <= own.code:
            other_entry, other_passed = other_entry + 1, other_passed + other.high - other.low
    return height
