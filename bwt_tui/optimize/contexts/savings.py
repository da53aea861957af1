"""What each context of an ordering is worth."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, Words, chunks
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.contexts.moves import Tree, arrange_group
from bwt_tui.orderings.context_table.table import arrange_children
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.contexts import ContextTree, places_in


class Savings(NamedTuple):
    """The contexts of a table, the most valuable first."""

    labels: Words
    lengths: Bytes
    runs: Int64s
    """How many more runs there would be if this context alone went back to the base order."""

    def context(self, index: int) -> bytes:
        return int(self.labels[index]).to_bytes(int(self.lengths[index]))


def rank_contexts(source: ContextTree, order: Ordering) -> Savings:
    table = order.contexts
    groups = Groups(source, table.depth, order.symbols)
    places, starts = places_in(table, groups.labels, groups.lengths), groups.tree.slot_starts
    orders = arrange_children(
        table, places, starts, groups.tree.symbols[: starts[-1]].astype(np.int16)
    )
    listed, base = np.flatnonzero(places >= 0), np.arange(256, dtype=np.int16)
    found, runs = np.empty(len(listed), np.int64), np.zeros(len(table), np.int64)
    for _ in range(2):  # once to put every group in its order, and once to measure
        for part in chunks(len(listed)):
            _reset_and_arrange(groups.tree, listed[part], base, orders, found[part])
        groups.count_runs()
    runs[places[listed]] = found
    ranked = (-runs).argsort(kind="stable")
    return Savings(table.labels[ranked], table.lengths[ranked], runs[ranked])


@lean_kernel
def _reset_and_arrange(
    tree: Tree, groups: Int64s, base: Int16s, orders: Int16s, lost: Int64s
) -> None:
    for index in range(len(groups)):
        lost[index] = arrange_group(tree, groups[index], base)
        arrange_group(tree, groups[index], orders[tree.slot_starts[groups[index]] :])
