"""Scoring an ordering from nothing, in one pass over the repeat tree."""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.optimize.kernels.build import CLOSES, ENTRY_BRANCH_SHIFT, HEADER, LEAF
from bwt_tui.optimize.kernels.packing import (
    BRANCH,
    BRANCH_SHIFT,
    CARRY,
    EDGE,
    KEY_SHIFT,
    MARKER,
    RUN,
    SEPARATOR,
    SOLID,
    SYMBOL,
    SYMBOLS,
    TAIL_SHIFT,
    fold,
    sort_edges,
)

# A node's record is `parent << PARENT_SHIFT | degree`, then its own edge with its cost in place of
# a key, then its children's edges in sorted order.
PARENT_SHIFT = 9
DEGREE = (1 << PARENT_SHIFT) - 1
NOWHERE = (1 << 32) - 1
_CARRIES_SHIFT = KEY_SHIFT + 9


@helper
def with_cost(edge: int, cost: int) -> int:
    return edge | (cost & CARRY - 1) << KEY_SHIFT | (cost >> 32) << _CARRIES_SHIFT


@helper
def cost_in(word: int) -> int:
    return (word >> KEY_SHIFT & 0x1FF) + CARRY * (word >> _CARRIES_SHIFT)


@lean_kernel
def score_orders(tree: Int32s, orders: Bytes, work: Int64s, output: Int64s, costs: Int64s) -> None:
    """The cost of each row of `orders`. Unless `output` is empty, it gets every node's record.

    `work` has a row each for ranks, children, sorted children, tallies, and a stack of nodes'
    ends and of their offsets.
    """
    entries, records, keep = pointer(tree), pointer(output), len(output) > 0
    ranks, children, row = row_pointer(work, 0), row_pointer(work, 1), row_pointer(work, 2)
    tally, ends, offsets = row_pointer(work, 3), row_pointer(work, 4), row_pointer(work, 5)
    ranks[MARKER], ranks[SEPARATOR] = 0, 1
    for number in range(len(orders)):
        for place in range(orders.shape[1]):
            ranks[row_pointer(orders, number)[place]] = place + 2
        total = top = node = start = inner = 0
        for stop in range(1, len(tree) + 1):
            inner += entries[stop - 1] & LEAF == 0
            if not entries[stop - 1] & CLOSES:
                continue
            top -= inner
            claimed, degree = top, stop - start
            for child in range(degree):
                entry = np.int64(entries[start + child])
                branch, run = entry >> ENTRY_BRANCH_SHIFT & SYMBOL, entry & RUN
                is_leaf = entry & LEAF != 0
                below = ends[claimed]
                edge = run | run << TAIL_SHIFT | SOLID if is_leaf else below
                children[child] = edge | branch << BRANCH_SHIFT | ranks[branch] << KEY_SHIFT
                if keep and not is_leaf:
                    records[offsets[claimed]] ^= (NOWHERE ^ node) << PARENT_SHIFT
                    records[offsets[claimed] + 1] |= children[child] & BRANCH
                claimed += not is_leaf
            sort_edges(children, 0, degree, row, tally, orders.shape[1] + 2)
            cost, ends[top] = fold(row, degree)
            total += cost
            if keep:
                records[node] = NOWHERE << PARENT_SHIFT | degree
                records[node + 1] = with_cost(ends[top], cost)
                for child in range(degree):
                    records[node + HEADER + child] = row[child] & EDGE
                offsets[top] = node
                node += HEADER + degree
            top, start, inner = top + 1, stop, 0
        pointer(costs)[number] = total


def scoring_space(stack_height: int) -> Int64s:
    """The `work` array for a tree with this many nodes awaiting their parents at once."""
    return np.zeros((6, max(SYMBOLS, stack_height + 1)), np.int64)
