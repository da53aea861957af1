"""Giving sorted suffixes another record order, without sorting them again.

Rows with the same suffix up to the marker form a block, in which they stand as their records do.
The markers' rows are one block. Those rows of a block that end in one symbol lead by LF to another
block, in the same order. So an order written into the top block spreads to all the others, and
rows that are alone in their block, which are most rows, are never visited.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer
from bwt_tui.base.intrinsics import prefetch
from bwt_tui.text.model import SEPARATOR

# A block's fields. Its records are neighbours in colex order, from the place COLEX on.
# A waiting one also has the length of its suffix.
ROW, SIZE, COLEX, _DEPTH = range(4)
_TAKEN, _QUEUED, _MIXED = range(3)

_ROWS_A_CALL = 1 << 21
_BLOCKS_AHEAD = 8
# The rank table has an entry for about this many rows.
_ROWS_AN_ENTRY = 16


class Column(NamedTuple):
    """L, with what LF takes. A symbol's code is its place in the ordering; the marker's is 0."""

    last: Bytes
    symbols: Bytes
    codes: Bytes
    targets: Int32s
    """For every 2^`gap_bits`th row and each code: where LF takes the next row that ends in it."""
    gap_bits: int


class Survey(NamedTuple):
    """What spreading an order finds on its way."""

    mixed: Int32s
    """The blocks with more than one symbol in L, from the top."""
    colex: Int32s
    """The end of each record, in colex order. Equal records are in the order spread."""


def index_column(last: Bytes, symbols: bytes, counts: Int64s) -> Column:
    """`symbols` are those of L in order, the separator first, and `counts` their numbers."""
    codes = np.zeros(256, np.uint8)
    codes[list(symbols)] = np.arange(len(symbols))
    gap_bits = (_ROWS_AN_ENTRY * len(symbols) - 1).bit_length()
    targets = np.empty(((len(last) >> gap_bits) + 1, len(symbols)), np.int32)
    targets[0] = counts.cumsum() - counts
    column = Column(last, np.array(list(symbols), np.uint8), codes, targets, gap_bits)
    _count(column, 0, len(last))
    return column


def spread_order(text: Bytes, ends: Int32s, column: Column, positions: Int32s) -> Survey:
    """Make L, and `positions` unless it is empty, agree with the order of the records' `ends`."""
    records = len(ends)
    # Waiting blocks share no record, and a mixed block is a fork in a tree with a leaf a record.
    queue = np.empty((records // 2 + 2, 4), np.int32)
    found = Survey(np.empty((records, 3), np.int32), ends.copy())
    queue[0] = 0, records, 0, 0
    counters, cursors = np.array([0, 1, 0]), np.zeros(column.targets.shape[1], np.int64)
    spare = np.empty_like(ends)
    while counters[_TAKEN] < counters[_QUEUED]:
        _spread(text, positions, column, queue, found, counters, cursors, spare)
    mixed = found.mixed[: counters[_MIXED]]
    return Survey(mixed[mixed[:, ROW].argsort()], found.colex)


@lean_kernel
def _count(column: Column, start: int, stop: int) -> None:
    """Work out the targets of the rows after `start`, up to `stop`."""
    last, _, codes, targets, bits = column
    for entry in range((start >> bits) + 1, (stop >> bits) + 1):
        for code in range(targets.shape[1]):
            targets[entry, code] = targets[entry - 1, code]
        for row in range(entry - 1 << bits, entry << bits):
            targets[entry, codes[pointer(last)[row]]] += 1


@helper
def _target(column: Column, row: int, code: int) -> int:
    """Where LF takes the first row from `row` on that ends in this code's symbol."""
    entry, last = row >> column.gap_bits, pointer(column.last)
    target, symbol = int(column.targets[entry, code]), column.symbols[code]
    for above in range(entry << column.gap_bits, row):
        target += last[above] == symbol
    return target


@lean_kernel
def _spread(
    text: Bytes,
    positions: Int32s,
    column: Column,
    queue: Int32s,
    found: Survey,
    counters: Int64s,
    cursors: Int64s,
    spare: Int32s,
) -> None:
    """Pass on the order of some waiting blocks. That radix-sorts the records from their ends."""
    last, codes, ends, done = column.last, column.codes, found.colex, 0
    while done < _ROWS_A_CALL and counters[_TAKEN] < counters[_QUEUED]:
        if counters[_TAKEN] + _BLOCKS_AHEAD < counters[_QUEUED]:
            soon = int(queue[(counters[_TAKEN] + _BLOCKS_AHEAD) % len(queue), ROW])
            prefetch(pointer(positions), soon)
            prefetch(pointer(last), soon)
            prefetch(pointer(last), soon >> column.gap_bits << column.gap_bits)
            prefetch(pointer(column.targets), (soon >> column.gap_bits) * len(cursors))
        slot = counters[_TAKEN] % len(queue)
        start, size, colex = int(queue[slot, ROW]), int(queue[slot, SIZE]), int(queue[slot, COLEX])
        depth, symbol = int(queue[slot, _DEPTH]), last[start]
        counters[_TAKEN] += 1
        done += size
        for offset in range(size if len(positions) else 0):
            positions[start + offset] = ends[colex + offset] - depth

        alike = 1
        while alike < size and last[start + alike] == symbol:
            alike += 1
        if alike == size:
            if size > 1 and symbol != SEPARATOR:
                target = _target(column, start, codes[symbol])
                _enqueue(queue, counters, target, size, colex, depth + 1)
            continue

        for field in range(3):
            found.mixed[counters[_MIXED], field] = queue[slot, field]
        counters[_MIXED] += 1
        cursors[:] = 0
        for offset in range(size):
            spare[offset] = end = ends[colex + offset]
            last[start + offset] = text[end - depth - 1] if end > depth else SEPARATOR
            cursors[codes[last[start + offset]]] += 1
        _count(column, start, start + size - 1)
        for code in range(len(cursors)):
            count, cursors[code] = cursors[code], colex
            if code and count > 1:
                _enqueue(queue, counters, _target(column, start, code), count, colex, depth + 1)
            colex += count
        for offset in range(size):
            code = codes[last[start + offset]]
            ends[cursors[code]] = spare[offset]
            cursors[code] += 1


@helper
def _enqueue(queue: Int32s, counters: Int64s, row: int, size: int, colex: int, depth: int) -> None:
    slot = counters[_QUEUED] % len(queue)
    queue[slot, ROW], queue[slot, SIZE] = row, size
    queue[slot, COLEX], queue[slot, _DEPTH] = colex, depth
    counters[_QUEUED] += 1
