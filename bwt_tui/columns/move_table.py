"""The backing for long work on long runs: a table of every run's move.

It is like that of Nishimoto and Tabei, "Optimal-time queries on BWT-runs compressed indexes", but
a directory by row takes the place of their balancing.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int16s, Int64s, Structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.base.jit.portable import kernel_method
from bwt_tui.columns.column import Backing, Column, Move, extend_by_each

_CODE_BITS = 9
_CODE_MASK = (1 << _CODE_BITS) - 1
# Past this many runs, a search is quicker than a scan.
_LONGEST_SCAN = 24
MOST_RUNS = 2**31 - 1


class RunList(NamedTuple):
    """Each marker is a run of its own. One more run follows the last."""

    words: Int64s
    """Two for each run: its first row, and its shift above its code."""
    directory: NDArray[np.int32]
    """The run that holds row i << `directory_bits`."""
    directory_bits: int

    @property
    def tops(self) -> Int64s:
        return self.words[::2]


class MoveTable(NamedTuple):
    runs: RunList
    codes: int
    blocks: Backing
    """They answer for a code that no run near an interval's end has."""

    @kernel_method
    def move(self, row: int) -> Move:
        run, words = run_at(self.runs, row), pointer(self.runs.words)
        shift, code = words[2 * run + 1] >> _CODE_BITS, words[2 * run + 1] & _CODE_MASK
        return Move(words[2 * run], words[2 * run + 2], shift, code)

    @kernel_method
    def extend(self, code: int, low: int, high: int) -> tuple[int, int]:
        if low == high:
            return 0, 0
        words = pointer(self.runs.words)
        first = last = run_at(self.runs, low)
        if words[2 * first + 2] < high:
            last, scanned = run_at(self.runs, high - 1), 0
            while first < last and scanned < _LONGEST_SCAN:
                if words[2 * first + 1] & _CODE_MASK != code:
                    first += 1
                elif words[2 * last + 1] & _CODE_MASK != code:
                    last -= 1
                else:
                    break
                scanned += 1
            if scanned == _LONGEST_SCAN:
                return self.blocks.extend(code, low, high)
        if words[2 * first + 1] & _CODE_MASK != code:
            return 0, 0
        return (
            max(low, words[2 * first]) + (words[2 * first + 1] >> _CODE_BITS),
            min(high, words[2 * last + 2]) + (words[2 * last + 1] >> _CODE_BITS),
        )

    @kernel_method
    def extend_all(self, low: int, high: int, found: Structs) -> int:
        return extend_by_each(self, self.codes, low, high, found)

    @kernel_method
    def prefetch(self, row: int, is_next: bool) -> None:
        directory, entry = pointer(self.runs.directory), row >> self.runs.directory_bits
        if is_next:
            prefetch(pointer(self.runs.words), 2 * int(directory[entry]))
            prefetch(pointer(self.runs.words), 2 * int(directory[entry]) + 5)
        else:
            prefetch(directory, entry)


def table_bytes(runs: int) -> int:
    return 24 * runs


def build_table(stored: Column, batches: Iterable[tuple[Int16s, Int64s]], runs: int) -> MoveTable:
    """From the codes and lengths of a column's runs: so many, if each marker counts as one."""
    rows = stored.rows
    bits = (rows // runs).bit_length() - 1
    listed = RunList(np.zeros(2 * runs + 2, np.int64), np.zeros((rows >> bits) + 2, np.int32), bits)
    listed.directory[(rows - 1) >> bits :] = runs - 1
    targets, filled = stored.tops.copy(), 0
    for codes, lengths in batches:
        filled = _add_runs(listed, filled, codes, lengths, targets)
    return MoveTable(listed, len(stored.symbol_of), stored.backing)


@helper
def run_at(runs: RunList, row: int) -> int:
    """The number of the run that holds a row."""
    words, entry = pointer(runs.words), row >> runs.directory_bits
    run, last = int(pointer(runs.directory)[entry]), int(pointer(runs.directory)[entry + 1])
    while last - run > _LONGEST_SCAN:
        middle = (run + last) >> 1
        run, last = (middle, last) if words[2 * middle] <= row else (run, middle)
    run += int(words[2 * run + 2] <= row)  # as likely as not, so it is done without a branch
    while words[2 * run + 2] <= row:
        run += 1
    return run


@lean_kernel
def _add_runs(runs: RunList, count: int, codes: Int16s, lengths: Int64s, targets: Int64s) -> int:
    """Append to the first `count` runs. `targets` has where the next of each code goes."""
    words, directory, bits = runs
    for index in range(len(codes)):
        code = int(codes[index])
        length = lengths[index] if code else 1
        for _ in range(1 if code else lengths[index]):
            top = words[2 * count]
            words[2 * count + 1] = (targets[code] - top) << _CODE_BITS | code
            words[2 * count + 2] = top + length
            for entry in range(((top - 1) >> bits) + 1, ((top + length - 1) >> bits) + 1):
                directory[entry] = count
            targets[code] += length
            count += 1
    return count
