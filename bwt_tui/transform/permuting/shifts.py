"""Kernels that work out how far rows move under a new ordering, and move them.

The partings of a block of rows describe the suffix tree's nodes there. A node that reaches beyond
the block cannot be arranged yet, so its partings are **cuts**, which leave whole subtrees between
them: the **pieces**. Arranging all the blocks' pieces is the same problem again, and a small one.
"""

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Symbols
from bwt_tui.base.compiling import helper, lean_kernel, pointer
from bwt_tui.transform.permuting.compare import TIE

# With this many children, a counting sort beats comparing every pair.
_WIDE = 16


@lean_kernel
def find_cuts(depths: Int32s, cuts: Int32s) -> int:
    """List the partings with none shallower on one side of them, and return how many there are.

    The first is one of them. The last belongs to the next block, and is left out.
    """
    last, lowest, count = len(depths) - 1, depths[0], 0
    for index in range(last):
        if depths[index] <= lowest:
            lowest, cuts[count] = depths[index], index
            count += 1
    lowest = depths[last]
    for index in range(last - 1, cuts[count - 1], -1):
        if depths[index] <= lowest:
            lowest, cuts[count] = depths[index], index
            count += 1
    return count


@helper
def _arrange_two(
    first: int, second: int, stop: int, bounds: Int32s, ranks: Symbols, steps: Int32s
) -> None:
    """Most nodes have two or three children. Whether a pair swaps is a mask: no guess would do."""
    swap = -int(ranks[2 * second] > ranks[2 * second + 1])
    down, up = bounds[stop] - bounds[second] & swap, bounds[second] - bounds[first] & swap
    steps[first] += down
    steps[second] -= down + up
    steps[stop] += up


@helper
def _arrange_three(children: Int32s, bounds: Int32s, ranks: Symbols, steps: Int32s) -> None:
    first, second, third, stop = children[0], children[1], children[2], children[3]
    keys = ranks[2 * second], ranks[2 * second + 1], ranks[2 * third + 1]
    swap_01, swap_02, swap_12 = (
        -int(keys[0] > keys[1]),
        -int(keys[0] > keys[2]),
        -int(keys[1] > keys[2]),
    )
    size_0, size_1 = bounds[second] - bounds[first], bounds[third] - bounds[second]
    size_2 = bounds[stop] - bounds[third]
    shift_0 = (size_1 & swap_01) + (size_2 & swap_02)
    shift_1 = (size_2 & swap_12) - (size_0 & swap_01)
    shift_2 = -(size_0 & swap_02) - (size_1 & swap_12)
    steps[first] += shift_0
    steps[second] += shift_1 - shift_0
    steps[third] += shift_2 - shift_1
    steps[stop] -= shift_2


@helper
def _arrange_node(
    children: Int32s,
    degree: int,
    bounds: Int32s,
    ranks: Symbols,
    steps: Int32s,
    keys: Int32s,
    sizes: Int32s,
    tally: Int32s,
    rank_count: int,
) -> None:
    """Child c has the items from `children[c]` to `children[c + 1]`."""
    key, start = ranks[2 * children[1]], bounds[children[0]]
    for child in range(degree):
        following = children[child + 1]
        keys[child], sizes[child] = key, bounds[following] - start
        key, start = ranks[2 * following + 1], bounds[following]
    was_before = last_shift = 0
    if degree >= _WIDE:
        for key in range(rank_count):
            tally[key] = 0
        for child in range(degree):
            tally[keys[child]] = sizes[child]
        before = 0
        for key in range(rank_count):
            before, tally[key] = before + tally[key], before
    for child in range(degree):
        before = 0
        if degree >= _WIDE:
            before = tally[keys[child]]
        else:
            for other in range(degree):
                before += sizes[other] & -int(keys[other] < keys[child])
        steps[children[child]] += before - was_before - last_shift
        last_shift = before - was_before
        was_before += sizes[child]
    steps[children[degree]] -= last_shift


@lean_kernel
def find_shifts(
    item_bounds: Int32s,
    item_depths: Int32s,
    item_ranks: Symbols,
    rank_count: int,
    shifts: Int32s,
    space: Int32s,
) -> None:
    """How many rows down each item moves, when every node's children go by their new ranks.

    Item i has the rows from `item_bounds[i]`. Its parting from the one above is given with ranks
    in place of symbols. Nothing moves past a depth of −1, which must stand at both ends.
    `shifts` starts as zeros, and `space` has twice its items and `3 * rank_count` more.
    """
    bounds, depths, ranks = pointer(item_bounds), pointer(item_depths), pointer(item_ranks)
    keys, sizes = pointer(space), pointer(space[rank_count:])
    tally = pointer(space[2 * rank_count :])
    # The first item of each subtree that awaits its parent, and that item's depth.
    waiting = space[3 * rank_count :]
    stack, stacked_depths = pointer(waiting), pointer(waiting[len(shifts) :])
    steps = pointer(shifts)  # at first, each shift less the one before
    stack[0], stacked_depths[0], top, depth = 0, -1, 0, -1
    for item in range(1, len(item_depths)):
        while depth > depths[item]:
            youngest = top
            top -= 1
            if stacked_depths[top] < depth < TIE:
                _arrange_two(stack[top], stack[youngest], item, bounds, ranks, steps)
            else:
                while stacked_depths[top] == depth:
                    top -= 1
                stack[youngest + 1] = item
                children, degree = pointer(waiting[top:]), youngest + 1 - top
                if depth < TIE and degree == 3:
                    _arrange_three(children, bounds, ranks, steps)
                elif depth < TIE:
                    _arrange_node(
                        children, degree, bounds, ranks, steps, keys, sizes, tally, rank_count
                    )
            depth = stacked_depths[top]
        top += 1
        stack[top] = item
        stacked_depths[top] = depth = depths[item]
    for item in range(1, len(item_depths)):
        steps[item] += steps[item - 1]


@lean_kernel
def move_rows(
    piece_bounds: Int32s,
    piece_shifts: Int32s,
    row_shifts: Int16s,
    source: tuple[Int32s, Bytes],
    target: tuple[Int32s, Bytes],
) -> None:
    """Copy these pieces' positions and last symbols to their new rows."""
    positions, last, within = pointer(source[0]), pointer(source[1]), pointer(row_shifts)
    new_positions, new_last = pointer(target[0]), pointer(target[1])
    for piece in range(len(piece_shifts)):
        shift = piece_shifts[piece]
        for row in range(piece_bounds[piece], piece_bounds[piece + 1]):
            new_row = row + shift + within[row]
            new_positions[new_row], new_last[new_row] = positions[row], last[row]
