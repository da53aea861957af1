"""The search for a context ordering: what to anneal, when, and for how long.

A quick round comes first, since it finds most of the gain. Then one ordering is searched for, as
the base and as a result to beat; `auto` tries the other depths; and the rest goes to the best.
Where a trial shows that contexts gain little, `auto` begins with the whole search for one ordering.
"""

import math
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

import numpy as np

from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.context_passes import Passes, compile_context_kernels
from bwt_tui.optimize.search.progress import DepthResult, Progress
from bwt_tui.optimize.search.schedule import heat_at, share_spent, stage_of
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import Staged, Strategy
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats

Steps = Iterator[None]

# Shares of the budget.
_PLAIN_SHARE = 0.12
_OTHER_DEPTHS_UNTIL = 0.35
_DESCENT_SHARE = 0.04
_TRIAL_SHARE_OF_TIME, _TRIAL_SHARE_OF_COUNT = 0.1, 0.5
_PLAIN_SECONDS_WITHOUT_BUDGET = 2.0
# So long a search may be watched or stopped early, so it gets a good result before its long round.
_LONG_SECONDS = 60

_OTHER_DEPTHS = (4, 2, 6, 1, 3, 5, 7)
_QUICK_PASSES = 4
_FIRST_LONG_PASSES = 32
_MOST_PASSES = 20_000
_PASSES_BETWEEN_SCORES = 40
_STEPS_A_ROUND = 32
_MOST_DESCENTS = 8
# One round is sure to find the best order of so few.
_FEW_SLOTS = 40
# For each symbol: the bytes that a hurried search for one ordering may miss, which a trial of
# contexts has to make up for; and so many gaining moves that it need not be scored.
_BYTES_MISSED, _CLEAR_GAINS = 2, 32

# Temperatures are in runs.
_TRIAL_TEMPERATURE, _TEMPERATURE_A_HEAT = 0.025, 0.75


