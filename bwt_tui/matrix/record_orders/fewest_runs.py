"""The record order with the fewest runs.

The method is from Bentley, Gibney and Thankachan, "On the complexity of BWT-runs minimization via
alphabet reordering". The rows with one suffix up to the marker are a SAP interval, and any
arrangement of L within the intervals belongs to some record order. So an interval gathers each of
its symbols into one run, and all that is left to choose is which run stands first and which last. A
first run *joins* the last run of the interval above if they have one symbol, which saves a run.

Only *mixed* intervals, whose rows differ in L, leave a choice. Any other row is *fixed*. L has the
separator for every marker, and that is a symbol like the others here.

A run is one word, `rows << SIZE_SHIFT | flags | symbol`, where the symbol is its place in the
ordering. A fixed row next to a mixed interval is listed as an interval of its own, with 0 rows.
"""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.orderings.model import rank_table

SYMBOL = 0x1FF
OPENS = 1 << 9
"""Set on the first run of an interval."""
SIZE_SHIFT = 16
# Set on a run that could join the interval above.
_JOINS = 1 << 10
_ANY_SYMBOL = -1


def arranged_runs(
    last: Bytes, symbols: Bytes, starts: Int32s, sizes: Int32s, *, optimal: bool
) -> Int64s:
    """The runs of these mixed intervals from the top, in colex or optimal order."""
    runs = np.empty(int(np.minimum(sizes, len(symbols)).sum()) + 2 * len(sizes), np.int64)
    codes, tally = rank_table(symbols.tobytes()), np.zeros(len(symbols), np.int64)
    runs = runs[: _list_runs(last, codes, starts, sizes, tally, runs)]
    if optimal:
        choose_ends(runs, tally)
    return runs


def record_places(runs: Int64s, first_records: Int32s, symbols: int, records: int) -> Int32s:
    """For each record in colex order, its place in the order that gives these runs.

    An interval's records are neighbours in colex order, from its entry in `first_records` on.
    """
    steps = np.ones(records + 1, np.int32)
    steps[0] = 0
    _shift_records(runs, first_records, np.zeros(symbols, np.int64), steps)
    return np.cumsum(steps[:-1], out=steps[:-1])


@lean_kernel
def write_runs(runs: Int64s, starts: Int32s, symbols: Bytes, last: Bytes) -> None:
    interval = row = 0
    for index in range(len(runs)):
        size = runs[index] >> SIZE_SHIFT
        if size and runs[index] & OPENS:
            row, interval = starts[interval], interval + 1
        for offset in range(size):
            last[row + offset] = symbols[runs[index] & SYMBOL]
        row += size


@helper
def _interval_stop(runs: Int64s, start: int) -> int:
    stop = start + 1
    while stop < len(runs) and not runs[stop] & OPENS:
        stop += 1
    return stop


@lean_kernel
def choose_ends(runs: Int64s, offered_to: Int64s) -> None:
    """Reorder each interval's runs so that the most of them join.

    Taking every join that is on offer is best, since it can cost only the very next one. Going
    down, each interval offers the next one the symbols that it can end in and still join. Going
    back up, each picks one of those. `offered_to` is room for an entry a symbol.
    """
    offered_to[:] = -1
    start = 0
    while start < len(runs):
        stop, joins = _interval_stop(runs, start), 0
        for index in range(start, stop):
            is_offered = offered_to[runs[index] & SYMBOL] == start
            runs[index] |= _JOINS * is_offered
            joins += is_offered
        # If just one run can join it must stand first, and so not last, unless it is alone.
        needed_first = _JOINS if joins == 1 and stop - start > 1 else 0
        for index in range(start, stop):
            if not runs[index] & needed_first:
                offered_to[runs[index] & SYMBOL] = stop
        start = stop

    stop, wanted = len(runs), _ANY_SYMBOL
    for start in range(len(runs) - 1, -1, -1):
        if runs[start] & OPENS:
            if stop - start > 1:
                _settle(runs, start, stop, wanted)
            stop, wanted = start, runs[start] & SYMBOL if runs[start] & _JOINS else _ANY_SYMBOL


@helper
def _settle(runs: Int64s, start: int, stop: int, wanted: int) -> None:
    """Put the symbol that the interval below wants last, and a run that can join first."""
    runs[start] &= ~OPENS
    free = stop if wanted == _ANY_SYMBOL else stop - 1
    for index in range(start, free):
        if runs[index] & SYMBOL == wanted:
            runs[index], runs[free] = runs[free], runs[index]
    for index in range(start, free):
        if runs[index] & _JOINS:
            runs[index], runs[start] = runs[start], runs[index]
            break
    runs[start] |= OPENS


@lean_kernel
def _list_runs(
    last: Bytes, codes: Bytes, starts: Int32s, sizes: Int32s, tally: Int64s, runs: Int64s
) -> int:
    """Each interval's runs in the symbols' order, as colex order has them, and its neighbours."""
    count = stop = 0
    for interval in range(len(starts)):
        start = starts[interval]
        if start > stop:
            runs[count] = OPENS | int(codes[last[start - 1]])
            count += 1
        stop, opens = start + sizes[interval], OPENS
        for row in range(start, stop):
            tally[codes[last[row]]] += 1
        for code in range(len(tally)):
            if tally[code]:
                runs[count] = tally[code] << SIZE_SHIFT | opens | code
                count, opens, tally[code] = count + 1, 0, 0
        if stop < (starts[interval + 1] if interval + 1 < len(starts) else len(last)):
            runs[count] = OPENS | int(codes[last[stop]])
            count += 1
    return count


@lean_kernel
def _shift_records(runs: Int64s, first_records: Int32s, colex: Int64s, steps: Int32s) -> None:
    """Move each run's records, which are neighbours in colex order, as far as the run has moved.

    `steps` holds the differences between neighbours' places, so a move changes just two of them.
    The intervals that hold a record nest, one for each length of suffix, so its moves add up.
    """
    stop = 0
    for interval in range(len(first_records)):
        start = stop
        while not runs[start] >> SIZE_SHIFT:  # a fixed row
            start += 1
        stop = _interval_stop(runs, start)
        # `colex` gets each symbol's rows, and from those its first record in colex order.
        colex[:] = 0
        for index in range(start, stop):
            colex[runs[index] & SYMBOL] = runs[index] >> SIZE_SHIFT
        place = first_records[interval]
        for code in range(len(colex)):
            place, colex[code] = place + colex[code], place
        place = first_records[interval]
        for index in range(start, stop):
            first, size = colex[runs[index] & SYMBOL], runs[index] >> SIZE_SHIFT
            steps[first] += place - first
            steps[first + size] -= place - first
            place += size
