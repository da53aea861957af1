"""The inner loops of local and exhaustive search."""

from bwt_tui.base.arrays import Bools, Bytes, Int64s
from bwt_tui.base.compiling import lean_kernel, variable
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, rearrange, write_moved
from bwt_tui.optimize.kernels.packing import value_of
from bwt_tui.optimize.kernels.slide import slide

SWAP, INSERT = range(2)


@lean_kernel
def take_first_gain(
    state: State,
    moves: Int64s,
    weight: int,
    visits: int,
    insertions: Int64s,
    slid: Bools,
    moved: Bytes,
) -> tuple[int, bool]:
    """Try moves, rows of (kind, place, place), and make the first that is strictly better.

    Stops after about `visits` edges. Returns the number tried, and whether the last was made.
    `insertions[place]` keeps the slide of each place that is marked in `slid`.
    `moved` is room for two symbols.
    """
    order, totals, trial = state.order, state.totals, state.trial
    stop, to_beat = totals[VISITS] + visits, value_of(totals[COST], weight)
    no, yes = variable(False), variable(True)
    for tried in range(len(moves)):
        kind, source, target = moves[tried, 0], moves[tried, 1], moves[tried, 2]
        moved[0] = order[source]
        if kind == SWAP:
            moved[1] = order[target]
            write_moved(order, source, source, trial)
            trial[source], trial[target] = moved[1], moved[0]
            cost = rearrange(state, trial, moved, no)
        else:
            if not slid[source]:
                slide(state, source, insertions[source])
                slid[source] = True
            moved[1] = moved[0]
            write_moved(order, source, target, trial)
            cost = insertions[source, target]
        if value_of(cost, weight) < to_beat:
            rearrange(state, trial, moved, yes)
            return tried + 1, True
        if totals[VISITS] >= stop:
            return tried + 1, False
    return len(moves), False


@lean_kernel
def slide_first_symbol(state: State, orders: Bytes, movers: Bytes, costs: Int64s) -> None:
    """Go to each ordering in turn by moving one symbol, and score every place of its first."""
    for number in range(len(orders)):
        rearrange(state, orders[number], movers[number : number + 1], variable(True))
        slide(state, variable(0), costs[number])
