"""What the methods share: each advances in short steps, and keeps its own count and best."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.resources import available_cpus, available_memory
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.scoring.moves import State
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings, objective_value
from bwt_tui.orderings.stats import Stats

Result = TypeVar("Result")

# A step lasts this many visits to edges: some tens of milliseconds. Counting work and not time
# makes every run with the same seed take the same steps.
STEP_VISITS = 3_000_000
# Scoring an ordering afresh costs this many more for each of its symbols.
_VISITS_A_SYMBOL = 4


class Strategy(ABC):
    """A method at work. Making one compiles its kernels, so that steps only search."""

    concludes = False
    """Whether it holds unscored work, which `conclude` must be waited for to take in."""
    stage = ""
    """What it is doing, for whoever watches."""

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        assert so_far.best is not None
        self.scorer, self.settings = scorer, settings
        self.best = so_far.best
        self.current = self.value(self.best)
        self.evaluations, self.improvements = so_far.evaluations, so_far.improvements
        self.threads = settings.threads or available_cpus()
        self.finished = False
        self.samples: Int64s = np.empty(0, np.int64)
        self.carry_weight = int(settings.objective != "runs")
        visits = len(scorer.forest.entries) + _VISITS_A_SYMBOL * len(scorer.alphabet)
        self.scores_a_step = max(1, STEP_VISITS // (visits + scorer.visits_a_call))

    @abstractmethod
    def step(self, seconds: float) -> None:
        """Search a little further, `seconds` into the search."""

    def conclude(self) -> None:  # noqa: B027
        """The budget is spent: bring the best up to date."""

    def report(self, progress: Progress) -> Progress:
        """`progress`, brought up to date."""
        return replace(
            progress,
            threads=self.threads,
            best=self.best,
            current=self.current,
            evaluations=self.evaluations,
            improvements=self.improvements,
            stage=self.stage,
        )

    @property
    def allowance(self) -> int:
        """The evaluations that may still be made."""
        return (self.settings.evaluations or 2**63 - 1) - self.evaluations

    def value(self, stats: Stats) -> int:
        return objective_value(stats, self.settings.objective)

    def values(self, costs: Int64s) -> Int64s:
        return self.scorer.values(costs, self.settings.objective)

    def record(self, costs: Int64s, order_at: Callable[[int], Bytes]) -> Int64s:
        """Count orderings as scored one after another, and return their values."""
        values = self.values(costs)
        for index in (values < self.value(self.best)).nonzero()[0].tolist():
            if values[index] < self.value(self.best):
                self.best = self.scorer.stats(order_at(index).tobytes(), int(costs[index]))
                self.improvements += 1
        self.evaluations += len(values)
        self.current = int(values[-1])
        return values

    def new_states(self) -> list[State]:
        """One state a thread, with fewer threads if memory is short."""
        self.threads = max(1, min(self.threads, available_memory() // self.scorer.state_bytes))
        return [self.scorer.new_state(self.best.order) for _ in range(self.threads)]


class Staged(Strategy):
    """A method in stages, written as a generator that yields after each step."""

    _steps: Iterator[None]
    seconds = 0.0

    def step(self, seconds: float) -> None:
        self.seconds = seconds
        self.finished = next(self._steps, True) is True

    def follow(self, stage: Strategy) -> Iterator[None]:
        """Step another strategy until its own budget ends."""
        began, limit = self.seconds, stage.settings.seconds or math.inf
        while not stage.finished and stage.allowance > 0 and self.seconds - began < limit:
            stage.step(self.seconds - began)
            yield


def shared(total: int, takers: Sized) -> list[int]:
    """A number divided as evenly as it can be."""
    return [(total + number) // len(takers) for number in range(len(takers))]


def in_parallel(work: Callable[..., Result], *arguments: Sequence[object]) -> list[Result]:
    """Like `map`, with a thread for each call."""
    first, *others = (partial(work, *call) for call in zip(*arguments, strict=False))
    futures = [in_background(other) for other in others]
    return [first(), *(future.result() for future in futures)]
