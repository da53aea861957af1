"""An ordering's runs, split by the depth at which rows part and by the places of its symbols."""

from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.progress import current_report
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.optimize.scoring.moves import State
from bwt_tui.optimize.scoring.score import HEADER, Space, cost_in, score_orders
from bwt_tui.optimize.scoring.scorer import Scorer, as_symbols
from bwt_tui.optimize.scoring.slide_runs import slide_runs
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.contexts import places_in, relabelled
from bwt_tui.repeat_tree.forest import BRANCH_SHIFT, DEEP, Forest, entry_branch
from bwt_tui.repeat_tree.packing import CARRY
from bwt_tui.text.model import Source

_slide_runs = lean_kernel(slide_runs)
# The fields of a state that a slide only reads.
_TREE_FIELDS = State._fields.index("visits")


def as_one_ordering(forest: Forest, order: Ordering) -> tuple[Forest, bytes]:
    """A forest and an ordering without contexts that put every node's children in this order."""
    if order.contexts:
        return relabelled(forest, order), bytes(range(256))
    return forest, order.symbols


def breaks_by_depth(forest: Forest, order: Ordering) -> Int64s:
    """How often L changes between two rows that share 0, 1, ... and `DEEP` or more symbols."""
    forest, symbols = as_one_ordering(forest, order)
    words = len(forest.entries) + HEADER * forest.nodes
    require_memory(8 * words + 32 * forest.nodes, "counting runs by depth")
    records, space = np.empty(words, np.int64), Space.of(forest.stack_height)
    score_orders(forest.entries, as_symbols(symbols)[None], space, records, np.empty(1, np.int64))
    own_edges = records[forest.first_entries()[:-1] + HEADER * np.arange(forest.nodes) + 1]
    breaks = cost_in(own_edges) % CARRY  # type: ignore[arg-type]
    return np.bincount(forest.depths, breaks, DEEP + 1).astype(np.int64)


def find_worths(text: Source, forest: Forest, order: Ordering) -> dict[int, float]:
    """For each symbol: the mean of the runs over all its places, less the runs as it stands.

    Under contexts it moves in the base ordering. There is then no answer if the alphabet and the
    longest list of a context have more than 256 symbols together.
    """
    fixed = b""
    if order.contexts:
        longest = int(np.diff(order.contexts.starts).max())
        fixed = bytes(range(256)).translate(None, order.symbols)[:longest]
        if len(fixed) < longest:
            return {}
        forest = _with_fixed_branches(forest, order, fixed)
    scorer, report = Scorer([text], forest), current_report()
    scorer.alphabet = fixed + order.symbols
    state = scorer.new_state(scorer.alphabet)

    def worth(place: int) -> float:
        report(place / len(order.symbols))
        own = State._make((*state[:_TREE_FIELDS], *(each.copy() for each in state[_TREE_FIELDS:])))
        costs = np.empty(len(state.order), np.int64)
        _slide_runs(own, len(fixed) + place, costs)
        return float((costs[len(fixed) :] - state.cost[0]).mean())

    return dict(zip(order.symbols, map_in_threads(worth, range(len(order.symbols))), strict=True))


def _with_fixed_branches(forest: Forest, order: Ordering, fixed: bytes) -> Forest:
    """Each branch that a context lists becomes one of these unused bytes, which will sort first."""
    assert forest.contexts is not None
    table = order.contexts
    numbers = places_in(table, forest.contexts.labels, forest.contexts.lengths)
    listed = np.append(np.diff(table.starts), 0).astype(np.int16)[numbers]
    places, entries = entry_branch(relabelled(forest, order).entries), forest.entries.copy()
    at = np.flatnonzero(places < listed.repeat(np.diff(forest.first_entries())))
    entries[at] ^= (entry_branch(entries[at]) ^ as_symbols(fixed)[places[at]]) << BRANCH_SHIFT
    return replace(forest, entries=entries)
