"""Makes a large text's further panes from one that is sorted, and gets ready in the background."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

from bwt_tui.base.choices import Variant
from bwt_tui.base.threads import in_background
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.resorter import Resorter
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.model import Session
from bwt_tui.sources.matrices import matrix_of

# Below this a sort is too quick to load the kernels for.
_LEAST_BYTES = 1_000_000
# From here, waiting for the kernels is quicker than sorting without them.
_AWAITED_BYTES = 20_000_000
# Loading the kernels holds the GIL, so the first screen is painted before it starts.
_FIRST_PAINT_SECONDS = 0.3


class Permuter:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._resorter: Resorter | None = None
        self._preparing: list[Future[None]] = []
        """The first, which loads the kernels, and the latest."""

    def follow(self, variant: Variant) -> None:
        """Be ready for this variant, from a matrix that a pane holds anyway."""
        session = self._session
        if len(session.text) < _LEAST_BYTES:
            return
        if self._resorter:
            source = self._resorter.source
            if source.variant == variant and source in session.matrices:
                return
        self.release()
        if matrix := session.any_matrix(variant):
            self._resorter = Resorter(matrix)
            delay = 0 if self._preparing else _FIRST_PAINT_SECONDS
            future = in_background(partial(_prepare, self._resorter, delay), yielding=True)
            self._preparing[1:] = [future]

    def release(self) -> None:
        self._resorter = None

    def work_for(self, order: Ordering, variant: Variant) -> Callable[[], Matrix]:
        """The quickest way to a pane's matrix, for another thread to take."""
        text, resorter, preparing = self._session.text, self._resorter, self._preparing[-1:]
        if resorter and not (
            resorter.source.variant == variant
            and (self._preparing[0].done() or len(text) >= _AWAITED_BYTES or order.contexts)
        ):
            resorter = None

        def work() -> Matrix:
            matrix = None
            if resorter:
                wait(preparing)
                matrix = resorter.permuted(order)
            return (matrix or matrix_of(text, order, variant)).prepare()

        return work


def _prepare(resorter: Resorter, delay: float) -> None:
    time.sleep(delay)
    resorter.prepare()
