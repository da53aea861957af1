"""A search that other threads can watch, pause and stop."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING
from weakref import WeakSet

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import reporting_to
from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import in_background
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.matrix.model import Matrix
from bwt_tui.optimize.search.plan import plan_for
from bwt_tui.optimize.search.progress import MAX_CURVE_POINTS, Phase, Progress
from bwt_tui.optimize.search.settings import Method, Settings, objective_value
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.presets import common_alphabet
from bwt_tui.orderings.stats import Stats, total_of
from bwt_tui.sources.matrices import matrix_of, require_tree_memory
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer
    from bwt_tui.optimize.search.strategy import Strategy

# On a huge tree one step can take seconds. This long after the time limit, it is abandoned.
_GRACE_SECONDS = 0.25


class _Stopped(Exception):
    """Unwinds the working thread."""


class Search:
    """A search for the best ordering. The limits in `settings` include what `resume` has used.

    `scorer` lets callers share the marker tree, and `sorted_already` may save sorting at the start.
    A search that is out of reach is refused here.
    """

    def __init__(
        self,
        texts: Sequence[Source],
        start: Ordering,
        settings: Settings,
        *,
        resume: Progress | None = None,
        scorer: "Callable[..., Scorer] | None" = None,
        sorted_already: Iterable[Matrix] = (),
    ) -> None:
        if not texts:
            raise BwtError("there is no text to optimise")
        self._plan = plan_for(texts, settings)
        self.texts, self.settings = self._plan.texts, settings
        self._start = _usable_start(start.restricted_to(common_alphabet(self.texts)), settings)
        self._shared_scorer, self._sorted_already = scorer, WeakSet(sorted_already)
        method = self._plan.method()
        if resume is not None and settings.method == "auto" and resume.method == "anneal":
            method = "anneal"
        self._progress = _carried_over(resume, method, settings.threads or available_cpus())
        self._changed = threading.Condition()
        self._scorer: Scorer | None = None
        self._each_at_start: list[Stats] = []
        self._paused = self._must_conclude = False
        self._step_began: float | None = None
        self._samples: Int64s = np.empty(0, np.int64)

    def run(self) -> Progress:
        """Search until done or stopped. The work is in daemon threads; this one only waits."""
        work = in_background(self._work)
        work.add_done_callback(lambda _: self._wake())
        with self._changed:
            while not (self._over or work.done()):
                self._changed.wait(_GRACE_SECONDS)
                is_late = self._seconds() > (self.settings.seconds or math.inf) + _GRACE_SECONDS
                if is_late and not self._must_conclude:
                    self._end("finished")
            if not self._over and (error := work.exception()):
                self._end("stopped")
                raise error
            self._end("finished")
        return self.snapshot()

    def snapshot(self) -> Progress:
        """The state of the search now. Its best is exact."""
        with self._changed:
            progress = replace(self._progress, seconds=self._seconds())
            if self._paused and not self._over:
                progress = replace(progress, phase="paused")
        return replace(progress, fraction=self._fraction(progress))

    def samples(self) -> Int64s:
        """The objective of the first 250,000 orderings that `sample` has drawn since it began."""
        return self._samples

    def each(self, total: Stats) -> list[Stats]:
        """Each text's own figures under the ordering of `total`, such as the best."""
        if len(self.texts) == 1:
            return [total]
        order = Ordering.from_public(total.order)
        if self._scorer is not None:
            return self._scorer.score_each(order)
        if order == self._start and self._each_at_start:
            return self._each_at_start
        return self._measure(order)

    def pause(self) -> None:
        with self._changed:
            self._paused = True

    def resume(self) -> None:
        with self._changed:
            self._paused = False
            self._changed.notify_all()

    def stop(self) -> None:
        self._end("stopped")

    def _work(self) -> None:
        strategy = self._prepare()
        self._must_conclude = strategy.concludes
        self._publish(strategy.report(replace(self._progress, phase="running")))
        while not strategy.finished and strategy.allowance > 0:
            with self._changed:
                self._changed.wait_for(lambda: self._over or not self._paused)
                seconds = self._progress.seconds
                if self._over:
                    return
                if seconds >= (self.settings.seconds or math.inf):
                    break
                self._step_began = time.perf_counter()
            strategy.step(seconds)
            with self._changed:
                self._publish(strategy.report(replace(self._progress, seconds=self._seconds())))
                self._samples, self._step_began = strategy.samples, None
        if strategy.concludes and not strategy.finished:
            strategy.conclude()
            self._publish(strategy.report(self._progress))

    def _prepare(self) -> "Strategy":
        """Publish an exact best at once, and better ones as the slower parts become ready."""
        with reporting_to(self._note_share):
            scorer = self._plan.judge(self._build_scorer())
        so_far = replace(self._progress, fraction=None)
        assert so_far.start is not None and so_far.best is not None
        # Scoring again compiles the kernel, and keeps an edited checkpoint from being believed.
        start = scorer.score(Ordering.from_public(so_far.start.order))
        best = scorer.score(Ordering.from_public(so_far.best.order))
        self._publish(replace(so_far, start=start, best=best, current=self._value(best)))
        self._scorer = scorer
        for order in self._plan.presets():
            best = min(best, scorer.score(order), key=self._value)
            self._publish(replace(self._progress, best=best, current=self._value(best)))
        return self._plan.new_strategy(scorer, self._progress)

    def _build_scorer(self) -> "Scorer":
        if self._shared_scorer is not None and self._plan.can_share_tree:
            self._score_start(map(self._sort_at_start, self.texts))
            return self._shared_scorer(self._plan.with_contexts)
        require_tree_memory(self.texts, self.settings.variant)
        matrices = [self._sort_at_start(text) for text in self.texts]
        self._score_start(matrices)
        return self._plan.new_scorer(matrices)

    def _note_share(self, share: float) -> None:
        with self._changed:
            if self._over:
                raise _Stopped
            self._progress = replace(self._progress, fraction=share)

    def _sort_at_start(self, text: Source) -> Matrix:
        if self._over:
            raise _Stopped
        wanted = text, self._start.restricted_to(text.alphabet), self.settings.variant
        for matrix in self._sorted_already:
            if (matrix.text, matrix.order, matrix.variant) == wanted:
                return matrix
        return matrix_of(text, self._start, self.settings.variant)

    def _score_start(self, matrices: Iterable[Matrix]) -> None:
        if self._progress.start is None or self._progress.best is None:
            self._each_at_start = [*map(self._plan.measure, matrices)]
            best = start = total_of(self._each_at_start, self._start.to_public())
            for order in set(self._plan.fallbacks()) - {self._start}:
                best = min(best, total_of(self._measure(order), order.symbols), key=self._value)
            self._publish(
                replace(self._progress, start=start, best=best, current=self._value(best))
            )

    def _measure(self, order: Ordering) -> list[Stats]:
        variant = self.settings.variant
        return [self._plan.measure(matrix_of(text, order, variant)) for text in self.texts]

    def _publish(self, progress: Progress) -> None:
        """Only the working thread calls this. What it finds after the end is dropped."""
        curve = progress.curve
        if progress.best and (not curve or self._value(progress.best) < curve[-1][1]):
            if len(curve) >= MAX_CURVE_POINTS:
                curve = curve[::2]
            curve = (*curve, (progress.seconds, self._value(progress.best)))
        with self._changed:
            if self._over:
                raise _Stopped
            self._progress = replace(progress, curve=curve)

    def _end(self, phase: Phase) -> None:
        with self._changed:
            if self._progress.phase == "preparing":
                self._progress = replace(self._progress, fraction=None)
            if not self._over:
                self._progress = replace(self._progress, phase=phase, seconds=self._seconds())
                self._step_began = None
            self._changed.notify_all()

    def _wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    @property
    def _over(self) -> bool:
        return self._progress.phase in ("stopped", "finished")

    def _seconds(self) -> float:
        began = self._step_began
        return self._progress.seconds + (0.0 if began is None else time.perf_counter() - began)

    def _value(self, stats: Stats) -> int:
        return objective_value(stats, self.settings.objective)

    def _fraction(self, progress: Progress) -> float | None:
        """How far its tree is built, and then how near it is to whichever end comes first."""
        if progress.phase == "finished":
            return 1.0
        if self._progress.phase == "preparing":
            return progress.fraction
        parts = [] if progress.fraction is None else [progress.fraction]
        if self.settings.seconds:
            parts.append(progress.seconds / self.settings.seconds)
        if self.settings.evaluations:
            parts.append(progress.evaluations / self.settings.evaluations)
        return min(max(parts), 1.0) if parts else None


def _usable_start(start: Ordering, settings: Settings) -> Ordering:
    """A table of another depth is no candidate for the best."""
    kind_of(settings.variant, start)
    depth = start.depth
    if not depth or settings.context in ("auto", depth):
        return start
    give_note(f"starting from the base ordering alone; --context {depth} would keep its contexts")
    return start.base


def _carried_over(resume: Progress | None, method: Method, threads: int) -> Progress:
    if resume is None:
        return Progress("preparing", method, threads)
    progress = replace(resume, phase="preparing", method=method, threads=threads, fraction=None)
    if method == resume.method:
        return progress
    # An exhaustive search reads its place from the count, so another method's would skip orderings.
    evaluations = 0 if method == "exhaustive" else resume.evaluations
    return replace(progress, evaluations=evaluations, sample=None)
