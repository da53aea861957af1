"""Kernels that choose the moves. Their unit of cost is one run."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int16s, Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel
from bwt_tui.optimize.contexts.moves import (
    AFTER,
    BEFORE,
    FIRST,
    LAST,
    NONE,
    PARENT,
    SLOT,
    Tree,
    added_runs,
    arrange_group,
    beside,
    move_slot,
    outermost,
)

Floats = NDArray[np.float64]

# Every order of a group is tried if it has this few slots, and that takes no more visits than this.
_MOST_SOLVED = 6
_MOST_SOLVING_VISITS = 10_000_000
_TIE = 1e-9
# A place this many temperatures above the best is never drawn.
_OUT_OF_REACH = 12

# The fields of a thread's counters.
CURSOR, SLIDES, EVALUATIONS, GAINS = range(4)


class Prices(NamedTuple):
    """What a group's order costs in the table, and how hot the group runs."""

    bits: Floats
    """By a context's followers, and then by its segments."""
    followers: Int16s
    copies: Int16s
    """The texts whose tables hold the group."""
    warmth: NDArray[np.float32]


def _plain_changes(count: int) -> list[int]:
    """The places at which to exchange neighbours so as to pass through every order once."""
    if count < 2:
        return []
    across, swaps = list(range(count - 1)), []
    for number, inner in enumerate([*_plain_changes(count - 1), None]):
        swaps += across if number % 2 else across[::-1]
        swaps += [] if inner is None else [inner + 1 - number % 2]
    return swaps


def _exchange_table() -> Int16s:
    table = np.full((_MOST_SOLVED + 1, math.factorial(_MOST_SOLVED)), NONE, np.int16)
    for count, row in enumerate(table):
        row[: math.factorial(count) - 1] = _plain_changes(count)
    return table


EXCHANGES = _exchange_table()
_ORDERS = np.array([math.factorial(count) for count in range(_MOST_SOLVED + 1)])


@helper
def _segments(standing: Int16s, first: int, size: int) -> int:
    count = 1
    for place in range(first + 1, first + size):
        count += standing[place] != standing[place - 1] + 1
    return count


@helper
def _add_run_costs(tree: Tree, slot: int, costs: Floats) -> int:
    """Add to each place what it costs over the one before, and return the edges visited."""
    links, ends, places = tree.links, tree.ends, tree.places
    source, visits = places[slot], 0
    for index in range(tree.edge_starts[slot], tree.edge_starts[slot + 1]):
        edge = tree.slot_edges[index]
        first, last, parent = ends[edge, FIRST], ends[edge, LAST], links[edge, PARENT]
        before = beside(links, ends, parent, BEFORE)
        sibling, place, cost = outermost(links, edge, BEFORE), 0, 0
        while sibling != NONE:
            if sibling != edge:
                if links[sibling, SLOT] != NONE:
                    here = added_runs(before, first, last, ends[sibling, FIRST])
                    costs[place] += here - cost
                    place, cost = places[links[sibling, SLOT]], here
                    place += place < source
                before = ends[sibling, LAST]
            sibling, visits = links[sibling, AFTER], visits + 1
        after = beside(links, ends, parent, AFTER)
        costs[place] += added_runs(before, first, last, after) - cost
        visits += 4
    return visits


@helper
def _add_table_costs(
    standing: Int16s, first: int, size: int, source: int, bits: Floats, price: float, costs: Floats
) -> None:
    own, segments = standing[first + source], _segments(standing, first, size)
    unchanged = 0
    for turn in range(size + 1):
        place = turn - 1 if turn else source
        left = standing[first + place - (place <= source)] if place else -2
        right = standing[first + place + (place >= source)] if place < size - 1 else -2
        joins = int(own == left + 1) + int(right == own + 1) - int(right == left + 1)
        if turn:
            costs[place] += price * bits[segments + unchanged - joins]
        else:
            unchanged = joins


@helper
def _draw(costs: Floats, size: int, source: int, heat: float, chance: float) -> int:
    """A place, the cheaper the likelier. Without heat it is the best, or `source` in a tie."""
    best = source
    for place in range(size):
        best = place if costs[place] < costs[best] - _TIE else best
    if heat == 0:
        return best
    total = 0.0
    for place in range(size):
        excess = (costs[place] - costs[best]) / heat
        total += math.exp(-excess) if excess < _OUT_OF_REACH else 0.0
        costs[size + place] = total
    place = 0
    while place < size - 1 and costs[size + place] <= chance * total:
        place += 1
    return place


