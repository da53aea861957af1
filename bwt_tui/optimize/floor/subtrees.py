"""How subtrees can begin and end, and a lower bound on the boundaries between them.

Beside a subtree's least cost, its parent needs its **pairs**: the first and last symbols in L of
the orders that cost the least, or one more. An order that costs two more can never win them back,
since it has only two ends. A pair is packed as `first << 10 | last << 1 | excess`.

The bound is for a node that is too wide to solve.
Let each child begin with any symbol of one set and end with any of another. A child can *join* the
next if it can end as that one begins. In any order the joins are a matching of children to
successors, so a maximum matching, found by augmenting paths, has at least as many. Each child
left with no successor ends a chain of joined children, and every connected component has a chain,
even if its matching is all cycles. Between two chains lies a boundary.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.repeat_tree.packing import SYMBOL

SET_WORDS = 5
"""A set of symbols is this many words of bits."""

_FREE = -1


class Subtrees(NamedTuple):
    """A stack of the subtrees that await their parents."""

    pairs: Int32s
    pair_starts: Int64s
    """Subtree i has the pairs from `pair_starts[i]` to `pair_starts[i + 1]`: none if unsolved."""
    firsts: Int64s
    lasts: Int64s
    """A row for each subtree: the sets of symbols with which it may begin, and end."""


class Node(NamedTuple):
    children: Int64s
    """Their places on the stack."""
    degree: int
    pinned: int
    """So many come first in every ordering: the marker's child, and the separator's."""


@helper
def pair_of(first: int, last: int, excess: int) -> int:
    return first << 10 | last << 1 | excess


@helper
def unpack(pair: int) -> tuple[int, int, int]:
    return int(pair) >> 10, int(pair) >> 1 & SYMBOL, int(pair) & 1


class Matching(NamedTuple):
    """Room for an item a child."""

    predecessors: Int64s
    successors: Int64s
    reached_from: Int64s
    queue: Int64s
    leaders: Int64s
    """A union-find forest of the components."""
    chains: Int64s
    """Counted at each component's leader."""


@lean_kernel
def bound_node(stack: Subtrees, node: Node, room: Matching) -> int:
    leaders = room.leaders
    for child in range(node.degree):
        room.predecessors[child] = room.successors[child] = _FREE
        leaders[child], room.chains[child] = child, 0
    for child in range(node.degree):
        for other in range(node.degree):
            if _can_join(stack, node, child, other):
                leaders[_leader(leaders, child)] = _leader(leaders, other)
    for child in range(node.degree):
        room.chains[_leader(leaders, child)] += not _augment(stack, node, child, room)
    chains = 0
    for child in range(node.degree):
        chains += max(room.chains[child], 1) if leaders[child] == child else 0
    return chains - 1


@helper
def _can_join(stack: Subtrees, node: Node, child: int, other: int) -> bool:
    shared = 0
    for word in range(SET_WORDS):
        shared |= stack.lasts[node.children[child], word] & stack.firsts[node.children[other], word]
    return shared != 0 and child != other


@helper
def _leader(leaders: Int64s, child: int) -> int:
    while leaders[child] != child:
        leaders[child] = leaders[leaders[child]]
        child = leaders[child]
    return child


@helper
def _augment(stack: Subtrees, node: Node, child: int, room: Matching) -> bool:
    """Give the child a successor, by a breadth-first search that passes others' along."""
    for other in range(node.degree):
        room.reached_from[other] = _FREE
    room.queue[0], head, tail = child, 0, 1
    while head < tail:
        for other in range(node.degree):
            if room.reached_from[other] != _FREE:
                continue
            if _can_join(stack, node, room.queue[head], other):
                room.reached_from[other] = room.queue[head]
                if room.predecessors[other] == _FREE:
                    while other != _FREE:
                        taker = room.predecessors[other] = room.reached_from[other]
                        room.successors[taker], other = other, room.successors[taker]
                    return True
                room.queue[tail], tail = room.predecessors[other], tail + 1
        head += 1
    return False
