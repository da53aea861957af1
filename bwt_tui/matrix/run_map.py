"""Where along the last column its runs lie, and how long they are.

The cost of a map does not grow with the text.
"""

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.matrix.model import Matrix

# Rows that share a prefix and lie across the edge of a band are told apart until they are this
# small a part of a band, or the prefix is this long. Their runs are then shared out evenly.
_FINEST_SHARE = 64
_LONGEST_PREFIX = 24


def band_edges(rows: int, bands: int) -> Int64s:
    """Cuts the rows into equal bands: row `r` is in band `r * bands // rows`."""
    return -(-np.arange(bands + 1) * rows // bands)


def runs_saved(matrix: Matrix, other: Matrix, edges: Int64s) -> Int64s:
    """For each band of `matrix`, how many more of its rotations start a run in `other`.

    Rows do not correspond between two orderings, but the rotations with one prefix are neighbours
    under both. So prefixes are lengthened until each one's rows lie within a band. Both matrices
    must be of the marker variant.
    """
    starts, their_starts, sizes = np.array([0]), np.array([0]), np.array([len(matrix)])
    finest = max(1, len(matrix) // (len(edges) - 1) // _FINEST_SHARE)
    stretches = []
    for depth in range(_LONGEST_PREFIX + 1):
        crosses = edges.searchsorted(starts, "right") < edges.searchsorted(starts + sizes)
        is_split = crosses & (sizes > finest) & (depth < _LONGEST_PREFIX)
        stretches.append(np.stack((starts, their_starts, sizes))[:, ~is_split])
        if not is_split.any():
            break
        their_starts, _ = _split(other, their_starts[is_split], sizes[is_split], depth)
        starts, sizes = _split(matrix, starts[is_split], sizes[is_split], depth)
    table = np.hstack(stretches)
    starts, their_starts, sizes = table[:, table[0].argsort()]
    saved = _runs_in(other, their_starts, sizes) - _runs_in(matrix, starts, sizes)
    above = np.interp(edges, np.append(0, starts + sizes), np.append(0, saved.cumsum()))
    return np.array(np.diff(above.round()), np.int64)


def _runs_in(matrix: Matrix, starts: Int64s, sizes: Int64s) -> Int64s:
    above = matrix.last.runs_above(np.concatenate((starts, starts + sizes)))
    runs: Int64s = above[len(starts) :] - above[: len(starts)]
    return runs


def _split(matrix: Matrix, starts: Int64s, sizes: Int64s, depth: int) -> tuple[Int64s, Int64s]:
    """Split stretches that agree up to a column by their symbols in it, found by bisection.

    The parts' starts and sizes come by stretch and then by byte value, whatever the ordering.
    """
    cuts = [starts]
    low, high = starts, starts + sizes - 1
    while len(low):
        differ = matrix.symbols_in_column(low, depth) != matrix.symbols_in_column(high, depth)
        cuts.append(high[differ & (high == low + 1)])
        is_open = differ & (high > low + 1)
        low, high = low[is_open], high[is_open]
        middle = (low + high) // 2
        low, high = np.concatenate((low, middle)), np.concatenate((middle, high))
    firsts = np.sort(np.concatenate(cuts))
    from_the_top = starts.argsort()
    stretch = from_the_top[starts[from_the_top].searchsorted(firsts, "right") - 1]
    stops = np.minimum(np.append(firsts[1:], len(matrix)), (starts + sizes)[stretch])
    order = np.lexsort((matrix.symbols_in_column(firsts, depth), stretch))
    return firsts[order], (stops - firsts)[order]


def runs_by_length(matrix: Matrix) -> list[int]:
    """Entry k counts the runs of 2^k to 2^(k+1) − 1 rows."""
    counts = np.zeros(64, np.int64)
    for _, lengths in matrix.last.run_batches():
        counts += np.bincount(np.frexp(lengths)[1] - 1, minlength=len(counts))
    return list(np.trim_zeros(counts, "b").tolist())
