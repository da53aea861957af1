"""Sorting a collection: one suffix sort of the joined records, and then their order is spread."""

from functools import partial

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.choices import Variant
from bwt_tui.base.resources import require_memory
from bwt_tui.text.collection import as_collection, most_records, record_bounds
from bwt_tui.text.model import SEPARATOR, Text
from bwt_tui.transform.matrix import Circles
from bwt_tui.transform.multi.matrix import Blocks, MultiColumn, MultiMatrix
from bwt_tui.transform.orderings.model import require_plain, restrict_order
from bwt_tui.transform.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.transform.stats import Stats

_BYTES_PER_RECORD = 72


def multi_bytes(text: Text) -> int:
    """The most memory that building a multi matrix takes. Lines are copied without their ends."""
    copy = len(text) if text.records is None else 0
    return matrix_bytes(text) + copy + _BYTES_PER_RECORD * most_records(text)


def sort_collection(text: Text, order: bytes, variant: Variant) -> MultiMatrix:
    """The multi matrix of the text's records or lines."""
    suffixes = _Suffixes(text, order)
    suffixes.arrange(variant)
    collection, positions, last = suffixes.collection, suffixes.positions, suffixes.last
    blocks = suffixes.blocks
    del suffixes
    starts, lengths = record_bounds(text)
    if len(text) - len(collection) > text.data.endswith(b"\n"):
        _restore_gaps(positions, record_bounds(collection)[0], starts)
    circles = Circles(starts, lengths + 1)
    return MultiMatrix(text, order, variant, circles, positions, MultiColumn(last), blocks)


def reorder_records(text: Text, order: bytes, variant: Variant) -> tuple[Stats, Stats, Int64s]:
    """The figures in input order and in the variant's, and the records' numbers in that order."""
    suffixes = _Suffixes(text, order)
    before = suffixes.stats()
    suffixes.arrange(variant)
    return before, suffixes.stats(), suffixes.ends.searchsorted(suffixes.markers)


class _Suffixes:
    """A collection's sorted suffixes, in input order until they are arranged.

    They differ from the marker matrix only within blocks, where that goes by the records that
    follow. So its arrays are changed in place.
    """

    def __init__(self, text: Text, order: bytes) -> None:
        require_plain(order, "the multi variant")
        require_memory(multi_bytes(text), f"sorting {text.name}")
        self.collection = text = as_collection([text])
        self._order = restrict_order(order, text.alphabet)
        joined = sort_rotations(text, self._order)
        from bwt_tui.transform.multi.blocks import ROW, SIZE, index_column, spread_order  # numba

        self.positions, self.last = joined.positions, joined.last.data
        self.last[joined.last.marker_row] = SEPARATOR
        self.ends = np.add(*record_bounds(text), dtype=np.int32)
        self.markers = self.positions[: len(self.ends)]
        self.markers[:] = self.ends
        counts = np.array([len(self.ends), *text.counts[list(self._order)]])
        self._column = index_column(self.last, text.separator + self._order, counts)
        self._spread = partial(
            spread_order, text.array, self.positions, self._column, len(self.ends)
        )
        self._mixed, self._colex = self._spread()
        self.blocks = Blocks(self._mixed[:, ROW].copy(), self._mixed[:, SIZE].copy())

    def stats(self) -> Stats:
        return Stats(self._order, len(self.collection), *MultiColumn(self.last).size)

    def arrange(self, variant: Variant) -> None:
        from bwt_tui.transform.multi.fewest_runs import optimal_places  # imports numba

        if variant == "multi":
            return
        markers = self.markers
        for part in chunks(len(markers)):
            markers[part] = self.ends[self.ends.searchsorted(self._colex[part])]
        del self._colex
        if variant == "multi-optimal":
            markers[optimal_places(self._column, self._mixed, len(markers))] = markers.copy()
        del self._mixed
        self._spread()


def _restore_gaps(positions: Int32s, joined_starts: Int64s, starts: Int64s) -> None:
    """From positions in the joined lines to those in a text with CRs or a byte-order mark."""
    gaps = starts - joined_starts
    for part in chunks(len(positions)):
        positions[part] += gaps[joined_starts.searchsorted(positions[part], "right") - 1]
