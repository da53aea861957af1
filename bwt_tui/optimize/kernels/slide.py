"""Scoring every place of one symbol at once, without changing the tree.

As the symbol slides from the front of the ordering to the back, a node sees two kinds of change:
the symbol's child **hops** to the next gap between the others, or a child's first or last run
changes. Each node plays its own changes through once, and adds what each costs to the place where
it happens. Changes to its own ends become events for its parent, keyed by place.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.compiling import helper, pointer, row_pointer
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.moves import (
    AFTERS,
    BEFORES,
    COST,
    EVENTS,
    INBOX,
    KEYS,
    OWNERS,
    ROW,
    SLOTS,
    STOP,
    TALLY,
    VISITS,
    State,
    fetch_ahead,
)
from bwt_tui.optimize.kernels.packing import (
    BRANCH,
    EDGE,
    KEY_SHIFT,
    MARKER,
    RUN,
    SEPARATOR,
    SOLID,
    SYMBOLS,
    TAIL_SHIFT,
    branch_of,
    differ,
    link,
    run_after,
    run_before,
    smaller,
    sort_edges,
    tail_of,
)
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in

# Runs of symbols that nothing has. They stand at the two ends of a node's children.
_LEFT_WALL, _RIGHT_WALL = 510 << 8, 511 << 8

# The key of what comes after the last place.
NEVER = SYMBOLS


@helper
def begin_slide(state: State, source: int, costs: Int64s) -> int:
    """Key the other symbols by the place at which each is passed. Returns the symbol that moves."""
    order, hop_places = pointer(state.order), row_pointer(state.work, KEYS)
    hop_places[MARKER] = hop_places[SEPARATOR] = 0
    costs[0] = pointer(state.totals)[COST]
    for other in range(len(state.order) - 1):
        hop_places[order[other + (other >= source)]] = other + 1
        costs[other + 1] = 0
    symbol: int = order[source]
    return symbol


@helper
def _insertion(before: int, edge: int, after: int) -> int:
    """What an edge adds to the cost by standing between two runs."""
    return link(before, edge & RUN) + link(run_after(before, edge), after) - link(before, after)


@helper
def _solid_reach(others: Int64s, count: int, start: int, step: int) -> int:
    """How many edges from one end make a single run."""
    reach = 0
    while reach < count:
        edge = others[start + step * reach]
        if not edge & SOLID or differ(edge & RUN, others[start] & RUN):
            break
        reach += 1
    return reach


@helper
def slide(state: State, source: int, costs: Int64s) -> None:
    """Fill `costs[place]` with the cost if the symbol at `source` moved to that place."""
    records, nodes = pointer(state.records), pointer(state.nodes)
    events, owners = row_pointer(state.stacks, EVENTS), row_pointer(state.stacks, OWNERS)
    inbox, hop_places = row_pointer(state.stacks, INBOX), row_pointer(state.work, KEYS)
    slots, tally = row_pointer(state.work, SLOTS), row_pointer(state.work, TALLY)
    # Gap g lies before others[g], between the runs befores[g] and afters[g].
    others = row_pointer(state.work, ROW)
    befores, afters = row_pointer(state.work, BEFORES), row_pointer(state.work, AFTERS)
    symbol, places = begin_slide(state, source, costs), len(state.order)
    befores[0] = _LEFT_WALL
    cursor, top, visits = pointer(state.list_starts)[symbol], 0, places
    stop = pointer(state.totals)[STOP]

    while True:
        node = smaller(nodes[cursor], owners[top])
        if node >= stop:
            break
        has_mover = node == nodes[cursor]
        cursor += has_mover
        degree, parent = records[node] & DEGREE, records[node] >> PARENT_SHIFT
        own = records[node + 1]
        fetch_ahead(records, nodes, cursor, parent)
        visits += HEADER + degree

        last_gap = mover = 0
        for child in range(degree):
            edge = records[node + HEADER + child]
            branch = branch_of(edge)
            others[last_gap], slots[branch] = edge | hop_places[branch] << KEY_SHIFT, last_gap
            mover = edge if branch == symbol else mover
            last_gap += branch != symbol
        others[last_gap], afters[last_gap] = NEVER << KEY_SHIFT, _RIGHT_WALL

        # The left wall adds one boundary, which is not the node's.
        cost = -1
        for index in range(last_gap):
            back = last_gap - 1 - index
            cost += link(befores[index], others[index] & RUN)
            befores[index + 1] = run_after(befores[index], others[index])
            afters[back] = run_before(others[back], afters[back + 1])
        costs[0] += cost - cost_in(own)
        # Between these gaps, the mover touches neither the node's first run nor its last.
        leading = _solid_reach(others, last_gap, 0, 1)
        trailing = last_gap - _solid_reach(others, last_gap, last_gap - 1, -1)

        arrived = top
        while owners[top] == node:
            top -= 1
        arrived, bottom = arrived - top, top
        sort_edges(events, top + 1, top + 1 + arrived, inbox, tally, places)
        inbox[arrived] = NEVER << KEY_SHIFT

        shown = own & EDGE & ~BRANCH
        gap = 0 if has_mover else last_gap
        read = place = inserted = 0
        while True:
            head, tail = afters[0], befores[last_gap]
            if has_mover:
                before, after = befores[gap], afters[gap]
                cost = _insertion(before, mover, after)
                costs[place] += cost - inserted
                inserted = cost
                if gap <= leading:
                    head = run_before(mover, after)
                    if gap:
                        head = run_before(before | SOLID, head)
                if gap >= trailing:
                    tail = run_after(before, mover)
                    if gap < last_gap:
                        tail = run_before(after | SOLID, tail)
            ends = head | tail << TAIL_SHIFT
            if ends != shown and parent != NOWHERE:
                top += (top == bottom) | (events[top] >> KEY_SHIFT != place)
                events[top], owners[top] = ends | own & BRANCH | place << KEY_SHIFT, parent
                shown = ends

            event = inbox[read]
            place = smaller(others[gap], event) >> KEY_SHIFT
            if place == NEVER:
                break
            if others[gap] < event:
                gap += 1
                continue
            read += 1
            if branch_of(event) == symbol:
                mover = event
            else:
                costs[place] += _replace(others, befores, afters, slots[branch_of(event)], event)

    for place in range(1, places):
        costs[place] += costs[place - 1]
    pointer(state.totals)[VISITS] += visits


@helper
def _replace(others: Int64s, befores: Int64s, afters: Int64s, index: int, event: int) -> int:
    """Give an inner child new ends, and return the change in cost."""
    before, old, after = befores[index], others[index], afters[index + 1]
    others[index] = old & ~EDGE | event & EDGE
    afters[index], befores[index + 1] = event & RUN, tail_of(event)
    gap = index + 1
    while others[gap] & SOLID:
        run = run_after(befores[gap], others[gap])
        if run == befores[gap + 1]:
            break
        gap += 1
        befores[gap] = run
    gap = index
    while gap and others[gap - 1] & SOLID:
        run = run_before(others[gap - 1], afters[gap])
        if run == afters[gap - 1]:
            break
        gap -= 1
        afters[gap] = run
    gained = link(before, event & RUN) + link(tail_of(event), after)
    return gained - link(before, old & RUN) - link(tail_of(old), after)
