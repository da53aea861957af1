"""A lower bound for a node that is too wide to solve.

Here each child may begin with any symbol of one set and end with any of another. Two children
*join* if one ends as the next begins. Joins form a matching from ends to beginnings, and those
among m children that can reach each other number less than m.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.compiling import helper, lean_kernel

SET_WORDS = 5
"""A child's row of `sets` has this many words for its first symbols, and as many for its last."""
_FREE = -1


@helper
def _can_join(sets: Int64s, child: int, other: int) -> bool:
    shared = 0
    for word in range(SET_WORDS):
        shared |= sets[child, SET_WORDS + word] & sets[other, word]
    return shared != 0 and child != other


@helper
def _leader(leaders: Int64s, child: int) -> int:
    while leaders[child] != child:
        leaders[child] = leaders[leaders[child]]
        child = leaders[child]
    return child


@helper
def _augment(sets: Int64s, degree: int, child: int, space: Int64s) -> bool:
    """Give the child a successor, passing others' successors along if need be."""
    predecessors, successors, reached_from, queue = space[0], space[1], space[2], space[3]
    for other in range(degree):
        reached_from[other] = _FREE
    queue[0], head, tail = child, 0, 1
    while head < tail:
        for other in range(degree):
            if reached_from[other] == _FREE and _can_join(sets, queue[head], other):
                reached_from[other] = queue[head]
                if predecessors[other] == _FREE:
                    while other != _FREE:
                        taker = predecessors[other] = reached_from[other]
                        successors[taker], other = other, successors[taker]
                    return True
                queue[tail] = predecessors[other]
                tail += 1
        head += 1
    return False


@lean_kernel
def bound_node(sets: Int64s, degree: int, space: Int64s) -> int:
    """No order of the children has fewer boundaries between them."""
    leaders, unjoined = space[4], space[5]
    for child in range(degree):
        space[0, child] = space[1, child] = _FREE
        leaders[child], unjoined[child] = child, 0
    for child in range(degree):
        for other in range(degree):
            if _can_join(sets, child, other):
                leaders[_leader(leaders, child)] = _leader(leaders, other)
    for child in range(degree):
        unjoined[_leader(leaders, child)] += not _augment(sets, degree, child, space)
    stretches = 0
    for child in range(degree):
        stretches += max(unjoined[child], 1) if leaders[child] == child else 0
    return stretches - 1
