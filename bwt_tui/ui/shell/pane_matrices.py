"""Gives each pane its matrix: the visible ones first, one at a time."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from threading import Event
from weakref import WeakSet

from bwt_tui.base.choices import Variant
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.resources import available_memory
from bwt_tui.base.threads import in_background
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.permuter import Permuter
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Pane, Seek, Session
from bwt_tui.session.workspace import Workspace
from bwt_tui.sources.matrices import matrix_memory, matrix_of, own_matrix
from bwt_tui.ui.shared.jobs import Jobs

# Below this a sort is too quick to load the kernels for.
_LEAST_BYTES = 1_000_000
# From here, waiting for the kernels is quicker than sorting without them.
_AWAITED_BYTES = 20_000_000


class MatrixMaker:
    """Makes a large text's further panes from a sorted one, and gets ready in the background."""

    def __init__(self, session: Session, first_paint: Event) -> None:
        self._session, self._first_paint = session, first_paint
        self._permuter: Permuter | None = None
        self._preparing: list[Future[None]] = []
        """The first, which loads the kernels, and the latest."""

    def follow(self, variant: Variant) -> None:
        """Be ready for this variant, from a matrix that a pane holds anyway."""
        session = self._session
        if len(session.text) < _LEAST_BYTES:
            return
        if self._permuter:
            source = self._permuter.source
            if source.variant == variant and source in session.matrices:
                return
        self.release()
        if matrix := session.any_matrix(variant):
            self._permuter = Permuter(matrix)
            future = in_background(partial(self._prepare, self._permuter), yielding=True)
            self._preparing[1:] = [future]

    def release(self) -> None:
        self._permuter = None

    def work_for(self, order: Ordering, variant: Variant) -> Callable[[], Matrix]:
        """The quickest way to a pane's matrix, for another thread to take."""
        text, permuter, preparing = self._session.text, self._permuter, self._preparing[-1:]
        if permuter and not (
            permuter.source.variant == variant
            and (self._preparing[0].done() or len(text) >= _AWAITED_BYTES or order.contexts)
        ):
            permuter = None

        def work() -> Matrix:
            matrix = None
            if permuter:
                wait(preparing)
                matrix = permuter.permuted(order)
            return (matrix or matrix_of(text, order, variant)).prepare()

        return work

    def _prepare(self, permuter: Permuter) -> None:
        self._first_paint.wait()
        permuter.prepare()


GROUP = "sort"
_MEASURING = "measure"

# Up to here a sort takes about a millisecond, and a worker would only make the pane flicker.
_INSTANT_BYTES = 10_000
# Leave the rest of the app some room.
_HEADROOM = 1 << 26


class PaneMatrices:
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        self._workspace, self._jobs = workspace, jobs
        self._failures: dict[tuple[Ordering, Variant, int], str] = {}
        self._measured: WeakSet[Matrix] = WeakSet()
        self._seeking: dict[Pane, Seek] = {}
        self._maker = MatrixMaker(workspace.session, jobs.first_paint)

    def failure(self, pane: Pane) -> str | None:
        return self._failures.get(self._attempt(pane))

    def update(self, visible: list[Pane]) -> None:
        workspace = self._workspace
        panes = workspace.session.panes
        if GROUP not in self._jobs.active:
            self._maker.follow(workspace.pane.variant)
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
                self._maker.release()
            self._workspace.release_hidden(visible, needed)
            if available_memory() < needed:
                pane.matrix = None
        elif available_memory() < needed:
            return
        self._jobs.start(
            GROUP,
            f"sorting {pane.name}",
            self._maker.work_for(pane.order, pane.variant),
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
                return self._maker.work_for(pane.order, pane.variant)()
        return None

    def _deliver(self, matrix: Matrix) -> None:
        for pane in self._workspace.session.panes:
            if pane.shows(matrix.order, matrix.variant):
                pane.attach(matrix)

    def _attempt(self, pane: Pane) -> tuple[Ordering, Variant, int]:
        """Closing a pane frees memory, so a failed sort is tried again after that."""
        return pane.order, pane.variant, len(self._workspace.session.panes)
