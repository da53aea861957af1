"""Sorting a collection: one suffix sort of the joined records, and then their order is spread."""

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.choices import Variant, record_order_of
from bwt_tui.base.resources import require_memory
from bwt_tui.text.collection import as_collection, most_records, record_bounds
from bwt_tui.text.model import SEPARATOR, Text
from bwt_tui.transform.matrix import Circles, Matrix
from bwt_tui.transform.multi.matrix import Blocks, MultiColumn, MultiMatrix
from bwt_tui.transform.orderings.model import require_plain, restrict_order
from bwt_tui.transform.sorting.marker import matrix_bytes, sort_rotations

_BYTES_PER_RECORD = 72


def multi_bytes(text: Text) -> int:
    """The most memory that building a multi matrix takes. Lines are copied without their ends."""
    copy = len(text) if text.records is None else 0
    return matrix_bytes(text) + copy + _BYTES_PER_RECORD * most_records(text)


def sort_collection(text: Text, order: bytes, variant: Variant) -> MultiMatrix:
    """The multi matrix of the text's records or lines."""
    require_plain(order, "the multi variant")
    require_memory(multi_bytes(text), f"sorting {text.name}")
    collection = as_collection([text])
    joined = sort_rotations(collection, restrict_order(order, collection.alphabet))
    blocks = order_records(joined, variant)
    starts, lengths = record_bounds(text)
    if len(text) - len(collection) > text.data.endswith(b"\n"):
        _restore_gaps(joined.positions, record_bounds(collection)[0], starts)
    circles, last = Circles(starts, lengths + 1), MultiColumn(joined.last.data)
    return MultiMatrix(text, order, variant, circles, joined.positions, last, blocks)


def order_records(joined: Matrix, variant: Variant) -> Blocks:
    """Turn the arrays of a collection's marker matrix into those of its multi matrix, in place.

    The two differ only within blocks, where the marker matrix goes by the records that follow.
    """
    from bwt_tui.transform.multi.blocks import ROW, SIZE, index_column, spread_order  # numba
    from bwt_tui.transform.multi.fewest_runs import optimal_places

    text, positions, last = joined.text, joined.positions, joined.last.data
    ends = np.add(*record_bounds(text), dtype=np.int32)
    last[joined.last.marker_row] = SEPARATOR
    counts = np.array([len(ends), *text.counts[list(joined.order)]])
    column = index_column(last, text.separator + joined.order, counts)

    markers = positions[: len(ends)]
    markers[:] = ends
    mixed, colex = spread_order(text.array, positions, column, len(ends))
    blocks = Blocks(mixed[:, ROW].copy(), mixed[:, SIZE].copy())
    if record_order_of(variant) == "input":
        return blocks
    for part in chunks(len(ends)):
        markers[part] = ends[ends.searchsorted(colex[part])]
    del colex, ends
    if record_order_of(variant) == "optimal":
        markers[optimal_places(column, mixed, len(markers))] = markers.copy()
    del mixed
    spread_order(text.array, positions, column, len(markers))
    return blocks


def _restore_gaps(positions: Int32s, joined_starts: Int64s, starts: Int64s) -> None:
    """From positions in the joined lines to those in a text with CRs or a byte-order mark."""
    gaps = starts - joined_starts
    for part in chunks(len(positions)):
        positions[part] += gaps[joined_starts.searchsorted(positions[part], "right") - 1]
