"""Where the suffixes of later records fall among the rows of earlier ones.

A record is searched backwards in the earlier column, as in ropebwt3. Each step waits for
memory, so a stretch of text is cut into lanes that take turns, each prefetching for its next turn.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, chunks
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.columns.rank_table import RankTable
from bwt_tui.indexing.stored import Array

_LANES = 40
_SYMBOLS_A_CALL = 1 << 19


class Search(NamedTuple):
    table: RankTable
    codes: Bytes
    """The code of each byte."""
    finds_ties: bool
    """Whether to notice that a suffix equals some rows, up to the marker."""


class _Lanes(NamedTuple):
    """Each goes down to `stop`. The suffix at `position` equals the rows from `low` to `high`."""

    position: Int64s
    stop: Int64s
    low: Int64s
    high: Int64s


def find_places(search: Search, records: Array) -> Iterator[Int64s]:
    """The **place** of every suffix of these whole records, in no useful order.

    That is twice the number of rows that sort before it, plus 1 if it ties with the last of them.
    """
    low = high = 0  # the first step is over a marker, which needs neither
    for part in reversed(list(chunks(len(records), _SYMBOLS_A_CALL))):
        text = np.asarray(records[part])
        lanes = _Lanes(*np.zeros((4, _LANES), np.int64))
        lanes.position[0], lanes.low[0], lanes.high[0] = len(text), low, high
        count = _start_lanes(search, text, lanes)
        places = np.empty(len(text), np.int64)
        _walk(search, text, lanes, count, places)
        low, high = lanes.low[count - 1], lanes.high[count - 1]
        yield places


@helper
def _step(search: Search, code: int, low: int, high: int) -> tuple[int, int]:
    """The rows that equal a suffix, from those of the suffix after it."""
    table = search.table
    if code == 0:
        return 0 if search.finds_ties else table.records, table.records
    if low == high:  # the same rank twice is compiled as one
        return table.extend(code, high, high)
    return table.extend(code, low, high)


@lean_kernel
def _start_lanes(search: Search, text: Bytes, lanes: _Lanes) -> int:
    """Add lanes at even distances after the first, and return how many there are.

    Inside a record, a search from all the rows knows its place once no row is left. One that is
    still in a long repeat is given up, and the lane before it goes on for longer.
    """
    count, distance = 1, len(text) // len(lanes.position)
    for cut in range(len(lanes.position) - 1, 0, -1):
        low, high = 0, search.table.rows
        for position in range(cut * distance - 1, cut * distance - 1 - distance // 4, -1):
            code = int(search.codes[text[position]])
            low, high = _step(search, code, low, high)
            if code == 0 or low == high:
                lanes.stop[count - 1] = lanes.position[count] = position
                lanes.low[count], lanes.high[count] = low, high
                count += 1
                break
    return count


@lean_kernel
def _walk(search: Search, text: Bytes, lanes: _Lanes, count: int, places: Int64s) -> None:
    positions, stops = pointer(lanes.position), pointer(lanes.stop)
    lows, highs = pointer(lanes.low), pointer(lanes.high)
    found = 0
    while found < len(text):
        for lane in range(count):
            if positions[lane] > stops[lane]:
                positions[lane] -= 1
                code = int(pointer(search.codes)[pointer(text)[positions[lane]]])
                low, high = _step(search, code, lows[lane], highs[lane])
                search.table.prefetch(high, False)
                lows[lane], highs[lane] = low, high
                pointer(places)[found] = 2 * high + (low < high)
                found += 1
