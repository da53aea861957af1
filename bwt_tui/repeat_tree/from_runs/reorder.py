"""A column under another ordering: the tree's leaves, with each node's children in that order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.columns.runs import Runs
from bwt_tui.repeat_tree.forest import CLOSES, entry_branch, measure_node
from bwt_tui.repeat_tree.packing import EDGE, SYMBOLS, keyed, sort_edges

_LEAVES_A_STEP = 1 << 19


class _Space(NamedTuple):
    ranks: Int64s
    children: Int64s
    in_order: Int64s
    tally: Int64s
    stack: Int32s
    """The links that are still to be followed, the next one last."""


def read_leaves(entries: Int32s, links: Int32s, leaves: Runs, ranks: Bytes) -> Iterator[Runs]:
    """`ranks` gives each branching byte's place. The marker and the separator go first."""
    if not len(entries):
        yield leaves
        return
    children, in_order, tally = np.zeros((3, SYMBOLS), np.int64)
    stack = np.empty(len(links), np.int32)
    space = _Space(np.append(ranks + np.int64(2), [0, 1]), children, in_order, tally, stack)
    space.stack[0], height = _root(entries), 1
    while height:
        numbers = np.empty(_LEAVES_A_STEP, np.int32)
        count, height = _next_leaves(entries, links, space, height, numbers)
        yield Runs(leaves.symbols[numbers[:count]], leaves.lengths[numbers[:count]])


def _root(entries: Int32s) -> int:
    """The first entry of the last node."""
    start = len(entries) - 1
    while start and not entries[start - 1] & CLOSES:
        start -= 1
    return start


@lean_kernel
def _next_leaves(
    entries: Int32s, links: Int32s, space: _Space, height: int, numbers: Int32s
) -> tuple[int, int]:
    """Go on until `numbers` is full. Returns how many it has, and the stack's height."""
    count = 0
    while height and count < len(numbers):
        height -= 1
        link = int(space.stack[height])
        if link < 0:
            numbers[count] = ~link
            count += 1
            continue
        degree, _ = measure_node(entries, link)
        for child in range(degree):
            rank = space.ranks[entry_branch(entries[link + child])]
            space.children[child] = keyed(link + child, rank)
        sort_edges(space.children, 0, degree, space.in_order, space.tally, SYMBOLS)
        for place in range(degree - 1, -1, -1):
            space.stack[height] = links[space.in_order[place] & EDGE]
            height += 1
    return count, height
