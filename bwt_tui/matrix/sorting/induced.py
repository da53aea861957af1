"""Sorting the rotations of many circular strings in linear time, by induced sorting.

This is SA-IS (Nong, Zhang and Chan, "Two efficient algorithms for linear time suffix array
construction"), as Boucher, Cenzato, Lipták, Rossi and Sciortino apply it to circles ("Computing the
original eBWT faster, simpler, and with less memory").

A position is *S-type* if its rotation is less than the next position's, and *L-type* if greater. It
is *LMS* if it is S-type and the one before is not. The rows that start with one symbol are a
*bucket*, in which L-types come first. Given the LMS positions in order, a scan down the rows puts
the L-type before each position at the top of its bucket, and a scan up does so for the S-types.

Given them in any order, the same scans sort the *LMS substrings*, from each LMS position to the
next. Their ranks form circles of at most half the length, and sorting those gives the true order.
"""

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.matrix.suffix_array import Circles

Symbols = NDArray[np.uint8] | NDArray[np.int32]

# Flags for each position: whether it starts or ends its circle, and its type. Those between
# circles have none.
_FIRST, _LAST, _S_TYPE, _LMS = 1, 2, 4, 8
_ALONE = _FIRST | _LAST
_AHEAD = 32


def sort_circles(symbols: Bytes, circles: Circles) -> Int32s:
    """The circles' positions in the order of their endless rotations; ties by position."""
    flags = np.zeros(len(symbols), np.uint8)
    _flag_roots(symbols, circles.starts, circles.lengths, flags)
    return _sort(symbols, flags, 256)


def sort_primitive_circle(symbols: Int32s, alphabet_size: int) -> Int32s:
    """The same for one circle of numbers that is not periodic."""
    flags = np.zeros(len(symbols), np.uint8)
    flags[0] |= _FIRST
    flags[-1] |= _LAST
    return _sort(symbols, flags, alphabet_size)


def _sort(symbols: Symbols, flags: Bytes, alphabet_size: int) -> Int32s:
    buckets = np.zeros(alphabet_size + 1, np.int32)
    lms = np.empty(_classify(symbols, flags, buckets[1:]), np.int32)
    np.cumsum(buckets, out=buckets)
    lms_flags = np.zeros(len(lms), np.uint8)
    _list_lms(flags, lms, lms_flags)
    if len(lms) > 1:
        names, distinct = _name_lms_substrings(symbols, flags, buckets, lms)
        if distinct < len(lms):
            lms = lms[_sort(names, lms_flags, distinct)]
        else:
            lms[names] = lms.copy()
    return _induce_from(symbols, flags, buckets, lms)


def _name_lms_substrings(
    symbols: Symbols, flags: Bytes, buckets: Int32s, lms: Int32s
) -> tuple[Int32s, int]:
    """The rank of each LMS substring, and how many different ones there are."""
    rows = _induce_from(symbols, flags, buckets, lms)
    is_new = np.empty(len(lms), bool)
    _list_substrings(symbols, flags, rows, is_new)
    sorted_lms = rows[: len(lms)].copy()
    # The rows are no longer needed, and have a place for each position unless circles stand apart.
    names = rows if len(rows) == len(symbols) else np.empty(len(symbols), np.int32)
    distinct = _name(sorted_lms, is_new, names)
    del sorted_lms
    return names[lms], distinct


def _induce_from(symbols: Symbols, flags: Bytes, buckets: Int32s, lms: Int32s) -> Int32s:
    rows = np.full(buckets[-1], -1, np.int32)
    _induce_l_types(symbols, flags, lms, buckets[:-1].copy(), buckets[1:].copy(), rows)
    _induce_s_types(symbols, flags, buckets[1:].copy(), rows)
    return rows


@helper
def _look_ahead(symbols: Symbols, flags: Bytes, rows: Int32s, row: int) -> None:
    """A scan would otherwise wait for memory at every row."""
    if 0 <= row < len(rows):
        prefetch(pointer(symbols), rows[row] - 1)
        prefetch(pointer(flags), rows[row] - 1)


@helper
def _before(flags: Bytes, position: int) -> int:
    """A scan goes round each circle once, so seeking the far end stays linear."""
    if not flags[position] & _FIRST:
        return position - 1
    while not flags[position] & _LAST:
        position += 1
    return position


@helper
def _after(flags: Bytes, position: int) -> int:
    if not flags[position] & _LAST:
        return position + 1
    while not flags[position] & _FIRST:
        position -= 1
    return position


