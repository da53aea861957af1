"""The `fda` preset: an ordering decided while running Duval's Lyndon factorisation."""

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes
from bwt_tui.base.compiling import kernel


def fda_order(data: bytes, by_appearance: bytes) -> bytes:
    """Sort the decided pairs topologically, ties by first appearance."""
    precedes = np.zeros((256, 256), np.bool_)
    _decide_pairs(np.frombuffer(data, np.uint8), precedes)
    waiting = list(by_appearance)
    order = bytearray()
    while waiting:
        blocked = precedes[np.ix_(waiting, waiting)].any(axis=0)
        order.append(waiting.pop(int(blocked.argmin())))
    return bytes(order)


@kernel
def _decide_pairs(text: Bytes, precedes: Bools) -> None:
    factor_start = 0
    while factor_start < len(text):
        behind, ahead = factor_start, factor_start + 1
        while ahead < len(text) and not precedes[text[ahead], text[behind]]:
            if text[behind] == text[ahead]:
                behind += 1
            else:
                if not precedes[text[behind], text[ahead]]:
                    _relate(precedes, text[behind], text[ahead])
                behind = factor_start
            ahead += 1
        while factor_start <= behind:
            factor_start += ahead - behind


@kernel
def _relate(precedes: Bools, lesser: int, greater: int) -> None:
    """Add one pair and keep the relation transitively closed."""
    for below in range(256):
        if below == lesser or precedes[below, lesser]:
            for above in range(256):
                if above == greater or precedes[greater, above]:
                    precedes[below, above] = True
