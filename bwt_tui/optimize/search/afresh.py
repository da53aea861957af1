"""Local search and annealing for the optimal record order, which scores each ordering afresh."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.optimize.scoring.anneal import Bath, draw_place, temperature_for
from bwt_tui.optimize.scoring.multi_score import BestRecordsScorer
from bwt_tui.optimize.scoring.scans import SWAP
from bwt_tui.optimize.scoring.scorer import Scorer, as_symbols, every_place
from bwt_tui.optimize.search.anneal import Annealing
from bwt_tui.optimize.search.local import Scanning
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.schedule import heat_at, stage_of
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import Staged, in_parallel
from bwt_tui.orderings.model import Ordering, move_symbol

# On a tree with fewer edges, threads would only queue for the GIL.
_WORTH_THREADS = 20_000
# The most that annealing on estimates gets: a share of the time, and slides of each symbol.
_GUIDE_SHARE, _GUIDE_PASSES = 0.6, 1000
_GUIDE_STEPS_A_CHECK = 10


class LocalSearchAfresh(Scanning):
    def _take_first_gain(self, moves: Int64s) -> tuple[int, bool]:
        moves = moves[: self.scores_a_step]
        for tried, (kind, source, target) in enumerate(moves, 1):
            order = as_symbols(self.best.order)
            if kind == SWAP:
                order[[source, target]] = order[[target, source]]
            else:
                order = as_symbols(move_symbol(self.best.order, source, target))
            stats = self.scorer.stats(order.tobytes(), int(self.scorer.costs(order[None])[0]))
            if self.value(stats) < self.value(self.best):
                self.best = stats
                return tried, True
        return len(moves), False


class GuidedAnnealing(Staged):
    """Anneal on estimates, which slide, and then on exact scores, which alone are counted."""

    stage = "annealing on estimates"

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        assert isinstance(scorer, BestRecordsScorer)
        super().__init__(scorer, settings, so_far)
        size, estimator = len(scorer.alphabet), scorer.estimator()
        self.finished = size < 2
        self._random = np.random.default_rng((settings.seed, self.evaluations))
        evaluations = min(_GUIDE_PASSES * size, self.allowance + 1) * size or 1
        budget = replace(stage_of(settings, so_far, _GUIDE_SHARE), evaluations=evaluations)
        start = Progress("running", "anneal", best=estimator.score(Ordering(self.best.order)))
        self._steps = self._plan(Annealing(estimator, budget, start))

    def _plan(self, guide: Annealing) -> Iterator[None]:
        checked = self.best.order
        for number, _ in enumerate(self.follow(guide), 1):
            is_due = number % _GUIDE_STEPS_A_CHECK == 0 and self.allowance > 1
            if is_due and guide.best.order != checked:
                self._score(as_symbols(checked := guide.best.order)[None])
            yield
        if guide.best.order != checked:
            self._score(as_symbols(guide.best.order)[None])
            yield
        del guide
        for number in count():
            self.stage = f"round {number + 1}: annealing on exact sizes"
            yield from self._round(2**number)

    def _round(self, passes: int) -> Iterator[None]:
        """Cool from the best ordering. A round of one pass only descends."""
        order, bath, step_began = self.best.order, Bath.empty(), self.evaluations
        for number, symbol in enumerate(self.scorer.alphabet * passes, 1):
            orders = every_place(order, order.index(symbol))[: self.allowance]
            values, heat = self._score(orders), heat_at(number / len(order) / passes, passes - 1)
            bath.costs[: len(values)] = values / (1 + self.carry_weight)
            temperature = temperature_for(bath, len(values), heat)
            place = draw_place(bath, len(values), temperature, self._random.random())
            order, self.current = orders[place].tobytes(), int(values[place])
            if not self.allowance or self.evaluations >= step_began + self.scores_a_step:
                step_began = self.evaluations
                yield

    def _score(self, orders: Bytes) -> Int64s:
        is_small = len(self.scorer.forest.entries) < _WORTH_THREADS
        shares = np.array_split(orders, 1 if is_small else min(self.threads, len(orders)))
        return self.record(np.hstack(in_parallel(self.scorer.costs, shares)), orders.__getitem__)
