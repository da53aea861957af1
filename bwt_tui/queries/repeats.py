"""Maximal repeats: the inner nodes of the suffix tree whose rows differ in L.

The nodes are the LCP intervals, visited bottom-up with a stack (Abouelhoda, Kurtz and Ohlebusch,
"Replacing suffix trees with enhanced suffix arrays").
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Struct, Structs, structs
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.lcp import common_prefixes, separator_of
from bwt_tui.matrix.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text

_BATCH = 1 << 16
_STEPS = 1 << 22
_SORT_BYTES_PER_REPEAT = 56


@dataclass(frozen=True, eq=False, repr=False)
class Repeats:
    """Maximal repeats, longest first, then in text order. Each array has an entry for each."""

    lengths: Int32s
    positions: Int32s
    """The first occurrence."""
    rows: Int32s
    """The first row that starts with the repeat, in byte order."""
    counts: Int32s
    total: int
    """How many there are, with those that a limit left out."""
    suffix_array: Int32s

    def __len__(self) -> int:
        return len(self.lengths)

    def occurrences(self, repeat: int) -> Int32s:
        """Every position of one repeat, ascending."""
        return np.sort(self.suffix_array[self.rows[repeat] :][: self.counts[repeat]])


class _Rows(NamedTuple):
    lcps: Int32s
    positions: Int32s
    last: Bytes
    separator: int


def find_repeats(text: Text, min_length: int = 1, limit: int | None = None) -> Repeats:
    """The maximal repeats of at least `min_length`; with a limit, only that many of the longest."""
    if min_length < 1:
        raise BwtError("the least length must be at least 1")
    purpose = f"finding the repeats of {text.name}"
    require_memory(matrix_bytes(text) + 8 * len(text), purpose)
    matrix = sort_rotations(text, Ordering(text.alphabet))
    rows = _Rows(common_prefixes(matrix), matrix.positions, matrix.last.data, separator_of(text))
    # Open nodes differ in length, so the longest repeat bounds the stack.
    height = int(rows.lcps.max()) + 1
    require_memory(12 * height, purpose)
    stack = structs(height, length="i4", position="i4", row="i4")
    state = structs(1, row=int, top=int, changed=int, first=int)[0]
    state.row, state.first = 1, matrix.positions[0]
    found = structs(_BATCH, length="i4", position="i4", row="i4", rows="i4")
    batches: list[Structs] = []
    total = kept = 0
    while state.row < len(rows.lcps):
        count = _close_nodes(rows, min(min_length, height), stack, state, found)
        batches.append(found[:count].copy())
        total, kept = total + count, kept + count
        require_memory(_SORT_BYTES_PER_REPEAT * kept, purpose)
        if limit is not None and kept > 2 * limit:
            batches, kept = [_longest(batches, limit)], limit
    found = _longest(batches, limit)
    return Repeats(found.length, found.position, found.row, found.rows, total, matrix.positions)


def _longest(batches: list[Structs], limit: int | None) -> Structs:
    found = np.concatenate(batches).view(np.recarray)
    keys = found.position - (found.length.astype(np.int64) << 32)
    return found.take(keys.argsort()[:limit])


@lean_kernel
def _close_nodes(rows: _Rows, shortest: int, stack: Structs, state: Struct, found: Structs) -> int:
    """Go on down the rows with a stack of open nodes, and count the repeats put in `found`.

    `changed` is the latest row whose L differs from the row above, and `first` is the least
    position in the subtree that was finished last.
    """
    lcps, positions, last, separator = rows
    row, top, changed, first = state.row, state.top, state.changed, state.first
    count, stop = 0, min(row + _STEPS, len(lcps))
    while row < stop and count < len(found):
        start = row - 1
        while lcps[row] < stack[top].length and count < len(found):
            node, top = stack[top], top - 1
            start, first = node.row, min(first, node.position)
            if changed > start and node.length >= shortest:
                found[count].length, found[count].position = node.length, first
                found[count].row, found[count].rows = start, row - start
                count += 1
        if lcps[row] < stack[top].length:  # the next call closes the rest
            break
        if lcps[row] > stack[top].length:
            top += 1
            stack[top].length, stack[top].position, stack[top].row = lcps[row], first, start
        else:
            stack[top].position = min(stack[top].position, first)
        if row < len(positions):
            first = positions[row]
            after_end = first == 0 or positions[row - 1] == 0 or last[row] == separator
            if after_end or last[row] != last[row - 1]:
                changed = row
        row += 1
    state.row, state.top, state.changed, state.first = row, top, changed, first
    return count
