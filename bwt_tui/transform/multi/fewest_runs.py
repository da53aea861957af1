"""The record order with the fewest runs (Bentley, Gibney and Thankachan 2020).

Any arrangement of L within the blocks belongs to some record order. So each block keeps its equal
symbols together, as **pieces**, and all that is left to choose is which stand first and last.
A piece is `rows << SIZE_SHIFT | flags | symbol`.
"""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel
from bwt_tui.transform.multi.blocks import COLEX, ROW, SIZE, Column

SYMBOL = 0x1FF
OPENS = 1 << 9
"""Set on the first piece of a block."""
SIZE_SHIFT = 16
# Set on a piece that could go on with the last run of the block above.
_JOINS = 1 << 10


def arranged_pieces(column: Column, mixed: Int32s, records: int, *, optimal: bool) -> Int64s:
    """The mixed blocks' pieces from the top, in colex or optimal order."""
    tally = np.zeros(SYMBOL + 1, np.int64)
    # A fork of the records' tree has a piece for each branch, and at most two neighbours.
    pieces = np.empty(records + 3 * len(mixed), np.int64)
    pieces = pieces[: _list_pieces(column, mixed, tally, pieces)]
    if optimal:
        choose_ends(pieces, tally)
    return pieces


def record_places(pieces: Int64s, mixed: Int32s, symbols: int, records: int) -> Int32s:
    """For each record in colex order, its place in the order that gives these pieces."""
    steps = np.ones(records + 1, np.int32)
    steps[0] = 0
    _shift_records(pieces, mixed, np.zeros(symbols, np.int64), steps)
    return np.cumsum(steps[:-1], out=steps[:-1])


@lean_kernel
def write_pieces(pieces: Int64s, mixed: Int32s, symbols: Bytes, last: Bytes) -> None:
    block = row = 0
    for index in range(len(pieces)):
        piece = pieces[index]
        size = piece >> SIZE_SHIFT
        if size:
            if piece & OPENS:
                row = int(mixed[block, ROW])
                block += 1
            for offset in range(size):
                last[row + offset] = symbols[piece & SYMBOL]
            row += size


@lean_kernel
def choose_ends(pieces: Int64s, can_end: Int64s) -> None:
    """Reorder each block's pieces so that the most runs go on from one block to the next.

    Taking every join that is on offer is best: it can cost only the very next one.
    `can_end` is room for an entry a symbol.
    """
    can_end[:] = -1
    start = 0
    while start < len(pieces):
        stop, joins = start, 0
        while stop == start or (stop < len(pieces) and not pieces[stop] & OPENS):
            joined = can_end[pieces[stop] & SYMBOL] == start
            pieces[stop] |= _JOINS * joined
            joins += joined
            stop += 1
        spent = _JOINS if joins == 1 and stop - start > 1 else 0
        for index in range(start, stop):
            if not pieces[index] & spent:
                can_end[pieces[index] & SYMBOL] = stop
        start = stop

    stop, wanted = len(pieces), -1
    for start in range(len(pieces) - 1, -1, -1):
        if pieces[start] & OPENS:
            if stop - start > 1:
                _settle(pieces, start, stop, wanted)
            stop, wanted = start, pieces[start] & SYMBOL if pieces[start] & _JOINS else -1


@helper
def _settle(pieces: Int64s, start: int, stop: int, wanted: int) -> None:
    """Put the symbol that the block below wants last, and one that joins the block above first."""
    pieces[start] &= ~OPENS
    free = stop if wanted < 0 else stop - 1
    for index in range(start, free):
        if pieces[index] & SYMBOL == wanted:
            pieces[index], pieces[free] = pieces[free], pieces[index]
    for index in range(start, free):
        if pieces[index] & _JOINS:
            pieces[index], pieces[start] = pieces[start], pieces[index]
            break
    pieces[start] |= OPENS


@lean_kernel
def _list_pieces(column: Column, mixed: Int32s, tally: Int64s, pieces: Int64s) -> int:
    """Each mixed block's pieces by code, between its fixed neighbours as blocks of one piece."""
    last, codes = column.last, column.codes
    count = stop = 0
    for block in range(len(mixed)):
        start = mixed[block, ROW]
        if start > stop:
            pieces[count] = OPENS | int(codes[last[start - 1]])
            count += 1
        stop, opens = start + mixed[block, SIZE], OPENS
        for row in range(start, stop):
            tally[codes[last[row]]] += 1
        for code in range(len(column.symbols)):
            if tally[code]:
                pieces[count] = tally[code] << SIZE_SHIFT | opens | code
                count, opens, tally[code] = count + 1, 0, 0
        if stop < (mixed[block + 1, ROW] if block + 1 < len(mixed) else len(last)):
            pieces[count] = OPENS | int(codes[last[stop]])
            count += 1
    return count


@lean_kernel
def _shift_records(pieces: Int64s, mixed: Int32s, colex: Int64s, steps: Int32s) -> None:
    """Move each piece's records, neighbours in colex order, as far as the piece has moved.

    `steps` holds the differences between neighbours' places.
    """
    stop = 0
    for block in range(len(mixed)):
        start = stop
        while not pieces[start] >> SIZE_SHIFT:
            start += 1
        colex[:] = 0
        stop = start
        while stop == start or (stop < len(pieces) and not pieces[stop] & OPENS):
            colex[pieces[stop] & SYMBOL] = pieces[stop] >> SIZE_SHIFT
            stop += 1
        place = int(mixed[block, COLEX])
        for code in range(len(colex)):
            place, colex[code] = place + colex[code], place
        place = int(mixed[block, COLEX])
        for index in range(start, stop):
            first, size = colex[pieces[index] & SYMBOL], pieces[index] >> SIZE_SHIFT
            steps[first] += place - first
            steps[first + size] -= place - first
            place += size
