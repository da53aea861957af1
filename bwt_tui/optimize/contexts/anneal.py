"""The inner loop of annealing a context ordering. Its unit of cost is one run.

The nodes of one context are a **group**, and each symbol that they branch on is one of its
**slots**. A step costs every place of one slot in its group's order: the runs that its edges would
add there, and the bits that the table would spend on that order. A heat-bath draw then picks the
place. The table stores an order as **segments**, stretches of the base order, so its cost follows
from their number.

The tree is the repeat tree, whose edges link to their siblings and know the first and last symbol
of their rows in L. A group's slots are numbered in base order. `tree.places` gives each slot's
place in the group's present order, and `tree.standing` the slot in each place. Work is counted in
**visits** to edges, and not in time, so that a seed repeats a run.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Floats, Int16s
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.optimize.contexts import moves
from bwt_tui.optimize.contexts.moves import AFTER, BEFORE, FIRST, LAST, NONE, PARENT, SLOT, Tree
from bwt_tui.optimize.scoring.anneal import Bath, draw_place, is_accepted
from bwt_tui.optimize.scoring.plain_changes import plain_changes

# Every order of a group is tried if it has this few slots, and that takes no more visits than this.
_MOST_SOLVED, _MOST_SOLVING_VISITS = 6, 10_000_000
_ORDERS = np.array([math.factorial(size) for size in range(_MOST_SOLVED + 1)])
# For each size, the places at which neighbours are exchanged to pass through every order.
_EXCHANGES = np.zeros((len(_ORDERS), _ORDERS[-1]), np.int64)
for _size, _count in enumerate(_ORDERS[2:], 2):
    _changes = np.diff(plain_changes(_size, np.arange(_count)), axis=0) != 0
    _EXCHANGES[_size, : _count - 1] = _changes.argmax(axis=1)
_VISITS_A_MOVE = 4
_TIE = 1e-9


class Prices(NamedTuple):
    """What a group's order costs in the table, and how hot the group runs."""

    bits: Floats
    """By how many symbols follow a context in the text, and then by its segments."""
    followers: Int16s
    copies: Int16s
    """The texts whose tables hold the group."""
    warmth: NDArray[np.float32]


class Batch(NamedTuple):
    """The work of one call. It stops at the first limit that it meets."""

    slots: NDArray[np.int64]
    chances: Floats
    """Two uniform numbers a slot: to draw its place, and to accept the move."""
    temperature: float
    """At 0 only gains are taken, and a group is solved once its last slot has had its step."""
    bit_price: float
    evaluations: int
    visits: int


class Room(NamedTuple):
    """An item for each place of a group."""

    runs: Floats
    bath: Bath
    best_order: Int16s
    base_order: Int16s

    @classmethod
    def empty(cls) -> "Room":
        return cls(np.empty(256), Bath.empty(), *np.tile(np.arange(256, dtype=np.int16), (2, 1)))


@lean_kernel
def slide_slots(tree: Tree, prices: Prices, batch: Batch, room: Room) -> tuple[int, int, int]:
    """Returns the slots taken, the evaluations, and the moves that lowered the cost."""
    costs, visits, evaluations, gains = room.bath.costs, 0, 0, 0
    for taken in range(len(batch.slots)):
        slot = batch.slots[taken]
        group, source = int(tree.groups[slot]), int(tree.places[slot])
        first, stop = int(tree.slot_starts[group]), int(tree.slot_starts[group + 1])
        size, standing = stop - first, tree.standing[first:stop]
        if visits >= batch.visits or evaluations + size - 1 > batch.evaluations:
            return taken, evaluations, gains
        if slot == stop - 1 and size <= 2 and batch.temperature:
            continue  # the last slot of two would only undo the first
        visits += _cost_runs(tree, slot, size, room.runs)
        evaluations += size - 1
        bits, price = prices.bits[prices.followers[group]], batch.bit_price * prices.copies[group]
        segments, target = _segments(standing) + _joins(standing, source, source), source
        for place in range(size):
            table_cost = price * bits[segments - _joins(standing, source, place)]
            costs[place] = room.runs[place] + table_cost
        temperature = batch.temperature * prices.warmth[group]
        if temperature:
            target = draw_place(room.bath, size, temperature, batch.chances[taken, 0])
        else:
            for place in range(size):
                target = place if costs[place] < costs[target] - _TIE else target
        if target != source:
            # Nodes of one group may touch each other, which the costs above leave out.
            surprise = moves.move_slot(tree, slot, target) - (room.runs[target] - room.runs[source])
            if is_accepted(surprise, temperature, batch.chances[taken, 1]):
                gains += costs[target] + surprise < costs[source] - _TIE
            else:
                moves.move_slot(tree, slot, source)
        if not temperature and slot == stop - 1 and evaluations + _ORDERS[-1] <= batch.evaluations:
            edges = int(tree.edge_starts[stop] - tree.edge_starts[first])
            trials, gained = _solve(tree, group, edges, bits, price, room)
            evaluations, gains = evaluations + trials, gains + gained
            visits += trials * _VISITS_A_MOVE * edges // size
    return len(batch.slots), evaluations, gains


