"""A **slide**: the cost of every place of one symbol in the ordering, without changing the tree.

The tree is the repeat tree. An **edge** packs a child's first and last run of L into a word, and is
**solid** if they are one run. `link` is what two runs cost where they meet: a boundary, or a split
if together they pass 255 rows. An ordering's cost is the sum of those over all the nodes.

Picture the symbol moving from the first place to the last. In a node that branches on it, its
child, the **mover**, starts in the gap before the other children and hops over each as its symbol
is passed. Whenever that changes the node's first or last run, the parent is sent an **event**: the
node's new edge, keyed by the place from which it holds. So each node, in post-order, merges its
hops with its children's events, and adds what each one costs to `costs[place]`. Running sums of
those differences are the costs. The bits of runs, edges and costs are in `packing.py`.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import helper, pointer
from bwt_tui.optimize.scoring.moves import State, visit
from bwt_tui.optimize.scoring.score import HEADER, NOWHERE, cost_in
from bwt_tui.repeat_tree import packing
from bwt_tui.repeat_tree.packing import (
    BRANCH,
    EDGE,
    RUN,
    SOLID,
    branch_of,
    key_of,
    keyed,
    link,
    run_after,
    run_before,
    smaller,
    tail_of,
)

# An edge that begins and ends with two symbols that nothing has.
_WALL = 511 << 8 | 510 << 8 << packing.TAIL_SHIFT
# A key beyond every place.
_NEVER = packing.SYMBOLS


@helper
def slide(state: State, source: int, costs: Int64s) -> None:
    """Fill `costs[place]` with the cost if the symbol at `source` moved to that place."""
    nodes, owners = pointer(state.nodes), pointer(state.owners)
    symbol = begin_slide(state, source, costs)
    cursor, top = pointer(state.list_starts)[symbol], 0
    while True:
        # Nodes are numbered in post-order. The next has events or is on the symbol's list, and
        # both the stack and the list end in `NOWHERE`.
        node = smaller(owners[top], nodes[cursor])
        if node == NOWHERE:
            break
        cursor += node == nodes[cursor]
        top = _slide_in_node(state, node, cursor, symbol, top, costs)
    for place in range(1, len(state.order)):
        costs[place] += costs[place - 1]


@helper
def begin_slide(state: State, source: int, costs: Int64s) -> int:
    """Key the other symbols by the place at which each is passed. Returns the symbol that moves."""
    order, keys = pointer(state.order), pointer(state.keys)
    keys[packing.MARKER_CODE] = keys[packing.SEPARATOR_CODE] = 0
    costs[0] = pointer(state.cost)[0]
    for other in range(len(state.order) - 1):
        keys[order[other + (other >= source)]] = other + 1
        costs[other + 1] = 0
    pointer(state.visits)[0] += len(state.order)
    return int(order[source])


@helper
def line_up(state: State, node: int, degree: int, symbol: int) -> tuple[int, int]:
    """Put the edges but the mover's between two walls in `state.children`, keyed by their hops.

    Gap g then lies between children g and g + 1. Returns the last gap, and the mover or 0.
    """
    records, others, last_gap = pointer(state.records), pointer(state.children), 0
    for child in range(degree):
        edge = records[node + HEADER + child]
        branch = branch_of(edge)
        others[last_gap + 1] = keyed(edge, pointer(state.keys)[branch])
        pointer(state.indices)[branch] = last_gap + 1
        last_gap += branch != symbol
    others[0], others[last_gap + 1] = _WALL, keyed(_WALL, _NEVER)
    if last_gap == degree:
        return last_gap, 0
    return last_gap, records[node + HEADER + pointer(state.indices)[symbol] - 1]


@helper
def take_events(state: State, node: int, top: int) -> int:
    """Move a node's events to `state.inbox`, in order of place. Returns the stack's new top."""
    inbox, tally, bottom = pointer(state.inbox), pointer(state.tally), top
    while pointer(state.owners)[bottom] == node:
        bottom -= 1
    packing.sort_edges(pointer(state.events), bottom + 1, top + 1, inbox, tally, len(state.order))
    inbox[top - bottom] = keyed(0, _NEVER)
    return bottom


@helper
def _slide_in_node(
    state: State, node: int, cursor: int, symbol: int, top: int, costs: Int64s
) -> int:
    """Add one node's part of the costs, and return the top of the stack with its own events."""
    events, owners, inbox = pointer(state.events), pointer(state.owners), pointer(state.inbox)
    others, befores, afters = pointer(state.children), pointer(state.befores), pointer(state.afters)
    degree, parent = visit(state, node, cursor)
    last_gap, mover = line_up(state, node, degree, symbol)
    own = pointer(state.records)[node + 1]  # its own edge, with its cost in place of a key
    costs[0] += _join_others(others, last_gap, befores, afters) - cost_in(own)
    # Between these gaps, the mover touches neither the node's first run nor its last.
    leading, trailing = _solid_reach(others, 1, 1), last_gap - _solid_reach(others, last_gap, -1)

    top = bottom = take_events(state, node, top)
    reported = own & EDGE & ~BRANCH  # the node's ends as its parent knows them
    gap = 0 if mover else last_gap
    read = place = mover_cost = 0
    while True:
        head, tail = afters[0], befores[last_gap]
        if mover:
            before, after = befores[gap], afters[gap]
            cost = link(before, mover & RUN) + link(run_after(before, mover), after)
            cost -= link(before, after)
            costs[place] += cost - mover_cost
            mover_cost = cost
            if gap <= leading:
                head = run_before(mover, after)
                head = run_before(before | SOLID, head) if gap else head
            if gap >= trailing:
                tail = run_after(before, mover)
                tail = run_before(after | SOLID, tail) if gap < last_gap else tail
        ends = head | tail << packing.TAIL_SHIFT
        if ends != reported and parent != NOWHERE:
            top += (top == bottom) | (key_of(events[top]) != place)  # one event a place
            events[top], owners[top], reported = keyed(ends | own & BRANCH, place), parent, ends

        hop, event = others[gap + 1], inbox[read]
        place = key_of(smaller(hop, event))
        if place == _NEVER:
            return top
        if hop < event:
            gap += 1
        elif branch_of(event) == symbol:
            mover, read = event, read + 1
        else:
            index, read = pointer(state.indices)[branch_of(event)], read + 1
            costs[place] += _replace(others, befores, afters, index, event)