class ContextSearch(Staged):
    """`plain` makes the strategy that searches for one ordering."""

    concludes = True
    stage = "trying whether contexts pay"

    def __init__(
        self,
        scorer: Scorer,
        settings: Settings,
        so_far: Progress,
        plain: Callable[[Settings, Stats], Strategy],
    ) -> None:
        super().__init__(scorer, settings, so_far)
        self._plain, self._began, self._budget = plain, so_far, stage_of(settings, so_far)
        self.seconds, self._scoring_seconds, self._layout_seconds = so_far.seconds, 0.0, 0.0
        self._seeds = np.random.SeedSequence((settings.seed, self.evaluations))
        self._by_depth = {result.context: result for result in so_far.by_context}
        self._best_plain = scorer.score(Ordering.from_public(self.best.order).base)
        self._offer(self._best_plain, 0)
        self._first_plain = self._plain_stage(_PLAIN_SHARE)
        depth = MAX_CONTEXT if settings.context == "auto" else settings.context
        compile_context_kernels()
        self._tree = scorer.context_tree
        self._passes = self._lay_out(depth or 0)
        self._steps = self._plan()

    def conclude(self) -> None:
        self._score()

    def report(self, progress: Progress) -> Progress:
        return replace(super().report(progress), by_context=tuple(sorted(self._by_depth.values())))

    def _plan(self) -> Steps:
        is_promising = yield from self._try_contexts()
        yield from self._contexts_first() if is_promising else self._one_ordering_first()
        depth = self._passes.groups.depth
        if self.settings.context == "auto":
            yield from self._try_other_depths()
            depth = self._best_depth()
        if depth != self._passes.groups.depth or self._has_time_to_lay_out(1):
            self._passes = self._lay_out(depth)
        yield from self._long_rounds()

    def _contexts_first(self) -> Steps:
        yield from self._round(_QUICK_PASSES, until=1 - _PLAIN_SHARE)
        if (self.settings.seconds or 0) > _LONG_SECONDS and self._spent() < _PLAIN_SHARE / 4:
            yield from self._round(_FIRST_LONG_PASSES, until=_PLAIN_SHARE)
        yield from self._search_plain(self._first_plain)

    def _one_ordering_first(self) -> Steps:
        share = 1 if self.settings.evaluations else 1 - _DESCENT_SHARE - self._spent()
        yield from self._search_plain(self._plain_stage(share))
        self._passes = self._lay_out(MAX_CONTEXT)
        yield from self._round(_QUICK_PASSES, until=1)

    def _try_other_depths(self) -> Steps:
        for depth in _OTHER_DEPTHS:
            if self._has_time_to_lay_out(_OTHER_DEPTHS_UNTIL):
                self._passes = self._lay_out(depth)
                yield from self._round(_QUICK_PASSES, until=2 * _OTHER_DEPTHS_UNTIL)

    def _long_rounds(self) -> Steps:
        """A budget is one round, unless the tree is small. With none, each is twice the last."""
        length = _MOST_PASSES if self.settings.has_budget else _FIRST_LONG_PASSES
        while self._spent() < 1 - _DESCENT_SHARE:
            before = self.evaluations
            yield from self._round(length, until=1)
            is_settled = self._passes.slots <= _FEW_SLOTS and length == _MOST_PASSES
            if is_settled or self.evaluations == before:
                return
            length = min(2 * length, _MOST_PASSES)

    def _try_contexts(self) -> Generator[None, None, bool]:
        """Whether one cold pass shows that they are worth taking budget from one ordering.

        If not, the pass is thrown away, uncounted, so that a count gives just what k = 0 would.
        """
        settings, passes, symbols = self.settings, self._passes, len(self.scorer.alphabet)
        is_open = settings.context == "auto" and settings.objective == "total"
        if not (is_open and settings.has_budget) or self.best.contexts:
            return True
        allowed, made = int(self.allowance * _TRIAL_SHARE_OF_COUNT), 0
        while passes.passes < 1 and passes.gains < _CLEAR_GAINS * symbols:
            made += (more := passes.step(_TRIAL_TEMPERATURE, 1 / _QUICK_PASSES, allowed - made))
            yield
            if not more or self._spent() >= _TRIAL_SHARE_OF_TIME:
                break
        if passes.gains < _CLEAR_GAINS * symbols:
            tried = self.scorer.score(passes.groups.ordering())
            if tried.total_bytes + _BYTES_MISSED * symbols > self.best.total_bytes:
                self._passes = self._lay_out(MAX_CONTEXT)
                return False
        self.evaluations += made
        return True

    def _best_depth(self) -> int:
        tried = (result for result in self._by_depth.values() if result.context)
        return min(tried, key=self._rank).context

    def _round(self, length: int, until: float) -> Steps:
        """Cool for `length` passes, or until this much of the budget is spent; then descend."""
        passes, began, done = self._passes, self._spent(), 0.0
        first = scored = refreshed = passes.passes
        is_quick, cold_at = length <= _QUICK_PASSES, until - _DESCENT_SHARE
        name = f"k = {passes.groups.depth}, {'quick' if is_quick else 'long'} round"
        while done < 1 and began < cold_at and passes.slots:
            self.stage = f"{name}: cooling, {done:.0%}"
            if not self._slide(_TEMPERATURE_A_HEAT * heat_at(done, length), length, until):
                break
            if passes.passes >= refreshed + 1:
                refreshed, runs = passes.passes, passes.groups.count_runs()
                if passes.passes >= scored + _PASSES_BETWEEN_SCORES and runs < self.best.runs:
                    scored = passes.passes
                    self._score()
            yield
            done = max(
                (passes.passes - first) / length, (self._spent() - began) / (cold_at - began)
            )
        self.stage = f"{name}: taking gains only"
        for _ in range((1 if is_quick else _MOST_DESCENTS) * bool(passes.slots)):
            passes.groups.count_runs()
            first, gains = passes.passes, passes.gains
            while passes.passes < first + 1 and self._spent() < until and self._slide(0, 8, until):
                yield
            if passes.gains == gains:
                break
        self._score()
        yield

    def _slide(self, temperature: float, length: int, until: float) -> bool:
        """One step of a round of this length. False if its evaluations have run out."""
        passes, before = self._passes, self._passes.slides
        allowed = max(self.allowance - math.ceil((1 - until) * (self._budget.evaluations or 0)), 0)
        self.evaluations += passes.step(float(temperature), length / _STEPS_A_ROUND, allowed)
        return passes.slides > before

    def _plain_stage(self, share: float) -> Strategy:
        own = replace(stage_of(self.settings, self._began, share), context=None)
        own = own if own.has_budget else replace(own, seconds=_PLAIN_SECONDS_WITHOUT_BUDGET)
        return self._plain(own, self._best_plain)

    def _search_plain(self, stage: Strategy) -> Steps:
        before, self.stage = self.evaluations, "k = 0: one ordering for all"
        for _ in self.follow(stage):
            self.evaluations, self._best_plain = before + stage.evaluations, stage.best
            self._offer(stage.best, 0)
            yield

    def _lay_out(self, depth: int) -> Passes:
        began = time.perf_counter()
        groups = Groups(self._tree, depth, self._best_plain.order)
        # Threads that share a tree cannot repeat a search exactly, as one with a count must.
        threads = self.threads if self.settings.evaluations is None else 1
        pays = self.settings.objective == "total"
        self._layout_seconds = time.perf_counter() - began
        return Passes(groups, threads, self._seeds, pays_for_table=pays)

    def _has_time_to_lay_out(self, until: float) -> bool:
        """Whether that, and scoring afterwards, would take a small part of what is left."""
        left = until - self._spent()
        if self.settings.seconds is None or self.settings.evaluations is not None:
            return left > 0
        return left * self.settings.seconds > 4 * (self._layout_seconds + self._scoring_seconds)

    def _score(self) -> None:
        began, groups = time.perf_counter(), self._passes.groups
        self._offer(self.scorer.score(groups.ordering()), groups.depth)
        self._scoring_seconds = time.perf_counter() - began

    def _offer(self, stats: Stats, depth: int) -> None:
        result = DepthResult(depth, stats.runs, stats.rle_bytes, stats.total_bytes)
        self._by_depth[depth] = min(self._by_depth.get(depth, result), result, key=self._rank)
        self.current = self.value(stats)
        if (self.current, stats.total_bytes) < (self.value(self.best), self.best.total_bytes):
            self.improvements += self.current < self.value(self.best)
            self.best = stats

    def _rank(self, result: DepthResult) -> tuple[int, int]:
        values = {"runs": result.runs, "rle": result.rle_bytes, "total": result.total_bytes}
        return values[self.settings.objective], result.total_bytes

    def _spent(self) -> float:
        """The share that is gone of the budget that this search began with."""
        scoring = min(self._scoring_seconds, (self.settings.seconds or 0) / 10)
        seconds = self.seconds + scoring - self._began.seconds
        return share_spent(self._budget, seconds, self.evaluations - self._began.evaluations)
