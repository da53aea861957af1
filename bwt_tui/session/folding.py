"""The lines of a pane whose rows are folded: those that look the same take one line."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice

from bwt_tui.matrix.model import Fold, Matrix
from bwt_tui.sources.matrices import source_kind
from bwt_tui.text.model import Source

DEEPEST = 100_000
"""Further right than this, comparing the rows would hold up a key, and none is folded."""

_LONG_RECORD = 1_000
_KEPT_FOLDS = 4096


def is_worth_folding(text: Source) -> bool:
    """An index or a collection of long records, whose rows mostly come many times."""
    if not source_kind(text).has_text:
        return True
    return text.records is not None and 1 < len(text.records) <= len(text) // _LONG_RECORD


class Folding:
    """Of one pane's matrix. It does not hold that, so that the memory can be given up."""

    def __init__(self) -> None:
        self.columns = range(0)
        self._opened: int | None = None
        """A row of the fold that is open."""
        self._cuts: tuple[Sequence[int], ...] = ()
        self._known: dict[int, Fold] = {}
        """Whole folds, by their first and last rows and any that was asked for."""
        self._window: tuple[object, list[Fold]] = None, []

    def fit(self, columns: range, *cuts: Sequence[int]) -> None:
        """Fold for these columns, and never across a row in one of these ascending lists."""
        if columns != self.columns:
            self._known = {}
        if columns != self.columns or cuts != self._cuts:
            self.columns, self._cuts, self._window = columns, cuts, (None, [])

    def open(self, row: int | None) -> None:
        """Give each row of this row's fold a line, and close any other."""
        self._opened, self._window = row, (None, [])

    def opened(self, matrix: Matrix) -> range:
        return range(0) if self._opened is None else self._whole(matrix, self._opened).rows

    def at(self, matrix: Matrix, row: int) -> Fold:
        """The line that stands for a row."""
        fold = self._whole(matrix, row)
        start, stop = fold.rows.start, fold.rows.stop
        if self._opened is not None and start <= self._opened < stop:
            start, stop = row, row + 1
        for cuts in filter(len, self._cuts):
            after = bisect_right(cuts, row)
            start = max(start, cuts[after - 1]) if after else start
            stop = min(stop, cuts[after]) if after < len(cuts) else stop
        if (rows := range(start, stop)) == fold.rows:
            return fold
        return Fold(rows, fold.columns, matrix.last.tally(rows))

    def beyond(self, matrix: Matrix, row: int, step: int) -> Iterator[Fold]:
        """The lines below a row's (step 1) or above it (step −1), the nearest first."""
        fold, count = self.at(matrix, row), len(matrix)
        while 0 <= (row := fold.rows.stop if step > 0 else fold.rows.start - 1) < count:
            yield (fold := self.at(matrix, row))

    def window(self, matrix: Matrix, row: int, line: int, height: int) -> list[Fold]:
        """So many lines, with a row's at this one unless the matrix ends too soon for that."""
        if self._window[0] != (row, line, height):
            upwards = self.beyond(matrix, row, -1)
            above = list(islice(upwards, min(line, height - 1)))
            below = list(islice(self.beyond(matrix, row, 1), height - 1 - len(above)))
            above += islice(upwards, height - 1 - len(above) - len(below))
            self._window = (row, line, height), [*above[::-1], self.at(matrix, row), *below]
        return self._window[1]

    def _whole(self, matrix: Matrix, row: int) -> Fold:
        if row not in self._known:
            if len(self._known) > _KEPT_FOLDS:
                self._known = {}
            fold = matrix.fold(row, self.columns)
            self._known |= {row: fold, fold.rows.start: fold, fold.rows.stop - 1: fold}
        return self._known[row]
