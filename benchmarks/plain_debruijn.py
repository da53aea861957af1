"""The baseline for de Bruijn sequences: the same method, compiled, one cycle at a time."""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s
from bwt_tui.base.jit.compiling import kernel


def plain_de_bruijn(k: int, sigma: int, seed: int) -> Bytes:
    """The sequence as ranks."""
    return _construct(sigma**k, sigma, seed)


@kernel
def _construct(length: int, sigma: int, seed: int) -> Bytes:
    np.random.seed(seed)
    column = np.empty(length, np.uint8)
    for start in range(0, length, sigma):
        for place in range(sigma):
            other = np.random.randint(place + 1)
            column[start + place] = column[start + other]
            column[start + other] = place

    lf = np.empty(length, np.int32)
    for row in range(length):
        lf[row] = column[row] * (length // sigma) + row // sigma
    labels = np.full(length, -1, np.int32)
    cycles = 0
    for start in range(length):
        if labels[start] < 0:
            row = start
            while labels[row] < 0:
                labels[row] = cycles
                row = lf[row]
            cycles += 1

    edges = np.empty(length, np.int32)
    waiting = 0
    for row in range(length - 1):
        if labels[row] != labels[row + 1] and (row + 1) % sigma:
            edges[waiting] = row
            waiting += 1
    parents = np.arange(cycles).astype(np.int32)
    while cycles > 1:
        drawn = np.random.randint(waiting)
        row = edges[drawn]
        waiting -= 1
        edges[drawn] = edges[waiting]
        own, other = _find(parents, labels[row]), _find(parents, labels[row + 1])
        if own != other:
            parents[own] = other
            column[row], column[row + 1] = column[row + 1], column[row]
            lf[row], lf[row + 1] = lf[row + 1], lf[row]
            cycles -= 1

    sequence = np.empty(length, np.uint8)
    row = 0
    for position in range(length - 1, -1, -1):
        sequence[position] = column[row]
        row = lf[row]
    return sequence


@kernel
def _find(parents: Int32s, cycle: int) -> int:
    while parents[cycle] != cycle:
        parents[cycle] = parents[parents[cycle]]
        cycle = parents[cycle]
    return cycle
