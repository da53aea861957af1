"""The backing for any alphabet: Claude and Navarro's "The wavelet matrix", made of bit vectors.

Each level holds one bit of every symbol, and passes the symbols on with those that have a 0 first.
So below the last level, a symbol's copies lie together and in their old order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bwt_tui.base.arrays import Bools, Int16s, Int64s, Structs, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.jit.portable import kernel_method
from bwt_tui.columns.bit_vector import bit_at, checked_stop, ones_before, pack_bits
from bwt_tui.columns.column import Move, add_extension

_LARGEST_SYMBOL = (1 << 15) - 1


class Levels(NamedTuple):
    """A wavelet matrix as kernels take it. Level 0 holds the symbols' highest bits."""

    words: Int64s
    """For each level and each 64 places: their bits, and the ones before them."""
    zeros: Int64s


class Wavelet(NamedTuple):
    levels: Levels
    shifts: Int64s
    """What turns a code's place below the last level into a row: C + rank, in one addition."""

    @classmethod
    def of(cls, codes: Int16s, count: int) -> "tuple[Wavelet, Int64s]":
        """Also gives C. `codes`, each under `count`, are left in another order."""
        levels = build_levels(codes, count - 1)
        lows, _, tops = np.array([descend(levels, code, 0, len(codes)) for code in range(count)]).T
        return cls(levels, tops - lows), np.append(tops, len(codes))

    @kernel_method
    def move(self, row: int) -> Move:
        code, below = symbol_at(self.levels, row)
        return Move(row, row + 1, below + self.shifts[code] - row, code)

    @kernel_method
    def extend(self, code: int, low: int, high: int) -> tuple[int, int]:
        low, high, _ = descend(self.levels, code, low, high)
        return low + self.shifts[code], high + self.shifts[code]

    @kernel_method
    def extend_all(self, low: int, high: int, found: Structs) -> int:
        (words, zeros), half = self.levels, len(found) // 2
        # Levels alternate between the two halves of `found`, so that the last fills the first half.
        source = half * (len(zeros) & 1)
        count = add_extension(found, source, 0, low, high) - source
        for level in range(len(zeros)):
            target = half - source
            for entry in range(source, source + count):
                code, low, high = 2 * found[entry].code, found[entry].low, found[entry].high
                ones_low, ones_high = (
                    ones_before(words, level, low),
                    ones_before(words, level, high),
                )
                target = add_extension(found, target, code, low - ones_low, high - ones_high)
                low, high = zeros[level] + ones_low, zeros[level] + ones_high
                target = add_extension(found, target, code + 1, low, high)
            source = half - source
            count = target - source
        for entry in range(count):
            found[entry].low += self.shifts[found[entry].code]
            found[entry].high += self.shifts[found[entry].code]
        return count

    @kernel_method
    def prefetch(self, row: int, is_next: bool) -> None:
        """Each level's place follows from the one above."""


class WaveletMatrix:
    """Bytes, or numbers up to 32,767, with rank in one step for each bit of a symbol.

    >>> WaveletMatrix(b"banana").rank(ord("a"), 4)
    2
    """

    def __init__(self, symbols: bytes | ArrayLike) -> None:
        array = np.asarray(memoryview(symbols) if isinstance(symbols, bytes) else symbols).ravel()
        if len(array) and not (
            array.dtype.kind in "iub" and 0 <= array.min() <= array.max() <= _LARGEST_SYMBOL
        ):
            raise BwtError(f"symbols must be whole numbers from 0 to {_LARGEST_SYMBOL:,}")
        self._length = len(array)
        self._largest = int(array.max(initial=0))
        self._levels = build_levels(array.astype(np.int16), self._largest)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, place: int) -> int:
        return int(symbol_at(self._levels, range(self._length)[place])[0])

    def rank(self, symbol: int, stop: int) -> int:
        """How many of the first `stop` symbols equal `symbol`."""
        stop = checked_stop(stop, self._length)
        if not 0 <= symbol <= self._largest:
            return 0
        low, high, _ = descend(self._levels, symbol, 0, stop)
        return int(high - low)


def build_levels(symbols: Int16s, largest: int) -> Levels:
    """Sort stably by one bit after another, and keep the bits that each pass saw.

    `symbols` serves as working space, and is left in another order.
    """
    depth = max(largest.bit_length(), 1)
    words = np.empty((depth, len(symbols) // 64 + 1, 2), np.int64)
    levels = Levels(words, np.empty(depth, np.int64))
    flags, moved = np.empty(len(symbols), np.bool_), np.empty_like(symbols)
    for level in range(depth):
        for part in chunks(len(symbols)):
            np.not_equal(symbols[part] & (1 << (depth - 1 - level)), 0, out=flags[part])
        words[level] = pack_bits(flags)
        levels.zeros[level] = len(flags) - np.count_nonzero(flags)
        if level < depth - 1:
            places = 0, int(levels.zeros[level])
            for part in chunks(len(symbols), 1 << 24):
                places = _partition(symbols[part], flags[part], moved, *places)
            symbols, moved = moved, symbols
    return levels


@lean_kernel
def _partition(
    symbols: Int16s, flags: Bools, moved: Int16s, next_zero: int, next_one: int
) -> tuple[int, int]:
    for place in range(len(symbols)):
        bit = int(flags[place])
        moved[next_zero + bit * (next_one - next_zero)] = symbols[place]
        next_zero += 1 - bit
        next_one += bit
    return next_zero, next_one


@lean_kernel
def descend(levels: Levels, symbol: int, low: int, high: int) -> tuple[int, int, int]:
    """Where a range's copies of `symbol` lie below the last level, and how many are smaller."""
    words, zeros = levels
    smaller = 0
    for level in range(len(zeros)):
        ones_low, ones_high = ones_before(words, level, low), ones_before(words, level, high)
        if (symbol >> (len(zeros) - 1 - level)) & 1:
            smaller += high - low - (ones_high - ones_low)
            low, high = zeros[level] + ones_low, zeros[level] + ones_high
        else:
            low, high = low - ones_low, high - ones_high
    return low, high, smaller


@lean_kernel
def symbol_at(levels: Levels, place: int) -> tuple[int, int]:
    """The symbol at a place, and where it lies below the last level."""
    words, zeros = levels
    symbol = 0
    for level in range(len(zeros)):
        bit, ones = bit_at(words, level, place), ones_before(words, level, place)
        symbol = 2 * symbol + bit
        place = zeros[level] + ones if bit else place - ones
    return symbol, place
