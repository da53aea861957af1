"""Sorting the rotations of a text that ends in the marker."""

from typing import cast

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_memory, require_memory
from bwt_tui.base.suffix_sorting import divsufsort, transform_in_place
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.suffix_array import SHARED_ROWS, MarkerMatrix
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.text.model import Source, Text

# For each byte of text: two matrices, and the shifts from one to the other.
CONTEXT_BYTES = 13


def matrix_bytes(text: Source) -> int:
    """The most memory that one matrix takes: positions, L, and building its small tables."""
    return len(text) * 11 // 2


def sort_rotations(text: Text, order: Ordering) -> MarkerMatrix:
    """The matrix of the text and its end marker."""
    if order.contexts:
        require_memory(CONTEXT_BYTES * len(text), f"sorting {text.name} under contexts")
        from bwt_tui.matrix.permuting.permute import permute  # imports numba
        from bwt_tui.matrix.permuting.tree_shape import Shape

        plain = sort_rotations(text, order.base)
        room = available_memory() - CONTEXT_BYTES * len(text) // 2
        return cast(MarkerMatrix, permute(Shape(plain), order, room))
    keys = _keys(text, order)
    return _assemble(text, order, divsufsort(keys), spare=keys)


def sort_last_column(text: Text, order: Ordering) -> ByteColumn:
    """L alone, which is a little quicker. No contexts."""
    listed = text.separator + order.plain_symbols("a plain sort")
    if listed == bytes(sorted(listed)):  # the bytes are their own keys
        require_memory(matrix_bytes(text), f"sorting {text.name}")
        last = np.append(text.array, np.uint8(0))
        return ByteColumn(last, transform_in_place(last))
    marker_row = transform_in_place(last := _keys(text, order))
    symbols = rank_table(text.separator + order.symbols).argsort().astype(np.uint8).tobytes()
    for part in chunks(len(last)):
        last[part] = np.frombuffer(last[part].tobytes().translate(symbols), np.uint8)
    return ByteColumn(last, marker_row)


def _keys(text: Text, order: Ordering) -> Bytes:
    """The ranks of the text's symbols, and then a 0."""
    require_memory(matrix_bytes(text), f"sorting {text.name}")
    ranks = rank_table(text.separator + order.plain_symbols("a plain sort")).tobytes()
    # A final 0 sorts as the marker would: a suffix comes before those that it is a prefix of.
    keys = np.zeros(len(text) + 1, np.uint8)
    for part in chunks(len(text)):
        keys[part] = np.frombuffer(text.data[part].translate(ranks), np.uint8)
    return keys


def restore_matrix(text: Text, order: Ordering, positions: Int32s) -> MarkerMatrix:
    """The matrix with a stored suffix array, once that is proved right. No contexts."""
    wrong = BwtError("the cached transform does not belong to this text and ordering")
    length = len(text)
    if len(positions) != length + 1 or positions[0] != length:
        raise wrong
    if positions.min() < 0 or positions.max() > length or np.count_nonzero(positions) != length:
        raise wrong
    matrix = _assemble(text, order, positions, spare=np.empty(length + 1, np.uint8))
    if not np.array_equal(matrix.last.counts, text.counts) or not _lf_steps_back(matrix):
        raise wrong
    return matrix


def _assemble(text: Text, order: Ordering, positions: Int32s, spare: Bytes) -> MarkerMatrix:
    """Write L into `spare`, which saves a byte a row. Exactly one position must be 0."""
    positions = np.ascontiguousarray(positions, np.int32)

    def gather(rows: slice) -> None:
        text.array.take(positions[rows] - 1, mode="clip", out=spare[rows])

    map_in_threads(gather, list(chunks(len(positions))), shared=len(positions) >= SHARED_ROWS)
    return MarkerMatrix(text, order, positions, spare, int(positions.argmin()))


def _lf_steps_back(matrix: MarkerMatrix) -> bool:
    """Whether LF leads from every row to the position before; only the sorted order does."""
    next_row = np.zeros(256, np.int64)
    for symbol, rows in matrix.sections.items():
        if symbol >= 0:
            next_row[symbol] = rows.start
    for part in chunks(len(matrix)):
        symbols, positions = matrix.last.data[part], matrix.positions[part]
        if part.start <= (marker_row := matrix.marker_row) < part.stop:
            symbols = np.delete(symbols, marker_row - part.start)
            positions = np.delete(positions, marker_row - part.start)
        counts = np.bincount(symbols, minlength=256)
        targets = np.repeat(next_row - counts.cumsum() + counts, counts) + np.arange(len(symbols))
        if (matrix.positions[targets] != positions[symbols.argsort(kind="stable")] - 1).any():
            return False
        next_row += counts
    return True
