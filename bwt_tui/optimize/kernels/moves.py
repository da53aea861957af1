"""Rescoring after some symbols have moved, by visiting only the nodes that can notice.

Those are the nodes that branch on a moved symbol, and any ancestor whose child's first or last run
has changed. Such a change is an **event**: the child's new edge. Nodes are visited in post-order,
so a node's events are always the top of one stack.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.compiling import helper, lean_kernel, pointer
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.packing import (
    BRANCH,
    EDGE,
    KEY_SHIFT,
    MARKER,
    SEPARATOR,
    branch_of,
    fold,
)
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in, with_cost

# The fields of `State.totals`.
COST, VISITS = range(2)


class State(NamedTuple):
    """The tree under one ordering, and working space. All but the node lists are one thread's."""

    order: Bytes
    records: Int64s
    totals: Int64s
    """The ordering's cost, and the edges visited so far: a clock that is the same in every run."""
    nodes: NDArray[np.uint32]
    """For each symbol, the nodes that branch on it, ascending, and then `NOWHERE`."""
    list_starts: Int64s
    trial: Bytes
    cursors: Int64s
    """How far each moved symbol's list has been read."""
    events: Int64s
    owners: Int64s
    """The node that each event is for, above a `NOWHERE`."""
    inbox: Int64s
    keys: Int64s
    slots: Int64s
    tally: Int64s
    row: Int64s
    befores: Int64s
    afters: Int64s
    costs: Int64s


@helper
def _next_node(nodes: NDArray[np.uint32], cursors: Int64s, lists: int, waiting: int) -> int:
    """Take the lowest node from the heads of the lists, unless `waiting` is lower."""
    node = waiting
    for index in range(lists):
        node = min(node, nodes[cursors[index]])
    for index in range(lists):
        cursors[index] += nodes[cursors[index]] == node
    return node


@lean_kernel
def rearrange(state: State, order: Bytes, moved: Bytes, keep: bool) -> int:
    """The cost of an ordering in which all but the `moved` symbols are in the same order as now.

    With `keep`, it becomes the state's ordering; otherwise nothing changes.
    """
    records, nodes, cursors = pointer(state.records), pointer(state.nodes), pointer(state.cursors)
    events, owners = pointer(state.events), pointer(state.owners)
    ranks, slots, row = pointer(state.keys), pointer(state.slots), pointer(state.row)
    ranks[MARKER], ranks[SEPARATOR] = 0, 1
    for place in range(len(order)):
        ranks[order[place]] = place + 2
    for index in range(len(moved)):
        cursors[index] = state.list_starts[moved[index]]
    total: int = state.totals[COST]
    top, visits = 0, len(order)
    while True:
        node = _next_node(nodes, cursors, len(moved), owners[top])
        if node == NOWHERE:
            break
        degree = records[node] & DEGREE
        visits += HEADER + degree
        changed = owners[top] == node
        for child in range(degree):
            edge, hole = records[node + HEADER + child], child
            edge |= ranks[branch_of(edge)] << KEY_SHIFT
            while hole and row[hole - 1] > edge:
                row[hole] = row[hole - 1]
                hole -= 1
                changed = True
            row[hole] = edge
        if not changed:
            continue
        if owners[top] == node:
            for child in range(degree):
                slots[branch_of(row[child])] = child
            while owners[top] == node:
                row[slots[branch_of(events[top])]] = events[top]
                top -= 1
        cost, ends = fold(row, degree)
        own, parent = records[node + 1], records[node] >> PARENT_SHIFT
        total += cost - cost_in(own)
        edge = ends | own & BRANCH
        events[top + 1], owners[top + 1] = edge, parent
        top += (edge != own & EDGE) & (parent != NOWHERE)
        if keep:
            records[node + 1] = with_cost(edge, cost)
            for child in range(degree):
                records[node + HEADER + child] = row[child] & EDGE
    state.totals[VISITS] += visits
    if keep:
        state.totals[COST] = total
        for place in range(len(order)):
            state.order[place] = order[place]
    return total


@helper
def write_moved(order: Bytes, source: int, target: int, result: Bytes) -> None:
    """Write the ordering with the symbol at place `source` moved to place `target`."""
    for other in range(len(order) - 1):
        result[other + (other >= target)] = order[other + (other >= source)]
    result[target] = order[source]
