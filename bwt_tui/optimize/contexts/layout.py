"""From a forest's entries to the linked `Tree` that `moves.py` works on, in the base ordering.

Edges keep the numbers of their entries. One pass links each to its parent and siblings. A second
takes the nodes context by context, makes a slot for each symbol that they branch on, and lists the
edges of each slot by a counting sort.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.optimize.contexts.moves import (
    AFTER,
    BEFORE,
    FIRST,
    LAST,
    NONE,
    PARENT,
    SLOT,
    Tree,
    refresh,
)
from bwt_tui.optimize.scoring.score import Space, rank_symbols
from bwt_tui.repeat_tree.contexts import ContextTree
from bwt_tui.repeat_tree.forest import LEAF, entry_branch, leaf_symbol
from bwt_tui.repeat_tree.packing import MARKER_CODE, SYMBOL, insert_sorted, keyed


class _Nodes(NamedTuple):
    entries: Int32s
    first_entries: Int32s
    by_context: Int32s
    group_starts: Int64s
    """Where in `by_context` each group's nodes start."""


def lay_out(source: ContextTree, group_starts: Int64s, base: bytes) -> Tree:
    nodes = _Nodes(source.forest.entries, source.first_entries, source.by_context, group_starts)
    edges, space = len(nodes.entries), Space.of(source.forest.stack_height)
    rank_symbols(np.frombuffer(base, np.uint8), len(base), space.ranks)
    # There are at most as many slots as edges, and pages that are never written take no memory.
    tree = Tree(
        links=np.full((edges, 4), NONE, np.int32),
        ends=np.empty((edges, 2), np.int16),
        slot_starts=np.zeros(len(group_starts), np.int32),
        edge_starts=np.zeros(edges + 1, np.int32),
        slot_edges=np.empty(edges, np.int32),
        groups=np.empty(edges, np.int32),
        symbols=np.empty(edges, np.uint8),
        places=np.empty(edges, np.int16),
        standing=np.empty(edges, np.int16),
    )
    _link(nodes, tree, space)
    _make_slots(nodes, tree, space, np.empty(MARKER_CODE, np.int64))
    refresh(tree.links, tree.ends)
    return tree


@lean_kernel
def _link(nodes: _Nodes, tree: Tree, space: Space) -> None:
    entries, starts, waiting, top = nodes.entries, nodes.first_entries, space.offsets, 0
    for node in range(len(starts) - 1):
        start, degree = starts[node], starts[node + 1] - starts[node]
        for count in range(degree):
            edge = start + degree - 1 - count  # from the last, as the inner children are stacked
            tree.ends[edge, FIRST] = tree.ends[edge, LAST] = leaf_symbol(entries[edge])
            if not entries[edge] & LEAF:
                top -= 1
                for below in range(starts[waiting[top]], starts[waiting[top] + 1]):
                    tree.links[below, PARENT] = edge
            rank = space.ranks[entry_branch(entries[edge])]
            insert_sorted(space.children, count, keyed(edge - start, rank))
        for place in range(1, degree):
            left = start + (space.children[place - 1] & SYMBOL)
            right = start + (space.children[place] & SYMBOL)
            tree.links[left, AFTER], tree.links[right, BEFORE] = right, left
        waiting[top], top = node, top + 1


@lean_kernel
def _make_slots(nodes: _Nodes, tree: Tree, space: Space, slot_of: Int64s) -> None:
    entries, starts, tally, slot = nodes.entries, nodes.first_entries, space.tally, 0
    for group in range(len(nodes.group_starts) - 1):
        members = nodes.by_context[nodes.group_starts[group] : nodes.group_starts[group + 1]]
        size = 0
        for node in members:
            for edge in range(starts[node], starts[node + 1]):
                branch = entry_branch(entries[edge])
                if branch < MARKER_CODE:
                    if tally[branch] == 0:
                        insert_sorted(space.children, size, keyed(branch, space.ranks[branch]))
                        size += 1
                    tally[branch] += 1
        for place in range(size):
            branch = space.children[place] & SYMBOL
            tree.groups[slot], tree.symbols[slot] = group, branch
            tree.places[slot] = tree.standing[slot] = place
            tree.edge_starts[slot + 1] = tree.edge_starts[slot] + tally[branch]
            slot_of[branch], slot = slot, slot + 1
        tree.slot_starts[group + 1] = slot
        for node in members:
            for edge in range(starts[node], starts[node + 1]):
                branch = entry_branch(entries[edge])
                if branch < MARKER_CODE:
                    tree.links[edge, SLOT] = slot_of[branch]
                    tree.slot_edges[tree.edge_starts[slot_of[branch] + 1] - tally[branch]] = edge
                    tally[branch] -= 1