@lean_kernel
def _flag_roots(symbols: Bytes, starts: Int64s, lengths: Int64s, flags: Bytes) -> None:
    """Cut each periodic circle into copies of its root, which have the same rotations.

    The root's length divides the circle's, so each prime factor is tried as a number of copies.
    """
    for circle in range(len(starts)):
        start, period = starts[circle], lengths[circle]
        unfactored, prime = period, 2
        while unfactored > 1:
            if prime * prime > unfactored:
                prime = unfactored
            if unfactored % prime:
                prime += 1
                continue
            unfactored //= prime
            shorter = period // prime
            position = start + shorter
            while position < start + period and symbols[position] == symbols[position - shorter]:
                position += 1
            if position == start + period:
                period = shorter
        for root in range(start, start + lengths[circle], period):
            flags[root] |= _FIRST
            flags[root + period - 1] |= _LAST


@lean_kernel
def _classify(symbols: Symbols, flags: Bytes, counts: Int32s) -> int:
    """Flag the S-type and LMS positions, count each symbol, and return how many are LMS."""
    lms_count = 0
    for first in range(len(symbols)):
        if not flags[first] & _FIRST:
            continue
        # The last position's type is settled by the first symbol after it that differs.
        last, differing = _before(flags, first), first
        while differing < last and symbols[differing] == symbols[last]:
            differing += 1
        is_s = last_is_s = symbols[last] < symbols[differing]
        for position in range(last, first - 1, -1):
            counts[symbols[position]] += 1
            earlier_is_s = last_is_s
            if position > first:
                earlier, own = symbols[position - 1], symbols[position]
                earlier_is_s = (earlier < own) | ((earlier == own) & is_s)
            is_lms = is_s & (not earlier_is_s)
            flags[position] |= _S_TYPE * is_s + _LMS * is_lms
            lms_count += is_lms
            is_s = earlier_is_s
    return lms_count


@lean_kernel
def _list_lms(flags: Bytes, lms: Int32s, lms_flags: Bytes) -> None:
    """The LMS positions in text order, flagged as the circles that they form."""
    found = circle_start = 0
    for position in range(len(flags)):
        if flags[position] & _LMS:
            lms[found] = position
            found += 1
        if flags[position] & _LAST and found > circle_start:
            lms_flags[circle_start] |= _FIRST
            lms_flags[found - 1] |= _LAST
            circle_start = found


@lean_kernel
def _induce_l_types(
    symbols: Symbols, flags: Bytes, lms: Int32s, tops: Int32s, bottoms: Int32s, rows: Int32s
) -> None:
    """Put the LMS positions at the bottoms of their buckets, and fill the tops going down."""
    for index in range(len(lms) - 1, -1, -1):
        _look_ahead(symbols, flags, lms, index - _AHEAD)
        symbol = symbols[lms[index]]
        bottoms[symbol] -= 1
        rows[bottoms[symbol]] = lms[index]
    for row in range(len(rows)):
        _look_ahead(symbols, flags, rows, row + _AHEAD)
        if rows[row] >= 0:
            position = _before(flags, rows[row])
            if not flags[position] & _S_TYPE:
                rows[tops[symbols[position]]] = position
                tops[symbols[position]] += 1
    # A circle of one symbol is of neither type, and sorts between the two.
    for position in range(len(flags)):
        if flags[position] & _ALONE == _ALONE:
            rows[tops[symbols[position]]] = position
            tops[symbols[position]] += 1


@lean_kernel
def _induce_s_types(symbols: Symbols, flags: Bytes, bottoms: Int32s, rows: Int32s) -> None:
    """Fill the bottoms of the buckets going up, over the LMS positions that were put there."""
    for row in range(len(rows) - 1, -1, -1):
        _look_ahead(symbols, flags, rows, row - _AHEAD)
        position = _before(flags, rows[row])
        if flags[position] & _S_TYPE:
            bottoms[symbols[position]] -= 1
            rows[bottoms[symbols[position]]] = position


@lean_kernel
def _list_substrings(symbols: Symbols, flags: Bytes, rows: Int32s, is_new: Bools) -> None:
    """Move the LMS positions to the top rows, and say whose substring differs from the last."""
    count, previous = 0, -1
    for row, position in enumerate(rows):
        _look_ahead(symbols, flags, rows, row + _AHEAD)
        if not flags[position] & _LMS:
            continue
        own, other = position, previous
        same = previous >= 0 and symbols[own] == symbols[other]
        while same:
            own, other = _after(flags, own), _after(flags, other)
            same = symbols[own] == symbols[other] and not (flags[own] ^ flags[other]) & _LMS
            if flags[own] & _LMS:
                break
        rows[count], is_new[count] = position, not same
        count, previous = count + 1, position


@lean_kernel
def _name(sorted_lms: Int32s, is_new: Bools, names: Int32s) -> int:
    """Number the sorted LMS substrings, equal ones alike, and count the numbers."""
    distinct = 0
    for index, position in enumerate(sorted_lms):
        distinct += int(is_new[index])
        names[position] = distinct - 1
    return distinct
