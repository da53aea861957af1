"""Keeps the panes sorted: the visible ones first, one at a time."""

from contextlib import suppress
from functools import partial
from weakref import WeakSet

from bwt_tui.base.choices import Variant
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.resources import available_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Pane, Seek
from bwt_tui.session.workspace import Workspace
from bwt_tui.sources.matrices import matrix_memory, own_matrix
from bwt_tui.ui.shared.jobs import Jobs
from bwt_tui.ui.shell.permuter import Permuter

GROUP = "sort"
_MEASURING = "measure"

# Up to here a sort takes about a millisecond, and a worker would only make the pane flicker.
_INSTANT_BYTES = 10_000
# Leave the rest of the app some room.
_HEADROOM = 1 << 26


class Sorter:
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        self._workspace, self._jobs = workspace, jobs
        self._failures: dict[tuple[Ordering, Variant, int], str] = {}
        self._measured: WeakSet[Matrix] = WeakSet()
        self._seeking: dict[Pane, Seek] = {}
        self._permuter = Permuter(workspace.session)

    def failure(self, pane: Pane) -> str | None:
        return self._failures.get(self._attempt(pane))

    def update(self, visible: list[Pane]) -> None:
        workspace = self._workspace
        panes = workspace.session.panes
        if GROUP not in self._jobs.active:
            self._permuter.follow(workspace.pane.variant)
        for pane in dict.fromkeys([workspace.pane, *visible, *panes]):
            if pane.is_sorted or self.failure(pane) or (pane.stats and pane not in visible):
                continue
            twins = (other for other in panes if other.shows(pane.order, pane.variant))
            if ready := next((twin.matrix for twin in twins if twin.is_sorted), None):
                pane.attach(ready)
            elif at_hand := self._at_hand(pane):
                pane.attach(at_hand)
            elif GROUP not in self._jobs.active:
                self._start(pane, visible)
        for pane in panes:
            if pane.matrix and pane.is_sorted and not pane.stats:
                self._measure(pane, pane.matrix)
        for pane in visible:
            if pane.matrix and pane.seek and self._seeking.get(pane) is not pane.seek:
                self._seek(pane, pane.matrix, pane.seek)

    def _seek(self, pane: Pane, matrix: Matrix, seek: Seek) -> None:
        def end(row: int | None) -> None:
            del self._seeking[pane]
            if pane.seek is seek and pane.matrix is matrix:
                pane.put(pane.row if row is None else row)

        def failed(reason: str) -> None:
            end(None)
            give_note(f"the cursor of {pane.name} stays where it was: {reason}")

        self._seeking[pane] = seek
        self._jobs.start(pane, "finding the row", partial(seek, matrix), end, failed)

    def _measure(self, pane: Pane, matrix: Matrix) -> None:
        """A pane shows its rows first, and its sizes once a table is coded or an index read."""
        pane.stats = matrix.known_stats
        if not (pane.stats or matrix in self._measured or _MEASURING in self._jobs.active):
            self._measured.add(matrix)  # so that a failure is reported once
            label = f"measuring {pane.name}"
            self._jobs.start(_MEASURING, label, partial(self._stats, matrix), lambda _: None)

    def _stats(self, matrix: Matrix) -> Stats:
        self._jobs.first_paint.wait()
        return matrix.prepare().stats

    def _start(self, pane: Pane, visible: list[Pane]) -> None:
        needed = matrix_memory(self._workspace.text, pane.variant) + _HEADROOM
        if pane in visible:
            if available_memory() < needed:
                self._permuter.release()
            self._workspace.release_hidden(visible, needed)
            if available_memory() < needed:
                pane.matrix = None
        elif available_memory() < needed:
            return
        self._jobs.start(
            GROUP,
            f"sorting {pane.name}",
            self._permuter.work_for(pane.order, pane.variant),
            self._deliver,
            partial(self._failures.__setitem__, self._attempt(pane)),
        )

    def _at_hand(self, pane: Pane) -> Matrix | None:
        """An index's own matrix, or that of a tiny text."""
        text = self._workspace.text
        if own := own_matrix(text, pane.order, pane.variant):
            return own
        if not pane.kind.needs_kernels and len(text) <= _INSTANT_BYTES:
            with suppress(TakesLong):
                return self._permuter.work_for(pane.order, pane.variant)()
        return None

    def _deliver(self, matrix: Matrix) -> None:
        for pane in self._workspace.session.panes:
            if pane.shows(matrix.order, matrix.variant):
                pane.attach(matrix)

    def _attempt(self, pane: Pane) -> tuple[Ordering, Variant, int]:
        """Closing a pane frees memory, so a failed sort is tried again after that."""
        return pane.order, pane.variant, len(self._workspace.session.panes)
