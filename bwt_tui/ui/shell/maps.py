"""What the maps beside the panes show. It is worked out once, and not at every key."""

from bisect import bisect_left
from collections.abc import Container
from functools import partial
from itertools import pairwise
from weakref import WeakKeyDictionary, ref

from bwt_tui.base.progress import TakesLong
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.run_map import band_edges, runs_saved
from bwt_tui.session.workspace import Workspace
from bwt_tui.ui.draw.column_map import Band
from bwt_tui.ui.draw.pane import Stretches
from bwt_tui.ui.shared.jobs import Jobs
from bwt_tui.ui.shared.panel import Computed

# Finding a mark's row takes a fraction of a millisecond; more than these are left to a worker.
_MARKS_AT_ONCE = 16


class Maps:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._known: WeakKeyDictionary[Matrix, _Map] = WeakKeyDictionary()
        self.are_shown = True
        self.between_panes: Container[int] = ()
        """The panes whose maps have a pane to their right; the screen keeps this up to date."""

    def find_marks(self, workspace: Workspace, matrix: Matrix) -> list[int]:
        """The marked rows from the top, as far as they are known."""
        return self._of(matrix).marked(workspace, matrix)

    def _of(self, matrix: Matrix) -> "_Map":
        if matrix not in self._known:
            self._known[matrix] = _Map(self._jobs)
        return self._known[matrix]

    def bands(
        self, workspace: Workspace, index: int, matches: range | Stretches = range(0)
    ) -> tuple[Band, ...]:
        """A pane's map, or none if the pane shows all its rows or its runs are not counted yet."""
        panes = workspace.session.panes
        if (matrix := panes[index].matrix) is None or len(matrix) <= workspace.window_rows:
            return ()
        rival = panes[index + 1].matrix if index in self.between_panes else None
        try:
            return self._of(matrix).bands(workspace, matrix, rival, matches)
        except TakesLong:  # the runs are still being counted
            return ()


class _Map:
    """One matrix's map. It holds no matrix, so that a closed pane's memory is freed."""

    def __init__(self, jobs: Jobs) -> None:
        self._saved: Computed[list[int]] = Computed(jobs)
        self._rows: Computed[list[int]] = Computed(jobs)
        self._marks: frozenset[int] = frozenset()
        self._marked: list[int] = []
        self._runs: list[int] = []
        self._bands: tuple[object, tuple[Band, ...]] = None, ()

    def saved(self, matrix: Matrix, rival: Matrix, count: int) -> list[int] | None:
        def compare() -> list[int]:
            return list(map(int, runs_saved(matrix, rival, band_edges(len(matrix), count))))

        if rival is matrix or not all(
            each.kind.supports(Feature.RUNS_SAVED) for each in (matrix, rival)
        ):
            return None
        self._saved.want((ref(rival), count), "comparing the panes", compare)
        return self._saved.value

    def marked(self, workspace: Workspace, matrix: Matrix) -> list[int]:
        if workspace.session.marks != self._marks:
            marks = frozenset(workspace.session.marks)
            locate = partial(workspace.rows_of_marks, matrix, marks)
            is_few = len(marks - self._marks) <= _MARKS_AT_ONCE
            (self._rows.ask if is_few else self._rows.want)(marks, "finding the marks", locate)
            if self._rows.value is not None:
                self._marks, self._marked = marks, self._rows.value
        return self._marked

    def bands(
        self, workspace: Workspace, matrix: Matrix, rival: Matrix | None, matches: range | Stretches
    ) -> tuple[Band, ...]:
        count = workspace.window_rows
        saved = self.saved(matrix, rival, count) if rival else None
        marked = self.marked(workspace, matrix)
        if (inputs := (count, marked, matches, saved)) != self._bands[0]:
            edges = band_edges(len(matrix), count)
            if len(self._runs) != len(edges):
                self._runs = matrix.last.runs_above(edges).tolist()
            found = Stretches.of([matches]) if isinstance(matches, range) else matches
            bands = (
                Band(
                    range(start, stop),
                    self._runs[line + 1] - self._runs[line],
                    bisect_left(marked, start) < bisect_left(marked, stop),
                    found.meets(start, stop),
                    saved[line] if saved else None,
                )
                for line, (start, stop) in enumerate(pairwise(edges.tolist()))
            )
            self._bands = inputs, tuple(bands)
        return self._bands[1]
