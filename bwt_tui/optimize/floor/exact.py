"""The fewest boundaries between a node's children, by dynamic programming over their subsets.

It is a shortest path through all the children, found as Held and Karp find a salesman's tour. Each
child offers **pairs**: a first and a last symbol, at its least cost or one more. For each subset we
keep its least cost, and the ends that its orders can have at that cost or one more. Appending a
child adds a boundary unless the subset can end as the child begins.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.optimize.floor.subtrees import Node, Subtrees, pair_of, unpack

# The symbols at the ends of a node's children are numbered, so that a set of them is one word.
MOST_SYMBOLS = 62
_UNREACHED = 1 << 30


class Subsets(NamedTuple):
    """Room to solve one node."""

    costs: Int64s
    best_lasts: Int64s
    """At `subset * symbols + first`: the set of last symbols that its cheapest orders reach."""
    near_lasts: Int64s
    """The same for the orders that cost at most one more."""
    numbers: Int64s
    """Each symbol's number, or −1."""
    symbols: Int64s
    """Each number's symbol."""


@lean_kernel
def solve_node(stack: Subtrees, node: Node, written: int, room: Subsets) -> tuple[int, int]:
    """Write the node's own pairs from `written`. Returns its cost and the end of those pairs.

    With too many symbols, the cost is −1.
    """
    count, everyone, cost = _number_symbols(stack, node, room), (1 << node.degree) - 1, -1
    if count <= MOST_SYMBOLS:
        for subset in range(everyone + 1):
            room.costs[subset] = _UNREACHED if subset else 0
        for subset in range(everyone):
            for child in range(node.degree if room.costs[subset] != _UNREACHED else 0):
                must_precede = (1 << min(child, node.pinned)) - 1
                if not subset >> child & 1 and subset & must_precede == must_precede:
                    _append(stack, node, child, subset, count, room)
        cost, written = room.costs[everyone], _write_pairs(stack, everyone, count, written, room)
    for number in range(count):
        room.numbers[room.symbols[number]] = -1
    return cost, written


@helper
def _number_symbols(stack: Subtrees, node: Node, room: Subsets) -> int:
    count = 0
    for child in range(node.degree):
        place = node.children[child]
        for index in range(stack.pair_starts[place], stack.pair_starts[place + 1]):
            first, last, _ = unpack(stack.pairs[index])
            for symbol in (first, last):
                if room.numbers[symbol] < 0:
                    room.numbers[symbol], room.symbols[count] = count, symbol
                    count += 1
    return count


@helper
def _append(
    stack: Subtrees, node: Node, child: int, subset: int, count: int, room: Subsets
) -> None:
    """Offer every way for a child to follow a subset."""
    place, larger = node.children[child], subset | 1 << child
    for index in range(stack.pair_starts[place], stack.pair_starts[place + 1]):
        head, tail, excess = unpack(stack.pairs[index])
        head, tail = room.numbers[head], room.numbers[tail]
        if not subset:
            _offer(room, count, larger, head, tail, excess)
        for first in range(count if subset else 0):
            best = room.best_lasts[subset * count + first]
            near = room.near_lasts[subset * count + first]
            if near:
                join = 0 if best >> head & 1 else 1 if best or near >> head & 1 else 2
                _offer(room, count, larger, first, tail, room.costs[subset] + join + excess)


@helper
def _offer(room: Subsets, count: int, subset: int, first: int, last: int, cost: int) -> None:
    """Some order of the subset has these ends and this cost."""
    gain = room.costs[subset] - cost
    if gain > 0:
        room.costs[subset] = cost
        for row in range(subset * count, (subset + 1) * count):
            room.near_lasts[row] = room.best_lasts[row] if gain == 1 else 0
            room.best_lasts[row] = 0
    if gain >= 0:
        room.best_lasts[subset * count + first] |= 1 << last
    if gain >= -1:
        room.near_lasts[subset * count + first] |= 1 << last


@helper
def _write_pairs(stack: Subtrees, subset: int, count: int, written: int, room: Subsets) -> int:
    """A dearer order is of use only if no cheapest one shares either of its ends."""
    cheap_lasts = 0
    for first in range(count):
        cheap_lasts |= room.best_lasts[subset * count + first]
    for first in range(count):
        best = room.best_lasts[subset * count + first]
        useful = best if best else room.near_lasts[subset * count + first] & ~cheap_lasts
        for last in range(count):
            if useful >> last & 1:
                stack.pairs[written] = pair_of(room.symbols[first], room.symbols[last], best == 0)
                written += 1
    return written
