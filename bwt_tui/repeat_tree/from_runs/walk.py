"""Finding the maximal repeats by left extension, after Nishimoto and Tabei's r-enum (2021).

A right-maximal string is an interval of rows, cut into a child for each symbol that follows it. All
of them are reached from the empty string by putting symbols in front. While an interval lies inside
one run there is only one such symbol and the children move together, so it can `advance`. An
interval that spans runs is a maximal repeat, and a node of the tree.

All markers count as one symbol here, so that equal records cost no more than one does.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Struct, Structs, structs
from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.orderings.model import MARKER
from bwt_tui.repeat_tree.from_runs.levels import MoveTable
from bwt_tui.repeat_tree.from_runs.moves import NO_PIECE, advance, fetch, piece_at
from bwt_tui.repeat_tree.from_runs.work_queue import MOVES_A_STEP, Tally, drain

LONG = MAX_CONTEXT + 1
"""The length of any string that is longer than a context."""

# Where two children of a string meet.
GAP = np.dtype(
    [
        ("row", np.int64),  # the top of the lower child
        ("rows", np.int64),  # how often the string occurs
        ("upper", np.int16),  # the two children's symbols
        ("lower", np.int16),
        ("label", np.uint64),  # the string's last symbols, as in `Contexts`
        ("length", np.uint8),
        ("is_repeat", np.bool_),  # if not, the string is reported only for being short
    ]
)

# A string waits in the queue as its children. The first one holds what they have in common.
_CHILD = np.dtype(
    [
        ("top", np.int64),
        ("stop", np.int64),
        ("label", np.uint64),
        ("run", np.int32),  # the one that holds its top row, or one before
        ("symbol", np.int16),
        ("degree", np.int16),  # 0 in all but the first
        ("length", np.uint8),
    ],
    align=True,
)

_MOST_CHILDREN = 257
# Up to this many runs for each symbol of the alphabet, reading them all beats searching.
_RUNS_READ = 16
_INTERVALS_AT_ONCE = 256


class _Extensions(NamedTuple):
    """The strings that are one symbol longer than the one in hand, by that symbol."""

    children: Structs
    degrees: Int64s
    symbols: Int64s
    """Those whose degree is not 0."""


def find_gaps(table: MoveTable, *, labelled: bool) -> Iterator[tuple[Structs, Tally]]:
    """The gaps of every maximal repeat. A tally's progress is how many of them part two runs.

    If `labelled`, they come with those of all strings that could be contexts.
    """

    def step(queue: Structs, count: int, found: Structs) -> Tally:
        children = np.recarray((256, _MOST_CHILDREN), _CHILD)
        extensions = _Extensions(children, np.zeros(256, np.int64), np.empty(256, np.int64))
        intervals = structs(
            _INTERVALS_AT_ONCE + 1, top=np.int64, rows=np.int64, piece=np.int32, place=np.int32
        )
        return _visit(table, extensions, intervals, queue, count, found, labelled)

    def cut_near(batch: Structs, place: int) -> int:
        return place + int(batch[place : place + _MOST_CHILDREN].degree.nonzero()[0][0])

    firsts = table.pieces[table.by_symbol[table.sections[:-1]]]
    root = np.zeros(len(firsts), _CHILD).view(np.recarray)
    root.top, root.symbol = firsts.top + firsts.shift, firsts.symbol
    root.stop = np.append(root.top[1:], table.pieces[len(table.by_symbol)].top)
    root[0].degree = len(root)
    return drain(step, root, GAP, cut_near)


@lean_kernel
def _visit(
    table: MoveTable,
    extensions: _Extensions,
    intervals: Structs,
    queue: Structs,
    written: int,
    found: Structs,
    labelled: bool,
) -> Tally:
    pieces, read, advanced, gaps, moves, run_starts = table.pieces, 0, 0, 0, 0, 0
    while read < written <= len(queue) - 256 * _MOST_CHILDREN and moves < MOVES_A_STEP:
        if read == advanced:
            advanced, moved = _advance_strings(pieces, queue, read, written, intervals)
            moves += moved
        first, stop = queue[read], read + queue[read].degree
        if first.run != NO_PIECE:
            run, met = piece_at(pieces, first.top, int(first.run)), 0
            is_repeat = queue[stop - 1].stop > pieces[run + 1].top
            for index in range(read, stop):
                child = queue[index]
                child.run = run = piece_at(pieces, child.top, run)
                met = _extend_child(table, child, extensions, met)
                if index > read and (is_repeat or (labelled and first.length < LONG)):
                    gap = found[gaps]
                    gap.row, gap.rows = child.top, queue[stop - 1].stop - first.top
                    gap.upper, gap.lower = queue[index - 1].symbol, child.symbol
                    gap.label, gap.length, gap.is_repeat = first.label, first.length, is_repeat
                    gaps, run_starts = gaps + 1, run_starts + (child.top == pieces[run].top)
            written = _enqueue(extensions, met, first, queue, written)
        moves, read = moves + stop - read, stop
    return Tally(read, written, gaps, moves, run_starts)


@helper
def _advance_strings(
    pieces: Structs, queue: Structs, place: int, written: int, intervals: Structs
) -> tuple[int, int]:
    """Extend the next few strings to maximal repeats. Returns where they end, and the moves made.

    Short strings stay, since their lengths and labels need each symbol that they gain.
    """
    count = 0
    while place < written and count < _INTERVALS_AT_ONCE:
        first, interval = queue[place], intervals[count]
        interval.top, interval.rows = first.top, queue[place + first.degree - 1].stop - first.top
        interval.piece, interval.place = first.run, place
        fetch(pieces, int(first.run))
        count += first.length == LONG and first.run != NO_PIECE
        place += first.degree
    moves = advance(pieces, intervals, count)
    for index in range(count):
        interval, first = intervals[index], queue[intervals[index].place]
        shift, first.run = interval.top - first.top, interval.piece
        for child in range(interval.place, interval.place + first.degree):
            queue[child].top += shift
            queue[child].stop += shift
    return place, moves


@helper
def _extend_child(table: MoveTable, child: Struct, extensions: _Extensions, met: int) -> int:
    """Add the child to the extensions, of which there are `met`. Returns how many there are now."""
    first = int(child.run)
    last = piece_at(table.pieces, child.stop - 1, first)
    if last - first < _RUNS_READ * len(table.sections):
        for run in range(first, last + 1):
            met = _add_run(table.pieces, run, child, extensions, met)
        return met
    # LF keeps a symbol's rows in order, so its first and last runs here tell where all of them go.
    for section in range(len(table.sections) - 1):
        end = table.sections[section + 1]
        start = _place_of(first, table.by_symbol, table.sections[section], end)
        stop = _place_of(last + 1, table.by_symbol, start, end)
        if start < stop:
            met = _add_run(table.pieces, int(table.by_symbol[start]), child, extensions, met)
            met = _add_run(table.pieces, int(table.by_symbol[stop - 1]), child, extensions, met)
    return met


@helper
def _place_of(run: int, runs: Int32s, start: int, stop: int) -> int:
    """`bisect.bisect_left`."""
    while start < stop:
        middle = (start + stop) // 2
        start, stop = (middle + 1, stop) if runs[middle] < run else (start, middle)
    return start


@helper
def _add_run(pieces: Structs, run: int, child: Struct, extensions: _Extensions, met: int) -> int:
    """Apply LF to the rows that a run and a child share."""
    piece = pieces[run]
    if piece.symbol == MARKER:
        return met
    degree = extensions.degrees[piece.symbol]
    if degree == 0:
        extensions.symbols[met] = piece.symbol
        met += 1
    if degree == 0 or extensions.children[piece.symbol, degree - 1].symbol != child.symbol:
        new = extensions.children[piece.symbol, degree]
        new.top = (child.top if child.top > piece.top else piece.top) + piece.shift
        new.run, new.symbol, new.degree = piece.landing, child.symbol, 0
        extensions.degrees[piece.symbol] = degree = degree + 1
    stop = child.stop if child.stop < pieces[run + 1].top else pieces[run + 1].top
    extensions.children[piece.symbol, degree - 1].stop = stop + piece.shift
    return met


@helper
def _enqueue(
    extensions: _Extensions, met: int, shorter: Struct, queue: Structs, written: int
) -> int:
    """Queue the extensions that are right-maximal, and clear them all."""
    for index in range(met):
        symbol = extensions.symbols[index]
        degree, extensions.degrees[symbol] = extensions.degrees[symbol], 0
        if degree < 2:
            continue
        for child in range(degree):
            queue[written + child] = extensions.children[symbol, child]
        first = queue[written]
        first.degree, first.label = degree, shorter.label
        first.length = shorter.length + (shorter.length < LONG)
        if first.length < LONG:
            first.label |= np.uint64(symbol) << np.uint64(8 * shorter.length)
        written += degree
    return written
