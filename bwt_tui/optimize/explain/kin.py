"""Kin are symbols that like symbols precede. As neighbours in an ordering, they tend to join runs.

A leaf of the repeat tree has the **mix** that is all its symbol in L, and a node has the mean of
its children's mixes. The dot product of two siblings' mixes is the chance that their ends would
join, if everything below them were shuffled. No mix depends on the ordering.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Floats, Int16s, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.resources import require_memory
from bwt_tui.optimize.explain.terms import as_one_ordering
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.repeat_tree.forest import LEAF, Forest, entry_branch, leaf_symbol, measure_node
from bwt_tui.repeat_tree.packing import EDGE, SEPARATOR_CODE, SYMBOLS, keyed, sort_edges

SLACK = 0.03
"""Two symbols bind a group by what they have over this part of their closest ties' mean."""
_ROUNDING = 1e-9


class Kinship(NamedTuple):
    """Symbols are numbered by their places in the alphabet."""

    kin_runs: Floats
    """For each ordering: the runs, if each parting joined just as often as its chance says."""
    strengths: Floats
    """For each two symbols: by how much their chances to join beat their siblings', in all."""
    preceding: NDArray[np.float32]
    """For each two symbols, the lesser first: how much of that each symbol in L accounts for."""

    def pairs(self, most: int) -> list[tuple[int, int]]:
        """The closest kin, the closest first."""
        pairs = combinations(range(len(self.strengths)), 2)
        ranked = sorted(pairs, key=lambda pair: -self.strengths[pair])
        return [pair for pair in ranked[:most] if self.strengths[pair] > _ROUNDING]

    def cuts(self, order: Sequence[int]) -> list[int]:
        """Where to cut an ordering into groups, so that they hold the most kinship."""
        strengths = self.strengths[np.ix_(order, order)]
        closest = np.sqrt(strengths.max(axis=1, initial=0))
        strengths -= SLACK * np.outer(closest, closest) + _ROUNDING
        best, starts, within = np.zeros(len(order) + 1), [0], np.zeros(len(order))
        for last in range(len(order)):
            within[:last] += strengths[last, :last][::-1].cumsum()[::-1]
            starts.append(int((best[: last + 1] + within[: last + 1]).argmax()))
            best[last + 1] = best[starts[-1]] + within[starts[-1]]
        cuts = [len(order)]
        while cuts[0]:
            cuts.insert(0, starts[cuts[0]])
        return cuts


class _Mixes(NamedTuple):
    """A stack of the mixes of the nodes that await their parents, without their zeros."""

    symbols: Int16s
    weights: Floats
    starts: Int64s
    links: Int64s
    """How many runs each of those nodes has, if it is a chain."""


class _Space(NamedTuple):
    """Room for the node in hand."""

    mix: Floats
    """One mix with its zeros. It is all zeros between uses."""
    chances: Floats
    starts: Int64s
    stops: Int64s
    """Where each child's mix is on the stack."""
    numbers: Int64s
    """Each child's branch, as its place in the alphabet."""
    unsorted: Int64s
    in_order: Int64s
    tally: Int64s


def find_kinship(
    forest: Forest, alphabet: bytes, orders: Sequence[Ordering], *, has_chains: bool = False
) -> Kinship:
    """The forest of a collection in input order `has_chains`: one for each SAP interval.

    A chain counts as one node with a child for each run, like an interval in colex order.
    """
    entries, size = forest.entries, len(alphabet) + 1  # the last is for markers and separators
    room = min(forest.stack_height * SYMBOLS, len(entries)) + SYMBOLS
    require_memory(2 * (len(orders) + 4) * len(entries) + 10 * room + 4 * size**3, "finding kin")
    places = np.empty((len(orders), len(entries)), np.int16)
    for row, order in zip(places, orders, strict=True):
        tree, symbols = as_one_ordering(forest, order)
        ranks = np.append(rank_table(symbols) + np.int16(2), [0, 1]).astype(np.int16)
        ranks.take(entry_branch(tree.entries), out=row)
    numbers = np.full(SYMBOLS, len(alphabet))
    numbers[list(alphabet)] = np.arange(len(alphabet))
    stacked = np.zeros((2, forest.stack_height + 2), np.int64)
    mixes = _Mixes(np.empty(room, np.int16), np.empty(room), *stacked)
    space = _Space(np.zeros(SYMBOLS), np.zeros((SYMBOLS,) * 2), *np.zeros((6, SYMBOLS), np.int64))
    found = Kinship(np.ones(len(orders)), np.zeros((size, size)), np.zeros((size,) * 3, np.float32))
    _weigh_nodes(entries, places, numbers, has_chains, mixes, space, found)
    strengths = (found.strengths + found.strengths.T)[:-1, :-1]
    return Kinship(found.kin_runs, strengths, found.preceding[:-1, :-1, :-1])


