"""Colex and optimal record order, given to a column that was built in input order.

Rows that tie up to their markers form an SAP interval. A record order only rearranges the symbols
inside those, and an interval with one symbol parts the choices above it from those below. So the
column can pass through in windows that are cut there.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.matrix.record_orders import fewest_runs


def arrange_ties(windows: Iterable[Cells], coding: Coding, *, optimal: bool) -> Iterator[Bytes]:
    """The codes of a column whose cells tell of ties."""
    held: list[Cells] = []
    for window in windows:
        if cut := _last_fixed_row(window, coding.tie):
            # Both sides need to see that row, and neither can change it.
            yield _arranged(np.concatenate([*held, window[: cut + 1]]), coding, optimal)[:-1]
            held = []
        held.append(window[cut:])
    yield _arranged(np.concatenate(held), coding, optimal)


def _arranged(cells: Cells, coding: Coding, optimal: bool) -> Bytes:
    last = (cells & (coding.tie - 1)).astype(np.uint8)
    starts, sizes = np.empty((2, len(cells) // 2), np.int32)
    count = _list_mixed(cells, coding.tie, starts, sizes)
    starts, sizes = starts[:count], sizes[:count]
    symbols = np.arange(len(coding.symbols), dtype=np.uint8)
    runs = fewest_runs.arranged_runs(last, symbols, starts, sizes, optimal=optimal)
    fewest_runs.write_runs(runs, starts, symbols, last)
    return last


@helper
def _mixes(cells: Cells, tie: int, row: int) -> bool:
    """Whether a row ties with the one above, but has another code."""
    cell, above = int(pointer(cells)[row]), int(pointer(cells)[row - 1])
    return (cell >= tie) & (cell != above | tie)


@lean_kernel
def _last_fixed_row(cells: Cells, tie: int) -> int:
    """The start of the last whole interval that has one symbol, or 0."""
    may_mix = True  # the last interval may go on in the next window
    for row in range(len(cells) - 1, 0, -1):
        if cells[row] >= tie:
            may_mix |= _mixes(cells, tie, row)
        elif may_mix:
            may_mix = False
        else:
            return row
    return 0


@lean_kernel
def _list_mixed(cells: Cells, tie: int, starts: Int32s, sizes: Int32s) -> int:
    """List the intervals with more than one symbol, and return their number."""
    count = stop = 0
    for row in range(1, len(cells)):
        if _mixes(cells, tie, row) and row >= stop:
            start = stop = row
            while start > 0 and cells[start] >= tie:
                start -= 1
            while stop < len(cells) and cells[stop] >= tie:
                stop += 1
            starts[count], sizes[count] = start, stop - start
            count += 1
    return count
