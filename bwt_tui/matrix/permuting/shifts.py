"""Kernels that work out how far rows move under a new ordering, and move them.

The LCPs of neighbouring rows describe the suffix tree, whose nodes a stack visits from the leaves
up (Kasai et al., "Linear-time longest-common-prefix computation in suffix arrays and its
applications"). At each node, a child moves by the rows of the siblings that now come before it,
less those that did. A row's shift is the sum of its ancestors' moves. So each move is added where
the child starts and taken off where it stops, and one running sum gives every shift.

That is done for a block of rows at a time. A node that reaches beyond the block cannot be arranged
yet, so the block is *cut* between that node's children, into whole subtrees. Arranging all the
blocks' subtrees is the same problem again, and a small one. An *item* is a row, or such a subtree.

An item comes with its LCP to the one above, and the new ranks of the symbols that first tell them
apart: `upper` and `lower`. Items that nothing tells apart have the LCP `TIE`, and keep their order.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Bytes, Int16s, Int32s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.matrix.permuting.compare import TIE, Mismatches

# With this many children, a counting sort beats comparing every pair.
_WIDE = 16


class Scratch(NamedTuple):
    stack: Int32s
    """The first item of each subtree that awaits its parent."""
    stacked_lcps: Int32s
    """That item's LCP. These two have room for every item, and the others for every rank."""
    keys: Int32s
    """The new rank of each child of one node."""
    sizes: Int32s
    rows_before: Int32s
    """For each rank, the rows of the children that have a lower one."""


class Rows(NamedTuple):
    positions: Int32s
    last: Bytes


@lean_kernel
def find_cuts(lcps: Int32s, cuts: Int32s) -> int:
    """List the rows with no lower LCP on one side of them, and return how many there are.

    The first is one of them. The last belongs to the next block, and is left out. The list rises
    to the least LCP, and has the rest from the bottom up.
    """
    last, lowest, count = len(lcps) - 1, lcps[0], 0
    for index in range(last):
        if lcps[index] <= lowest:
            lowest, cuts[count] = lcps[index], index
            count += 1
    lowest = lcps[last]
    for index in range(last - 1, cuts[count - 1], -1):
        if lcps[index] <= lowest:
            lowest, cuts[count] = lcps[index], index
            count += 1
    return count


@helper
def _arrange(
    top: int, degree: int, bounds: Int32s, ranks: Mismatches, steps: Int32s, scratch: Scratch
) -> None:
    """Move a node's children, whose first items lie on the stack from `top`, then the next item."""
    stack, keys, sizes = pointer(scratch.stack), pointer(scratch.keys), pointer(scratch.sizes)
    upper, lower = pointer(ranks.upper), pointer(ranks.lower)
    rows_before = pointer(scratch.rows_before)
    for child in range(degree):
        first, stop = stack[top + child], stack[top + child + 1]
        keys[child] = lower[first] if child else upper[stop]
        sizes[child] = bounds[stop] - bounds[first]
    if degree >= _WIDE:
        for key in range(len(scratch.rows_before)):
            rows_before[key] = 0
        for child in range(degree):
            rows_before[keys[child]] = sizes[child]
        total = 0
        for key in range(len(scratch.rows_before)):
            total, rows_before[key] = total + rows_before[key], total
    was_before = last_move = 0
    for child in range(degree):
        before = 0
        if degree >= _WIDE:
            before = rows_before[keys[child]]
        else:
            for other in range(degree):
                before += sizes[other] * (keys[other] < keys[child])
        move = before - was_before
        steps[stack[top + child]] += move - last_move
        was_before, last_move = was_before + sizes[child], move
    steps[stack[top + degree]] -= last_move


@helper
def _arrange_two(top: int, stack: Int32s, bounds: Int32s, ranks: Mismatches, steps: Int32s) -> None:
    first, second, stop = stack[top], stack[top + 1], stack[top + 2]
    swaps = pointer(ranks.upper)[second] > pointer(ranks.lower)[second]
    down, up = swaps * (bounds[stop] - bounds[second]), swaps * (bounds[second] - bounds[first])
    steps[first] += down
    steps[second] -= down + up
    steps[stop] += up


@lean_kernel
def find_shifts(item_bounds: Int32s, ranks: Mismatches, shifts: Int32s, scratch: Scratch) -> None:
    """How many rows down each item moves, when every node's children go by their new ranks.

    Item i has the rows from `item_bounds[i]`. Its mismatch is given with ranks in place of symbols.
    Nothing moves past an LCP of −1, which must stand at both ends. `shifts` starts as zeros.
    """
    bounds, lcps, steps = pointer(item_bounds), pointer(ranks.lcps), pointer(shifts)
    stack, stacked_lcps = pointer(scratch.stack), pointer(scratch.stacked_lcps)
    stack[0], stacked_lcps[0], top, depth = 0, -1, 0, -1
    for item in range(1, len(shifts)):
        while depth > lcps[item]:  # the deepest open node ends above this item
            youngest, top = top, top - 1
            while stacked_lcps[top] == depth:
                top -= 1
            stack[youngest + 1], degree = item, youngest + 1 - top
            # Most nodes have two or three children, and a constant degree unrolls the loops.
            if depth == TIE:
                pass
            elif degree == 2:
                _arrange_two(top, stack, bounds, ranks, steps)
            elif degree == 3:
                _arrange(top, 3, bounds, ranks, steps, scratch)
            else:
                _arrange(top, degree, bounds, ranks, steps, scratch)
            depth = stacked_lcps[top]
        top += 1
        stack[top] = item
        stacked_lcps[top] = depth = lcps[item]
    for item in range(1, len(shifts)):
        steps[item] += steps[item - 1]


@lean_kernel
def move_rows(bounds: Int32s, shifts: Int32s, row_shifts: Int16s, old: Rows, new: Rows) -> None:
    """Copy some subtrees' rows to their new places: by its subtree's shift, and its own within."""
    positions, last, within = pointer(old.positions), pointer(old.last), pointer(row_shifts)
    new_positions, new_last = pointer(new.positions), pointer(new.last)
    for subtree in range(len(shifts)):
        shift = shifts[subtree]
        for row in range(bounds[subtree], bounds[subtree + 1]):
            new_row = row + shift + within[row]
            new_positions[new_row], new_last[new_row] = positions[row], last[row]