@helper
def _join_others(others: Int64s, last_gap: int, befores: Int64s, afters: Int64s) -> int:
    """Find the whole run on each side of each gap. Returns the node's cost without the mover."""
    befores[0], afters[last_gap] = tail_of(_WALL), _WALL & RUN
    cost = -1  # the boundary at the first wall is not the node's
    for gap in range(last_gap):
        back = last_gap - gap
        cost += link(befores[gap], others[gap + 1] & RUN)
        befores[gap + 1] = run_after(befores[gap], others[gap + 1])
        afters[back - 1] = run_before(others[back], afters[back])
    return cost


@helper
def _solid_reach(others: Int64s, start: int, step: int) -> int:
    """How many edges from one end make a single run."""
    reach, edge = 0, others[start]
    while edge & SOLID and not packing.differ(edge & RUN, others[start] & RUN):
        reach += 1
        edge = others[start + step * reach]
    return reach


@helper
def _replace(others: Int64s, befores: Int64s, afters: Int64s, index: int, event: int) -> int:
    """Give an inner child new ends, and return the change in cost."""
    before, old, after = befores[index - 1], others[index], afters[index]
    others[index] = old & ~EDGE | event & EDGE
    afters[index - 1], befores[index] = event & RUN, tail_of(event)
    # The new runs may go on through solid neighbours, to the gaps beyond them.
    gap = index + 1
    while others[gap] & SOLID:
        run = run_after(befores[gap - 1], others[gap])
        if run == befores[gap]:
            break
        befores[gap], gap = run, gap + 1
    gap = index - 1
    while others[gap] & SOLID:
        run = run_before(others[gap], afters[gap])
        if run == afters[gap - 1]:
            break
        afters[gap - 1], gap = run, gap - 1
    gained = link(before, event & RUN) + link(tail_of(event), after)
    return gained - link(before, old & RUN) - link(tail_of(old), after)
