"""The lower bound of a repeat tree, from its leaves up.

The runs are one more than the boundaries, and each boundary lies between two children of one node.
A narrow node whose children are all solved is solved too, by `exact.py`. Any other gets a bound
from `matching.py`, and so the total is then a bound that may not be reached.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.optimize.floor.exact import MOST_SYMBOLS, Subsets, solve_node
from bwt_tui.optimize.floor.subtrees import (
    SET_WORDS,
    Matching,
    Node,
    Subtrees,
    bound_node,
    pair_of,
    unpack,
)
from bwt_tui.orderings.stats import Floor
from bwt_tui.repeat_tree.forest import LEAF, Forest, entry_branch, leaf_symbol, measure_node
from bwt_tui.repeat_tree.packing import MARKER_CODE, SYMBOLS

# A node of d children takes about d·2^d steps. The widest that are solved are those that keep
# the sum within a fixed allowance, and so much more for each node.
_WIDEST = range(6, 15)
_STEPS_ALLOWED, _STEPS_A_NODE = 10_000_000, 60

_PAIRS_A_NODE = MOST_SYMBOLS**2 + SYMBOLS
_FIRST_ROOM = _ENTRIES_A_CALL = 1 << 14


class _Room(NamedTuple):
    widest: int
    children: Int64s
    last_seen: Int64s
    """For each symbol, the first entry of the latest node with a leaf of it."""
    subsets: Subsets
    matching: Matching


class _Walked(NamedTuple):
    entries: int
    top: int
    boundaries: int
    unsolved: int


def find_floor(forest: Forest) -> Floor:
    """The lower bound of all the texts together."""
    degrees = np.bincount(np.diff(forest.first_entries()), minlength=_WIDEST.stop)[: _WIDEST.stop]
    steps = (degrees * np.arange(_WIDEST.stop) << np.arange(_WIDEST.stop)).cumsum()
    allowed = _STEPS_ALLOWED + _STEPS_A_NODE * forest.nodes
    widest = max(degree for degree in _WIDEST if steps[degree] <= allowed or degree == _WIDEST[0])
    children, last_seen, numbers, symbols, *matching = np.full((10, SYMBOLS), -1, np.int64)
    costs, best_lasts, near_lasts = np.empty((3, MOST_SYMBOLS << widest), np.int64)
    subsets = Subsets(costs, best_lasts, near_lasts, numbers, symbols)
    room = _Room(widest, children, last_seen, subsets, Matching(*matching))
    height = forest.stack_height + SYMBOLS + 1
    sets = np.zeros((2, height, SET_WORDS), np.int64)
    stack = Subtrees(np.empty(_FIRST_ROOM, np.int32), np.zeros(height, np.int64), *sets)
    walked = _Walked(0, 0, 0, 0)
    while walked.entries < len(forest.entries):
        if stack.pair_starts[walked.top] + _PAIRS_A_NODE > len(stack.pairs):
            stack = stack._replace(pairs=np.append(stack.pairs, stack.pairs))
        limit = min(walked.entries + _ENTRIES_A_CALL, len(forest.entries))
        walked = _walk(forest.entries, limit, stack, room, walked)
    return Floor(int(walked.boundaries) + len(forest.splits), not walked.unsolved)


@lean_kernel
def _walk(entries: Int32s, limit: int, stack: Subtrees, room: _Room, walked: _Walked) -> _Walked:
    """Take in the nodes that start before `limit`, or as many as `stack.pairs` has room for."""
    start, top, boundaries, unsolved = walked
    while start < limit and stack.pair_starts[top] + _PAIRS_A_NODE <= len(stack.pairs):
        degree, inner = measure_node(entries, start)
        bottom = top - inner
        node = _stack_leaves(entries[start : start + degree], start, stack, bottom, top, room)
        is_solvable, top = node.degree <= room.widest, bottom + node.degree
        for place in range(bottom, top):
            is_solvable &= stack.pair_starts[place] < stack.pair_starts[place + 1]
        cost, end = -1, stack.pair_starts[top]
        if is_solvable:
            cost, end = solve_node(stack, node, end, room.subsets)
        if cost >= 0:
            _settle(stack, bottom, stack.pair_starts[top], end)
        else:
            cost, unsolved = bound_node(stack, node, room.matching), unsolved + 1
            stack.pair_starts[bottom + 1] = stack.pair_starts[bottom]
            for place in range(bottom + 1, top):
                for word in range(SET_WORDS):
                    stack.firsts[bottom, word] |= stack.firsts[place, word]
                    stack.lasts[bottom, word] |= stack.lasts[place, word]
        start, top, boundaries = start + degree, bottom + 1, boundaries + cost
    return _Walked(start, top, boundaries, unsolved)


@helper
def _stack_leaves(
    entries: Int32s, start: int, stack: Subtrees, bottom: int, top: int, room: _Room
) -> Node:
    """Put a node's leaves above its inner children, which lie from `bottom` to `top`."""
    degree = pinned = 0
    for entry in entries:
        symbol, is_pinned = leaf_symbol(entry), entry_branch(entry) >= MARKER_CODE
        if not entry & LEAF:
            room.children[degree], bottom = bottom, bottom + 1
        elif is_pinned or room.last_seen[symbol] != start:
            room.last_seen[symbol] = -1 if is_pinned else start
            stack.pairs[stack.pair_starts[top]] = pair_of(symbol, symbol, 0)
            _settle(stack, top, stack.pair_starts[top], stack.pair_starts[top] + 1)
            room.children[degree], top = top, top + 1
        else:
            continue  # free leaves of one symbol may as well stand together
        degree, pinned = degree + 1, pinned + is_pinned
    return Node(room.children, degree, pinned)


@helper
def _settle(stack: Subtrees, place: int, start: int, stop: int) -> None:
    """Give the subtree at this place of the stack the pairs that lie from `start` to `stop`."""
    for word in range(SET_WORDS):
        stack.firsts[place, word] = stack.lasts[place, word] = 0
    for index in range(stop - start):
        stack.pairs[stack.pair_starts[place] + index] = stack.pairs[start + index]
        first, last, excess = unpack(stack.pairs[start + index])
        stack.firsts[place, first >> 6] |= np.int64(1) << (first & 63)
        # A dearer pair gains no more than its first symbol alone would for nothing.
        stack.lasts[place, last >> 6] |= np.int64(1 - excess) << (last & 63)
    stack.pair_starts[place + 1] = stack.pair_starts[place] + stop - start
