"""The slide of `slide.py`, counting runs alone.

Without lengths, a change is felt only by its two neighbours, and that is several times quicker.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.compiling import helper, pointer, row_pointer
from bwt_tui.optimize.kernels.build import HEADER
from bwt_tui.optimize.kernels.moves import (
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
    SYMBOL,
    TAIL_SHIFT,
    branch_of,
    smaller,
    sort_edges,
)
from bwt_tui.optimize.kernels.score import DEGREE, NOWHERE, PARENT_SHIFT
from bwt_tui.optimize.kernels.slide import NEVER, begin_slide

_HEAD = SYMBOL << 8
_TAIL = _HEAD << TAIL_SHIFT
# An edge whose ends are symbols that nothing has, and differ from each other.
_WALL = _HEAD | (SYMBOL - 1) << 8 << TAIL_SHIFT


@helper
def _apart(edge: int, following: int) -> int:
    return 1 if (edge >> TAIL_SHIFT ^ following) & _HEAD else 0


@helper
def _insertion(before: int, edge: int, after: int) -> int:
    return _apart(before, edge) + _apart(edge, after) - _apart(before, after)


@helper
def slide_runs(state: State, source: int, costs: Int64s) -> None:
    """As `slide`, but every cost keeps the carries of the present ordering."""
    records, nodes = pointer(state.records), pointer(state.nodes)
    events, owners = row_pointer(state.stacks, EVENTS), row_pointer(state.stacks, OWNERS)
    inbox, hop_places = row_pointer(state.stacks, INBOX), row_pointer(state.work, KEYS)
    slots, tally = row_pointer(state.work, SLOTS), row_pointer(state.work, TALLY)
    # Gap g lies between others[g] and others[g + 1], with a wall at each end.
    others = row_pointer(state.work, ROW)
    symbol, places = begin_slide(state, source, costs), len(state.order)
    others[0] = _WALL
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

        last_gap = 0
        for child in range(degree):
            edge = records[node + HEADER + child]
            branch = branch_of(edge)
            others[last_gap + 1] = edge | hop_places[branch] << KEY_SHIFT
            slots[branch] = last_gap + 1
            last_gap += branch != symbol
        others[last_gap + 1] = _WALL | NEVER << KEY_SHIFT
        gap, mover, inserted = last_gap, 0, 0
        if has_mover:
            stood = slots[symbol] - 1
            gap, mover = 0, records[node + HEADER + stood]
            inserted = _insertion(others[0], mover, others[1])
            costs[0] += inserted - _insertion(others[stood], mover, others[stood + 1])

        arrived = top
        while owners[top] == node:
            top -= 1
        arrived, bottom = arrived - top, top
        sort_edges(events, top + 1, top + 1 + arrived, inbox, tally, places)
        inbox[arrived] = NEVER << KEY_SHIFT

        shown, shown_at = own & (_HEAD | _TAIL), -1
        read = place = 0
        while True:
            head = mover if (gap == 0) & has_mover else others[1]
            tail = mover if (gap == last_gap) & has_mover else others[last_gap]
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
                    cost = _insertion(others[gap], mover, others[gap + 1])
                    costs[place] += cost - inserted
                    inserted = cost
                    if (gap == 1) | (others[gap + 1] > event):
                        break
                continue
            if read == arrived:
                break
            read += 1
            place = event >> KEY_SHIFT
            if branch_of(event) == symbol:
                cost, mover = 0, event
            else:
                index = slots[branch_of(event)]
                before, old, after = others[index - 1], others[index], others[index + 1]
                cost = _insertion(before, event, after) - _insertion(before, old, after)
                others[index] = old & ~EDGE | event & EDGE
            cost -= inserted
            inserted = _insertion(others[gap], mover, others[gap + 1]) * has_mover
            costs[place] += cost + inserted
        if parent == NOWHERE:
            top = bottom

    for place in range(1, places):
        costs[place] += costs[place - 1]
    pointer(state.totals)[VISITS] += visits
