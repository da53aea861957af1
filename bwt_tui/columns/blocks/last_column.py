"""What panes and tools ask of L, answered by a column of runs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s
from bwt_tui.base.progress import current_report, remembered, start_long_work
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.last_column import BEYOND, Boundary, LastColumn, Tally
from bwt_tui.columns.runs import Runs, joined
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.stats import LONGEST_RUN

# Runs between two whose rows the survey keeps. A search through two such is long work.
_STRETCH = 1 << 12


class _Survey(NamedTuple):
    """What one pass over the runs finds."""

    runs: int
    rle_bytes: int
    stretch_tops: Int64s


class RunLastColumn(LastColumn):
    def __init__(self, column: RunColumn, has_one_marker: bool) -> None:
        self._column = column
        self.marker_row = column.select(MARKER, 0) if has_one_marker else None

    def __len__(self) -> int:
        return len(self._column)

    def __getitem__(self, row: int) -> int:
        return self._column[row]

    def rank(self, symbol: int, row: int) -> int:
        return self._column.rank(symbol, row)

    def select(self, symbol: int, rank: int) -> int:
        return self._column.select(symbol, rank)

    @property
    def counts(self) -> Int64s:
        return self._column.counts

    def symbols(self, start: int, stop: int) -> Int16s:
        window, filled = np.full(stop - start, BEYOND, np.int16), max(-start, 0)
        for symbols, lengths in self._runs_in(start, stop):
            rows = symbols.repeat(lengths)
            window[filled : filled + len(rows)], filled = rows, filled + len(rows)
        return window

    def tally(self, rows: range) -> Tally:
        return self._column.tally(rows)

    def runs(self) -> Iterator[Runs]:
        return self._column.runs(start_long_work())

    def run_batches(self) -> Iterator[tuple[Int64s, Int64s]]:
        top = 0
        for _, lengths in joined(self.runs()):
            bottoms = top + lengths.cumsum()
            yield bottoms - lengths, lengths
            top = int(bottoms[-1])

    @property
    def size(self) -> tuple[int, int]:
        return self._survey.runs, self._survey.rle_bytes

    def runs_above(self, rows: Int64s) -> Int64s:
        tops = self._survey.stretch_tops
        stretches = tops.searchsorted(rows, "right") - 1
        runs: Int64s = stretches * _STRETCH
        for stretch in set(stretches.tolist()):
            inside = np.flatnonzero(stretches == stretch)
            for starts in self._boundary_rows("run", int(tops[stretch]), int(rows[inside].max())):
                runs[inside] += starts.searchsorted(rows[inside])
        return runs

    def next_boundary(self, kind: Boundary, row: int, step: int) -> int | None:
        if step > 0:
            below = self._boundary_rows(kind, row + 1, len(self))
            return next((int(rows[0]) for rows in below if len(rows)), None)
        span = 1
        while row > 0:
            start = max(self._column.run_top(row - 1) - span, 0)
            above = [int(rows[-1]) for rows in self._boundary_rows(kind, start, row) if len(rows)]
            if above:
                return above[-1]
            row, span = start, 4 * span
        return None

    @remembered
    def _survey(self) -> _Survey:
        runs, pairs, tops = 0, 0, []
        for starts, lengths in self.run_batches():
            tops.append(starts[-runs % _STRETCH :: _STRETCH].copy())
            runs += len(lengths)
            pairs += int(((lengths + LONGEST_RUN - 1) // LONGEST_RUN).sum())
        return _Survey(runs, 2 * pairs, np.concatenate(tops))

    def _runs_in(self, start: int, stop: int) -> Iterator[Runs]:
        start, stop = (min(max(row, 0), len(self)) for row in (start, stop))
        return self._column.runs_in(start, stop)

    def _boundary_rows(self, kind: Boundary, start: int, stop: int) -> Iterator[Int64s]:
        """Those among these rows, from the top, in batches."""
        top, decoded = max(start - 1, 0), 0
        # The two runs before a batch, the second of which waits for the symbol after it.
        held = Runs(np.full(2, BEYOND, np.int16), np.zeros(2, np.int64))
        for batch in joined(self._runs_in(start - 1, stop + 1)):
            symbols = np.append(held.symbols, batch.symbols)
            lengths = np.append(held.lengths, batch.lengths)
            tops = top - held.lengths.sum() + lengths.cumsum() - lengths
            rows = tops[2:]
            if kind == "breaker":
                rows = tops[1:-1][(lengths[1:-1] == 1) & (symbols[:-2] == symbols[2:])]
            yield rows[(start <= rows) & (rows < stop)]
            held, top = Runs(symbols[-2:], lengths[-2:]), top + int(batch.lengths.sum())
            if (decoded := decoded + len(batch.lengths)) > 2 * _STRETCH:
                current_report()(top / len(self))
