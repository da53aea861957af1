"""Sorting a collection: one suffix sort of the joined records, and then their order is spread."""

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.choices import Variant
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.multi import MultiColumn, MultiMatrix
from bwt_tui.matrix.sap_intervals import SapIntervals
from bwt_tui.matrix.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.matrix.suffix_array import Circles
from bwt_tui.orderings.model import Ordering, restrict_symbols
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.collection import as_collection, most_records, record_starts_and_lengths
from bwt_tui.text.model import SEPARATOR, Source, Text

_BYTES_PER_RECORD = 72


def multi_bytes(text: Source) -> int:
    """The most memory that building a multi matrix takes. Lines are copied without their ends."""
    copy = len(text) if text.records is None else 0
    return matrix_bytes(text) + copy + _BYTES_PER_RECORD * most_records(text)


def sort_collection(text: Text, order: Ordering, variant: Variant) -> MultiMatrix:
    """The multi matrix of the text's records or lines."""
    rows = _Rows(text, order, keep_positions=True)
    sap_intervals = rows.arrange(variant)
    starts, lengths = record_starts_and_lengths(text)
    if len(text) - len(rows.collection) > text.data.endswith(b"\n"):
        _restore_gaps(rows.positions, record_starts_and_lengths(rows.collection)[0], starts)
    circles, last = Circles(starts, lengths + 1), MultiColumn(rows.last)
    matrix = MultiMatrix(text, order, variant, circles, rows.positions, last)
    matrix.sap_intervals = sap_intervals
    return matrix


def sort_column(text: Text, order: Ordering, variant: Variant) -> tuple[MultiColumn, bytes]:
    """That matrix's L and ordering, in less memory: the suffix array goes before numba comes."""
    rows = _Rows(text, order)
    rows.arrange(variant)
    return MultiColumn(rows.last), rows.order


def reorder_records(text: Text, order: Ordering, variant: Variant) -> tuple[Stats, Stats, Int64s]:
    """The figures in input order and in the variant's, and the records' numbers in that order."""
    rows = _Rows(text, order)
    before = MultiColumn(rows.last).stats(rows.order)
    rows.arrange(variant)
    numbers = record_starts_and_lengths(rows.collection)[0].searchsorted(rows.ends, "right") - 1
    return before, MultiColumn(rows.last).stats(rows.order), numbers


class _Rows:
    """A collection's sorted suffixes, in input order until they are arranged.

    They differ from the marker matrix only within SAP intervals, where that goes by the records
    that follow. So its arrays are changed in place.
    """

    def __init__(self, text: Text, order: Ordering, *, keep_positions: bool = False) -> None:
        symbols = order.plain_symbols("the multi variant")
        require_memory(multi_bytes(text), f"sorting {text.name}")
        self.collection = text = as_collection([text])
        self.order = restrict_symbols(symbols, text.alphabet)
        joined = sort_rotations(text, Ordering(self.order))
        self.positions = joined.positions if keep_positions else np.empty(0, np.int32)
        self.last = joined.last.data
        self.last[joined.marker_row] = SEPARATOR
        del joined
        from bwt_tui.matrix.record_orders.spreading import (  # imports numba
            rank_column,
            spread_order,
        )

        self.ends = np.add(*record_starts_and_lengths(text), dtype=np.int32)
        """The position of each record's marker, in the order of their rows."""
        counts = np.array([len(self.ends), *text.counts[list(self.order)]])
        self._column = rank_column(self.last, text.separator + self.order, counts)
        self._found = spread_order(text.array, self.ends, self._column, self.positions)

    def arrange(self, variant: Variant) -> SapIntervals:
        from bwt_tui.matrix.record_orders import fewest_runs  # imports numba
        from bwt_tui.matrix.record_orders.spreading import spread_order

        (starts, sizes, first_records, colex), column = self._found, self._column
        del self._found
        intervals = SapIntervals(starts, sizes)
        if variant == "multi":
            return intervals
        optimal, symbols = variant == "multi-optimal", column.symbols
        runs = fewest_runs.arranged_runs(self.last, symbols, starts, sizes, optimal=optimal)
        self.ends[fewest_runs.record_places(runs, first_records, len(symbols), len(colex))] = colex
        if len(self.positions):
            del runs, first_records, colex
            spread_order(self.collection.array, self.ends, column, self.positions)
        else:
            fewest_runs.write_runs(runs, starts, symbols, self.last)
        return intervals


def _restore_gaps(positions: Int32s, joined_starts: Int64s, starts: Int64s) -> None:
    """From positions in the joined lines to those in a text with CRs or a byte-order mark."""
    gaps = starts - joined_starts
    for part in chunks(len(positions)):
        positions[part] += gaps[joined_starts.searchsorted(positions[part], "right") - 1]
