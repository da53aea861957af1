"""The suffix array and the LCP array as columns of a pane. Only the rows in view are worked out."""

from collections.abc import Callable, Sequence
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.session.model import Pane
from bwt_tui.ui.draw.pane import Column
from bwt_tui.ui.shared.jobs import Jobs

# Neighbouring rows of a repetitive text can agree for millions of columns.
_LONGEST_LCP, _BEYOND = 100_000, "≥100k"
_KEPT_ROWS = 4096


class ArrayColumns:
    def __init__(self, jobs: Jobs, complain: Callable[[str], None]) -> None:
        self._jobs, self._complain = jobs, complain
        self._known: WeakKeyDictionary[Matrix, dict[str, _Cells]] = WeakKeyDictionary()

    def of(self, pane: Pane, rows: Sequence[int]) -> tuple[Column, ...]:
        """The columns that the pane shows. Those of an index are filled in when it has walked."""
        if (matrix := pane.matrix) is None:
            return ()
        columns = []
        length = len(matrix.text)
        has_lcp = pane.shows_lcp and matrix.kind.supports(Feature.LCP_ARRAY)
        for name, is_shown, most, work in (
            ("SA", pane.shows_sa, length, _positions),
            ("LCP", has_lcp, min(length, _LONGEST_LCP - 1), _lcps),
        ):
            if is_shown:
                cells = self._known.setdefault(matrix, {}).setdefault(name, _Cells())
                if cells.lacks(rows) and matrix.kind.has_text:
                    cells.add(rows, work(matrix, rows))
                elif cells.lacks(rows) and not cells.is_refused:
                    self._fetch(cells, name, rows, partial(work, matrix, rows))
                columns.append(Column.of_numbers(name, len(f"{most:,}"), cells.get))
        return tuple(columns)

    def _fetch(
        self, cells: "_Cells", name: str, rows: Sequence[int], work: Callable[[], list[str]]
    ) -> None:
        def failed(reason: str) -> None:
            cells.is_refused = True
            self._complain(f"no {name} column: {reason}")

        if rows != cells.awaited or cells not in self._jobs.active:
            cells.awaited, done = rows, partial(cells.add, rows)
            self._jobs.start(cells, f"finding the {name}", work, done, failed, is_fleeting=True)


class _Cells:
    """One column of one matrix. It holds no matrix, so that a closed pane's memory is freed."""

    def __init__(self) -> None:
        self._cells: dict[int, str] = {}
        self.awaited: Sequence[int] = ()
        self.is_refused = False

    def lacks(self, rows: Sequence[int]) -> bool:
        return any(row not in self._cells for row in rows)

    def add(self, rows: Sequence[int], cells: list[str]) -> None:
        kept = self._cells if len(self._cells) < _KEPT_ROWS else {}
        self._cells = kept | dict(zip(rows, cells, strict=True))

    def get(self, row: int) -> str:
        return self._cells.get(row, "?" if self.is_refused else "…")


def _positions(matrix: Matrix, rows: Sequence[int]) -> list[str]:
    return [f"{each:,}" for each in matrix.positions_of(np.array(rows, np.int64)).tolist()]


def _lcps(matrix: Matrix, rows: Sequence[int]) -> list[str]:
    lengths = (matrix.lcp(row, _LONGEST_LCP) for row in rows)
    return [f"{length:,}" if length < _LONGEST_LCP else _BEYOND for length in lengths]
