"""From sorted rotations to the repeat tree, written in post-order with one **entry** an edge.

An entry is 32 bits. From the lowest up: a leaf's run, the symbol that the edge branches on, whether
it is a leaf, and whether it is its node's last. An inner edge needs no pointer: a reader that keeps
finished nodes on a stack finds it there.
"""

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import lean_kernel
from bwt_tui.optimize.kernels.packing import MARKER, SEPARATOR, SYMBOL
from bwt_tui.transform.stats import LONGEST_RUN

ENTRY_BRANCH_SHIFT = 17
LEAF = 1 << 26
CLOSES = 1 << 27

# A node's record has two words before its edges: see `score.py`.
HEADER = 2

# The fields of a builder's counters.
WRITTEN, PENDING, NODES, PIECES, UNCLAIMED, MOST_UNCLAIMED = range(6)


@lean_kernel
def match_lengths(text: Bytes, above: Int32s, start: int, stop: int) -> None:
    """Replace the position of the row above each suffix by the length of their common prefix."""
    length = max(above[start - 1] - 1, 0) if start else 0
    for position in range(start, stop):
        other = above[position]
        limit = len(text) - max(position, other)
        while length < limit and text[position + length] == text[other + length]:
            length += 1
        above[position] = length
        length = max(length - 1, 0)


@lean_kernel
def add_rows(
    text: Bytes,
    separator: int,
    positions: Int32s,
    last: Bytes,
    marker_row: int,
    lengths: Int32s,
    first_row: int,
    depths: Int32s,
    entries: Int32s,
    counters: Int64s,
    spans: Int32s,
) -> None:
    """Take in the rows from `first_row`, which share `depths` symbols with the row above.

    Subtrees that await their parent are stacked downwards from the end of `entries`, each as its
    first row, complemented if it holds more than one run. Unless `spans` is empty, it gets the
    text position and the length of each node's label.
    """
    written, top = counters[WRITTEN], counters[PENDING]
    open_depth = lengths[positions[max(entries[top], ~entries[top])]]
    for row in range(first_row, first_row + len(depths)):
        while open_depth > depths[row - first_row]:
            depth, eldest = open_depth, top
            start = max(entries[top], ~entries[top])
            symbol, mixed = last[start], (entries[top] < 0) | (start == marker_row)
            while open_depth == depth:
                eldest += 1
                start = max(entries[eldest], ~entries[eldest])
                mixed |= (entries[eldest] < 0) | (last[start] != symbol) | (start == marker_row)
                open_depth = lengths[positions[start]]
            if mixed:
                for child in range(eldest, top - 1, -1):
                    begin = max(entries[child], ~entries[child])
                    position = positions[begin] + depth
                    branch = int(text[position]) if position < len(text) else MARKER
                    entry = (SEPARATOR if branch == separator else branch) << ENTRY_BRANCH_SHIFT
                    if entries[child] < 0:
                        counters[UNCLAIMED] -= 1
                    else:
                        end = max(entries[child - 1], ~entries[child - 1]) if child > top else row
                        pieces = (end - begin - 1) // LONGEST_RUN
                        counters[PIECES] += pieces
                        entry |= LEAF | (MARKER if begin == marker_row else int(last[begin])) << 8
                        entry |= end - begin - pieces * LONGEST_RUN
                    entries[written] = entry
                    written += 1
                entries[written - 1] |= CLOSES
                entries[eldest] = ~start
                if len(spans):
                    spans[counters[NODES], 0], spans[counters[NODES], 1] = positions[start], depth
                counters[NODES] += 1
                counters[UNCLAIMED] += 1
                counters[MOST_UNCLAIMED] = max(counters[MOST_UNCLAIMED], counters[UNCLAIMED])
            top = eldest
        top -= 1
        entries[top] = row
        open_depth = depths[row - first_row]
    counters[WRITTEN], counters[PENDING] = written, top


@lean_kernel
def list_nodes(entries: Int32s, cursors: Int64s, nodes: NDArray[np.uint32]) -> None:
    """Put each node's record offset on the lists of the symbols that it branches on."""
    node = end = 0
    for entry in entries:
        branch = entry >> ENTRY_BRANCH_SHIFT & SYMBOL
        nodes[cursors[branch]] = node
        cursors[branch] += 1
        end += 1
        if entry & CLOSES:
            node = end = end + HEADER
