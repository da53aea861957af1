"""The matrix that any last column stands for: the sorted rotations of its cycles' strings."""

import numpy as np

from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.inversion.cycles import Cycles
from bwt_tui.matrix.suffix_array import Circles, SuffixMatrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import Text


def matrix_of_cycles(cycles: Cycles) -> SuffixMatrix:
    """An extended matrix with this very L. The column may hold one marker, but not only that."""
    has_marker = cycles.first[0] == MARKER
    # A matrix has its marker just past the text, so the cycle of row 0 must come last, end first.
    numbers = np.arange(len(cycles))[::-1]
    rows = np.array([row for cycle in range(len(cycles)) for row in cycles.rows(cycle)])[::-1]
    positions = np.empty(len(rows), np.int32)
    positions[rows] = np.arange(len(rows))
    data = cycles.first[rows[: len(rows) - has_marker]].astype(np.uint8).tobytes()
    lengths = cycles.lengths[numbers]
    marker_row = int(cycles.last.argmin()) if has_marker else None
    return SuffixMatrix(
        Text(data, "necklaces"),
        Ordering.from_public(cycles.order),
        "extended",
        Circles(lengths.cumsum() - lengths, lengths),
        positions,
        ByteColumn(cycles.last.astype(np.uint8), marker_row),
    )
