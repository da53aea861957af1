"""First-improvement local search, as Major, Clare, Daykin, Mora and Zarges (2025) define it."""

from functools import lru_cache

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.optimize.kernels.moves import COST
from bwt_tui.optimize.kernels.scans import INSERT, SWAP, take_first_gain
from bwt_tui.optimize.scorer import Scorer
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import STEP_VISITS, Strategy


class LocalSearch(Strategy):
    """Take the first strictly better neighbour, scan again, and stop when a scan finds none."""

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        self.threads = 1
        (self._state,) = self.new_states()
        size = len(scorer.alphabet)
        self._insertions = np.empty((size, size), np.int64)
        self._slid = np.zeros(size, np.bool_)
        self._untried = self._new_scan()
        self._try(self._untried[:0])

    def step(self, seconds: float) -> None:
        tried, gained = self._try(self._untried[: self.allowance])
        self.evaluations += tried
        self._untried = self._untried[tried:]
        if gained:
            state = self._state
            self.best = self.scorer.stats(state.order.tobytes(), int(state.totals[COST]))
            self.current = self.value(self.best)
            self.improvements += 1
            self._slid[:] = False
            self._untried = self._new_scan()
        self.finished = not len(self._untried)

    def _try(self, moves: Int64s) -> tuple[int, bool]:
        return take_first_gain(
            self._state,
            moves,
            self.carry_weight,
            STEP_VISITS,
            self._insertions,
            self._slid,
        )

    def _new_scan(self) -> Int64s:
        return scan_of_moves(self.settings, len(self.scorer.alphabet), self.improvements)


def scan_of_moves(settings: Settings, size: int, improvements: int) -> Int64s:
    """Every move of the first kind, then every move of the second."""
    parts = [_moves(kind, size) for kind in settings.moves.split("-")]
    if settings.scan == "revlex":
        parts = [moves[::-1] for moves in parts]
    elif settings.scan == "random":
        random = np.random.default_rng((settings.seed, improvements))
        parts = [moves[random.permutation(len(moves))] for moves in parts]
    return np.ascontiguousarray(np.concatenate(parts))


@lru_cache(maxsize=4)
def _moves(kind: str, size: int) -> Int64s:
    """Rows of (kind, place, place), in lexicographic order."""
    source, target = np.indices((size, size)).reshape(2, -1)
    moves = np.column_stack(
        (np.full_like(source, SWAP if kind == "swap" else INSERT), source, target)
    )
    chosen: Int64s = moves[source < target if kind == "swap" else source != target]
    return chosen
