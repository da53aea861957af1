"""The standard permutation of any last column, its cycles, and the matrix that they stand for."""

from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import Int16s, Int32s, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.suffix_array import Circles, SuffixMatrix
from bwt_tui.orderings.model import MARKER, Ordering, rank_table
from bwt_tui.text.model import Text

# Plain Python labels this many rows sooner than numba is imported.
PLAIN_ROWS = 1 << 16

_BYTES_PER_ROW = 48


@dataclass(frozen=True, eq=False, repr=False)
class Cycles:
    """A last column's cycles, numbered in order of their least rows. The marker is -1."""

    order: bytes
    last: Int16s
    first: Int16s
    permutation: Int32s
    """The standard permutation, LF: where a stable sort of `last` takes each row."""
    successors: Int32s
    """Its inverse, which reads the strings forwards."""
    labels: Int32s
    """Each row's cycle."""
    lengths: Int64s
    least_rows: Int64s

    def __len__(self) -> int:
        return len(self.lengths)

    def __repr__(self) -> str:
        return f"<{len(self):,} cycles in {len(self.last):,} rows>"

    def rows(self, cycle: int, limit: int | None = None) -> list[int]:
        """A cycle in the usual notation: its least row, then on by LF. At most `limit` rows."""
        return self._follow(self.permutation, cycle, limit)

    def spell(self, cycle: int, limit: int | None = None) -> Int16s:
        """The least rotation of the string that a cycle spells, or its first `limit` symbols."""
        return self.first[self._follow(self.successors, cycle, limit)]

    def exchange(self, row: int) -> "Cycles":
        """The cycles once this row and the next have exchanged their last symbols."""
        if not 0 <= row < len(self.last) - 1:
            raise BwtError(f"row {row} has no neighbour below it")
        last = self.last.copy()
        last[[row, row + 1]] = last[[row + 1, row]]
        return find_cycles(last, Ordering.from_public(self.order))

    def _follow(self, steps: Int32s, cycle: int, limit: int | None) -> list[int]:
        rows, row, length = [], int(self.least_rows[cycle]), int(self.lengths[cycle])
        for _ in range(length if limit is None else min(length, limit)):
            rows.append(row)
            row = steps.item(row)
        return rows


def find_cycles(last: Int16s, order: Ordering) -> Cycles:
    """The cycles of a column of bytes and `MARKER`s. `order` begins with the separator, if any."""
    require_memory(_BYTES_PER_ROW * len(last), "finding the cycles")
    markers = np.flatnonzero(last == MARKER)
    if order.contexts and len(markers) == 1:
        from bwt_tui.orderings.context_table.table import lf_under  # imports numba

        permutation = lf_under(last.astype(np.uint8), int(markers[0]), order)
        successors = _inverse(permutation)
    else:
        symbols = order.plain_symbols("a column without a single end marker")
        keys = np.append(rank_table(symbols), np.int16(MARKER))[last]
        successors = keys.argsort(kind="stable").astype(np.int32)
        permutation = _inverse(successors)
    labels = _labels(permutation)
    lengths = np.bincount(labels)
    least_rows = np.searchsorted(np.maximum.accumulate(labels), np.arange(len(lengths)))
    return Cycles(
        order.to_public(),
        last,
        last[successors],
        permutation,
        successors,
        labels,
        lengths,
        least_rows,
    )


def _inverse(permutation: Int32s) -> Int32s:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation), dtype=np.int32)
    return inverse


def _labels(permutation: Int32s) -> Int32s:
    if len(permutation) > PLAIN_ROWS:
        from bwt_tui.matrix.inversion.follow_cycles import label_cycles  # imports numba

        label_cycles(compiled := permutation.copy())
        return compiled
    steps, labels, cycles = permutation.tolist(), [-1] * len(permutation), 0
    for row in range(len(steps)):
        if labels[row] < 0:
            while labels[row] < 0:
                labels[row] = cycles
                row = steps[row]
            cycles += 1
    return np.array(labels, np.int32)


def matrix_of_cycles(cycles: Cycles) -> SuffixMatrix:
    """An extended matrix with this very L. The column may hold one marker, but not only that."""
    has_marker = cycles.first[0] == MARKER
    # A matrix has its marker just past the text, so the cycle of row 0 must come last, end first.
    numbers = np.arange(len(cycles))[::-1]
    rows = np.array([row for cycle in range(len(cycles)) for row in cycles.rows(cycle)])[::-1]
    positions = np.empty(len(rows), np.int32)
    positions[rows] = np.arange(len(rows))
    data = cycles.first[rows[: len(rows) - has_marker]].astype(np.uint8).tobytes()
    lengths = cycles.lengths[numbers]
    marker_row = int(cycles.last.argmin()) if has_marker else None
    return SuffixMatrix(
        Text(data, "necklaces"),
        Ordering.from_public(cycles.order),
        "extended",
        Circles(lengths.cumsum() - lengths, lengths),
        positions,
        ByteColumn(cycles.last.astype(np.uint8), marker_row),
    )
