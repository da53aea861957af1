"""Plain changes (Steinhaus–Johnson–Trotter): all permutations, by exchanging neighbours."""

import math

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s


def plain_changes(size: int, numbers: Int64s) -> Bytes:
    """The permutations of `range(size)` with these numbers. The largest item moves most often."""
    places = np.zeros((size, len(numbers)), np.uint8)
    for item in range(1, size):
        walks, steps = np.divmod(numbers // math.prod(range(item + 2, size + 1)), item + 1)
        places[item] = np.where(walks % 2, steps, item - steps)
        places[:item] += places[:item] >= places[item]
    permutations = np.empty((len(numbers), size), np.uint8)
    for item in range(size):
        permutations[np.arange(len(numbers)), places[item]] = item
    return permutations
