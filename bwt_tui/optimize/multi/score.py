"""Scoring an ordering with its optimal record order, in one pass over the repeat tree.

How a block is best arranged depends on its neighbours, so blocks cannot be folded into their
parents as other subtrees are. A subtree that holds any is kept as a linked list of **items**: each
is a block's piece, or the edge of all that lies between. The root's list is then the column, with
its insides left out, and it is arranged just as the whole one would be.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer
from bwt_tui.optimize.kernels.build import CLOSES, ENTRY_BRANCH_SHIFT, LEAF
from bwt_tui.optimize.kernels.packing import (
    BRANCH_SHIFT,
    CARRY,
    KEY_SHIFT,
    LENGTH,
    MARKER,
    RUN,
    SEPARATOR,
    SOLID,
    SYMBOL,
    SYMBOLS,
    TAIL_SHIFT,
    branch_of,
    differ,
    extend,
    fold,
    link,
    sort_edges,
    tail_of,
)
from bwt_tui.optimize.repeat_tree import Forest
from bwt_tui.transform.multi.fewest_runs import OPENS, SIZE_SHIFT, choose_ends

# An item with this bit is a piece of the same block as the item before.
_SAME_BLOCK = 1 << BRANCH_SHIFT
# A piece with this bit is the last run of an edge, whose cost is counted already.
_COUNTED = 1 << 11
# A list is `first << _FIRST_SHIFT | final`, as numbers of items; 0 is no list.
_FIRST_SHIFT = 32
_FINAL = (1 << _FIRST_SHIFT) - 1


class Space(NamedTuple):
    """One thread's working space."""

    ranks: Int64s
    children: Int64s
    row: Int64s
    tally: Int64s
    stack: Int64s
    lists: Int64s
    """For each branch of the open node: that child's list."""
    waiting_lists: Int64s
    items: Int64s
    following: Int32s
    pieces: Int64s

    @classmethod
    def of(cls, forest: Forest) -> "Space":
        """Few edges become items, and pages that are never written take no memory."""
        ranks, children, row, tally, lists = np.zeros((5, 2 * SYMBOLS), np.int64)
        stack, waiting_lists = np.zeros((2, forest.stack_height + 1), np.int64)
        edges = len(forest.entries) + 1
        items, pieces = np.empty(edges, np.int64), np.empty(2 * edges, np.int64)
        following = np.empty(edges, np.int32)
        return cls(
            ranks, children, row, tally, stack, lists, waiting_lists, items, following, pieces
        )


def score_with_best_records(tree: Int32s, is_block: Bools, order: Bytes, space: Space) -> int:
    """The packed cost. `is_block` has an entry a node."""
    cost, count = _list_column(tree, is_block, order, space)
    choose_ends(space.pieces[:count], space.tally)
    return cost + _cost_between(space.pieces[:count])


@lean_kernel
def _list_column(tree: Int32s, is_block: Bools, order: Bytes, space: Space) -> tuple[int, int]:
    """Write the root's list as pieces. Returns the cost that they leave out, and their number."""
    entries, ranks, children = pointer(tree), pointer(space.ranks), pointer(space.children)
    row, stack, lists = pointer(space.row), pointer(space.stack), pointer(space.lists)
    waiting_lists, items = pointer(space.waiting_lists), pointer(space.items)
    following = pointer(space.following)
    ranks[MARKER], ranks[SEPARATOR] = 0, 1
    for place in range(len(order)):
        ranks[order[place]] = place + 2
    total = top = node = start = inner = count = 0
    for stop in range(1, len(tree) + 1):
        inner += entries[stop - 1] & LEAF == 0
        if not entries[stop - 1] & CLOSES:
            continue
        top -= inner
        claimed, degree, listed = top, stop - start, 0
        for child in range(degree):
            entry = int(entries[start + child])
            branch, run = entry >> ENTRY_BRANCH_SHIFT & SYMBOL, entry & RUN
            is_leaf, below, own_list = entry & LEAF != 0, stack[claimed], waiting_lists[claimed]
            edge = run | run << TAIL_SHIFT | SOLID if is_leaf else below
            children[child] = edge | branch << BRANCH_SHIFT | ranks[branch] << KEY_SHIFT
            lists[branch] = own_list = 0 if is_leaf else own_list
            listed |= own_list
            claimed += not is_leaf
        sort_edges(children, 0, degree, row, pointer(space.tally), len(order) + 2)

        if is_block[node]:
            waiting_lists[top] = (count + 1) << _FIRST_SHIFT | count + degree
            for child in range(degree):
                count += 1
                items[count] = row[child] & RUN | SOLID | _SAME_BLOCK * (child > 0)
                following[count] = count + 1
        elif listed:
            cost, count, waiting_lists[top] = _join_lists(space, degree, count)
            total += cost
        else:
            cost, stack[top] = fold(row, degree)
            total += cost
            waiting_lists[top] = 0
        top, node, start, inner = top + 1, node + 1, stop, 0
    return total, _write_pieces(space, waiting_lists[0])


@helper
def _join_lists(space: Space, degree: int, count: int) -> tuple[int, int, int]:
    """One list of the sorted children. Returns the cost folded, the items so far, and the list."""
    row, plain, following = pointer(space.row), pointer(space.children), pointer(space.following)
    total = final = child = 0  # item 0 only points to the first
    while child < degree:
        own = space.lists[branch_of(row[child])]
        if own:
            following[final] = own >> _FIRST_SHIFT
            final, child = own & _FINAL, child + 1
            continue
        edges = 0
        while child < degree and not space.lists[branch_of(row[child])]:
            plain[edges] = row[child]
            edges, child = edges + 1, child + 1
        cost, ends = fold(plain, edges)
        total, count = total + cost, count + 1
        is_one_run = cost % CARRY == 0
        for index in range(edges):
            is_one_run &= plain[index] & SOLID != 0
        space.items[count] = ends | SOLID * is_one_run
        following[final] = count
        final = count
    return total, count, int(space.following[0]) << _FIRST_SHIFT | final


@helper
def _write_pieces(space: Space, listed: int) -> int:
    item, final, count = listed >> _FIRST_SHIFT, listed & _FINAL, 0
    while item:
        edge = space.items[item]
        space.pieces[count] = _piece(edge & RUN) | (0 if edge & _SAME_BLOCK else OPENS)
        space.pieces[count + 1] = _piece(tail_of(edge)) | OPENS | _COUNTED
        count += 1 if edge & SOLID else 2
        item = 0 if item == final else space.following[item]
    return count


@helper
def _piece(run: int) -> int:
    return (run & LENGTH) << SIZE_SHIFT | run >> 8


@lean_kernel
def _cost_between(pieces: Int64s) -> int:
    total = open_run = 0
    for index in range(len(pieces)):
        run = (pieces[index] & SYMBOL) << 8 | pieces[index] >> SIZE_SHIFT
        if index and not pieces[index] & _COUNTED:
            total += link(open_run, run)
            run = run if differ(open_run, run) else extend(open_run, run)
        open_run = run
    return total
