"""What differs between two orderings of one text."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from bwt_tui.matrix.model import Matrix


@dataclass(frozen=True)
class RunProfile:
    """Where a matrix's runs are, and how long."""

    by_section: dict[int, int]
    """How many runs start in each section."""
    by_length: list[int]
    """Entry k counts the runs of 2^k to 2^(k+1) − 1 rows."""


def profile_runs(matrix: Matrix) -> RunProfile:
    bounds = [rows.start for rows in matrix.sections.values()] + [len(matrix)]
    by_section = np.zeros(len(matrix.sections), np.int64)
    by_length = np.zeros(64, np.int64)
    for starts, lengths in matrix.last.run_batches():
        by_section += np.diff(starts.searchsorted(bounds))
        by_length += np.bincount(np.frexp(lengths)[1] - 1, minlength=len(by_length))
    return RunProfile(
        dict(zip(matrix.sections, by_section.tolist(), strict=True)),
        np.trim_zeros(by_length, "b").tolist(),
    )


def moved_symbols(before: bytes, after: bytes) -> bytes:
    """The fewest symbols that must move to turn one ordering into the other."""
    # What stays is a longest increasing subsequence of the old places.
    best: list[tuple[int, ...]] = [()]
    for place in map(before.index, after):
        length = bisect_left(best, place, lo=1, key=lambda kept: kept[-1])
        best[length : length + 1] = [(*best[length - 1], place)]
    return bytes(symbol for symbol in after if before.index(symbol) not in best[-1])
