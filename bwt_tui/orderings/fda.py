"""The `fda` preset: an ordering decided while running Duval's Lyndon factorisation."""

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer


def fda_order(data: bytes, by_appearance: bytes) -> bytes:
    """Sort the decided pairs topologically, ties by first appearance."""
    precedes = np.zeros((256, 256), np.uint8)
    _decide_pairs(np.frombuffer(data, np.uint8), precedes)
    waiting = list(by_appearance)
    order = bytearray()
    while waiting:
        blocked = precedes[np.ix_(waiting, waiting)].any(axis=0)
        order.append(waiting.pop(int(blocked.argmin())))
    return bytes(order)


@lean_kernel
def _decide_pairs(data: Bytes, precedes: Bytes) -> None:
    text, length = pointer(data), len(data)
    factor_start = 0
    while factor_start < length:
        behind, ahead = factor_start, factor_start + 1
        while ahead < length and not row_pointer(precedes, text[ahead])[text[behind]]:
            if text[behind] == text[ahead]:
                behind += 1
            else:
                if not row_pointer(precedes, text[behind])[text[ahead]]:
                    _relate(precedes, text[behind], text[ahead])
                behind = factor_start
            ahead += 1
        while factor_start <= behind:
            factor_start += ahead - behind


@helper
def _relate(precedes: Bytes, lesser: int, greater: int) -> None:
    """Add one pair and keep the relation transitively closed."""
    for below in range(256):
        follows = row_pointer(precedes, below)
        if below == lesser or follows[lesser]:
            for above in range(256):
                follows[above] |= row_pointer(precedes, greater)[above]
            follows[greater] = 1
