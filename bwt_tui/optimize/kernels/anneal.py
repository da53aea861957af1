"""The inner loop of annealing."""

import numpy as np
from numpy.typing import NDArray

from bwt_tui._arrays import Bytes, Int64s
from bwt_tui._jit import kernel
from bwt_tui.optimize.kernels.helper import helper
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, move_block, rearrange
from bwt_tui.optimize.kernels.sweep import sweep
from bwt_tui.optimize.kernels.words import value_of

Floats = NDArray[np.float64]

# Places worse than the best by this many temperatures have no chance worth computing.
_HOPELESS = 16


@helper
def _draw_place(
    costs: Int64s,
    places: int,
    staying: int,
    weight: int,
    temperature: float,
    chance: float,
    odds: Floats,
) -> int:
    """A place with probability exp(−value/temperature), or `places` for the value `staying`."""
    lowest = staying
    for place in range(places):
        lowest = min(lowest, value_of(costs[place], weight))
    total = 0.0
    for place in range(places + 1):
        excess = (value_of(costs[place], weight) if place < places else staying) - lowest
        if excess <= _HOPELESS * temperature:
            total += np.exp(-excess / temperature)
        odds[place] = total
    place = 0
    while place < places and odds[place] <= chance * total:
        place += 1
    return place


@kernel
def anneal_moves(
    state: State,
    blocks: Int64s,
    chances: Floats,
    temperature: float,
    exact: bool,
    weight: int,
    visits: int,
    enough: int,
    allowed: int,
    best: Bytes,
    best_cost: int,
    costs: Int64s,
    odds: Floats,
    trial: Bytes,
) -> tuple[int, int, int, int]:
    """Sweep each block, a row of (symbol, size, flip), and move it to a place drawn by its cost.

    Stops after about `visits` edges or `enough` evaluations, and never passes `allowed`. Returns
    the blocks used, the evaluations, and how often and to what cost `best` was improved.
    """
    order, totals = state.order, state.totals
    stop = totals[VISITS] + visits
    used = evaluations = improvements = 0
    while used < len(blocks) and totals[VISITS] < stop and evaluations < enough:
        symbol, size, flip = blocks[used, 0], abs(blocks[used, 1]), blocks[used, 2] != 0
        start = 0
        while order[start] != symbol:
            start += 1
        # A negative size reaches back from the symbol.
        start = max(0, min(start + (blocks[used, 1] < 0) * (1 - size), len(order) - size))
        places = len(order) - size + 1
        block, chance = order[start : start + size], chances[used]
        used += 1
        if evaluations + places - (not flip) <= allowed:
            evaluations += places - (not flip)
            sweep(state, start, size, flip, exact, costs)
            staying = value_of(totals[COST], weight) if flip else 1 << 62
            place = _draw_place(costs, places, staying, weight, temperature, chance, odds)
            move = place < places and (flip or place != start)
            if move:
                move_block(order, start, size, flip, place, trial)
        else:
            # Too few evaluations are left for a sweep, so they go on single places.
            evaluations += 1
            place = (start + 1 + int(chance * (places - 1))) % places
            move_block(order, start, size, flip, place, trial)
            cost = rearrange(state, trial, block, np.bool_(False))
            move = value_of(cost, weight) < value_of(totals[COST], weight)
        if move:
            cost = rearrange(state, trial, block, move)
            if value_of(cost, weight) < value_of(best_cost, weight):
                improvements += 1
                best_cost = cost
                for index in range(len(order)):
                    best[index] = order[index]
    return used, evaluations, improvements, best_cost
