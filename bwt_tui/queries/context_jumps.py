"""What an index needs under a context ordering, beside rank.

C[c] + rank(c, row) is LF only within the rows that share their first k symbols; each such interval
then moves as a whole. Neighbours that move together are stored as one.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s
from bwt_tui.base.jit.compiling import helper
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.context_table.table import lf_under


class Jumps(NamedTuple):
    """The values of C + rank from `starts[i]` on are short of the true row by `shifts[i]`."""

    starts: Int32s
    shifts: Int32s


def find_jumps(matrix: SuffixMatrix) -> Jumps:
    order = matrix.column_order
    if not order.contexts:
        return Jumps(np.zeros(1, np.int32), np.zeros(1, np.int32))
    last, marker_row = matrix.last.data, matrix.last.marker_row or 0
    by_rank, shifts = lf_under(last, marker_row, order.base), np.empty(len(last), np.int32)
    shifts[by_rank] = lf_under(last, marker_row, order) - by_rank
    starts = np.flatnonzero(np.append(True, shifts[1:] != shifts[:-1])).astype(np.int32)
    return Jumps(starts, shifts[starts])


@helper
def interval_top(jumps: Jumps, low: int, high: int) -> int:
    """The first true row of a range of C + rank. A string of up to k symbols may span intervals."""
    interval, stop = 0, len(jumps.starts)
    while stop - interval > 1:
        middle = (interval + stop) >> 1
        interval, stop = (middle, stop) if jumps.starts[middle] <= low else (interval, middle)
    top = low + jumps.shifts[interval]
    while interval + 1 < len(jumps.starts) and jumps.starts[interval + 1] < high:
        interval += 1
        top = min(top, jumps.starts[interval] + jumps.shifts[interval])
    return int(top)
