"""The inner loop of annealing."""

import numpy as np
from numpy.typing import NDArray

from bwt_tui._arrays import Bytes, Int64s
from bwt_tui.optimize.kernels.compiling import helper, lean_kernel, variable
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, move_block, rearrange
from bwt_tui.optimize.kernels.sweep import sweep
from bwt_tui.optimize.kernels.sweep_runs import sweep_runs
from bwt_tui.optimize.kernels.words import value_of

Floats = NDArray[np.float64]

# Places worse than the best by this many temperatures have no chance worth computing.
_HOPELESS = 10


@helper
def _draw_place(costs: Int64s, places: int, weight: int, temperature: float, chance: float) -> int:
    """A place, with odds of exp(−value / temperature)."""
    lowest = value_of(costs[0], weight)
    for place in range(places):
        lowest = min(lowest, value_of(costs[place], weight))
    # The first pass adds up the odds, and the second stops part of the way through them.
    total, target, chosen = 0.0, np.inf, 0
    for _ in range(2):
        for place in range(places):
            excess = value_of(costs[place], weight) - lowest
            if excess <= _HOPELESS * temperature and total <= target:
                total += np.exp(-excess / temperature)
                chosen = place
        total, target = 0.0, chance * total
    return chosen


@lean_kernel
def anneal_moves(
    state: State,
    blocks: Int64s,
    chances: Floats,
    temperature: float,
    weight: int,
    exact: bool | None,
    limits: tuple[int, int, int],
    best: Bytes,
    best_cost: int,
) -> tuple[int, int, int, int, float]:
    """Sweep each block, a row of (symbol, size, flip), and move it to a place drawn by its cost.

    `chances` has two uniform numbers a block. If `exact` is None the draw goes by runs alone, and
    numba does not compile the other sweep. The `limits` are the edges and the evaluations after
    which to stop, and the evaluations never to pass. Returns the blocks used, the evaluations,
    how often and to what cost `best` was improved, and the mean value along the way.
    """
    order, totals, trial, costs = state.order, state.totals, state.trial, state.costs
    visits, enough, allowed = limits
    stop = totals[VISITS] + visits
    used = evaluations = improvements = value_sum = 0
    while used < len(blocks) and totals[VISITS] < stop and evaluations < enough:
        symbol, size, flip = blocks[used, 0], abs(blocks[used, 1]), blocks[used, 2] != 0
        start = 0
        while order[start] != symbol:
            start += 1
        # A negative size reaches back from the symbol.
        start = max(0, min(start + (blocks[used, 1] < 0) * (1 - size), len(order) - size))
        places = len(order) - size + 1
        chance, second_chance = chances[used, 0], chances[used, 1]
        used += 1
        before = expected = value_of(totals[COST], weight)
        value_sum += before
        if evaluations + places - (not flip) <= allowed:
            evaluations += places - (not flip)
            if exact is None:
                sweep_runs(state, start, size, flip, costs)
            else:
                sweep(state, start, size, flip, costs)
            costs[places] = totals[COST]
            place = _draw_place(costs, places + flip, weight, temperature, chance)
            if place == places or (place == start and not flip):
                continue
            expected = value_of(costs[place], weight)
        else:
            # Too few evaluations are left for a sweep, so they go on single places.
            evaluations += 1
            place = (start + 1 + int(chance * (places - 1))) % places
        for _ in range(2):
            move_block(order, start, size, flip, place, trial)
            cost = rearrange(state, trial, trial[place : place + size], variable(True))
            # A loss that the draw did not foresee may still undo the move.
            loss = value_of(cost, weight) - max(before, expected)
            if loss <= 0 or second_chance < np.exp(-loss / temperature):
                break
            start, place = place, start
        if value_of(totals[COST], weight) < value_of(best_cost, weight):
            improvements += 1
            best_cost = totals[COST]
            for index in range(len(order)):
                best[index] = order[index]
    return used, evaluations, improvements, best_cost, value_sum / (used + (used == 0))
