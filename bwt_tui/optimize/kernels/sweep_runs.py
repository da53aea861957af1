"""The sweep of `sweep.py`, counting runs alone.

Without lengths, a change is felt only by its two neighbours, and that is several times quicker.
"""

from bwt_tui._arrays import Int64s
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.compiling import helper, lean_kernel, pointer
from bwt_tui.optimize.kernels.moves import VISITS, State, next_node
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT, cost_in
from bwt_tui.optimize.kernels.sweep import IN_BLOCK, NEVER, begin_sweep, reverse
from bwt_tui.optimize.kernels.words import (
    BRANCH,
    CARRY,
    EDGE,
    KEY_SHIFT,
    SYMBOL,
    TAIL_SHIFT,
    branch_of,
    sort_edges,
)

_HEAD = SYMBOL << 8
_TAIL = _HEAD << TAIL_SHIFT
# An edge whose ends are symbols that nothing has, and differ from each other.
_WALL = _HEAD | (SYMBOL - 1) << 8 << TAIL_SHIFT


@helper
def _apart(edge: int, following: int) -> int:
    return (edge >> TAIL_SHIFT ^ following) & _HEAD != 0


@helper
def _insertion(before: int, edge: int, after: int) -> int:
    return _apart(before, edge) + _apart(edge, after) - _apart(before, after)


@helper
def _as_one_edge(members: Int64s, count: int) -> tuple[int, int]:
    """The boundaries between the block's children, and an edge that stands for them all."""
    within = 0
    for member in range(1, count):
        within += _apart(members[member - 1], members[member])
    return within, members[0] & _HEAD | members[count - 1] & _TAIL


@lean_kernel
def sweep_runs(state: State, start: int, size: int, flip: bool, totals: Int64s) -> None:
    """As `sweep`, but every total keeps the carries of the present ordering."""
    records, costs = pointer(state.records), pointer(totals)
    nodes, cursors = pointer(state.nodes), pointer(state.cursors)
    events, owners, inbox = pointer(state.events), pointer(state.owners), pointer(state.inbox)
    hop_places, slots, tally = pointer(state.keys), pointer(state.slots), pointer(state.tally)
    # Gap g lies between others[g] and others[g + 1], with a wall at each end.
    members, others = pointer(state.members), pointer(state.row)
    places = begin_sweep(state, start, size, costs)
    others[0] = _WALL
    top, visits = 0, places

    while True:
        node = next_node(nodes, cursors, size, owners[top])
        if node == NOWHERE:
            break
        degree, parent = records[node] & DEGREE, records[node] >> PARENT_SHIFT
        own = records[node + 1]
        visits += HEADER + degree

        last_gap, cost = 0, 0
        for child in range(degree):
            edge = records[node + HEADER + child]
            hop_place = hop_places[branch_of(edge)]
            stays = hop_place != IN_BLOCK
            cost += stays & _apart(others[last_gap], edge)
            others[last_gap + 1], members[child - last_gap] = edge | hop_place << KEY_SHIFT, edge
            last_gap += stays
            slots[branch_of(edge)] = last_gap
        others[last_gap + 1] = _WALL | NEVER << KEY_SHIFT
        count = degree - last_gap
        gap, within, block, inserted = last_gap, 0, 0, 0
        if count:
            if flip:
                reverse(members, count)
            within, block = _as_one_edge(members, count)
            gap, inserted = 0, _insertion(others[0], block, others[1])
        costs[0] += cost - 1 + within + inserted - (cost_in(own) & CARRY - 1)

        arrived = top
        while owners[top] == node:
            top -= 1
        arrived, bottom = arrived - top, top
        sort_edges(events, top + 1, top + 1 + arrived, inbox, tally, places)
        inbox[arrived] = NEVER << KEY_SHIFT

        shown, shown_at = own & (_HEAD | _TAIL), -1
        read = place = 0
        while True:
            head = block if (gap == 0) & (count > 0) else others[1]
            tail = block if (gap == last_gap) & (count > 0) else others[last_gap]
            ends = head & _HEAD | tail & _TAIL
            # Written without a branch, which could not be predicted: past the top if not wanted.
            changed = ends != shown
            top += changed & (place != shown_at)
            events[top + 1 - changed] = ends | own & BRANCH | place << KEY_SHIFT
            owners[top + 1 - changed] = parent
            shown, shown_at = ends, place if changed else shown_at

            event = inbox[read]
            if others[gap + 1] < event:
                # Only the first hop and the last can change the node's ends.
                while True:
                    gap += 1
                    place = others[gap] >> KEY_SHIFT
                    cost = _insertion(others[gap], block, others[gap + 1])
                    costs[place] += cost - inserted
                    inserted = cost
                    if (gap == 1) | (others[gap + 1] > event):
                        break
                continue
            if read == arrived:
                break
            read += 1
            place = event >> KEY_SHIFT
            if hop_places[branch_of(event)] == IN_BLOCK:
                for member in range(count):
                    same = (members[member] ^ event) & BRANCH == 0
                    members[member] = event if same else members[member]
                cost = -within
                within, block = _as_one_edge(members, count)
                cost += within
            else:
                index = slots[branch_of(event)]
                before, old, after = others[index - 1], others[index], others[index + 1]
                cost = _insertion(before, event, after) - _insertion(before, old, after)
                others[index] = old & ~EDGE | event & EDGE
            cost -= inserted
            inserted = _insertion(others[gap], block, others[gap + 1]) * (count > 0)
            costs[place] += cost + inserted
        if parent == NOWHERE:
            top = bottom

    for place in range(1, places):
        costs[place] += costs[place - 1]
    state.totals[VISITS] += visits
