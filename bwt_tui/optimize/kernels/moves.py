"""Rescoring after some symbols have moved, by visiting only the nodes that can notice.

Those are the nodes that branch on a moved symbol, and any ancestor whose child's first or last run
has changed. Such a change is an **event**: the child's new edge. Nodes are visited in post-order,
so a node's events are always the top of one stack.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.compiling import helper, pointer, row_pointer
from bwt_tui.base.intrinsics import prefetch
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.packing import (
    BRANCH,
    EDGE,
    KEY_SHIFT,
    MARKER,
    SEPARATOR,
    SYMBOLS,
    branch_of,
    fold,
    smaller,
)
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in, with_cost

# How many nodes before it is wanted a record is fetched. The last list has as many to spare.
LOOK_AHEAD = 8

# The fields of `State.totals`.
COST, VISITS, STOP, PENDING = TOTALS = range(4)
# The rows of `State.stacks` and `State.work`.
EVENTS, OWNERS, INBOX = STACKS = range(3)
CURSORS, KEYS, SLOTS, TALLY, ROW, BEFORES, AFTERS, COSTS, MOVED = WORK = range(9)


class State(NamedTuple):
    """The tree under one ordering, and working space. All but the node lists are one thread's."""

    order: Bytes
    records: Int64s
    totals: Int64s
    """The ordering's cost; the edges visited so far, a clock that is the same in every run; the
    node at which kernels stop, normally `NOWHERE`; and the events that a move left when it did.
    """
    nodes: NDArray[np.uint32]
    """For each symbol, the nodes that branch on it, ascending, and then `NOWHERE`."""
    list_starts: Int64s
    trial: Bytes
    stacks: Int64s
    """Events; the node that each is for, above a `NOWHERE`; and one node's events in order."""
    work: Int64s
    """Rows with an item for each symbol. Every array here would add to the time to compile."""


def state_over(
    order: Bytes, records: Int64s, nodes: NDArray[np.uint32], list_starts: Int64s, most_events: int
) -> State:
    """A state with working space of its own, and a cost of 0."""
    totals, stacks = np.zeros(len(TOTALS), np.int64), np.empty((len(STACKS), most_events), np.int64)
    totals[STOP] = stacks[OWNERS, 0] = NOWHERE
    work = np.zeros((len(WORK), SYMBOLS + 2), np.int64)
    return State(order, records, totals, nodes, list_starts, order.copy(), stacks, work)


@helper
def fetch_ahead(records: Int64s, nodes: NDArray[np.uint32], cursor: int, parent: int) -> None:
    """Start loading the records that will soon be wanted."""
    later = nodes[cursor + LOOK_AHEAD]
    prefetch(records, later)
    prefetch(records, later + 7)
    prefetch(records, parent)


@helper
def _next_node(nodes: NDArray[np.uint32], cursors: Int64s, lists: int, waiting: int) -> int:
    """Take the lowest node from the heads of the lists, unless `waiting` is lower."""
    node = waiting
    for index in range(lists):
        node = smaller(node, nodes[cursors[index]])
    for index in range(lists):
        cursors[index] += nodes[cursors[index]] == node
    return node


@helper
def rearrange(state: State, order: Bytes, moved: Int64s, movers: int, keep: bool) -> int:
    """The cost of an ordering in which all but `moved[:movers]` are in the same order as now.

    With `keep`, it becomes the state's ordering; otherwise nothing changes.
    """
    records, nodes, totals = pointer(state.records), pointer(state.nodes), pointer(state.totals)
    events, owners = row_pointer(state.stacks, EVENTS), row_pointer(state.stacks, OWNERS)
    cursors, ranks = row_pointer(state.work, CURSORS), row_pointer(state.work, KEYS)
    slots, row = row_pointer(state.work, SLOTS), row_pointer(state.work, ROW)
    places = len(state.order)
    ranks[MARKER], ranks[SEPARATOR] = 0, 1
    for place in range(places):
        ranks[order[place]] = place + 2
    for index in range(movers):
        cursors[index] = pointer(state.list_starts)[moved[index]]
    total: int = totals[COST]
    top, stop, visits = totals[PENDING], totals[STOP], places
    while True:
        node = _next_node(nodes, cursors, movers, owners[top])
        if node >= stop:
            break
        degree = records[node] & DEGREE
        fetch_ahead(records, nodes, cursors[0], records[node] >> PARENT_SHIFT)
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
    totals[VISITS] += visits
    if keep:
        totals[COST], totals[PENDING] = total, top
        for place in range(places):
            pointer(state.order)[place] = order[place]
    return total


@helper
def write_moved(order: Bytes, places: int, source: int, target: int, result: Bytes) -> None:
    """Write the ordering with the symbol at place `source` moved to place `target`."""
    for other in range(places - 1):
        result[other + (other >= target)] = order[other + (other >= source)]
    result[target] = order[source]
