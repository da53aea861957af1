"""The inner loops of local and exhaustive search."""

from bwt_tui.base.arrays import Bools, Bytes, Int64s
from bwt_tui.base.jit.compiling import lean_kernel, pointer, row_pointer
from bwt_tui.optimize.scoring.moves import State, rearrange, try_move
from bwt_tui.optimize.scoring.slide import slide
from bwt_tui.repeat_tree.packing import value_of

SWAP, INSERT = range(2)


@lean_kernel
def take_first_gain(
    state: State, moves: Int64s, weight: int, visits: int, insertions: Int64s, slid: Bools
) -> tuple[int, bool]:
    """Try moves, rows of (kind, place, place), and make the first that is strictly better.

    Stops after about `visits` edges. Returns the number tried, and whether the last was made.
    `insertions[place]` keeps the slide of each place that is marked in `slid`.
    """
    order, trial, clock = pointer(state.order), pointer(state.trial), pointer(state.visits)
    stop, to_beat = clock[0] + visits, value_of(pointer(state.cost)[0], weight)
    for tried in range(len(moves)):
        kind, source, target = moves[tried, 0], moves[tried, 1], moves[tried, 2]
        symbol, other = order[source], order[target if kind == SWAP else source]
        if kind == INSERT and not slid[source]:
            slide(state, source, row_pointer(insertions, source))
            slid[source] = True
        if kind == SWAP or value_of(insertions[source, target], weight) < to_beat:
            try_move(state, source, source if kind == SWAP else target)
            if kind == SWAP:
                trial[source], trial[target] = other, symbol
            # Score it, and then make it. Two calls would compile `rearrange` twice.
            for keep in (False, True):
                if value_of(rearrange(state, symbol, other, keep), weight) >= to_beat:
                    break
                if keep:
                    return tried + 1, True
        if clock[0] >= stop:
            return tried + 1, False
    return len(moves), False


@lean_kernel
def slide_first_symbol(state: State, orders: Bytes, movers: Bytes, costs: Int64s) -> None:
    """Go to each ordering in turn by moving one symbol, and score every place of its first."""
    for number in range(len(orders)):
        for place in range(len(state.order)):
            pointer(state.trial)[place] = row_pointer(orders, number)[place]
        rearrange(state, movers[number], movers[number], True)
        slide(state, 0, row_pointer(costs, number))


slide_symbol = lean_kernel(slide)
