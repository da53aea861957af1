"""From the gaps of the maximal repeats to the tree's entries.

The rows between two gaps are a leaf. A node's gaps share its number of rows, and its descendants
have fewer, so one pass with a stack finds the nodes as it would from an LCP array.

L can change with no gap only among rows that are the same up to their markers. No ordering moves
those, so they become a chain of nodes that branch on the marker and the separator.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.columns.runs import Runs
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.stats import LONGEST_RUN
from bwt_tui.repeat_tree.forest import BRANCH_SHIFT, CLOSES, LEAF
from bwt_tui.repeat_tree.packing import MARKER_CODE, SEPARATOR_CODE, smaller

_LOOKAHEAD = 16
_ENDLESS = np.iinfo(np.int64).max
# How far the input is read, and how much of the tree is written.
_COUNTS = (
    *("rows", "runs", "run_stop", "gaps", "last_gap_row"),
    *("leaves", "edges", "nodes", "waiting", "most_waiting"),
)


class Linked(NamedTuple):
    entries: Int32s
    """As in a `Forest`."""
    links: Int32s
    """For each entry, the first entry of the node that it leads to, or `~leaf`."""
    leaves: Runs
    node_gaps: Int32s
    """The number of one gap of each node, or −1 for those in chains."""


class _Input(NamedTuple):
    gaps: Structs
    by_row: Int32s
    runs: Runs
    codes: Int64s
    """Each byte's code as a branch, and last that of `MARKER`."""


def link_gaps(gaps: Structs, runs: Runs, separator: bytes) -> tuple[Linked, int]:
    """The tree, and the most nodes that await their parents at once. Gaps may be in any order."""
    given = _Input(gaps, gaps.row.argsort().astype(np.int32), runs, np.arange(MARKER_CODE + 1))
    given.codes[list(separator)] = SEPARATOR_CODE
    # Pages that are never written take no memory.
    room = len(gaps) + len(runs.symbols) + 1
    entries, links, node_gaps = (np.empty(2 * room, np.int32) for _ in range(3))
    symbols, lengths = np.empty(room, np.int16), np.empty(room, np.int64)
    stack = structs(
        room + 1, link=np.int32, gap=np.int32, rows=np.int64, upper=np.int16, lower=np.int16
    )
    done = structs(1, **dict.fromkeys(_COUNTS, np.int64))[0]
    _link(given, stack, done, Linked(entries, links, Runs(symbols, lengths), node_gaps))
    leaves = Runs(symbols[: done.leaves], lengths[: done.leaves])
    linked = Linked(entries[: done.edges], links[: done.edges], leaves, node_gaps[: done.nodes])
    return linked, int(done.most_waiting)


@lean_kernel
def _link(given: _Input, stack: Structs, done: Struct, output: Linked) -> None:
    """The stack has each subtree that awaits its parent, with the gap above it."""
    top, below = 0, stack[len(stack) - 1]
    stack[0].rows, done.run_stop = _ENDLESS, given.runs.lengths[0]
    while done.runs < len(given.runs.lengths):
        stack[top].link = ~done.leaves
        _cut_leaf(given, done, output.leaves, below)
        while stack[top].rows < below.rows:
            top = _close_node(stack, top, done, output)
        top += 1
        stack[top] = below


@helper
def _cut_leaf(given: _Input, done: Struct, leaves: Runs, below: Struct) -> None:
    """Add the rows up to the next gap or the end of the run, and describe the gap `below` them."""
    gaps, by_row, runs, codes = given
    if done.gaps + _LOOKAHEAD < len(gaps):
        prefetch(pointer(gaps), by_row[done.gaps + _LOOKAHEAD])
    gap_row = gaps[by_row[done.gaps]].row if done.gaps < len(gaps) else _ENDLESS
    stop = smaller(gap_row, done.run_stop)
    leaves.symbols[done.leaves] = runs.symbols[done.runs]
    leaves.lengths[done.leaves] = stop - done.rows
    done.leaves, done.rows = done.leaves + 1, stop
    if stop == done.run_stop:
        done.runs += 1
        done.run_stop += runs.lengths[done.runs] if done.runs < len(runs.lengths) else 0
    if stop == gap_row:
        below.gap, gap = by_row[done.gaps], gaps[by_row[done.gaps]]
        below.rows, below.upper, below.lower = gap.rows, codes[gap.upper], codes[gap.lower]
        done.gaps, done.last_gap_row = done.gaps + 1, stop
    elif done.runs < len(runs.lengths):  # each link of a chain holds those above it
        below.gap, below.rows = -1, stop - done.last_gap_row + 1
        below.upper, below.lower = MARKER_CODE, SEPARATOR_CODE
    else:
        below.rows = _ENDLESS


@helper
def _close_node(stack: Structs, top: int, done: Struct, output: Linked) -> int:
    """Replace the top subtree and its siblings by their parent. Returns the new top."""
    eldest, first_entry = top - 1, done.edges
    while stack[eldest].rows == stack[top].rows:
        eldest -= 1
    for child in range(eldest, top + 1):
        branch = stack[child + 1].upper if child == eldest else stack[child].lower
        _write_entry(output, done.edges, stack[child], int(branch))
        done.edges += 1
        done.waiting -= stack[child].link >= 0
    output.entries[done.edges - 1] |= CLOSES
    output.node_gaps[done.nodes], stack[eldest].link = stack[top].gap, first_entry
    done.nodes, done.waiting = done.nodes + 1, done.waiting + 1
    if done.waiting > done.most_waiting:
        done.most_waiting = done.waiting
    return eldest


@helper
def _write_entry(output: Linked, place: int, subtree: Struct, branch: int) -> None:
    entry, leaf = branch << BRANCH_SHIFT, ~subtree.link
    if leaf >= 0:
        symbol = int(output.leaves.symbols[leaf])
        length = (output.leaves.lengths[leaf] - 1) % LONGEST_RUN + 1
        entry |= LEAF | (MARKER_CODE if symbol == MARKER else symbol) << 8 | length
    output.entries[place], output.links[place] = entry, subtree.link
