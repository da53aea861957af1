"""Every ordering, each one exchange of neighbours away from the last (plain changes).

In that sequence one symbol walks from end to end, which is a slide; then two of the others change
places, and it walks back. The rarest symbol is the one that walks.
"""

import math
from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.resources import available_memory
from bwt_tui.optimize.scoring.moves import State
from bwt_tui.optimize.scoring.plain_changes import plain_changes
from bwt_tui.optimize.scoring.scans import slide_first_symbol
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import STEP_VISITS, Strategy, in_parallel

# Up to this many symbols, scoring afresh is done before slides would be set up.
_FEW_SYMBOLS = 4


class Exhaustive(Strategy):
    """The count of evaluations is also the place in the sequence, so a run can be resumed."""

    stage = "trying every ordering"

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        counts = np.sum([text.counts for text in scorer.texts], axis=0)
        self._symbols = np.array(sorted(scorer.alphabet, key=lambda s: -counts[s]), np.uint8)
        size = len(self._symbols)
        self._total = math.factorial(size)
        self._states: list[State] = []
        if size > _FEW_SYMBOLS and scorer.can_slide and scorer.state_bytes < available_memory():
            self._states = self.new_states()
            visits = int(np.sort(scorer.slide_visits(self._states[0]))[:2].sum())
            self._slides_a_step = max(1, STEP_VISITS // visits)
            nothing = np.empty((0, size), np.uint8)
            slide_first_symbol(self._states[0], nothing, self._symbols, nothing.astype(np.int64))
        self.finished = self.evaluations >= self._total

    def step(self, seconds: float) -> None:
        size, first = len(self._symbols), self.evaluations
        left = min(self.allowance, self._total - first)
        if self._states and first % size == 0 and left >= size:
            walks = self._share(first // size, left // size, self._slides_a_step)
            costs = in_parallel(self._slide, walks, self._states)
        else:
            if self._states:  # a limit or a resumed run has cut a slide in two
                left = min(left, size - first % size)
            costs = in_parallel(self._score, self._share(first, left, self.scores_a_step))
        self.record(np.concatenate(costs), lambda index: self._orders(np.array([first + index]))[0])
        self.finished = self.evaluations == self._total

    def report(self, progress: Progress) -> Progress:
        done = min(self.evaluations / self._total, 1.0)
        return replace(super().report(progress), fraction=done, optimal=self.finished)

    def _share(self, first: int, count: int, most_each: int) -> list[Int64s]:
        numbers = np.arange(first, first + min(count, most_each * self.threads))
        return np.array_split(numbers, min(self.threads, len(numbers)))

    def _orders(self, numbers: Int64s) -> Bytes:
        return self._symbols[plain_changes(len(self._symbols), numbers)]

    def _score(self, numbers: Int64s) -> Int64s:
        return self.scorer.costs(self._orders(numbers))

    def _slide(self, walks: Int64s, state: State) -> Int64s:
        size = len(self._symbols)
        others = plain_changes(size - 1, walks)
        orders = self._symbols[np.insert(others, 0, size - 1, axis=1)]
        # Of the two symbols that change places, the rarer has fewer nodes to visit.
        exchanged = others * (others != np.roll(others, 1, axis=0))
        costs = np.empty(orders.shape, np.int64)
        self.scorer.load(state, orders[0].tobytes())
        slide_first_symbol(state, orders, self._symbols[exchanged.max(axis=1)], costs)
        backwards = walks % 2 == 0
        costs[backwards] = costs[backwards, ::-1]
        return costs.ravel()
