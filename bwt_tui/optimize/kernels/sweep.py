"""Scoring every place of a block of symbols at once, without changing the tree.

As the block slides from the front of the ordering to the back, a node sees two kinds of change: one
of its other children **hops** over the block's, or a child's first or last run changes. Each node
plays its own changes through in a scratch row, once, and adds what each costs to the place where it
happens. Changes to its own ends become events for its parent, keyed by place.
"""


from bwt_tui._arrays import Int64s
from bwt_tui._jit import kernel
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.helper import helper
from bwt_tui.optimize.kernels.moves import COST, VISITS, State, next_node
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in
from bwt_tui.optimize.kernels.words import (
    BRANCH,
    CARRY,
    EDGE,
    KEY_SHIFT,
    LENGTHS,
    MARKER,
    RUN,
    SEPARATOR,
    SOLID,
    SYMBOLS,
    TAIL_SHIFT,
    WALL,
    branch_of,
    differ,
    fold,
    link,
    run_from,
    run_through,
    run_until,
    sort_edges,
    tail_of,
)

# In the scratch row, the block's children end here and the others begin.
_MIDDLE = SYMBOLS + 1
ROW_LENGTH = 2 * _MIDDLE + 1

_IN_BLOCK = -1
_NEVER = SYMBOLS


@helper
def _insertion(before: int, edge: int, after: int) -> int:
    """What an edge adds to the cost by standing between two runs."""
    return link(before, edge & RUN) + link(run_through(before, edge), after) - link(before, after)


@helper
def _apart(edge: int, following: int) -> int:
    return int(differ(tail_of(edge), following & RUN))


@kernel
def sweep(state: State, start: int, size: int, flip: bool, exact: bool, costs: Int64s) -> None:
    """Fill `costs[place]` for each place that `order[start : start + size]` could begin at.

    `flip` reverses the block. Unless `exact`, lengths are ignored, which is quicker: boundaries are
    still right, but the carries stay those of the present ordering.
    """
    order, records, nodes, cursors = state.order, state.records, state.nodes, state.cursors
    events, owners, inbox, row = state.events, state.owners, state.inbox, state.row
    hop_places, slots = state.keys, state.slots
    places = len(order) - size + 1
    tally = state.tally[:places]
    hop_places[MARKER] = hop_places[SEPARATOR] = 0
    for other in range(places - 1):
        hop_places[order[other + size * (other >= start)]] = other + 1
    for member in range(size):
        hop_places[order[start + member]] = _IN_BLOCK
        cursors[member] = state.list_starts[order[start + member]]
    for place in range(places):
        costs[place] = 0
    known = EDGE if exact else EDGE & ~(LENGTHS | SOLID)
    counted = -1 if exact else CARRY - 1
    top, visits = 0, places

    while True:
        node = next_node(nodes, cursors, size, owners[top])
        if node == NOWHERE:
            break
        degree, parent, own = (
            records[node] & DEGREE,
            records[node] >> PARENT_SHIFT,
            records[node + 1],
        )
        visits += HEADER + degree

        # Lay the children out as they stand with the block at the front.
        end, members = _MIDDLE, 0
        for child in range(degree):
            edge = records[node + HEADER + child] & known
            hop_place = hop_places[branch_of(edge)]
            row[end], slots[members] = edge | hop_place << KEY_SHIFT, edge
            end += hop_place != _IN_BLOCK
            members += hop_place == _IN_BLOCK
        first = _MIDDLE - members
        for member in range(members):
            row[_MIDDLE - 1 - member if flip else first + member] = slots[member]
        row[first - 1], row[end] = WALL, WALL | _NEVER << KEY_SHIFT

        arrived = top
        while owners[top] == node:
            top -= 1
        arrived, bottom = arrived - top, top
        if arrived:
            sort_edges(events, top + 1, top + 1 + arrived, inbox, tally)
            for index in range(first, end):
                slots[branch_of(row[index])] = index
        inbox[arrived] = _NEVER << KEY_SHIFT

        cost, ends = fold(row, first, end)
        costs[0] += cost - (cost_in(own) & counted)
        shown = own & known & ~BRANCH
        hopper = _MIDDLE if members else end
        read = place = 0
        while True:
            if ends != shown and parent != NOWHERE:
                top += top == bottom or events[top] >> KEY_SHIFT != place
                events[top], owners[top] = ends | own & BRANCH | place << KEY_SHIFT, parent
                shown = ends
            edge, event = row[hopper], inbox[read]
            place = min(edge, event) >> KEY_SHIFT
            if place == _NEVER:
                break
            if edge < event:
                target = hopper - members
                if exact:
                    change = -_insertion(
                        run_until(row, hopper - 1), edge, run_from(row, hopper + 1)
                    )
                else:
                    before, head, tail = row[target - 1], row[target], row[hopper - 1]
                    after = row[hopper + 1]
                    change = _apart(before, edge) + _apart(edge, head) + _apart(tail, after)
                    change -= _apart(before, head) + _apart(tail, edge) + _apart(edge, after)
                for index in range(hopper, target, -1):
                    row[index] = row[index - 1]
                row[target] = edge
                if exact:
                    change += _insertion(
                        run_until(row, target - 1), edge, run_from(row, target + 1)
                    )
                hopper += 1
            else:
                index = slots[branch_of(event)]
                if members and index < hopper:
                    index += hopper - _MIDDLE if index < _MIDDLE else -members
                before, after = run_until(row, index - 1), run_from(row, index + 1)
                edge = row[index]
                change = _insertion(before, event, after) - _insertion(before, edge, after)
                row[index] = edge & ~EDGE | event & EDGE
                read += 1
            costs[place] += change
            ends = run_from(row, first) | run_until(row, end - 1) << TAIL_SHIFT

    total = state.totals[COST]
    for place in range(places):
        total += costs[place]
        costs[place] = total
    state.totals[VISITS] += visits
