"""Rescoring after one or two symbols have moved, by visiting only the nodes that can notice.

Those are the nodes that branch on a moved symbol, and any ancestor whose child's first or last run
has changed. Such a change is an **event**: the child's new edge. Nodes are visited in post-order,
so a node's events are always the top of one stack.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.jit.compiling import helper, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.optimize.scoring import score
from bwt_tui.optimize.scoring.score import DEGREE, HEADER, NOWHERE, PARENT_SHIFT
from bwt_tui.repeat_tree.packing import (
    BRANCH,
    EDGE,
    branch_of,
    fold,
    insert_sorted,
    keyed,
    smaller,
)

# How many nodes before it is wanted a record is fetched. The last list has as many to spare.
LOOK_AHEAD = 8


class State(NamedTuple):
    """The tree under one ordering, and room to work. All but the node lists are one thread's."""

    order: Bytes
    records: Int64s
    """As `score.py` lays them out."""
    nodes: NDArray[np.uint32]
    """For each symbol, the nodes that branch on it, ascending, and then `NOWHERE`."""
    list_starts: Int64s
    cost: Int64s
    """One item: the ordering's cost."""
    visits: Int64s
    """One item: the edges visited so far, a clock that is the same in every run."""
    trial: Bytes
    """The ordering that `rearrange` scores."""
    events: Int64s
    owners: Int64s
    """The node that each event is for, above a `NOWHERE`."""
    inbox: Int64s
    """One node's events, in order."""
    keys: Int64s
    """Each symbol's key to sort by."""
    children: Int64s
    """The edges of the node in hand."""
    indices: Int64s
    """Where in `children` each branch is."""
    tally: Int64s
    befores: Int64s
    afters: Int64s
    """The runs on either side of each gap between `children`."""


@helper
def visit(state: State, node: int, cursor: int) -> tuple[int, int]:
    """A node's degree and parent. Starts loading the records that will soon be wanted."""
    records, later = pointer(state.records), int(pointer(state.nodes)[cursor + LOOK_AHEAD])
    degree, parent = records[node] & DEGREE, records[node] >> PARENT_SHIFT
    prefetch(records, later)
    prefetch(records, later + 7)  # a record may straddle two cache lines
    prefetch(records, parent)
    pointer(state.visits)[0] += HEADER + degree
    return degree, parent


@helper
def rearrange(state: State, symbol: int, other: int, keep: bool) -> int:
    """The cost of `state.trial`, in which only these symbols have moved; they may be the same.

    With `keep`, it becomes the state's ordering; otherwise nothing changes.
    """
    records, nodes, ranks = pointer(state.records), pointer(state.nodes), pointer(state.keys)
    events, owners = pointer(state.events), pointer(state.owners)
    children, indices, places = pointer(state.children), pointer(state.indices), len(state.order)
    score.rank_symbols(pointer(state.trial), places, ranks)
    pointer(state.visits)[0] += places
    cursor, other_cursor = pointer(state.list_starts)[symbol], pointer(state.list_starts)[other]
    total: int = pointer(state.cost)[0]
    top = 0
    while True:
        node = smaller(smaller(owners[top], nodes[cursor]), nodes[other_cursor])
        if node == NOWHERE:
            break
        cursor += nodes[cursor] == node
        other_cursor += nodes[other_cursor] == node
        degree, parent = visit(state, node, cursor)
        changed = owners[top] == node
        for child in range(degree):
            edge = records[node + HEADER + child]
            changed |= insert_sorted(children, child, keyed(edge, ranks[branch_of(edge)])) != child
        if not changed:
            continue
        if owners[top] == node:
            for child in range(degree):
                indices[branch_of(children[child])] = child
            while owners[top] == node:
                children[indices[branch_of(events[top])]] = events[top]
                top -= 1
        cost, ends = fold(children, degree)
        own = records[node + 1]
        total += cost - score.cost_in(own)
        edge = ends | own & BRANCH
        # The event is always written, and counts only if it is news to a parent.
        events[top + 1], owners[top + 1] = edge, parent
        top += (edge != own & EDGE) & (parent != NOWHERE)
        if keep:
            records[node + 1] = score.with_cost(edge, cost)
            for child in range(degree):
                records[node + HEADER + child] = children[child] & EDGE
    if keep:
        pointer(state.cost)[0] = total
        for place in range(places):
            pointer(state.order)[place] = pointer(state.trial)[place]
    return total


@helper
def try_move(state: State, source: int, target: int) -> None:
    """Make `state.trial` the ordering with the symbol at place `source` moved to place `target`."""
    order, trial = pointer(state.order), pointer(state.trial)
    for other in range(len(state.order) - 1):
        trial[other + (other >= target)] = order[other + (other >= source)]
    trial[target] = order[source]