@helper
def _cost_runs(tree: Tree, slot: int, size: int, runs: Floats) -> int:
    """The runs that a slot's edges would add at each place. Returns the edges visited."""
    links, ends, source, visits = tree.links, tree.ends, tree.places[slot], size
    for place in range(size):
        runs[place] = 0  # until the end, what a place costs over the one before
    for index in range(tree.edge_starts[slot], tree.edge_starts[slot + 1]):
        edge = tree.slot_edges[index]
        first, last, parent = ends[edge, FIRST], ends[edge, LAST], links[edge, PARENT]
        before = moves.beside(links, ends, parent, BEFORE)
        sibling, place, cost = moves.outermost(links, edge, BEFORE), 0, 0
        while sibling != NONE:
            if sibling != edge:
                if links[sibling, SLOT] != NONE:
                    here = moves.added_runs(before, first, last, ends[sibling, FIRST])
                    runs[place] += here - cost
                    place, cost = tree.places[links[sibling, SLOT]], here
                    place += place < source  # the first place that lies after this sibling
                before = ends[sibling, LAST]
            sibling, visits = links[sibling, AFTER], visits + 1
        after = moves.beside(links, ends, parent, AFTER)
        runs[place] += moves.added_runs(before, first, last, after) - cost
        visits += _VISITS_A_MOVE
    for place in range(1, size):
        runs[place] += runs[place - 1]
    return visits


@helper
def _segments(standing: Int16s) -> int:
    count = 1
    for place in range(1, len(standing)):
        count += standing[place] != standing[place - 1] + 1
    return count


@helper
def _joins(standing: Int16s, source: int, target: int) -> int:
    """The neighbours in base order that the slot at `source` brings together by standing there."""
    left = standing[target - (target <= source)] if target else -2
    right = standing[target + (target >= source)] if target < len(standing) - 1 else -2
    own = standing[source]
    return int(own == left + 1) + int(right == own + 1) - int(right == left + 1)


@helper
def _solve(
    tree: Tree, group: int, edges: int, bits: Floats, price: float, room: Room
) -> tuple[int, bool]:
    """Try every order of a small group, or the base order of another, by really moving.

    Returns the orders scored, and whether one of them was better.
    """
    first = tree.slot_starts[group]
    standing = tree.standing[first : tree.slot_starts[group + 1]]
    size, least, runs, gained = len(standing), price * bits[_segments(standing)], 0, False
    for place in range(size):
        room.best_order[place] = standing[place]
    is_small = size <= _MOST_SOLVED and _ORDERS[size] * edges <= _MOST_SOLVING_VISITS
    trials = _ORDERS[size] - 1 if is_small else 1
    for trial in range(trials):
        if is_small:
            place = _EXCHANGES[size, trial]
            runs += moves.move_slot(tree, first + standing[place], place + 1)
        else:
            runs += moves.arrange_group(tree, group, room.base_order)
        cost = runs + price * bits[_segments(standing)]
        if cost < least - _TIE:
            least, gained = cost, True
            for place in range(size):
                room.best_order[place] = standing[place]
    moves.arrange_group(tree, group, room.best_order)
    return trials, gained
