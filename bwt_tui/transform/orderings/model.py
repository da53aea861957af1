"""An ordering is `bytes`, with the least symbol first."""

import numpy as np

from bwt_tui.base.arrays import Bytes


def restrict_order(order: bytes, alphabet: bytes) -> bytes:
    """Drop the bytes that are not in the alphabet; those left out follow in byte order."""
    return bytes(symbol for symbol in dict.fromkeys(order + alphabet) if symbol in alphabet)


def move_symbol(order: bytes, source: int, target: int) -> bytes:
    """The ordering with the symbol at place `source` moved to place `target`."""
    moved = bytearray(order)
    moved.insert(target, moved.pop(source))
    return bytes(moved)


def rank_table(order: bytes) -> Bytes:
    """Each byte value's place in the ordering; bytes left out follow in byte order."""
    ranks = np.empty(256, np.uint8)
    ranks[list(restrict_order(order, bytes(range(256))))] = np.arange(256)
    return ranks
