"""Checking that a circular sequence is de Bruijn, and its discrepancy."""

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int64s, chunks, count_bytes
from bwt_tui.base.jit.compiling import kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.textbook.debruijn.sizes import check_shape


def implied_order(length: int, sigma: int) -> int:
    """The greatest k for which σ^k is within the length, but at least 1."""
    k = 1
    while sigma > 1 and sigma ** (k + 1) <= length:
        k += 1
    return k


def find_fault(sequence: Bytes, k: int, sigma: int) -> str | None:
    """Why the circular sequence is not de Bruijn of order k; None if it is."""
    check_shape(k, sigma)
    length = len(sequence)
    if sigma == 1:  # every order has the same one sequence
        k = 1
    expected = sigma ** min(k, 64)
    if length != expected:
        unrolled = length == expected + k - 1
        advice = f" (give the circle, without the last {k - 1})" if unrolled else ""
        return f"it has {length:,} symbols, not {sigma}^{k}{advice}"
    require_memory(length, "checking the sequence")
    position = _first_repeat(sequence, k, sigma, np.zeros(length, np.bool_))
    return None if position < 0 else f"the {k}-mer at position {position:,} occurs earlier too"


def measure_discrepancy(sequence: Bytes, sigma: int) -> int:
    """The largest difference between two symbols' counts in any circular substring."""
    lead, best = np.zeros((2, sigma, sigma), np.int64)
    for part in chunks(len(sequence)):
        _track_leads(sequence[part], lead, best)
    counts = count_bytes(sequence)[:sigma]
    # A substring that wraps round is the whole less one that does not.
    return int(np.maximum(best, np.subtract.outer(counts, counts) + best.T).max())


@kernel
def _first_repeat(sequence: Bytes, k: int, sigma: int, seen: Bools) -> int:
    length, word = len(sequence), 0
    for position in range(k):
        word = word * sigma + int(sequence[position])
    for position in range(length):
        if seen[word]:
            return position
        seen[word] = True
        entering = position + k - length * (position + k >= length)
        word = word * sigma - int(sequence[position]) * length + int(sequence[entering])
    return -1


@kernel
def _track_leads(sequence: Bytes, lead: Int64s, best: Int64s) -> None:
    """Kadane's method for each pair: `lead[a, b]` is a's largest lead over b in any suffix."""
    for symbol in sequence:
        for other in range(len(lead)):
            if other != symbol:
                lead[symbol, other] += 1
                best[symbol, other] = max(best[symbol, other], lead[symbol, other])
                lead[other, symbol] = max(lead[other, symbol] - 1, 0)
