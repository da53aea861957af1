"""How the rows of a SAP interval, which have no mismatch, become nodes of the repeat tree."""

import numpy as np

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.permuting.compare import TIE, Mismatches
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.text.model import SEPARATOR


def break_ties(matrix: SuffixMatrix, first_row: int, found: Mismatches) -> None:
    """Where L changes within an interval, give the row a mismatch deeper than any record is long.

    In input order the interval is then a chain of nodes that no ordering changes. Otherwise it is
    one node that branches on L, as colex order does.
    """
    if len(matrix) + matrix.circles.longest >= TIE:
        raise BwtError(f"the records of {matrix.text.name} are too long to search")
    (lcps, upper, lower), last = found, matrix.last.data
    tied = first_row + np.flatnonzero(lcps == TIE)
    rows = tied[last[tied - 1] != last[tied]]
    at = rows - first_row
    if matrix.variant == "multi":
        lcps[at], upper[at], lower[at] = TIE - rows, SEPARATOR, SEPARATOR
    else:
        lcps[at], upper[at], lower[at] = matrix.circles.longest, last[rows - 1], last[rows]
