"""Scoring every place of a block of symbols at once, without changing the tree.

As the block slides from the front of the ordering to the back, a node sees two kinds of change: the
block's children **hop** to the next gap between the others, or a child's first or last run changes.
Each node plays its own changes through once, and adds what each costs to the place where it
happens. Changes to its own ends become events for its parent, keyed by place.
"""

from bwt_tui._arrays import Int64s
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.compiling import helper, lean_kernel, pointer
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, next_node
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in
from bwt_tui.optimize.kernels.words import (
    BRANCH,
    CARRY,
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
    extend,
    fold,
    link,
    run_after,
    run_before,
    sort_edges,
    tail_of,
)

# Runs of symbols that nothing has. They stand at the two ends of a node's children.
_LEFT_WALL, _RIGHT_WALL = 510 << 8, 511 << 8
_WALLS_COST = 2

# Keys of the block's own symbols, and of what comes after the last place.
IN_BLOCK = -1
NEVER = SYMBOLS


@helper
def begin_sweep(state: State, start: int, size: int, costs: Int64s) -> int:
    """Key each symbol by the place at which the block has passed it. Returns the places."""
    order, hop_places, cursors = pointer(state.order), pointer(state.keys), pointer(state.cursors)
    places = len(state.order) - size + 1
    hop_places[MARKER] = hop_places[SEPARATOR] = 0
    costs[0] = state.totals[COST]
    for other in range(places - 1):
        hop_places[order[other + size * (other >= start)]] = other + 1
        costs[other + 1] = 0
    for member in range(size):
        hop_places[order[start + member]] = IN_BLOCK
        cursors[member] = state.list_starts[order[start + member]]
    return places


@helper
def reverse(members: Int64s, count: int) -> None:
    for low in range(count // 2):
        members[low], members[count - 1 - low] = members[count - 1 - low], members[low]


@helper
def _insertion(before: int, edge: int, after: int) -> int:
    """What an edge adds to the cost by standing between two runs."""
    return link(before, edge & RUN) + link(run_after(before, edge), after) - link(before, after)


@helper
def _as_one_edge(members: Int64s, count: int) -> tuple[int, int]:
    """The cost within the block's children, and an edge that stands for them all."""
    if count == 1:
        return 0, members[0]
    cost, ends = fold(members, count)
    solid = SOLID * (cost & CARRY - 1 == 0)
    for member in range(count):
        solid &= members[member]
    return cost, ends | solid


@lean_kernel
def sweep(state: State, start: int, size: int, flip: bool, totals: Int64s) -> None:
    """Fill `totals[place]` with the cost if `order[start : start + size]` began at that place.

    `flip` reverses the block.
    """
    records, costs = pointer(state.records), pointer(totals)
    nodes, cursors = pointer(state.nodes), pointer(state.cursors)
    events, owners, inbox = pointer(state.events), pointer(state.owners), pointer(state.inbox)
    hop_places, slots, tally = pointer(state.keys), pointer(state.slots), pointer(state.tally)
    # Gap g lies before others[g], between the runs befores[g] and afters[g].
    members, others = pointer(state.members), pointer(state.row)
    befores, afters = pointer(state.befores), pointer(state.afters)

    places = begin_sweep(state, start, size, costs)
    befores[0] = _LEFT_WALL
    top, visits = 0, places

    while True:
        node = next_node(nodes, cursors, size, owners[top])
        if node == NOWHERE:
            break
        degree, parent = records[node] & DEGREE, records[node] >> PARENT_SHIFT
        own = records[node + 1]
        visits += HEADER + degree

        last_gap = 0
        for child in range(degree):
            edge = records[node + HEADER + child]
            hop_place = hop_places[branch_of(edge)]
            others[last_gap], members[child - last_gap] = edge | hop_place << KEY_SHIFT, edge
            last_gap += hop_place != IN_BLOCK
        count = degree - last_gap
        others[last_gap], afters[last_gap] = NEVER << KEY_SHIFT, _RIGHT_WALL
        if flip:
            reverse(members, count)

        # In gaps up to `leading` the block is part of the node's first run, or ends it.
        before, after, cost, leading, trailing = _LEFT_WALL, _RIGHT_WALL, 0, 0, last_gap
        for index in range(last_gap):
            edge, back = others[index], last_gap - 1 - index
            cost += link(before, edge & RUN)
            leading += (
                (leading == index)
                & (edge & SOLID != 0)
                & ((index == 0) | (not differ(before, edge & RUN)))
            )
            before = befores[index + 1] = run_after(before, edge)
            edge = others[back]
            trailing -= (
                (trailing == back + 1)
                & (edge & SOLID != 0)
                & ((index == 0) | (not differ(after, edge & RUN)))
            )
            after = afters[back] = run_before(edge, after)
        within, block = _as_one_edge(members, count) if count else (0, 0)
        costs[0] += cost + 1 + within - _WALLS_COST - cost_in(own)

        arrived = top
        while owners[top] == node:
            top -= 1
        arrived, bottom = arrived - top, top
        if arrived:
            sort_edges(events, top + 1, top + 1 + arrived, inbox, tally, places)
            for index in range(last_gap):
                slots[branch_of(others[index])] = index
            for member in range(count):
                slots[branch_of(members[member])] = ~member
        inbox[arrived] = NEVER << KEY_SHIFT

        shown = own & EDGE & ~BRANCH
        gap = 0 if count else last_gap
        read = place = inserted = 0
        while True:
            head, tail = afters[0], befores[last_gap]
            if count:
                before, after = befores[gap], afters[gap]
                cost = _insertion(before, block, after)
                costs[place] += cost - inserted
                inserted = cost
                if gap <= leading:
                    head = run_before(block, after)
                    if gap:
                        head = before if differ(before, head) else extend(before, head)
                if gap >= trailing:
                    tail = run_after(before, block)
                    if gap < last_gap:
                        tail = after if differ(after, tail) else extend(after, tail)
            ends = head | tail << TAIL_SHIFT
            if ends != shown and parent != NOWHERE:
                top += (top == bottom) | (events[top] >> KEY_SHIFT != place)
                events[top], owners[top] = ends | own & BRANCH | place << KEY_SHIFT, parent
                shown = ends

            event = inbox[read]
            place = min(others[gap], event) >> KEY_SHIFT
            if place == NEVER:
                break
            if others[gap] < event:
                gap += 1
                continue
            read += 1
            index = slots[branch_of(event)]
            if index < 0:
                members[~index] = event
                cost, block = _as_one_edge(members, count)
                costs[place] += cost - within
                within = cost
            else:
                costs[place] += _replace(others, befores, afters, index, event)

    for place in range(1, places):
        costs[place] += costs[place - 1]
    state.totals[VISITS] += visits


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
