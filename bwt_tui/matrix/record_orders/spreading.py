"""Giving sorted suffixes another record order, without sorting them again.

The rows with one suffix up to the marker are a *SAP interval* ("same as previous": Cox, Bauer,
Jakobi and Rosone, "Large-scale compression of genomic sequence databases with the Burrows–Wheeler
transform"). Within it they stand as their records do. It is *mixed* if its rows differ in L.

The markers' rows are one interval. Those rows of an interval that end in one symbol lead by LF to
another, in the same order. So an order written into the top interval spreads to all the others, and
rows that are alone in theirs, which are most rows, are never visited.

On the way the records are radix-sorted from their ends, which is *colex* order. So the records of a
waiting interval are always neighbours in one array, and nothing else need be kept about them.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.orderings.model import rank_table
from bwt_tui.text.model import SEPARATOR

_ROWS_A_CALL = 1 << 21
_INTERVALS_AHEAD = 8
# The rank table has an entry for about this many rows.
_ROWS_AN_ENTRY = 16


class RankedColumn(NamedTuple):
    """L, with a rank table that is cheap to mend. A symbol's code is its place in `symbols`."""

    last: Bytes
    symbols: Bytes
    codes: Bytes
    targets: Int32s
    """For every 2^`gap_bits`th row and each code: where LF takes the next row that ends in it."""
    gap_bits: int


class Survey(NamedTuple):
    """What spreading an order finds: the mixed intervals from the top, and the colex order."""

    starts: Int32s
    sizes: Int32s
    first_records: Int32s
    """Where each one's records begin in `colex`."""
    colex: Int32s
    """The end of each record, in colex order. Equal records are in the order spread."""


class _Work(NamedTuple):
    queue: Structs
    """A ring of waiting intervals, each with the `depth` of its suffix."""
    count: Struct
    """How many intervals have been `queued`, `taken`, and found `mixed`."""
    cursors: Int64s
    spare: Int32s


def rank_column(last: Bytes, symbols: bytes, counts: Int64s) -> RankedColumn:
    """`symbols` are those of L in order, the separator first, and `counts` their numbers."""
    gap_bits = (_ROWS_AN_ENTRY * len(symbols) - 1).bit_length()
    targets = np.empty(((len(last) >> gap_bits) + 1, len(symbols)), np.int32)
    targets[0] = counts.cumsum() - counts
    listed = np.array(list(symbols), np.uint8)
    column = RankedColumn(last, listed, rank_table(symbols), targets, gap_bits)
    _count(column, 0, len(last))
    return column


def spread_order(text: Bytes, ends: Int32s, column: RankedColumn, positions: Int32s) -> Survey:
    """Make L, and `positions` unless it is empty, agree with the order of the records' `ends`."""
    # Waiting intervals share no record, and mixed ones are nodes of a tree with a leaf a record.
    queue = structs(len(ends) // 2 + 2, start="i4", rows="i4", first_record="i4", depth="i4")
    count = structs(1, queued=int, taken=int, mixed=int)[0]
    queue[0].rows, count.queued = len(ends), 1
    work = _Work(queue, count, np.zeros(len(column.symbols), np.int64), np.empty_like(ends))
    found = Survey(np.empty_like(ends), np.empty_like(ends), np.empty_like(ends), ends.copy())
    while count.taken < count.queued:
        _spread(text, positions, column, work, found)
    order = found.starts[: count.mixed].argsort()
    return Survey(found.starts[order], found.sizes[order], found.first_records[order], found.colex)


@lean_kernel
def _count(column: RankedColumn, start: int, stop: int) -> None:
    """Work out the targets of the rows after `start`, up to `stop`."""
    last, _, codes, targets, bits = column
    for entry in range((start >> bits) + 1, (stop >> bits) + 1):
        for code in range(targets.shape[1]):
            targets[entry, code] = targets[entry - 1, code]
        for row in range((entry - 1) << bits, entry << bits):
            targets[entry, codes[pointer(last)[row]]] += 1


@helper
def _target(column: RankedColumn, row: int, code: int) -> int:
    """Where LF takes the first row from `row` on that ends in this code's symbol."""
    entry, last = row >> column.gap_bits, pointer(column.last)
    target, symbol = int(column.targets[entry, code]), column.symbols[code]
    for above in range(entry << column.gap_bits, row):
        target += last[above] == symbol
    return target


@helper
def _enqueue(work: _Work, start: int, rows: int, first_record: int, depth: int) -> None:
    slot = work.queue[work.count.queued % len(work.queue)]
    slot.start, slot.rows, slot.first_record, slot.depth = start, rows, first_record, depth
    work.count.queued += 1


@lean_kernel
def _spread(
    text: Bytes, positions: Int32s, column: RankedColumn, work: _Work, found: Survey
) -> None:
    """Pass on the order of some waiting intervals."""
    (queue, count, cursors, spare), last, codes = work, column.last, column.codes
    ends, done = found.colex, 0
    while done < _ROWS_A_CALL and count.taken < count.queued:
        if count.taken + _INTERVALS_AHEAD < count.queued:
            soon = queue[(count.taken + _INTERVALS_AHEAD) % len(queue)].start
            prefetch(pointer(positions), soon)
            prefetch(pointer(last), soon)
            prefetch(pointer(last), soon >> column.gap_bits << column.gap_bits)
            prefetch(pointer(column.targets), (soon >> column.gap_bits) * len(cursors))
        slot = queue[count.taken % len(queue)]
        start, rows, record, depth = slot.start, slot.rows, slot.first_record, slot.depth
        count.taken, done = count.taken + 1, done + rows
        if len(positions):
            for offset in range(rows):
                positions[start + offset] = ends[record + offset] - depth

        alike, symbol = 1, last[start]
        while alike < rows and last[start + alike] == symbol:
            alike += 1
        if alike == rows:  # the order cannot change L, and all the rows go on together
            if rows > 1 and symbol != SEPARATOR:
                _enqueue(work, _target(column, start, codes[symbol]), rows, record, depth + 1)
            continue

        found.starts[count.mixed], found.sizes[count.mixed] = start, rows
        found.first_records[count.mixed] = record
        count.mixed += 1
        # Write L in the records' order, then sort them by it, stably: each symbol's go on together.
        cursors[:] = 0
        for offset in range(rows):
            spare[offset] = end = ends[record + offset]
            last[start + offset] = text[end - depth - 1] if end > depth else SEPARATOR
            cursors[codes[last[start + offset]]] += 1
        _count(column, start, start + rows - 1)
        for code in range(len(cursors)):
            size, cursors[code] = cursors[code], record
            if code and size > 1:
                _enqueue(work, _target(column, start, code), size, record, depth + 1)
            record += size
        for offset in range(rows):
            code = codes[last[start + offset]]
            ends[cursors[code]] = spare[offset]
            cursors[code] += 1
