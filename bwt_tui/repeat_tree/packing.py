"""Runs, edges and costs packed into integers, and the arithmetic on them.

A **run** is `symbol << 8 | length`. The encoding splits a run after every 255 rows, and those
splits cost the same wherever the run stands. So they are counted once, when the tree is built, and
lengths are reduced to 1..255.

An **edge** holds all that a node needs to know of one child. From the lowest bit up: the first run
of the child's rows (its head), their last run (its tail), whether it is **solid**, which is to say
one run, the symbol that the child branches on, and a key to sort by.

A **cost** is `boundaries + CARRY * carries`. A boundary lies between two runs; a carry is two
lengths that add up to more than 255. Costs add and subtract as plain integers.
"""

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.jit.compiling import helper

# Packed symbols are unsigned, so these two have codes beyond the bytes. Both sort before them.
MARKER_CODE = 256
SEPARATOR_CODE = 257
SYMBOLS = 258
SYMBOL = 0x1FF

LENGTH = 0xFF
RUN = (1 << 17) - 1
TAIL_SHIFT = 17
SOLID = 1 << 34
BRANCH_SHIFT = 35
KEY_SHIFT = 44
BRANCH = SYMBOL << BRANCH_SHIFT
EDGE = (1 << KEY_SHIFT) - 1

CARRY = 1 << 32

# Up to this many edges, an insertion sort beats a counting sort.
_FEW = 24


@helper
def smaller(number: int, other: int) -> int:
    """`min`, which numba would compile as a function of its own."""
    return number if number < other else other


@helper
def branch_of(edge: int) -> int:
    return edge >> BRANCH_SHIFT & SYMBOL


@helper
def tail_of(edge: int) -> int:
    return edge >> TAIL_SHIFT & RUN


@helper
def key_of(edge: int) -> int:
    return edge >> KEY_SHIFT


@helper
def keyed(edge: int, key: int) -> int:
    return edge | key << KEY_SHIFT


@helper
def differ(run: int, other: int) -> bool:
    return (run ^ other) > LENGTH


# Below, masks of all ones or all zeros stand in for conditions that no processor could predict.


@helper
def _same_mask(run: int, other: int) -> int:
    """All ones if the runs have one symbol, else 0."""
    return ((run ^ other) - (LENGTH + 1)) >> 63


@helper
def extend(run: int, other: int) -> int:
    """`run`, longer by the length of `other`."""
    length = (run & LENGTH) + (other & LENGTH)
    return (run & ~LENGTH) | ((length + (length >> 8)) & LENGTH)


@helper
def link(run: int, other: int) -> int:
    """The cost of one run following another."""
    same = _same_mask(run, other)
    return 1 + same + CARRY * (((run & LENGTH & same) + (other & LENGTH)) >> 8)


@helper
def run_after(run: int, edge: int) -> int:
    """The last run of `run` followed by `edge`."""
    return extend(tail_of(edge), run & _solid_mask(edge) & _same_mask(run, edge & RUN))


@helper
def run_before(edge: int, run: int) -> int:
    """The first run of `edge` followed by `run`."""
    return extend(edge & RUN, run & _solid_mask(edge) & _same_mask(run, edge & RUN))


@helper
def _solid_mask(edge: int) -> int:
    """All ones if the edge is one run, else 0."""
    return -(edge & SOLID) >> 63


@helper
def fold(row: Int64s, count: int) -> tuple[int, int]:
    """The cost of some edges in this order, and the first and last run of them all."""
    boundaries = carries = 0
    tail = tail_of(row[0])
    head, growing = row[0] & RUN, _solid_mask(row[0])  # the head grows while all is one run
    for index in range(1, count):
        edge = row[index]
        same = _same_mask(tail, edge & RUN)
        length = (tail & LENGTH & same) + (edge & LENGTH)
        carry = length >> 8
        boundaries += 1 + same
        carries += carry
        joined = (edge & RUN & ~LENGTH) | ((length + carry) & LENGTH)
        solid = _solid_mask(edge)
        growing &= same
        head ^= (head ^ joined) & growing
        growing &= solid
        tail = tail_of(edge) & ~solid | joined & solid
    return boundaries + CARRY * carries, head | tail << TAIL_SHIFT


@helper
def value_of(cost: int, carry_weight: int) -> int:
    """A cost as one number. The weight is 1 for the encoded size and 0 for the runs alone."""
    return (cost & (CARRY - 1)) + carry_weight * (cost >> 32)


@helper
def insert_sorted(row: Int64s, count: int, value: int) -> int:
    """Add a value to the sorted `row[:count]`, and return its index."""
    while count and row[count - 1] > value:
        row[count] = row[count - 1]
        count -= 1
    row[count] = value
    return count


@helper
def sort_edges(
    source: Int64s, start: int, stop: int, target: Int64s, tally: Int64s, keys: int
) -> None:
    """Copy `source[start:stop]` to the front of `target`, sorted by key. Keys are below `keys`."""
    if stop - start <= _FEW:
        for count in range(stop - start):
            insert_sorted(target, count, source[start + count])
        return
    for key in range(keys):
        tally[key] = 0
    for index in range(start, stop):
        tally[key_of(source[index])] += 1
    before = 0
    for key in range(keys):
        before, tally[key] = before + tally[key], before
    for index in range(start, stop):
        key = key_of(source[index])
        target[tally[key]] = source[index]
        tally[key] += 1
