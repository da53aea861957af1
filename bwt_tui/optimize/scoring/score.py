"""Scoring an ordering from nothing, in one pass over the repeat tree.

Each node sorts its children by the ordering, adds the cost of the places where they meet, and
leaves its own first and last run on a stack for its parent.

The pass can also keep the tree under that ordering, for moves and slides. A node is then known by
the offset of its **record**: `parent << PARENT_SHIFT | degree`, then its own edge with its cost in
place of a key, then its children's edges in order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.repeat_tree import packing
from bwt_tui.repeat_tree.forest import CLOSES, LEAF, entry_branch, measure_node
from bwt_tui.repeat_tree.packing import CARRY, EDGE, RUN, fold, key_of, keyed, sort_edges

HEADER = 2
PARENT_SHIFT = 9
DEGREE = (1 << PARENT_SHIFT) - 1
NOWHERE = (1 << 32) - 1
"""A root's parent."""
# A node has at most 257 boundaries, and as many carries.
_COUNT_BITS = 9


class Space(NamedTuple):
    """One thread's room for a pass."""

    ranks: Int64s
    unsorted: Int64s
    children: Int64s
    tally: Int64s
    ends: Int64s
    """The stack: the first and last run of each node that awaits its parent."""
    offsets: Int64s
    """The records of those nodes."""

    @classmethod
    def of(cls, stack_height: int) -> "Space":
        return cls(*np.zeros((len(cls._fields), max(packing.SYMBOLS, stack_height + 1)), np.int64))


@helper
def with_cost(edge: int, cost: int) -> int:
    return keyed(edge, (cost & (CARRY - 1)) | (cost >> 32) << _COUNT_BITS)


@helper
def cost_in(edge: int) -> int:
    return (key_of(edge) & ((1 << _COUNT_BITS) - 1)) + CARRY * (key_of(edge) >> _COUNT_BITS)


@helper
def rank_symbols(order: Bytes, places: int, ranks: Int64s) -> None:
    ranks[packing.MARKER_CODE], ranks[packing.SEPARATOR_CODE] = 0, 1
    for place in range(places):
        ranks[order[place]] = place + 2


@helper
def sort_children(
    entries: Int32s, start: int, degree: int, below: int, space: Space, places: int
) -> None:
    """Put a node's edges in order in `space.children`. Its inner ones are stacked from `below`."""
    ranks, unsorted, ends = pointer(space.ranks), pointer(space.unsorted), pointer(space.ends)
    for child in range(degree):
        entry = int(entries[start + child])
        branch, run, stacked = entry_branch(entry), entry & RUN, ends[below]
        edge = run | run << packing.TAIL_SHIFT | packing.SOLID if entry & LEAF else stacked
        unsorted[child] = keyed(edge | branch << packing.BRANCH_SHIFT, ranks[branch])
        below += entry & LEAF == 0
    sort_edges(unsorted, 0, degree, pointer(space.children), pointer(space.tally), places + 2)


@lean_kernel
def score_orders(tree: Int32s, orders: Bytes, space: Space, output: Int64s, costs: Int64s) -> None:
    """The cost of each row of `orders`. Unless `output` is empty, it gets every node's record."""
    entries, records, places = pointer(tree), pointer(output), orders.shape[1]
    children, ends, offsets = pointer(space.children), pointer(space.ends), pointer(space.offsets)
    for number in range(len(orders)):
        rank_symbols(row_pointer(orders, number), places, pointer(space.ranks))
        total = top = node = start = 0
        while start < len(tree):
            degree, inner = measure_node(entries, start)
            top -= inner
            sort_children(entries, start, degree, top, space, places)
            cost, ends[top] = fold(children, degree)
            if len(output):
                below = top
                for child in range(degree):
                    if not entries[start + child] & LEAF:
                        records[offsets[below]] ^= (NOWHERE ^ node) << PARENT_SHIFT
                        records[offsets[below] + 1] |= space.unsorted[child] & packing.BRANCH
                        below += 1
                    records[node + HEADER + child] = children[child] & EDGE
                records[node] = NOWHERE << PARENT_SHIFT | degree
                records[node + 1] = with_cost(ends[top], cost)
                offsets[top], node = node, node + HEADER + degree
            total, top, start = total + cost, top + 1, start + degree
        pointer(costs)[number] = total


@lean_kernel
def list_nodes(tree: Int32s, cursors: Int64s, lists: NDArray[np.uint32]) -> None:
    """Put each node on the lists of the symbols that it branches on, which start at `cursors`."""
    entries, places, node, end = pointer(tree), pointer(cursors), 0, 0
    for index in range(len(tree)):
        branch = entry_branch(entries[index])
        pointer(lists)[places[branch]] = node
        places[branch] += 1
        end += 1
        if entries[index] & CLOSES:
            node = end = end + HEADER