@lean_kernel
def _weigh_nodes(
    tree: Int32s,
    places: Int16s,
    numbers: Int64s,
    has_chains: bool,
    mixes: _Mixes,
    space: _Space,
    found: Kinship,
) -> None:
    """`places` has each entry's key to sort by, under each ordering."""
    entries, top, start = pointer(tree), 0, 0
    while start < len(tree):
        degree, inner = measure_node(entries, start)
        top -= inner
        _line_up(entries, start, degree, top, inner, numbers, mixes, space)
        if has_chains and entry_branch(entries[start + 1]) == SEPARATOR_CODE:
            links = mixes.links[top] if inner else 1
            space.chances[0, 1] = space.chances[1, 0] = 0.0
        else:
            links = 1
            _compare_children(degree, numbers, mixes, space, found)
        for number in range(len(places)):
            for child in range(degree):
                space.unsorted[child] = keyed(child, int(places[number, start + child]))
            sort_edges(space.unsorted, 0, degree, space.in_order, space.tally, SYMBOLS)
            for place in range(1, degree):
                upper, lower = space.in_order[place - 1] & EDGE, space.in_order[place] & EDGE
                found.kin_runs[number] += 1 - space.chances[upper, lower]
        _push_mean(degree, links, top, mixes, space)
        mixes.links[top], top, start = links + 1, top + 1, start + degree


@helper
def _line_up(
    entries: Int32s,
    start: int,
    degree: int,
    below: int,
    inner: int,
    numbers: Int64s,
    mixes: _Mixes,
    space: _Space,
) -> None:
    """Find the children's mixes. Those of leaves go above the top of the stack."""
    end = mixes.starts[below + inner]
    for child in range(degree):
        entry = int(entries[start + child])
        space.numbers[child] = numbers[entry_branch(entry)]
        if entry & LEAF:
            mixes.symbols[end], mixes.weights[end] = leaf_symbol(entry), 1.0
            space.starts[child], space.stops[child], end = end, end + 1, end + 1
        else:
            space.starts[child], space.stops[child] = mixes.starts[below], mixes.starts[below + 1]
            below += 1


@helper
def _compare_children(
    degree: int, numbers: Int64s, mixes: _Mixes, space: _Space, found: Kinship
) -> None:
    """Fill `space.chances`, and add the node's part to the kinship of its branches."""
    symbols, weights, mix = pointer(mixes.symbols), pointer(mixes.weights), pointer(space.mix)
    # The chance that two children are not neighbours anyway, in a random order.
    freedom, total = 1 - 2 / degree, 0.0
    for child in range(1, degree):
        for at in range(space.starts[child], space.stops[child]):
            mix[symbols[at]] = weights[at]
        for other in range(child):
            chance, lesser, greater = 0.0, space.numbers[other], space.numbers[child]
            if greater < lesser:
                lesser, greater = greater, lesser
            for at in range(space.starts[other], space.stops[other]):
                product = weights[at] * mix[symbols[at]]
                chance += product
                if product * freedom > 0:
                    found.preceding[lesser, greater, numbers[symbols[at]]] += product * freedom
            space.chances[child, other] = space.chances[other, child] = chance
            total += chance
        for at in range(space.starts[child], space.stops[child]):
            mix[symbols[at]] = 0.0
    mean = total / (degree * (degree - 1) // 2)
    for child in range(1, degree):
        for other in range(child):
            excess = (space.chances[child, other] - mean) * freedom
            found.strengths[space.numbers[child], space.numbers[other]] += excess


@helper
def _push_mean(degree: int, links: int, top: int, mixes: _Mixes, space: _Space) -> None:
    """Put the node's mix in place of its children's. The first of them counts `links` times."""
    symbols, weights, mix = pointer(mixes.symbols), pointer(mixes.weights), pointer(space.mix)
    met, count = pointer(space.unsorted), 0
    for child in range(degree):
        part = (links if child == 0 else 1) / (degree + links - 1)
        for at in range(space.starts[child], space.stops[child]):
            weight = part * weights[at]
            if mix[symbols[at]] == 0 < weight:
                met[count], count = symbols[at], count + 1
            mix[symbols[at]] += weight
    bottom = mixes.starts[top]
    for index in range(count):
        symbols[bottom + index], weights[bottom + index] = met[index], mix[met[index]]
        mix[met[index]] = 0.0
    mixes.starts[top + 1] = bottom + count
