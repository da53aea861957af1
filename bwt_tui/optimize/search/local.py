"""First-improvement local search, as Major, Clare, Daykin, Mora and Zarges (2025) define it."""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.optimize.scoring.scans import INSERT, SWAP, take_first_gain
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import STEP_VISITS, Strategy


class Scanning(Strategy):
    """Take the first strictly better neighbour, scan again, and stop when a scan finds none."""

    stage = "looking for a better neighbour"

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        self.threads, self._untried = 1, self._new_scan()

    def step(self, seconds: float) -> None:
        tried, gained = self._take_first_gain(self._untried[: self.allowance])
        self.evaluations, self.improvements = self.evaluations + tried, self.improvements + gained
        self._untried = self._new_scan() if gained else self._untried[tried:]
        self.current, self.finished = self.value(self.best), not len(self._untried)

    @abstractmethod
    def _take_first_gain(self, moves: Int64s) -> tuple[int, bool]:
        """Try a step's worth of moves. Returns how many, and whether the last is the new best."""

    def _new_scan(self) -> Int64s:
        """Every move of the first kind, then every move of the second."""
        parts = [_moves(kind, len(self.scorer.alphabet)) for kind in self.settings.moves.split("-")]
        if self.settings.scan == "revlex":
            parts = [moves[::-1] for moves in parts]
        elif self.settings.scan == "random":
            random = np.random.default_rng((self.settings.seed, self.improvements))
            parts = [moves[random.permutation(len(moves))] for moves in parts]
        return np.ascontiguousarray(np.concatenate(parts))


class LocalSearch(Scanning):
    """Scores a swap by the nodes that it changes, and a symbol's insertions by one slide."""

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        (self._state,), size = self.new_states(), len(scorer.alphabet)
        self._insertions, self._slid = np.empty((size, size), np.int64), np.zeros(size, np.bool_)
        self._take_first_gain(self._untried[:0])  # compiles

    def _take_first_gain(self, moves: Int64s) -> tuple[int, bool]:
        state, slides = self._state, (self._insertions, self._slid)
        tried, gained = take_first_gain(state, moves, self.carry_weight, STEP_VISITS, *slides)
        if gained:
            self.best = self.scorer.stats(state.order.tobytes(), int(state.cost[0]))
            self._slid[:] = False
        return tried, gained


@lru_cache(maxsize=4)
def _moves(kind: str, size: int) -> Int64s:
    """Rows of (kind, place, place), in lexicographic order."""
    source, target = np.indices((size, size)).reshape(2, -1)
    kinds = np.full_like(source, SWAP if kind == "swap" else INSERT)
    moves = np.column_stack((kinds, source, target))
    chosen: Int64s = moves[source < target if kind == "swap" else source != target]
    return chosen
