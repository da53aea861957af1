"""Kernels that move a symbol within one context, and say what that does to the runs.

The nodes of one context are a **group**, and each symbol that they branch on is one of its
**slots**. An edge links to its siblings and knows the first and last symbol of its rows in L.

Threads work on one tree at once, each in groups of its own. Only a group's owner relinks its
edges, so a race can leave no more than an outdated end symbol, which `refresh` puts right.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Bytes, Int16s, Int32s
from bwt_tui.base.jit.compiling import helper, lean_kernel

# The columns of `links`, and of `ends`. A side is 0 or 1 in both.
BEFORE, AFTER, PARENT, SLOT = range(4)
FIRST, LAST = range(2)
NONE = -1

# Ends are followed no further up than this. Very repetitive texts have chains of millions.
_MOST_ANCESTORS = 64


class Tree(NamedTuple):
    """The repeat tree under a context ordering."""

    links: Int32s
    """For each edge: its siblings, its parent's edge, and its slot, or `NONE` if it stays first."""
    ends: Int16s
    slot_starts: Int32s
    """Group g has the slots from `slot_starts[g]` to `slot_starts[g + 1]`, in base order."""
    edge_starts: Int32s
    """Slot s has `slot_edges[edge_starts[s]:edge_starts[s + 1]]`."""
    slot_edges: Int32s
    groups: Int32s
    symbols: Bytes
    """Each slot's group, and its symbol."""
    places: Int16s
    """Each slot's place in its group's order."""
    standing: Int16s
    """The inverse: group by group, the slot in each place, counted from the group's first."""


@helper
def beside(links: Int32s, ends: Int16s, edge: int, side: int) -> int:
    """The symbol of L just before or just after an edge's rows."""
    for _ in range(_MOST_ANCESTORS):
        if edge == NONE:
            break
        sibling = links[edge, side]
        if sibling != NONE:
            return int(ends[sibling, 1 - side])
        edge = links[edge, PARENT]
    return NONE - side


@helper
def added_runs(before: int, first: int, last: int, after: int) -> int:
    """The boundaries that rows with these ends add between two symbols."""
    return int(before != first) + int(last != after) - int(before != after)


@helper
def outermost(links: Int32s, edge: int, side: int) -> int:
    """The first or last of an edge's siblings."""
    while links[edge, side] != NONE:
        edge = links[edge, side]
    return edge


@helper
def _cost_here(links: Int32s, ends: Int16s, edge: int) -> int:
    before = beside(links, ends, edge, BEFORE)
    after = beside(links, ends, edge, AFTER)
    return added_runs(before, ends[edge, FIRST], ends[edge, LAST], after)


@helper
def _join(links: Int32s, edge: int, other: int, side: int) -> None:
    """`other` comes to stand on this side of `edge`. Either may be `NONE`."""
    if edge != NONE:
        links[edge, side] = other
    if other != NONE:
        links[other, 1 - side] = edge


@helper
def _pass_up(links: Int32s, ends: Int16s, edge: int, side: int) -> None:
    """Tell an edge's ancestors of the symbol that their rows now have at this end."""
    edge = outermost(links, edge, side)
    symbol = ends[edge, side]
    for _ in range(_MOST_ANCESTORS):
        edge = links[edge, PARENT]
        if edge == NONE or ends[edge, side] == symbol:
            break
        ends[edge, side] = symbol
        if links[edge, side] != NONE:
            break


@lean_kernel
def move_slot(tree: Tree, slot: int, target: int) -> int:
    """Give a slot another place in its group, and return the true change in runs."""
    links, ends, places = tree.links, tree.ends, tree.places
    first, source = tree.slot_starts[tree.groups[slot]], int(places[slot])
    side, step = int(target > source), 1 if target > source else -1
    for place in range(source, target, step):
        tree.standing[first + place] = tree.standing[first + place + step]
        places[first + tree.standing[first + place]] = place
    tree.standing[first + target], places[slot] = slot - first, target
    change = 0
    for index in range(tree.edge_starts[slot], tree.edge_starts[slot + 1]):
        # Find the last sibling that this edge passes, and link the edge in beyond it.
        edge = passed = tree.slot_edges[index]
        ahead = links[edge, side]
        while ahead != NONE and links[ahead, SLOT] != NONE:
            if (places[links[ahead, SLOT]] - target) * step > 0:
                break
            passed, ahead = ahead, links[ahead, side]
        if passed != edge:
            change -= _cost_here(links, ends, edge)
            _join(links, links[edge, 1 - side], links[edge, side], side)
            _join(links, passed, edge, side)
            _join(links, edge, ahead, side)
            for end in range(2):
                _pass_up(links, ends, edge, end)
            change += _cost_here(links, ends, edge)
    return change


@lean_kernel
def arrange_group(tree: Tree, group: int, wanted: Int16s) -> int:
    """Make a group stand as `wanted` begins, and return the true change in runs."""
    first, change = tree.slot_starts[group], 0
    for place in range(tree.slot_starts[group + 1] - first):
        if tree.standing[first + place] != wanted[place]:
            change += move_slot(tree, first + int(wanted[place]), place)
    return change


@lean_kernel
def refresh(links: Int32s, ends: Int16s) -> int:
    """Work out every inner edge's ends again, and count the boundaries between runs."""
    boundaries = 0
    for edge in range(len(links)):
        for side in range(2):
            if links[edge, side] == NONE and links[edge, PARENT] != NONE:
                ends[links[edge, PARENT], side] = ends[edge, side]
        if links[edge, AFTER] != NONE:
            boundaries += ends[edge, LAST] != ends[links[edge, AFTER], FIRST]
    return boundaries
