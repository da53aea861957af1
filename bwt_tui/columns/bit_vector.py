"""Bits with rank. Kernels take the `words` of one or more vectors of one length, each a level."""

import numpy as np
from numpy.typing import ArrayLike

from bwt_tui.base.arrays import Bools, Int64s
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.jit.intrinsics import count_ones

_BITS, _ONES_BEFORE = range(2)


class BitVector:
    """Bits with rank in constant time, in two bits of memory each.

    >>> BitVector([1, 0, 1, 1]).rank(3)
    2
    """

    def __init__(self, bits: ArrayLike) -> None:
        flags = np.asarray(bits, np.bool_).ravel()
        self._length = len(flags)
        self._words = pack_bits(flags)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, place: int) -> int:
        return int(bit_at(self._words, 0, range(self._length)[place]))

    def rank(self, stop: int) -> int:
        """How many of the first `stop` bits are 1."""
        return int(ones_before(self._words, 0, checked_stop(stop, self._length)))


def pack_bits(flags: Bools) -> Int64s:
    """One level. Each word lies beside its count, so that a rank reads one cache line."""
    octets = np.zeros((len(flags) // 64 + 1) * 8, np.uint8)
    octets[: (len(flags) + 7) // 8] = np.packbits(flags, bitorder="little")
    words = np.zeros((1, len(octets) // 8, 2), np.int64)
    words[0, :, _BITS] = octets.view("<i8")
    words[0, 1:, _ONES_BEFORE] = np.bitwise_count(octets.view(np.uint64))[:-1].cumsum()
    return words


def checked_stop(stop: int, length: int) -> int:
    if not 0 <= stop <= length:
        raise IndexError(f"{stop} is not between 0 and {length}")
    return stop


@lean_kernel
def bit_at(words: Int64s, level: int, place: int) -> int:
    return int(words[level, place >> 6, _BITS] >> (place & 63)) & 1


@lean_kernel
def ones_before(words: Int64s, level: int, place: int) -> int:
    earlier = words[level, place >> 6, _BITS] & ~(-1 << (int(place) & 63))
    return int(words[level, place >> 6, _ONES_BEFORE]) + count_ones(earlier)
