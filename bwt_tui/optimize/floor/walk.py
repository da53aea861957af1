"""The floor of a repeat tree, from its leaves up."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.compiling import helper, lean_kernel
from bwt_tui.optimize.floor.bound import SET_WORDS, bound_node
from bwt_tui.optimize.floor.exact import FIRST_SHIFT, MOST_SYMBOLS, Subsets, last_of, solve_node
from bwt_tui.optimize.kernels.build import CLOSES, ENTRY_BRANCH_SHIFT, LEAF
from bwt_tui.optimize.kernels.packing import MARKER, SYMBOL, SYMBOLS
from bwt_tui.optimize.repeat_tree import Forest
from bwt_tui.transform.stats import Floor

# A node of d children takes about d·2^d steps. The widest that are solved are those that keep
# the sum within a fixed allowance, and so much more for each node.
_WIDEST = range(6, 15)
_STEPS_ALLOWED, _STEPS_A_NODE = 10_000_000, 60

# The fields of the walk's counters.
_NEXT, _TOP, _BOUNDARIES, _BOUNDED = range(4)
_ROOM_FOR_A_NODE = MOST_SYMBOLS**2 + SYMBOLS
_FIRST_ROOM = 1 << 14


class _Waiting(NamedTuple):
    """The nodes that await their parents."""

    pairs: Int32s
    pair_starts: Int64s
    """A node that was only bounded has no pairs."""
    sets: Int64s


def find_floor(forest: Forest) -> Floor:
    """The floor of all the texts together."""
    ends = np.flatnonzero(forest.entries & CLOSES)
    degrees = np.bincount(np.diff(ends, prepend=-1), minlength=_WIDEST.stop)[: _WIDEST.stop]
    steps = (degrees * np.arange(_WIDEST.stop) << np.arange(_WIDEST.stop)).cumsum()
    allowed = _STEPS_ALLOWED + _STEPS_A_NODE * forest.nodes
    widest = max(degree for degree in _WIDEST if steps[degree] <= allowed or degree == _WIDEST[0])
    room = Subsets(
        np.empty(1 << widest, np.int64),
        np.empty((MOST_SYMBOLS << widest, 2), np.int64),
        np.full(SYMBOLS, -1, np.int64),
        np.empty(SYMBOLS, np.int64),
    )
    height = forest.stack_height + 2
    waiting = _Waiting(
        np.empty(_FIRST_ROOM, np.int32),
        np.zeros(height, np.int64),
        np.zeros((height, 2 * SET_WORDS), np.int64),
    )
    children = np.empty((SYMBOLS, 2), np.int64), np.empty((SYMBOLS, 2 * SET_WORDS), np.int64)
    counters, space = np.zeros(4, np.int64), np.zeros((7, SYMBOLS), np.int64)
    for part in chunks(len(forest.entries), 1 << 14):
        _walk(forest.entries, part.stop, widest, waiting, *children, room, space, counters)
        while counters[_NEXT] < part.stop:
            waiting = waiting._replace(pairs=np.append(waiting.pairs, waiting.pairs))
            _walk(forest.entries, part.stop, widest, waiting, *children, room, space, counters)
    return Floor(int(counters[_BOUNDARIES]) + len(forest.pieces), not counters[_BOUNDED])


@helper
def _add_ends(sets: Int64s, row: int, pair: int) -> None:
    """A dearer pair gains no more than its first symbol alone would for nothing."""
    first, last = pair >> FIRST_SHIFT, last_of(pair)
    sets[row, first >> 6] |= 1 << (first & 63)
    sets[row, SET_WORDS + (last >> 6)] |= (1 - (pair & 1)) << (last & 63)


@lean_kernel
def _walk(
    entries: Int32s,
    limit: int,
    widest: int,
    waiting: _Waiting,
    bounds: Int64s,
    sets: Int64s,
    room: Subsets,
    space: Int64s,
    counters: Int64s,
) -> None:
    """Take in the nodes that start before `limit`, or as many as `waiting.pairs` has room for."""
    pairs, pair_starts, leaf_seen_at = waiting.pairs, waiting.pair_starts, space[6]
    start, top = counters[_NEXT], counters[_TOP]
    while start < limit and pair_starts[top] + _ROOM_FOR_A_NODE <= len(pairs):
        stop, written, degree, pinned, is_known = start + 1, pair_starts[top], 0, 0, True
        while not entries[stop - 1] & CLOSES:
            stop += 1
        for entry in entries[start:stop]:
            top -= not entry & LEAF
        below = top
        for entry in entries[start:stop]:
            symbol, is_pinned = entry >> 8 & SYMBOL, entry >> ENTRY_BRANCH_SHIFT & SYMBOL >= MARKER
            # Leaves of one symbol may as well stand together.
            if entry & LEAF and not is_pinned:
                if leaf_seen_at[symbol] == stop:
                    continue
                leaf_seen_at[symbol] = stop
            for word in range(2 * SET_WORDS):
                sets[degree, word] = 0 if entry & LEAF else waiting.sets[below, word]
            if entry & LEAF:
                pairs[written] = symbol << FIRST_SHIFT | symbol << 1
                _add_ends(sets, degree, pairs[written])
                bounds[degree, 0], bounds[degree, 1] = written, written + 1
                written += 1
            else:
                bounds[degree, 0], bounds[degree, 1] = pair_starts[below], pair_starts[below + 1]
                is_known &= pair_starts[below] < pair_starts[below + 1]
                below += 1
            degree, pinned = degree + 1, pinned + is_pinned
        cost, end = -1, written
        if is_known and degree <= widest:
            cost, end = solve_node(pairs, bounds, degree, pinned, written, room)
        for word in range(2 * SET_WORDS):
            waiting.sets[top, word] = 0
            for child in range(degree if cost < 0 else 0):
                waiting.sets[top, word] |= sets[child, word]
        if cost < 0:
            cost = bound_node(sets, degree, space)
            counters[_BOUNDED] += 1
        for index in range(end - written):
            pairs[pair_starts[top] + index] = pairs[written + index]
            _add_ends(waiting.sets, top, pairs[written + index])
        pair_starts[top + 1] = pair_starts[top] + end - written
        counters[_BOUNDARIES] += cost
        start, top = stop, top + 1
    counters[_NEXT], counters[_TOP] = start, top
