"""LF, its inverse and backward search (Ferragina and Manzini, 2000) over blocks of runs.

Like `blocks.py`, this runs both as plain Python and compiled.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s
from bwt_tui.base.errors import DamagedError
from bwt_tui.columns.blocks.layout import Blocks, rank, ranks, run_at, select, total


class Jumps(NamedTuple):
    """Rows from `starts[i]` to the next start move by `shifts[i]`. The first start is 0."""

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


class Mapping(NamedTuple):
    """All that LF needs. Under contexts, C + rank gives a row that has yet to jump."""

    blocks: Blocks
    jumps: Jumps
    jumps_back: Jumps


class Move(NamedTuple):
    """Neighbouring rows that take one step together, over one symbol."""

    top: int
    bottom: int
    """The row after the last."""
    shift: int
    code: int


MOVE_FIELDS = len(Move._fields)


def last_at_most(values: Int64s, value: int) -> int:
    """The index of the last of these ascending values that does not pass `value`."""
    low, high = 0, len(values)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if values[middle] <= value else (low, middle)
    return low


def jump(jumps: Jumps, row: int) -> int:
    return row + int(jumps.shifts[last_at_most(jumps.starts, row)])


def move_back(blocks: Blocks, row: int) -> Move:
    """C + rank, for the whole run of L that holds a row."""
    run = run_at(blocks, row)
    above = rank(blocks, run.code, run.top)
    if above + run.length > total(blocks, run.code):
        raise DamagedError("its blocks do not agree with its counts")
    target = int(blocks.tops[run.code]) + above
    return Move(run.top, run.top + run.length, target - run.top, run.code)


def move_forward(blocks: Blocks, row: int) -> Move:
    """The inverse of `move_back`. Its code is the row's in F."""
    code = last_at_most(blocks.tops, row)
    run, above = select(blocks, code, row - int(blocks.tops[code]))
    top = int(blocks.tops[code]) + above
    return Move(top, top + run.length, run.top - top, code)


def spell_forwards(mapping: Mapping, row: int, codes: Int16s, trail: Int64s) -> tuple[int, int]:
    """Write a row's first codes, up to a marker. Returns how many, and the row of the rest.

    `trail` keeps the `Move` of each step, one after another, for as many as it has room. The next
    row mostly takes the same moves, and need not look for them.
    """
    for count in range(len(codes)):
        if row < mapping.blocks.tops[1]:
            return count, row
        row = jump(mapping.jumps_back, row)
        at = MOVE_FIELDS * min(count, len(trail) // MOVE_FIELDS - 1)
        move = Move(trail[at], trail[at + 1], trail[at + 2], trail[at + 3])
        if not move.top <= row < move.bottom:
            move = move_forward(mapping.blocks, row)
            trail[at], trail[at + 1], trail[at + 2], trail[at + 3] = move
        codes[count], row = move.code, row + int(move.shift)
    return len(codes), row


def spell_backwards(mapping: Mapping, row: int, codes: Int16s) -> tuple[int, int]:
    """The same for the codes before a row, the nearest first."""
    for count in range(len(codes)):
        move = move_back(mapping.blocks, row)
        if move.code == 0:
            return count, row
        codes[count], row = move.code, jump(mapping.jumps, row + move.shift)
    return len(codes), row


def extend(mapping: Mapping, code: int, low: int, high: int) -> tuple[int, int]:
    """From the rows that start with a string, those that start with this code and then it."""
    blocks, jumps = mapping.blocks, mapping.jumps
    low, high = ranks(blocks, code, low, high)
    low, high = low + int(blocks.tops[code]), high + int(blocks.tops[code])
    # A string that is no longer than a context jumps in several parts, which stay together.
    part = last_at_most(jumps.starts, low)
    top = low + int(jumps.shifts[part])
    while part + 1 < len(jumps.starts) and jumps.starts[part + 1] < high:
        part += 1
        top = min(top, int(jumps.starts[part] + jumps.shifts[part]))
    if top + high - low > blocks.tops[blocks.layout.codes]:
        raise DamagedError("its contexts do not belong to its runs")
    return top, top + high - low


def search(mapping: Mapping, codes: Int16s, low: int, high: int) -> tuple[int, int]:
    """`extend` by each of these codes from the last, while a row is left."""
    for place in range(len(codes) - 1, -1, -1):
        if codes[place] <= 0 or low == high:
            return 0, 0
        low, high = extend(mapping, int(codes[place]), low, high)
    return low, high
