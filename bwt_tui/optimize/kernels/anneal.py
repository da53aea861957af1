"""The inner loop of annealing."""

import math

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.optimize.kernels.moves import COST, COSTS, MOVED, VISITS, State, rearrange, write_moved
from bwt_tui.optimize.kernels.packing import smaller, value_of
from bwt_tui.optimize.kernels.slide import slide
from bwt_tui.optimize.kernels.slide_runs import slide_runs

Floats = NDArray[np.float64]

# Places worse than the best by this many temperatures have no chance worth computing.
_HOPELESS = 10
_COLDEST = 0.05


@helper
def _deviation(costs: Int64s, places: int, weight: int) -> float:
    """The standard deviation of the places' values."""
    first, total, squares = value_of(costs[0], weight), 0.0, 0.0
    for place in range(places):
        offset = 1.0 * (value_of(costs[place], weight) - first)
        total, squares = total + offset, squares + offset * offset
    return math.sqrt(abs(places * squares - total * total)) / places


@helper
def draw_place(
    costs: Int64s, places: int, weight: int, heat: float, chance: float
) -> tuple[int, float]:
    """A place, with odds of exp(−value / temperature), and that temperature.

    It is `heat` times the values' deviation, so that common and rare symbols settle together.
    """
    temperature = _COLDEST + heat * _deviation(costs, places, weight)
    lowest = value_of(costs[0], weight)
    for place in range(places):
        lowest = smaller(lowest, value_of(costs[place], weight))
    # The first pass adds up the odds, and the second stops part of the way through them.
    total, target, chosen = 0.0, np.inf, 0
    for _ in range(2):
        for place in range(places):
            excess = value_of(costs[place], weight) - lowest
            if excess <= _HOPELESS * temperature and total <= target:
                total += np.exp(-excess / temperature)
                chosen = place
        total, target = 0.0, chance * total
    return chosen, temperature


@lean_kernel
def anneal_moves(
    state: State,
    symbols: Bytes,
    chances: Floats,
    heat: float,
    weight: int,
    exact: bool | None,
    limits: tuple[int, int, int],
    bell: Int64s,
    best: Bytes,
    best_cost: int,
) -> tuple[int, int, int, int, float]:
    """Slide each of the symbols, and move it to a place drawn by its cost.

    `chances` has two uniform numbers a symbol. Unless `exact`, the draw goes by runs alone; for
    None, numba does not even compile the other slide.

    The `limits` are the edges and the evaluations after which to stop, and the evaluations never
    to pass. The first call to end rings `bell`, which ends the others that share it. Returns the
    symbols used, the evaluations, how often and to what cost `best` was improved, and the mean
    value along the way.
    """
    order, totals, trial = pointer(state.order), pointer(state.totals), pointer(state.trial)
    costs, moved = row_pointer(state.work, COSTS), row_pointer(state.work, MOVED)
    visits, enough, allowed = limits
    stop, places = totals[VISITS] + visits, len(state.order)
    used = evaluations = improvements = value_sum = 0
    while used < len(symbols) and totals[VISITS] < stop and evaluations < enough:
        if used and pointer(bell)[0]:
            break
        moved[0], chance = pointer(symbols)[used], row_pointer(chances, used)
        used, temperature = used + 1, _COLDEST
        source = 0
        while order[source] != moved[0]:
            source += 1
        before = expected = value_of(totals[COST], weight)
        value_sum += before
        if evaluations + places - 1 <= allowed:
            evaluations += places - 1
            if exact is None or not exact:
                slide_runs(state, source, costs)
            else:
                slide(state, source, costs)
            target, temperature = draw_place(costs, places, weight, heat, chance[0])
            if target == source:
                continue
            expected = value_of(costs[target], weight)
        else:
            # Too few evaluations are left for a slide, so they go on single places.
            evaluations += 1
            target = (source + 1 + math.floor(chance[0] * (places - 1))) % places
        for _ in range(2):
            write_moved(order, places, source, target, trial)
            cost = rearrange(state, trial, moved, 1, True)
            # A loss that the draw did not foresee may still undo the move.
            loss = value_of(cost, weight) + smaller(-before, -expected)
            if loss <= 0 or chance[1] < np.exp(-loss / temperature):
                break
            source, target = target, source
        if value_of(totals[COST], weight) < value_of(best_cost, weight):
            improvements += 1
            best_cost = totals[COST]
            for index in range(places):
                pointer(best)[index] = order[index]
    pointer(bell)[0] = 1
    return used, evaluations, improvements, best_cost, value_sum / (used + (used == 0))
