"""What differs between two orderings of one text."""

from bisect import bisect_left

import numpy as np

from bwt_tui.matrix.model import Matrix


def runs_by_length(matrix: Matrix) -> list[int]:
    """Entry k counts the runs of 2^k to 2^(k+1) − 1 rows."""
    counts = np.zeros(64, np.int64)
    for _, lengths in matrix.last.run_batches():
        counts += np.bincount(np.frexp(lengths)[1] - 1, minlength=len(counts))
    return list(np.trim_zeros(counts, "b").tolist())


def moved_symbols(before: bytes, after: bytes) -> bytes:
    """The fewest symbols that must move to turn one ordering into the other."""
    # What stays is a longest increasing subsequence of the old places.
    best: list[tuple[int, ...]] = [()]
    for place in map(before.index, after):
        length = bisect_left(best, place, lo=1, key=lambda kept: kept[-1])
        best[length : length + 1] = [(*best[length - 1], place)]
    return bytes(symbol for symbol in after if before.index(symbol) not in best[-1])
