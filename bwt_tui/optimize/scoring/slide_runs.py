"""A slide that counts runs alone: the cost of every place of one symbol, ignoring run lengths.

As in `slide.py`, the symbol's child in each node, the mover, hops through the gaps between the
other children. A node whose first or last symbol changes sends its parent an event, keyed by the
place from which it holds, and each node adds what its hops and events cost to `costs[place]`.
Without lengths a change is felt only by its two neighbours, which is several times quicker.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import helper, pointer
from bwt_tui.optimize.scoring.moves import State, visit
from bwt_tui.optimize.scoring.score import NOWHERE
from bwt_tui.optimize.scoring.slide import begin_slide, line_up, take_events
from bwt_tui.repeat_tree import packing
from bwt_tui.repeat_tree.packing import BRANCH, EDGE, TAIL_SHIFT, branch_of, key_of, keyed

# An edge's first symbol, and its last.
_HEAD = packing.SYMBOL << 8
_TAIL = _HEAD << TAIL_SHIFT


@helper
def slide_runs(state: State, source: int, costs: Int64s) -> None:
    """Fill `costs[place]` for the symbol at `source`. Every cost keeps the present carries."""
    nodes, owners = pointer(state.nodes), pointer(state.owners)
    symbol = begin_slide(state, source, costs)
    cursor, top = pointer(state.list_starts)[symbol], 0
    while True:
        node = packing.smaller(owners[top], nodes[cursor])
        if node == NOWHERE:
            break
        cursor += node == nodes[cursor]
        top = _slide_in_node(state, node, cursor, symbol, top, costs)
    for place in range(1, len(state.order)):
        costs[place] += costs[place - 1]


@helper
def _apart(edge: int, following: int) -> int:
    return 1 if (edge >> TAIL_SHIFT ^ following) & _HEAD else 0


@helper
def _added_runs(before: int, edge: int, after: int) -> int:
    return _apart(before, edge) + _apart(edge, after) - _apart(before, after)


@helper
def _slide_in_node(
    state: State, node: int, cursor: int, symbol: int, top: int, costs: Int64s
) -> int:
    """Add one node's part of the costs, and return the top of the stack with its own events."""
    events, owners, inbox = pointer(state.events), pointer(state.owners), pointer(state.inbox)
    others, indices = pointer(state.children), pointer(state.indices)
    degree, parent = visit(state, node, cursor)
    last_gap, mover = line_up(state, node, degree, symbol)
    own, has_mover, gap, mover_cost = pointer(state.records)[node + 1], mover != 0, last_gap, 0
    if has_mover:  # it leaves its present gap for the first
        present = indices[symbol] - 1
        gap, mover_cost = 0, _added_runs(others[0], mover, others[1])
        costs[0] += mover_cost - _added_runs(others[present], mover, others[present + 1])

    bottom = take_events(state, node, top)
    arrived, top = top - bottom, bottom
    reported, reported_at = own & (_HEAD | _TAIL), -1  # the node's ends as its parent knows them
    read = place = 0
    while True:
        head = mover if (gap == 0) & has_mover else others[1]
        tail = mover if (gap == last_gap) & has_mover else others[last_gap]
        ends = head & _HEAD | tail & _TAIL
        # No processor could predict `changed`, so an unwanted event is written too, above the top.
        changed = ends != reported
        top += changed & (place != reported_at)  # one event a place
        events[top + 1 - changed] = keyed(ends | own & BRANCH, place)
        owners[top + 1 - changed] = parent
        reported, reported_at = ends, place if changed else reported_at

        event = inbox[read]
        if others[gap + 1] < event:
            # Hop on until the next event. Only the first hop and the last can change the ends.
            while True:
                gap += 1
                place, cost = key_of(others[gap]), _added_runs(others[gap], mover, others[gap + 1])
                costs[place] += cost - mover_cost
                mover_cost = cost
                if (gap == 1) | (others[gap + 1] > event):
                    break
            continue
        if read == arrived:
            return bottom if parent == NOWHERE else top
        read, place, change = read + 1, key_of(event), -mover_cost
        if branch_of(event) == symbol:
            mover = event
        else:
            index = indices[branch_of(event)]
            before, old, after = others[index - 1], others[index], others[index + 1]
            change += _added_runs(before, event, after) - _added_runs(before, old, after)
            others[index] = old & ~EDGE | event & EDGE
        mover_cost = _added_runs(others[gap], mover, others[gap + 1]) * has_mover
        costs[place] += change + mover_cost