@helper
def _solve(tree: Tree, group: int, bits: Floats, price: float, space: Int16s) -> tuple[int, int]:
    """Try every order of a small group, or the base order of another, by really moving.

    Gives the orders scored, and 1 if one of them was better.
    """
    first, size = tree.slot_starts[group], tree.slot_starts[group + 1] - tree.slot_starts[group]
    edges = tree.edge_starts[first + size] - tree.edge_starts[first]
    best, base = space[:size], space[size : 2 * size]
    for place in range(size):
        best[place], base[place] = tree.standing[first + place], place
    is_small = size <= _MOST_SOLVED and _ORDERS[size] * edges <= _MOST_SOLVING_VISITS
    trials = _ORDERS[size] - 1 if is_small else 1
    least, change, gained = price * bits[_segments(tree.standing, first, size)], 0, 0
    for trial in range(trials):
        if is_small:
            place = int(EXCHANGES[size, trial])
            change += move_slot(tree, group, first + tree.standing[first + place], place + 1)
        else:
            change += arrange_group(tree, group, base)
        cost = change + price * bits[_segments(tree.standing, first, size)]
        if cost < least - _TIE:
            least, gained = cost, 1
            for place in range(size):
                best[place] = tree.standing[first + place]
    arrange_group(tree, group, best)
    return trials, gained


@lean_kernel
def slide_slots(
    tree: Tree,
    prices: Prices,
    groups: Int32s,
    share: tuple[int, int],
    temperature: float,
    bit_price: float,
    limits: tuple[int, int],
    chances: Floats,
    costs: Floats,
    orders: Int16s,
    counters: Int64s,
) -> None:
    """Take a thread's `share` of the slots in turn, and give each a place drawn by its cost.

    `groups` has each slot's group, `limits` the most evaluations and visits, and `chances` a row
    for each slide. At a temperature of 0 only gains are taken, and each group is then solved.
    """
    most_evaluations, most_visits = limits
    visits = evaluations = 0
    for turn in range(len(chances)):
        slot = counters[CURSOR]
        group = int(groups[slot])
        first = tree.slot_starts[group]
        size, source = tree.slot_starts[group + 1] - first, int(tree.places[slot])
        if visits >= most_visits or evaluations + size - 1 > most_evaluations:
            break
        counters[CURSOR] = slot + 1 if slot + 1 < share[1] else share[0]
        counters[SLIDES] += 1
        # The last slot of two would only undo the first.
        is_last = slot == first + size - 1
        if is_last and size <= 2 and temperature:
            continue
        for place in range(size):
            costs[place] = 0
        visits += size + _add_run_costs(tree, slot, costs)
        for place in range(1, size):
            costs[place] += costs[place - 1]
        bits, price = prices.bits[prices.followers[group]], bit_price * prices.copies[group]
        runs_here, heat = costs[source], temperature * prices.warmth[group]
        for place in range(size):
            costs[2 * size + place] = costs[place] - runs_here
        _add_table_costs(tree.standing, first, size, source, bits, price, costs)
        target = _draw(costs, size, source, heat, chances[turn, 0])
        if target != source:
            # Nodes of one group may touch each other, which the costs above leave out.
            surprise = move_slot(tree, group, slot, target) - costs[2 * size + target]
            if surprise > 0 and (heat == 0 or chances[turn, 1] > math.exp(-surprise / heat)):
                move_slot(tree, group, slot, source)
            else:
                counters[GAINS] += costs[target] + surprise < costs[source] - _TIE
        evaluations += size - 1
        if heat == 0 and is_last and evaluations + _ORDERS[-1] <= most_evaluations:
            trials, gained = _solve(tree, group, bits, price, orders)
            evaluations, counters[GAINS] = evaluations + trials, counters[GAINS] + gained
            visits += trials * 4 * (tree.edge_starts[slot + 1] - tree.edge_starts[first]) // size
    counters[EVALUATIONS] += evaluations
