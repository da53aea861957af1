"""The backing for long work on short runs: a cache line or two a step, and a few bits a row."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int64s, Structs, Symbols, chunks
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import count_ones, prefetch
from bwt_tui.base.jit.portable import kernel_method
from bwt_tui.columns.column import Move, extend_by_each

_BLOCK_BITS, _SUPERBLOCK_BITS = 6, 16
_BLOCK_ROWS = 1 << _BLOCK_BITS
# Codes have at least this many bits, whose loop the compiler unrolls. That halves a step's time.
_DNA_BITS = 3
_ROWS_A_READ = 1 << 20


class RankTable(NamedTuple):
    """A block of 64 rows has a word for each bit of their codes, and then its counts.

    `planes` and `counts` are two views of the blocks, so that a step finds both in one place.
    """

    planes: Int64s
    counts: Symbols
    """For each code: the rows that hold it, from the start of the superblock to the block."""
    code_bits: int
    block_words: int
    targets: Int64s
    """For each superblock of 65,536 rows and each code: where LF takes the next row with it."""
    rows: int
    records: int

    @kernel_method
    def move(self, row: int) -> Move:
        code = _code_at(self, row)
        return Move(row, row + 1, _lf(self, code, row) - row, code)

    @kernel_method
    def extend(self, code: int, low: int, high: int) -> tuple[int, int]:
        return _lf(self, code, low), _lf(self, code, high)

    @kernel_method
    def extend_all(self, low: int, high: int, found: Structs) -> int:
        return extend_by_each(self, self.targets.shape[1], low, high, found)

    @kernel_method
    def prefetch(self, row: int, is_next: bool) -> None:
        if not is_next:
            start = (row >> _BLOCK_BITS) * self.block_words
            prefetch(pointer(self.planes), start)
            prefetch(pointer(self.planes), start + self.block_words - 1)


def table_bytes(rows: int, codes: int) -> int:
    return (rows // _BLOCK_ROWS + 1) * 8 * _block_words(codes)


def build_table(read: Callable[[slice], NDArray[Any]], rows: int, codes: int) -> RankTable:
    """The table of a column with this many possible codes. `read` gives those of some rows."""
    code_bits, block_words = _code_bits(codes), _block_words(codes)
    blocks = np.zeros((rows // _BLOCK_ROWS + 1, block_words), np.int64)
    for part in chunks(rows, _ROWS_A_READ):
        window = np.pad(read(part), (0, -part.stop % _BLOCK_ROWS))
        for bit in range(code_bits):
            words = np.packbits(window & (1 << bit) != 0, bitorder="little").view("<i8")
            blocks[part.start // _BLOCK_ROWS :][: len(words), bit] = words
    planes, targets = blocks.ravel(), np.zeros(((rows >> _SUPERBLOCK_BITS) + 1, codes), np.int64)
    counts = planes[code_bits:].view(np.uint16)
    table = RankTable(planes, counts, code_bits, block_words, targets, rows, records=0)
    totals = np.zeros(codes, np.int64)
    for part in chunks(len(blocks), _ROWS_A_READ):
        _count(table, part.start, part.stop, totals)
    totals[0] = records = rows - int(totals[1:].sum())  # the last block is padded with code 0
    targets += totals.cumsum() - totals
    return table._replace(records=records)


def _code_bits(codes: int) -> int:
    return max(_DNA_BITS, (codes - 1).bit_length())


def _block_words(codes: int) -> int:
    return _code_bits(codes) + -(-codes // 4)


@helper
def _lf(table: RankTable, code: int, row: int) -> int:
    """Where LF takes the first row from `row` on that holds the code."""
    block = row >> _BLOCK_BITS
    above = _rows_with(table, block, code) & ~(-1 << (row & (_BLOCK_ROWS - 1)))
    target = pointer(table.targets)[(row >> _SUPERBLOCK_BITS) * table.targets.shape[1] + code]
    count = pointer(table.counts)[4 * block * table.block_words + code]
    return int(target) + int(count) + count_ones(above)


@helper
def _code_at(table: RankTable, row: int) -> int:
    start, code = (row >> _BLOCK_BITS) * table.block_words, 0
    for bit in range(_DNA_BITS):
        code |= ((int(pointer(table.planes)[start + bit]) >> (row & (_BLOCK_ROWS - 1))) & 1) << bit
    for bit in range(_DNA_BITS, table.code_bits):
        code |= ((int(pointer(table.planes)[start + bit]) >> (row & (_BLOCK_ROWS - 1))) & 1) << bit
    return code


@helper
def _rows_with(table: RankTable, block: int, code: int) -> int:
    """A bit for each row of the block, set if it holds the code."""
    rows = -1
    for bit in range(_DNA_BITS):
        rows &= _rows_with_bit(table, block, code, bit)
    for bit in range(_DNA_BITS, table.code_bits):
        rows &= _rows_with_bit(table, block, code, bit)
    return rows


@helper
def _rows_with_bit(table: RankTable, block: int, code: int, bit: int) -> int:
    """Those that agree with the code in one bit."""
    plane = int(pointer(table.planes)[block * table.block_words + bit])
    return plane ^ (((code >> bit) & 1) - 1)


@lean_kernel
def _count(table: RankTable, first_block: int, stop_block: int, totals: Int64s) -> None:
    for block in range(first_block, stop_block):
        superblock, offset = divmod(block << _BLOCK_BITS, 1 << _SUPERBLOCK_BITS)
        for code in range(len(totals)):
            if offset == 0:
                table.targets[superblock, code] = totals[code]
            since = totals[code] - table.targets[superblock, code]
            table.counts[4 * block * table.block_words + code] = since
            totals[code] += count_ones(_rows_with(table, block, code))
