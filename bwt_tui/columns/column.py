"""The last column as every query takes it: LF and backward search, over any backing.

The steps are those of Ferragina and Manzini, "Opportunistic data structures with applications". A
symbol's **code** is its place in the ordering; the marker's is 0. Rows are 64-bit.

| Backing | Suits | Takes |
|---|---|---|
| `Wavelet` | any alphabet | 2 bits a row for each bit of a code |
| `RankTable` | long work on a small alphabet | 0.6 bytes a row for DNA |
| `Blocks` | a file, queried where it lies | 1 to 3 bytes a run |
| `MoveTable` | long work on long runs | 24 bytes a run |
"""

from typing import NamedTuple, Protocol

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, Struct, Structs, structs
from bwt_tui.base.errors import DamagedError
from bwt_tui.base.jit.portable import portable

NO_CODE = -1


class Move(NamedTuple):
    """Neighbouring rows that take one step together, over one symbol."""

    top: int
    bottom: int
    """The row after the last."""
    shift: int
    code: int


class Backing(Protocol):
    """C + rank, however L is stored. Each is a named tuple, and these are its `kernel_method`s."""

    def move(self, row: int) -> Move:
        """That of a row, with as many of its neighbours as are known at no cost."""

    def extend(self, code: int, low: int, high: int) -> tuple[int, int]:
        """Where the rows of an interval that hold a code go. If none does, it is any empty one."""

    def extend_all(self, low: int, high: int, found: Structs) -> int:
        """List `extend` for each code in an interval that is not empty, least first; count them."""

    def prefetch(self, row: int, is_next: bool) -> None:
        """Start loading what a query about a row reads first, or later what it reads next."""


class Jumps(NamedTuple):
    """Under contexts, C + rank is LF only up to a shift, which intervals of rows have in common.

    Rows from `starts[i]` to the next start move by `shifts[i]`. The first start is 0.
    """

    starts: Int64s
    shifts: Int64s

    def permute(self, rows: int) -> bool:
        """Whether they take these rows to each other, and leave the marker's where it is."""
        sizes = np.diff(self.starts, append=rows)
        are_sizes_sound = len(sizes) == len(self.shifts) and 1 <= sizes.min() <= sizes.max() <= rows
        if not are_sizes_sound or self.shifts[0]:
            return False
        order = (landings := self.starts + self.shifts).argsort()
        return np.array_equal(landings[order], sizes[order].cumsum() - sizes[order])

    def inverse(self) -> "Jumps":
        order = (landings := self.starts + self.shifts).argsort()
        return Jumps(landings[order], -self.shifts[order])


NO_JUMPS = Jumps(np.zeros(1, np.int64), np.zeros(1, np.int64))


class Column(NamedTuple):
    backing: Backing
    tops: Int64s
    """C: for each code, the rows with a lesser one. The last entry is the number of rows."""
    symbol_of: Int16s
    """Each code's symbol. A code may have no rows, and then `MARKER` may stand for no symbol."""
    jumps: Jumps = NO_JUMPS
    first_code: int = 1
    """The least that a match may hold. Before it are the marker's, and any separator's."""

    @property
    def rows(self) -> int:
        return int(self.tops[-1])

    @property
    def markers(self) -> int:
        return int(self.tops[1])

    @property
    def code_of(self) -> Int16s:
        """For each byte, its code if a match may hold it, and otherwise `NO_CODE`."""
        codes = np.full(257, NO_CODE, np.int16)
        codes[self.symbol_of[self.first_code :]] = range(self.first_code, len(self.symbol_of))
        return codes[:256]

    @property
    def byte_of(self) -> Bytes:
        return self.symbol_of.astype(np.uint8)


def extension_list(codes: int) -> Structs:
    """Room for `extend_all`, where there are this many codes."""
    return structs(2 * codes, code=int, low=int, high=int)


@portable
def add_extension(found: Structs, entry: int, code: int, low: int, high: int) -> int:
    """Store an interval unless it is empty, and return the next free entry."""
    if low == high:
        return entry
    found[entry].code, found[entry].low, found[entry].high = code, low, high
    return entry + 1


@portable
def extend_by_each(backing: Backing, codes: int, low: int, high: int, found: Structs) -> int:
    """`extend_all`, for a backing that has no quicker way."""
    move, count = backing.move(low), 0
    if high <= move.bottom:
        return add_extension(found, 0, move.code, low + move.shift, high + move.shift)
    for code in range(codes):
        top, bottom = backing.extend(code, low, high)
        count = add_extension(found, count, code, top, bottom)
    return count


@portable
def last_at_most(values: Int64s, value: int) -> int:
    """The index of the last of these ascending values that does not pass `value`."""
    low, high = 0, len(values)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if values[middle] <= value else (low, middle)
    return low


@portable
def jump(jumps: Jumps, row: int) -> int:
    if len(jumps.starts) == 1:
        return row
    return row + int(jumps.shifts[last_at_most(jumps.starts, row)])


@portable
def _jump_interval(column: Column, low: int, high: int) -> tuple[int, int]:
    """A string that is no longer than a context jumps in several parts, which stay together."""
    starts, shifts = column.jumps
    if len(starts) == 1:
        return low, high
    part = last_at_most(starts, low)
    top = low + int(shifts[part])
    while part + 1 < len(starts) and starts[part + 1] < high:
        part += 1
        top = min(top, int(starts[part] + shifts[part]))
    if top + high - low > column.tops[-1]:
        raise DamagedError("its contexts do not belong to its runs")
    return top, top + high - low


@portable
def lf(column: Column, row: int) -> tuple[int, int]:
    """The code that ends a row, and the row one text position earlier.

    From a marker it gives that marker's rank in L.
    """
    move = column.backing.move(row)
    return move.code, jump(column.jumps, row + move.shift)


@portable
def extend(column: Column, code: int, low: int, high: int) -> tuple[int, int]:
    """From the rows that start with a string, those that start with this code and then it."""
    low, high = column.backing.extend(code, low, high)
    return _jump_interval(column, low, high)


@portable
def extend_all(column: Column, low: int, high: int, found: Structs) -> int:
    """List `extend` for each code in an interval that is not empty, least first, and count them."""
    count = column.backing.extend_all(low, high, found)
    for entry in range(count):
        listed: Struct = found[entry]
        listed.low, listed.high = _jump_interval(column, listed.low, listed.high)
    return count


@portable
def search(column: Column, codes: Int16s, low: int, high: int) -> tuple[int, int]:
    """Backward search: `extend` by each of these codes from the last, while a row is left."""
    for place in range(len(codes) - 1, -1, -1):
        if codes[place] < column.first_code or low == high:
            return 0, 0
        low, high = extend(column, int(codes[place]), low, high)
    return low, high


@portable
def spell_backwards(column: Column, row: int, codes: Int16s) -> tuple[int, int]:
    """Write the codes before a row, the nearest first, up to a marker.

    Returns how many, and the row that starts with the last of them.
    """
    for count in range(len(codes)):
        code, earlier = lf(column, row)
        if code == 0:
            return count, row
        codes[count], row = code, earlier
    return len(codes), row
