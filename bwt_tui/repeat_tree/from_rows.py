"""The repeat tree of a sorted matrix, in the form that `forest.py` describes."""

from dataclasses import replace
from functools import partial

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Words, chunks
from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.threads import map_ahead
from bwt_tui.matrix.permuting.compare import TIE, Mismatches
from bwt_tui.matrix.permuting.tree_shape import MismatchReader, find_mismatches
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.context_table.table import survey
from bwt_tui.repeat_tree import build
from bwt_tui.repeat_tree.forest import Forest, NodeContexts
from bwt_tui.repeat_tree.packing import MARKER_CODE, SYMBOLS
from bwt_tui.text.model import SEPARATOR

_ROWS_A_CALL = 1 << 18


def break_ties(matrix: SuffixMatrix, first_row: int, found: Mismatches) -> None:
    """Where L changes within an interval, give the row a mismatch deeper than any record is long.

    In input order the interval is then a chain of nodes that no ordering changes. Otherwise it is
    one node that branches on L, as colex order does.
    """
    if len(matrix) + matrix.circles.longest >= TIE:
        raise BwtError(f"the records of {matrix.text.name} are too long to search")
    (lcps, upper, lower), last = found, matrix.last.data
    tied = first_row + np.flatnonzero(lcps == TIE)
    rows = tied[last[tied - 1] != last[tied]]
    at = rows - first_row
    if matrix.variant == "multi":
        lcps[at], upper[at], lower[at] = TIE - rows, SEPARATOR, SEPARATOR
    else:
        lcps[at], upper[at], lower[at] = matrix.circles.longest, last[rows - 1], last[rows]


def tree_of(matrix: SuffixMatrix, with_contexts: bool = False) -> Forest:
    """The forest of one text. Nothing else in a search reads a matrix's rows or a text's bytes."""
    # A tree has under two edges a row, and a row on the stack takes one word more. Pages that are
    # never written take no memory.
    stack = np.empty((len(matrix) + SYMBOLS, len(build.COLUMNS)), np.int32)
    stack[-1, build.LCP] = -1
    has_free_records, separator = matrix.variant == "multi-optimal", matrix.text.separator
    first_rows, depths = np.empty((2, len(matrix) * (with_contexts or has_free_records)), np.int32)
    code, short_depths = separator[0] if separator else -1, np.empty(len(matrix), np.uint8)
    tree = build.Tree(stack.ravel(), stack, code, short_depths, first_rows, depths)
    counts, read = build.Counts(top=len(stack) - 1), find_mismatches(matrix)
    for rows in map_ahead(partial(_rows, matrix, read), list(chunks(len(matrix), _ROWS_A_CALL))):
        counts = build.add_rows(tree, rows, counts)
    written, nodes, splits, height = map(
        int, (counts.entries, counts.nodes, counts.splits, counts.most_waiting)
    )
    stack.resize(written, refcheck=False)
    forest = Forest(stack, (0, written), (splits,), nodes, height, short_depths[:nodes])
    if has_free_records:
        return replace(forest, sap_intervals=depths[:nodes] >= matrix.circles.longest)
    if not with_contexts:
        return forest
    labels, lengths = np.empty(nodes, np.uint64), np.empty(nodes, np.uint8)
    _read_labels(matrix.text.array, matrix.positions[first_rows[:nodes]], depths, labels, lengths)
    found = survey(matrix.last.data, matrix.last.marker_row or 0, matrix.column_order, MAX_CONTEXT)
    return replace(forest, contexts=NodeContexts(labels, lengths, [[own for own, _ in found]]))


def _rows(matrix: SuffixMatrix, read: MismatchReader, part: slice) -> build.Rows:
    """After the matrix's last row comes one more, whose LCP of −1 closes the root."""
    lcps, upper, lower = found = read(part)
    data, marker_row = matrix.last.data, matrix.last.marker_row
    last = np.concatenate((data[part], [MARKER_CODE]), dtype=np.int16)
    if marker_row is not None and part.start <= marker_row < part.stop:
        last[marker_row - part.start] = MARKER_CODE
    if len(matrix.sap_intervals):
        break_ties(matrix, part.start, found)
    taken = lcps if part.stop == len(matrix) else lcps[:-1]
    return build.Rows(part.start, last, taken, upper, lower)


@lean_kernel
def _read_labels(
    text: Bytes, starts: Int32s, depths: Int32s, labels: Words, lengths: Bytes
) -> None:
    for node in range(len(starts)):
        end, length = starts[node] + depths[node], min(depths[node], MAX_CONTEXT)
        label = np.uint64(0)
        for position in range(end - length, end):
            label = label << np.uint64(8) | np.uint64(text[position])
        labels[node], lengths[node] = label, length
