"""The inner loop of annealing one ordering: a heat-bath step for each symbol in turn."""

import math
from typing import NamedTuple

from bwt_tui.base.arrays import Bytes, Floats, Int64s
from bwt_tui.base.jit.compiling import lean_kernel, pointer
from bwt_tui.optimize.scoring import heat_bath
from bwt_tui.optimize.scoring.moves import State, rearrange, try_move
from bwt_tui.optimize.scoring.slide import slide
from bwt_tui.optimize.scoring.slide_runs import slide_runs
from bwt_tui.repeat_tree.packing import smaller, value_of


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
    bath: heat_bath.Bath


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
        symbol, source, temperature = pointer(batch.symbols)[used], 0, heat_bath.COLDEST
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
            temperature = heat_bath.temperature_for(batch.bath, places, batch.heat)
            target = heat_bath.draw_place(batch.bath, places, temperature, to_draw)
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
            if heat_bath.is_accepted(loss, temperature, to_accept):
                break
            source, target = target, source
        if value_of(cost[0], weight) < value_of(best_cost, weight):
            improvements, best_cost = improvements + 1, cost[0]
            for place in range(places):
                pointer(best)[place] = order[place]
    pointer(batch.bell)[0] = 1
    return Outcome(used, evaluations, improvements, best_cost, value_sum / (used + (used == 0)))
