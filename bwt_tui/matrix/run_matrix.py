"""The matrix that stands on runs alone.

What takes a pass or a long walk here is long work, as `base/progress.py` has it.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Self

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s, chunks
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import TakesLong, remembered, start_long_work, without_waiting
from bwt_tui.base.resources import MAX_TEXT_BYTES, require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.last_column import RunLastColumn
from bwt_tui.columns.positions import Positions
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Runs
from bwt_tui.columns.samples import Place
from bwt_tui.matrix.kinds import on_runs
from bwt_tui.matrix.model import Fold, Matrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.stats import Stats, table_size

# A column is reached by a step for each one before it, so a pane goes no further.
_WIDEST = 2_000
# A wide screenful would take plain Python half a second, for every key.
_PLAIN_COLUMNS = 32
# A row that a longer prefix does not single out is found by its place in the text.
_FIRST_PREFIX, _LONGEST_PREFIX = 32, 1 << 19


class RunMatrix(Matrix):
    """An index's own matrix, or by `rearranged` that of another ordering."""

    text: RunIndex

    def __init__(
        self,
        index: RunIndex,
        order: Ordering | None = None,
        column: RunColumn | None = None,
        variant: Variant | None = None,
    ) -> None:
        self.column = index.column if column is None else column
        self.positions = index.positions if column is None else Positions(column, lambda: None)
        self._is_multi = is_multi(index.variant)
        last = RunLastColumn(self.column, not self._is_multi)
        super().__init__(index, order or index.order, variant or index.variant, last)
        self.kind = on_runs(self.kind, has_newlines_in_records=index.has_newlines_in_records)

    @classmethod
    def rearranged(
        cls, index: RunIndex, order: Ordering, runs: Iterable[Runs], table_bytes: int | None = None
    ) -> "RunMatrix":
        """Given its runs, with the records as they stand, and its table's size if that is known."""
        from bwt_tui.columns.blocks.packing import pack  # imports numba

        separator = b"" if is_multi(index.variant) else index.separator
        column = pack(runs, order.led_by(separator), index.name)
        matrix = cls(index, order, column, "multi" if is_multi(index.variant) else "marker")
        if table_bytes is not None:
            matrix._table_bytes = table_bytes
        return matrix

    @property
    def stats(self) -> Stats:
        return Stats(self.order.to_public(), len(self.text), *self.last.size, self._table_bytes)

    @property
    def known_stats(self) -> Stats | None:
        with without_waiting(), suppress(TakesLong):
            return self.stats
        return None

    def prepare(self) -> Self:
        """Rows can be drawn without this, but more slowly."""
        self.column.load_kernels()
        self.text.verify()
        return self

    def position(self, row: int) -> int:
        place = self.positions.place(row)
        return int(self.text.positions_at(*np.array(place)[:, None])[0])

    def positions_of(self, rows: Int64s) -> Int64s:
        return self.text.positions_at(*self.positions.places(rows))

    def row_of(self, position: int) -> int:
        return self.positions.row_at(self.text.place_of(position))

    def known_position(self, row: int) -> int | None:
        with without_waiting(), suppress(TakesLong):
            return self.position(row)
        return None

    def row_like(self, other: Matrix, row: int) -> int:
        """Search here for as much of the row as makes it unique there, or else reach its marker."""
        if not isinstance(other, RunMatrix):
            return super().row_like(other, row)
        length = _FIRST_PREFIX
        while length <= _LONGEST_PREFIX:
            symbols, reached = other.column.spell(row, length)
            if len(symbols) < length:  # every ordering has the same marker in the row reached
                return self.column.step(reached, len(symbols), backwards=True)
            if len(rows := self.column.search(symbols.astype(np.uint8).tobytes())) == 1:
                return rows.start
            length *= 4
        return self.positions.row_at(other.positions.place(row))

    def describe_row(self, row: int) -> str:
        return self.text.describe_place(self.positions.place(row))

    def room_after(self, positions: Int64s) -> Int64s:
        if (records := self.text.records) is None or not self._is_multi:
            return len(self.text) - positions
        own = records.starts.searchsorted(positions, "right") - 1
        room: Int64s = records.starts[own] + records.lengths[own] - positions
        return room

    def rotation(self, row: int, start: int, stop: int) -> Int16s:
        pieces = [self._to_marker(row, stop)]
        while (stop := stop - len(pieces[-1][0])) > 0:
            pieces.append(self._to_marker(self.inverse_lf(pieces[-1][1]), stop))
        return np.concatenate([symbols for symbols, _ in pieces])[start:]

    def shown_columns(self, row: int, start: int, stop: int) -> Sequence[int]:
        """In a collection, a row ends at its marker."""
        stop = min(stop, start + (self.drawn_columns or stop))
        if self._is_multi:
            return list(self._to_marker(row, stop)[0][start:].tolist())
        return super().shown_columns(row, start, stop)

    @property
    def drawn_columns(self) -> int | None:
        """Until `prepare`, only the start of a row is shown."""
        return _PLAIN_COLUMNS if self.column.spells_plainly else None

    def fold(self, row: int, columns: range) -> Fold:
        symbols, rows, last = self.column.alike(row, columns.stop)
        shown: Sequence[int] = symbols[columns.start :].astype(np.uint8).tobytes()
        if len(symbols) < columns.stop and self._is_multi:
            shown = [*shown, MARKER] if len(symbols) >= columns.start else []
        elif len(symbols) < columns.stop:
            shown = self.shown_columns(row, columns.start, columns.stop)
        return Fold(rows, shown, last)

    def suffix(self, row: int, length: int) -> bytes:
        return self.column.spell(row, length)[0].astype(np.uint8).tobytes()

    def preceding(self, row: int, length: int) -> bytes:
        return self.column.spell(row, length, backwards=True)[0][::-1].astype(np.uint8).tobytes()

    def row_length(self, row: int) -> int:
        if (record := self.marker_number(row)) is None:
            return len(self)
        return self.positions.place(record).offset + 1

    @property
    def width(self) -> int:
        """The longest record is not known at once, so this takes it to have every symbol."""
        return min(len(self) - self.markers + self._is_multi, _WIDEST)

    def common_prefix(self, row: int, other: int, limit: int) -> int:
        """No two rows have the same marker in one column."""
        shared, size = 0, 64
        while shared < limit and row != other:
            size = min(size, limit - shared)
            (ours, row), (theirs, other) = (self.column.spell(each, size) for each in (row, other))
            both = min(len(ours), len(theirs))
            if (same := int(np.append(ours[:both] != theirs[:both], True).argmax())) < size:
                return shared + same
            shared, size = shared + size, 2 * size
        return limit

    def find(self, pattern: bytes) -> range:
        if (spelled := self.text.normalise_pattern(pattern)) is None:
            return range(0)
        if rows := self.column.search(spelled):
            return rows
        if self.order.contexts:
            return super().find(pattern)
        above = 0
        for symbol in reversed(spelled):
            above = self.smaller_symbols(symbol) + self.last.rank(symbol, above)
        return range(above, above)

    def lf(self, row: int) -> int:
        return (self.marker_number(row) or 0) if self.last[row] == MARKER else self.column.lf(row)

    def inverse_lf(self, row: int) -> int:
        if row < self.markers and self.markers > 1:
            return self.positions.row_at(Place(row, 0))
        return self.column.inverse_lf(row)

    def marker_number(self, row: int) -> int | None:
        if not self._is_multi:
            return None
        return row if row < self.markers else self.positions.place(row).record

    def _to_marker(self, row: int, most: int) -> tuple[Int16s, int]:
        """A row's first columns, the marker included, and the row at which they stopped."""
        symbols, row = self.column.spell(row, most)
        return np.append(symbols, np.int16(MARKER)) if len(symbols) < most else symbols, row

    @remembered
    def _table_bytes(self) -> int:
        """The table's code is made from a byte for each row, as `encode` has them."""
        if not self.order.contexts:
            return 0
        if len(self.text) > MAX_TEXT_BYTES:
            give_note(f"{self.text.name} is too long for an encoded file, so table_bytes is 0")
            return 0
        start_long_work()
        from bwt_tui.orderings.context_table.table import table_code  # imports numba

        require_memory(len(self), f"sizing the contexts of {self.text.name}")
        last = np.empty(len(self), np.uint8)
        for part in chunks(len(self), 1 << 20):
            last[part] = self.last.symbols(part.start, part.stop).astype(np.uint8)
        return table_size(table_code(last, self.last.marker_row or 0, self.column_order))
