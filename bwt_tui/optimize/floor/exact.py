"""The best orders of a node's children, by dynamic programming over their subsets.

All that a parent needs of a node is its least cost and its **pairs**: the first and last symbols in
L of the orders that cost that, or one more. An order that costs two more can never win them back.
A pair is packed as `first << FIRST_SHIFT | last << 1 | excess`.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Int32s, Int64s
from bwt_tui.base.compiling import helper, lean_kernel
from bwt_tui.optimize.kernels.packing import SYMBOL

FIRST_SHIFT = 10
# The symbols at the ends of a node's children are numbered, and a set of them is one word.
MOST_SYMBOLS = 62
_UNREACHED = 1 << 30


class Subsets(NamedTuple):
    """Room to solve one node."""

    costs: Int64s
    lasts: Int64s
    """By subset, first symbol and excess: the last symbols that orders of at most that reach."""
    numbers: Int64s
    """Each symbol's number, or −1."""
    symbols: Int64s


@helper
def last_of(pair: int) -> int:
    return pair >> 1 & SYMBOL


@helper
def _number_symbols(pairs: Int32s, bounds: Int64s, degree: int, room: Subsets) -> int:
    count = 0
    for child in range(degree):
        for index in range(bounds[child, 0], bounds[child, 1]):
            for symbol in (pairs[index] >> FIRST_SHIFT, last_of(pairs[index])):
                if room.numbers[symbol] < 0:
                    room.numbers[symbol], room.symbols[count] = count, symbol
                    count += 1
    return count


@helper
def _offer(room: Subsets, count: int, subset: int, first: int, last: int, cost: int) -> None:
    """Some order of the subset has these ends and this cost."""
    lasts, gain = room.lasts, room.costs[subset] - cost
    if gain > 0:
        room.costs[subset] = cost
        for row in range(subset * count, (subset + 1) * count):
            lasts[row, 0], lasts[row, 1] = 0, lasts[row, 0] if gain == 1 else 0
    if gain >= 0:
        lasts[subset * count + first, 0] |= 1 << last
    if gain >= -1:
        lasts[subset * count + first, 1] |= 1 << last


@lean_kernel
def solve_node(
    pairs: Int32s, bounds: Int64s, degree: int, pinned: int, written: int, room: Subsets
) -> tuple[int, int]:
    """The least boundaries between children, of which the first `pinned` stay where they are.

    Child c has the pairs from `bounds[c, 0]` to `bounds[c, 1]`. The node's own are written from
    `written`, and their end is returned too. With too many symbols, the cost is −1.
    """
    count, lasts, everyone = (
        _number_symbols(pairs, bounds, degree, room),
        room.lasts,
        (1 << degree) - 1,
    )
    for subset in range(everyone + 1):
        room.costs[subset] = _UNREACHED
    for subset in range(everyone if count <= MOST_SYMBOLS else 0):
        if subset and room.costs[subset] == _UNREACHED:
            continue
        for child in range(degree):
            must_precede = (1 << min(child, pinned)) - 1
            if subset >> child & 1 or subset & must_precede != must_precede:
                continue
            for index in range(bounds[child, 0], bounds[child, 1]):
                head, tail = (
                    room.numbers[pairs[index] >> FIRST_SHIFT],
                    room.numbers[last_of(pairs[index])],
                )
                for first in range(count if subset else 1):
                    start, cost = head, int(pairs[index] & 1)
                    if subset:
                        best, near = (
                            lasts[subset * count + first, 0],
                            lasts[subset * count + first, 1],
                        )
                        if not near:
                            continue
                        join = 0 if best >> head & 1 else 1 if best or near >> head & 1 else 2
                        start, cost = first, cost + join + room.costs[subset]
                    _offer(room, count, subset | 1 << child, start, tail, cost)
    for number in range(count):
        room.numbers[room.symbols[number]] = -1
    if count > MOST_SYMBOLS:
        return -1, written
    best_lasts = 0
    for first in range(count):
        best_lasts |= lasts[everyone * count + first, 0]
    for first in range(count):
        # A dearer order is of use only if no best one shares either of its ends.
        best, near = lasts[everyone * count + first, 0], lasts[everyone * count + first, 1]
        for last in range(count):
            if (best if best else near & ~best_lasts) >> last & 1:
                pairs[written] = (
                    room.symbols[first] << FIRST_SHIFT | room.symbols[last] << 1 | int(best == 0)
                )
                written += 1
    return int(room.costs[everyone]), written
