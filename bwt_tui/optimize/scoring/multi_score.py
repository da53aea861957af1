"""Scoring an ordering with its optimal record order, in one pass over the repeat tree.

The rows of an SAP interval are equal up to their records' ends, so the record order may arrange
them freely. The best way depends on the interval's neighbours, so it cannot be folded into its
parent as `score.py` folds other subtrees. A subtree that holds any is kept as a linked list
of **items**: each is one run of an SAP interval, or the edge of all that lies between intervals.
The root's list is then the column with its fixed insides left out, and `choose_ends` arranges it
just as it would the whole.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.matrix.record_orders.fewest_runs import OPENS, SIZE_SHIFT, choose_ends
from bwt_tui.optimize.scoring.score import Space, rank_symbols, sort_children
from bwt_tui.optimize.scoring.scorer import Scorer, every_place
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.repeat_tree import packing
from bwt_tui.repeat_tree.forest import LEAF, Forest, entry_branch, measure_node
from bwt_tui.repeat_tree.packing import MARKER_CODE, RUN, SOLID, SYMBOL, branch_of, fold
from bwt_tui.text.model import Source

# An item with this bit is in the same interval as the item before.
_SAME_INTERVAL = 1 << packing.BRANCH_SHIFT
# A run of the column with this bit is an edge's tail, whose cost is counted already.
_COUNTED = 1 << 11


class Lists(NamedTuple):
    """One thread's lists. Each is a ring, known by the number of its last item; 0 is no list."""

    items: Int64s
    following: Int32s
    stacked: Int64s
    """The list of each node that awaits its parent."""
    by_branch: Int64s
    """The list of each child of the node in hand."""
    column: Int64s
    """The root's runs, in the form that `choose_ends` takes."""

    @classmethod
    def of(cls, forest: Forest) -> "Lists":
        """Few edges become items, and pages that are never written take no memory."""
        edges = len(forest.entries) + 1
        stacked, by_branch = np.zeros((2, forest.stack_height + packing.SYMBOLS), np.int64)
        items, column = np.empty(edges, np.int64), np.empty(2 * edges, np.int64)
        return cls(items, np.empty(edges, np.int32), stacked, by_branch, column)


def score_with_best_records(
    tree: Int32s, is_interval: Bools, order: Bytes, space: Space, lists: Lists
) -> int:
    """The packed cost. `is_interval` has an item a node."""
    cost, count = _list_column(tree, is_interval, order, space, lists)
    choose_ends(lists.column[:count], space.tally)
    return cost + _cost_between(lists.column[:count])


@lean_kernel
def _list_column(
    tree: Int32s, is_interval: Bools, order: Bytes, space: Space, lists: Lists
) -> tuple[int, int]:
    """Fill `lists.column`. Returns the cost that it leaves out, and its length."""
    entries, children, stacked = pointer(tree), pointer(space.children), pointer(lists.stacked)
    rank_symbols(pointer(order), len(order), pointer(space.ranks))
    total = top = start = count = 0
    for node in range(len(is_interval)):
        degree, inner = measure_node(entries, start)
        top -= inner
        sort_children(entries, start, degree, top, space, len(order))
        listed = cost = 0
        for below in range(top, top + inner):
            listed |= stacked[below]
        if is_interval[node]:
            for child in range(degree):
                count += 1
                lists.items[count] = children[child] & RUN | SOLID | _SAME_INTERVAL * (child > 0)
                lists.following[count] = count + 1
            lists.following[count], stacked[top] = count - degree + 1, count
        elif listed:
            below = top
            for index in range(start, start + degree):
                is_inner = entries[index] & LEAF == 0
                pointer(lists.by_branch)[entry_branch(entries[index])] = stacked[below] * is_inner
                below += is_inner
            cost, count, stacked[top] = _join_lists(space, lists, degree, count)
        else:
            cost, pointer(space.ends)[top] = fold(children, degree)
            stacked[top] = 0
        total, top, start = total + cost, top + 1, start + degree
    return total, _write_column(lists, stacked[0])


@helper
def _join_lists(space: Space, lists: Lists, degree: int, count: int) -> tuple[int, int, int]:
    """One list of the sorted children. Returns the cost folded, the items so far, and the list."""
    children, fixed = pointer(space.children), pointer(space.unsorted)
    following, by_branch = pointer(lists.following), pointer(lists.by_branch)
    total = joined = child = 0  # item 0 points to the first until the ring is closed
    while child < degree:
        edges, solid = 0, SOLID
        while child < degree and not by_branch[branch_of(children[child])]:
            fixed[edges], solid = children[child], solid & children[child]
            edges, child = edges + 1, child + 1
        if edges:
            cost, ends = fold(fixed, edges)
            total, count = total + cost, count + 1
            lists.items[count] = ends | (0 if cost % packing.CARRY else solid)
            own = following[count] = count
        else:
            own, child = by_branch[branch_of(children[child])], child + 1
        following[joined], joined = following[own], own
    following[joined] = following[0]
    return total, count, joined


@helper
def _write_column(lists: Lists, last: int) -> int:
    item, count = last, 0
    while count == 0 or item != last:
        item = lists.following[item]
        edge = lists.items[item]
        lists.column[count] = _repacked(edge & RUN) | (0 if edge & _SAME_INTERVAL else OPENS)
        lists.column[count + 1] = _repacked(packing.tail_of(edge)) | OPENS | _COUNTED
        count += 1 if edge & SOLID else 2
    return count


@helper
def _repacked(run: int) -> int:
    return (run & packing.LENGTH) << SIZE_SHIFT | run >> 8


@lean_kernel
def _cost_between(column: Int64s) -> int:
    total = open_run = 0
    for index in range(len(column)):
        run = (column[index] & SYMBOL) << 8 | column[index] >> SIZE_SHIFT
        if index and not column[index] & _COUNTED:
            total += packing.link(open_run, run)
            run = packing.run_after(open_run, run | run << packing.TAIL_SHIFT | SOLID)
        open_run = run
    return total


class BestRecordsScorer(Scorer):
    """Gives each ordering the record order that has the fewest runs under it."""

    can_slide = False
    visits_a_call = 2000

    def __init__(self, texts: Sequence[Source], forest: Forest) -> None:
        super().__init__(texts, forest)
        assert forest.sap_intervals is not None
        self._is_interval, self._has_intervals = forest.sap_intervals, forest.sap_intervals.any()
        self._spare: list[tuple[Space, Lists]] = []

    def costs(self, orders: Bytes) -> Int64s:
        if not self._has_intervals:
            return super().costs(orders)
        try:
            room = self._spare.pop()
        except IndexError:
            room = Space.of(self.forest.stack_height), Lists.of(self.forest)
        tree, is_interval = self.forest.entries, self._is_interval
        costs = [score_with_best_records(tree, is_interval, order, *room) for order in orders]
        self._spare.append(room)
        return np.array(costs, np.int64)

    def score_each(self, order: Ordering) -> list[Stats]:
        return [self.score(order)]

    def _slide_costs(self, order: bytes, source: int) -> Int64s:
        return self.costs(every_place(order, source))

    def estimator(self) -> Scorer:
        """A scorer that can slide, for which an SAP interval joins others and nothing else."""
        entries = self.forest.entries.copy()
        inside = self._is_interval.repeat(np.diff(self.forest.first_entries()))
        entries[inside] = entries[inside] & ~(SYMBOL << 8) | MARKER_CODE << 8
        return Scorer(self.texts, replace(self.forest, entries=entries))
