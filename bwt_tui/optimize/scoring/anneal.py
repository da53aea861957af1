"""The inner loop of annealing one ordering: a heat-bath step for each symbol in turn.

Given the cost of every place, the step draws one with odds exp(−cost / T).
"""

import math
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Floats, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.optimize.scoring.moves import State, rearrange, try_move
from bwt_tui.optimize.scoring.slide import slide
from bwt_tui.optimize.scoring.slide_runs import slide_runs
from bwt_tui.repeat_tree.packing import smaller, value_of

COLDEST = 0.05
# Places worse than the best by this many temperatures have no chance worth computing.
_HOPELESS = 10


class Bath(NamedTuple):
    """An item for each place."""

    costs: Floats
    odds: Floats
    """Room for their running sums."""

    @classmethod
    def empty(cls) -> "Bath":
        return cls(np.zeros(256), np.zeros(256))


class Batch(NamedTuple):
    """The work of one call. It stops at the first limit that it meets."""

    symbols: Bytes
    chances: Floats
    """Two uniform numbers a symbol: to draw its place, and to accept the move."""
    heat: float
    carry_weight: int
    visits: int
    enough_evaluations: int
    most_evaluations: int
    bell: Int64s
    """One item. The first call to end sets it, which ends the others that share it."""
    costs: Int64s
    """Room for a slide."""
    bath: Bath


class Outcome(NamedTuple):
    symbols: int
    evaluations: int
    improvements: int
    best_cost: int
    mean_value: float


@lean_kernel
def anneal(state: State, batch: Batch, exact: bool | None, best: Bytes, best_cost: int) -> Outcome:
    """Any ordering that beats `best_cost` is copied to `best`.

    Unless `exact`, draws go by runs alone; for None, numba does not even compile the other slide.
    """
    order, cost, clock = pointer(state.order), pointer(state.cost), pointer(state.visits)
    costs, weight, places = pointer(batch.costs), batch.carry_weight, len(state.order)
    stop, used, evaluations, improvements, value_sum = clock[0] + batch.visits, 0, 0, 0, 0
    while used < len(batch.symbols) and clock[0] < stop and evaluations < batch.enough_evaluations:
        if used and pointer(batch.bell)[0]:
            break
        symbol, source, temperature = pointer(batch.symbols)[used], 0, COLDEST
        to_draw, to_accept, used = batch.chances[used, 0], batch.chances[used, 1], used + 1
        while order[source] != symbol:
            source += 1
        before = expected = value_of(cost[0], weight)
        value_sum += before
        if evaluations + places - 1 <= batch.most_evaluations:
            evaluations += places - 1
            if exact is None or not exact:
                slide_runs(state, source, costs)
            else:
                slide(state, source, costs)
            for place in range(places):
                pointer(batch.bath.costs)[place] = value_of(costs[place], weight)
            temperature = temperature_for(batch.bath, places, batch.heat)
            target = draw_place(batch.bath, places, temperature, to_draw)
            if target == source:
                continue
            expected = value_of(costs[target], weight)
        else:
            # Too few evaluations are left for a slide, so they go on single places.
            evaluations += 1
            target = (source + 1 + math.floor(to_draw * (places - 1))) % places
        # Make the move, and perhaps undo it. Two calls would compile `rearrange` twice.
        for _ in range(2):
            try_move(state, source, target)
            value = value_of(rearrange(state, symbol, symbol, True), weight)
            loss = smaller(value - before, value - expected)
            if is_accepted(loss, temperature, to_accept):
                break
            source, target = target, source
        if value_of(cost[0], weight) < value_of(best_cost, weight):
            improvements, best_cost = improvements + 1, cost[0]
            for place in range(places):
                pointer(best)[place] = order[place]
    pointer(batch.bell)[0] = 1
    return Outcome(used, evaluations, improvements, best_cost, value_sum / (used + (used == 0)))


@helper
def temperature_for(bath: Bath, places: int, heat: float) -> float:
    """`heat` times the costs' standard deviation, so common and rare symbols settle together."""
    costs, total, squares = bath.costs, 0.0, 0.0
    for place in range(places):
        offset = costs[place] - costs[0]
        total, squares = total + offset, squares + offset * offset
    return COLDEST + heat * (math.sqrt(abs(places * squares - total * total)) / places)


@helper
def draw_place(bath: Bath, places: int, temperature: float, chance: float) -> int:
    """`chance` is uniform in [0, 1)."""
    costs, odds, total = bath.costs, bath.odds, 0.0
    lowest = costs[0]
    for place in range(places):
        lowest = costs[place] if costs[place] < lowest else lowest
    for place in range(places):
        if costs[place] - lowest <= _HOPELESS * temperature:
            total += math.exp((lowest - costs[place]) / temperature)
        odds[place] = total
    drawn = 0
    while drawn < places - 1 and odds[drawn] <= chance * total:
        drawn += 1
    return drawn


@helper
def is_accepted(loss: float, temperature: float, chance: float) -> bool:
    """The Metropolis rule, for a move that turns out to cost more than its draw foresaw."""
    return loss <= 0 or (temperature > 0 and chance < math.exp(-loss / temperature))
