"""The inner loops of local and exhaustive search."""

import numpy as np

from bwt_tui._arrays import Bools, Bytes, Int64s
from bwt_tui._jit import kernel
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, move_block, rearrange
from bwt_tui.optimize.kernels.sweep import sweep
from bwt_tui.optimize.kernels.words import value_of

SWAP, INSERT = range(2)


@kernel
def take_first_gain(
    state: State, moves: Int64s, weight: int, visits: int, insertions: Int64s, swept: Bools
) -> tuple[int, bool]:
    """Try moves, rows of (kind, place, place), and make the first that is strictly better.

    Stops after about `visits` edges. Returns the number tried, and whether the last was made.
    `insertions[place]` keeps the sweep of each place that is marked in `swept`.
    """
    order, totals = state.order, state.totals
    trial, moved = order.copy(), np.empty(2, np.uint8)
    stop, to_beat = totals[VISITS] + visits, value_of(totals[COST], weight)
    # Literal arguments would make numba compile the callees a second time.
    one, no, yes = np.int64(1), np.bool_(False), np.bool_(True)
    for tried in range(len(moves)):
        kind, source, target = moves[tried, 0], moves[tried, 1], moves[tried, 2]
        moved[0] = order[source]
        if kind == SWAP:
            moved[1] = order[target]
            move_block(order, source, one, no, source, trial)
            trial[source], trial[target] = moved[1], moved[0]
            cost = rearrange(state, trial, moved, no)
        else:
            if not swept[source]:
                sweep(state, source, one, no, yes, insertions[source])
                swept[source] = True
            moved[1] = moved[0]
            move_block(order, source, one, no, target, trial)
            cost = insertions[source, target]
        if value_of(cost, weight) < to_beat:
            rearrange(state, trial, moved, yes)
            return tried + 1, True
        if totals[VISITS] >= stop:
            return tried + 1, False
    return len(moves), False


@kernel
def sweep_first_symbol(state: State, orders: Bytes, movers: Bytes, costs: Int64s) -> None:
    """Go to each ordering in turn by moving one symbol, and score every place of its first."""
    front, one, no, yes = np.int64(0), np.int64(1), np.bool_(False), np.bool_(True)
    for number in range(len(orders)):
        rearrange(state, orders[number], movers[number : number + 1], yes)
        sweep(state, front, one, no, yes, costs[number])
