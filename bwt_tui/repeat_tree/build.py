"""From sorted rows to the entries of the repeat tree, which `forest.py` describes.

This is the bottom-up traversal of LCP intervals in Abouelhoda, Kurtz and Ohlebusch, "Replacing
suffix trees with enhanced suffix arrays" (2004). Each row is pushed on a stack as a leaf, with its
LCP with the row above. The subtrees on top that share one LCP, and the one beneath them, are the
children of a node of that depth. A row with a lower LCP shows that the node is complete, and its
children give way to one subtree: a leaf if they are all leaves of one symbol of L, and otherwise a
node, whose entries are written.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Bytes, Int16s, Int32s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.orderings.stats import LONGEST_RUN
from bwt_tui.repeat_tree.forest import BRANCH_SHIFT, CLOSES, DEEP, LEAF, entry_branch
from bwt_tui.repeat_tree.packing import LENGTH, MARKER_CODE, SEPARATOR_CODE, SYMBOL, smaller

# The columns of the stack: a subtree's first row, that row's LCP, and a draft of its entry. Where
# the length will go, a draft holds the branch of the row above, which a first child needs.
FIRST_ROW, LCP, DRAFT = COLUMNS = range(3)
_LEAF_AND_SYMBOL = LEAF | SYMBOL << 8


class Rows(NamedTuple):
    """Consecutive rows of a matrix, and where each differs from the row above."""

    first: int
    last: Int16s
    lcps: Int32s
    upper: Bytes
    """The symbol of the row above at the mismatch, or the same as `lower` if that row has ended."""
    lower: Bytes


class Tree(NamedTuple):
    """A tree under construction."""

    entries: Int32s
    stack: Int32s
    """It grows towards index 0, so that it can share memory with the entries."""
    separator: int
    short_depths: Bytes
    """As a `Forest` has them."""
    first_rows: Int32s
    depths: Int32s
    """Each node's first row and the length of its string, unless these arrays are empty."""


class Counts(NamedTuple):
    top: int
    """The index of the top of the stack."""
    entries: int = 0
    nodes: int = 0
    splits: int = 0
    waiting: int = 0
    """The nodes that await their parents."""
    most_waiting: int = 0


@lean_kernel
def add_rows(tree: Tree, rows: Rows, counts: Counts) -> Counts:
    top, written, nodes, splits, waiting, most_waiting = counts
    stack, lcps = tree.stack, pointer(rows.lcps)
    for index in range(len(rows.lcps)):
        # A subtree's rows end where those of the next begin.
        stack[top - 1, FIRST_ROW] = rows.first + index
        while stack[top, LCP] > lcps[index]:
            first_child, is_one_run = _find_siblings(stack, top)
            if not is_one_run:
                own_splits, inner = _write_node(tree, first_child, top, written)
                stack[first_child, DRAFT] &= ~_LEAF_AND_SYMBOL
                tree.short_depths[nodes] = smaller(stack[top, LCP], DEEP)
                if len(tree.depths):
                    tree.first_rows[nodes] = stack[first_child, FIRST_ROW]
                    tree.depths[nodes] = stack[top, LCP]
                written += first_child - top + 1
                nodes, splits, waiting = nodes + 1, splits + own_splits, waiting - inner + 1
                most_waiting = waiting if waiting > most_waiting else most_waiting
            top = first_child
            stack[top - 1, FIRST_ROW] = rows.first + index
        top -= 1
        mismatch = int(pointer(rows.lower)[index]) << BRANCH_SHIFT | int(pointer(rows.upper)[index])
        stack[top, LCP] = lcps[index]
        stack[top, DRAFT] = LEAF | int(pointer(rows.last)[index]) << 8 | mismatch
    return Counts(top, written, nodes, splits, waiting, most_waiting)


@helper
def _find_siblings(stack: Int32s, top: int) -> tuple[int, bool]:
    """The first child of the node whose last is on top, and whether all their rows are one run."""
    child, differences = top, ~stack[top, DRAFT] & LEAF
    while stack[child, LCP] == stack[top, LCP]:
        child += 1
        differences |= stack[child, DRAFT] ^ stack[top, DRAFT]
    return child, differences & _LEAF_AND_SYMBOL == 0


@helper
def _write_node(tree: Tree, first_child: int, top: int, written: int) -> tuple[int, int]:
    """Write an entry for each child. Returns their splits, and how many of them are nodes."""
    stack, entries, splits, inner = tree.stack, pointer(tree.entries), 0, 0
    second = stack[first_child - 1, DRAFT]
    branch = MARKER_CODE if second & LENGTH == entry_branch(second) else second & LENGTH
    for child in range(first_child, top - 1, -1):
        entry = stack[child, DRAFT] & _LEAF_AND_SYMBOL
        is_leaf = entry // LEAF  # 1 or 0, to multiply by: a branch on it could not be predicted
        more_rows = is_leaf * (stack[child - 1, FIRST_ROW] - stack[child, FIRST_ROW] - 1)
        splits, inner = splits + more_rows // LONGEST_RUN, inner + 1 - is_leaf
        code = SEPARATOR_CODE if branch == tree.separator else branch
        entries[written] = entry | code << BRANCH_SHIFT | (is_leaf + more_rows % LONGEST_RUN)
        written, branch = written + 1, entry_branch(stack[child - 1, DRAFT])
    entries[written - 1] |= CLOSES
    return splits, inner
