"""From sorted rotations to the repeat tree, written in post-order with one **entry** an edge.

An entry is 32 bits. From the lowest up: a leaf's run, the symbol that the edge branches on, whether
it is a leaf, and whether it is its node's last. An inner edge needs no pointer: a reader that keeps
finished nodes on a stack finds it there.
"""

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import lean_kernel, pointer
from bwt_tui.optimize.kernels.packing import LENGTH, MARKER, SEPARATOR, SYMBOL
from bwt_tui.transform.stats import LONGEST_RUN

ENTRY_BRANCH_SHIFT = 17
LEAF = 1 << 26
CLOSES = 1 << 27

# A node's record has two words before its edges: see `score.py`.
HEADER = 2

# The fields of a builder's counters.
WRITTEN, PENDING, NODES, PIECES, UNCLAIMED, MOST_UNCLAIMED = range(6)

# The fields of a subtree that awaits its parent: its first row, that row's depth, and its entry so
# far, in which the symbol of the row above holds the place of the length.
WAITING = 3
_ROW, DEPTH, _ENTRY = range(WAITING)
# The same in two entries, and not 0, if their rows together are one run.
_CONTENT = LEAF | SYMBOL << 8


@lean_kernel
def add_rows(
    first_row: int,
    row_depths: Int32s,
    row_symbols: Bytes,
    last: Bytes,
    marker_row: int,
    separator: int,
    forest: Int32s,
    counters: Int64s,
    spans: Int32s,
) -> None:
    """Take in the rows from `first_row`, given where each parts from the row above.

    Subtrees that await their parent are stacked downwards from the end of `forest`. Unless `spans`
    is empty, it gets each node's first row and the length of its label.
    """
    depths, symbols, entries = pointer(row_depths), pointer(row_symbols), pointer(forest)
    written, top, nodes = counters[WRITTEN], counters[PENDING], counters[NODES]
    for index in range(len(row_depths)):
        row = first_row + index
        entries[top - WAITING + _ROW] = row
        while entries[top + DEPTH] > depths[index]:
            depth, eldest, differences = entries[top + DEPTH], top, ~entries[top + _ENTRY] & LEAF
            while entries[eldest + DEPTH] == depth:
                eldest += WAITING
                differences |= entries[eldest + _ENTRY] ^ entries[top + _ENTRY]
            if differences & _CONTENT:
                second = entries[eldest - WAITING + _ENTRY]
                branch = second & LENGTH
                if branch == second >> ENTRY_BRANCH_SHIFT & LENGTH:
                    branch = MARKER
                child, pieces, claimed = eldest, 0, 0
                while child >= top:
                    entry = entries[child + _ENTRY] & _CONTENT
                    extra = entries[child - WAITING + _ROW] - entries[child + _ROW] - 1
                    extra &= -(entry // LEAF)
                    pieces += extra // LONGEST_RUN
                    claimed += entry == 0
                    entry |= extra % LONGEST_RUN + entry // LEAF
                    entry |= (SEPARATOR if branch == separator else branch) << ENTRY_BRANCH_SHIFT
                    entries[written] = entry
                    written += 1
                    child -= WAITING
                    branch = entries[child + _ENTRY] >> ENTRY_BRANCH_SHIFT & LENGTH
                entries[written - 1] |= CLOSES
                entries[eldest + _ENTRY] &= ~_CONTENT
                if len(spans):
                    spans[2 * nodes], spans[2 * nodes + 1] = entries[eldest + _ROW], depth
                nodes += 1
                counters[PIECES] += pieces
                counters[UNCLAIMED] += 1 - claimed
                if counters[UNCLAIMED] > counters[MOST_UNCLAIMED]:
                    counters[MOST_UNCLAIMED] = counters[UNCLAIMED]
            top = eldest
            entries[top - WAITING + _ROW] = row
        top -= WAITING
        symbol = MARKER if row == marker_row or row == len(last) else int(pointer(last)[row])
        parting = int(symbols[2 * index + 1]) << ENTRY_BRANCH_SHIFT | int(symbols[2 * index])
        entries[top + DEPTH], entries[top + _ENTRY] = depths[index], LEAF | symbol << 8 | parting
    counters[WRITTEN], counters[PENDING], counters[NODES] = written, top, nodes


@lean_kernel
def list_nodes(entries: Int32s, cursors: Int64s, nodes: NDArray[np.uint32]) -> None:
    """Put each node's record offset on the lists of the symbols that it branches on."""
    places, lists = pointer(cursors), pointer(nodes)
    node = end = 0
    for index in range(len(entries)):
        entry = pointer(entries)[index]
        branch = entry >> ENTRY_BRANCH_SHIFT & SYMBOL
        lists[places[branch]] = node
        places[branch] += 1
        end += 1
        if entry & CLOSES:
            node = end = end + HEADER
