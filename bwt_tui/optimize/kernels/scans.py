"""The inner loops of local and exhaustive search."""

from bwt_tui.base.arrays import Bools, Bytes, Int64s
from bwt_tui.base.compiling import lean_kernel, pointer, row_pointer
from bwt_tui.optimize.kernels.moves import COST, MOVED, VISITS, State, rearrange, write_moved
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
) -> tuple[int, bool]:
    """Try moves, rows of (kind, place, place), and make the first that is strictly better.

    Stops after about `visits` edges. Returns the number tried, and whether the last was made.
    `insertions[place]` keeps the slide of each place that is marked in `slid`.
    """
    order, totals, trial = pointer(state.order), pointer(state.totals), pointer(state.trial)
    stop, to_beat = totals[VISITS] + visits, value_of(totals[COST], weight)
    places, moved = len(state.order), row_pointer(state.work, MOVED)
    for tried in range(len(moves)):
        kind, source, target = moves[tried, 0], moves[tried, 1], moves[tried, 2]
        moved[0], moved[1] = order[source], order[target]
        if kind == SWAP:
            write_moved(order, places, source, source, trial)
            trial[source], trial[target] = moved[1], moved[0]
            movers, is_gain = 2, False
        else:
            if not slid[source]:
                slide(state, source, row_pointer(insertions, source))
                slid[source] = True
            write_moved(order, places, source, target, trial)
            movers, is_gain = 1, value_of(insertions[source, target], weight) < to_beat
        # A swap is scored first, and made on a second turn if it is a gain.
        while is_gain or kind == SWAP:
            cost = rearrange(state, trial, moved, movers, is_gain)
            if is_gain:
                return tried + 1, True
            if value_of(cost, weight) >= to_beat:
                break
            is_gain = True
        if totals[VISITS] >= stop:
            return tried + 1, False
    return len(moves), False


@lean_kernel
def slide_first_symbol(state: State, orders: Bytes, movers: Bytes, costs: Int64s) -> None:
    """Go to each ordering in turn by moving one symbol, and score every place of its first."""
    moved = row_pointer(state.work, MOVED)
    for number in range(len(orders)):
        moved[0] = movers[number]
        rearrange(state, row_pointer(orders, number), moved, 1, True)
        slide(state, 0, row_pointer(costs, number))


@lean_kernel
def slide_symbol(state: State, source: int, costs: Int64s) -> None:
    slide(state, source, pointer(costs))
