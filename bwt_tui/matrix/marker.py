"""The matrices of a text with one end marker: under one ordering, and under contexts."""

from functools import cached_property

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.suffix_array import SAMPLE_GAP, Circles, RowMap, SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats, table_size
from bwt_tui.text.model import Text


class MarkerMatrix(SuffixMatrix):
    """The one circle is a position longer than the text: the marker's."""

    _sample_gap = SAMPLE_GAP

    def __init__(
        self, text: Text, order: Ordering, positions: Int32s, last: Bytes, marker_row: int
    ) -> None:
        column = ByteColumn(last, marker_row)
        super().__init__(text, order, "marker", Circles.single(len(last)), positions, column)
        self.marker_row = marker_row

    def rearranged(
        self, order: Ordering, positions: Int32s, last: Bytes, moved: RowMap
    ) -> "MarkerMatrix":
        marker_row = moved(np.array([self.marker_row], np.int32)).item()
        kind = ContextMatrix if order.contexts else MarkerMatrix
        return kind(self.text, order, positions, last, marker_row)


class ContextMatrix(MarkerMatrix):
    """Rank alone does not give LF here, so every position has its row stored."""

    _sample_gap = 1

    @property
    def stats(self) -> Stats:
        figures = len(self.text), *self.last.size, table_size(self.table_code)
        return Stats(self.order.to_public(), *figures)

    @property
    def known_stats(self) -> Stats | None:
        """Sizing the table can take as long as a sort."""
        return self.stats if "table_code" in vars(self) else None

    @cached_property
    def table_code(self) -> bytes:
        from bwt_tui.orderings.context_table.table import table_code  # imports numba

        return table_code(self.last.data, self.marker_row, self.column_order)

    def lf(self, row: int) -> int:
        return int(self._rows[(self.position(row) - 1) % len(self)])

    def inverse_lf(self, row: int) -> int:
        return int(self._rows[(self.position(row) + 1) % len(self)])
