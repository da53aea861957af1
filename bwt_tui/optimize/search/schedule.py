"""The cooling schedule of all annealing, and how a budget is spent."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.settings import Settings

# Work is counted in passes: a slide of each symbol.
_FIRST_ROUND_PASSES = 10
_PASSES_TO_RECOVER = 20
_MOST_CHAINS = 128

# Only sizes the population. The heat follows the real clock.
_VISITS_A_SECOND = 7e7

# Descent ends a round. It gets this share, or these passes on each thread if that is more.
_DESCENT_SHARE, _DESCENT_PASSES = 0.03, 3

# The heat by the part of the cooling that has passed. An ordering takes shape between the first
# two, and colder than that only its details change.
_COOLED, _HEAT = (0, 0.85, 1), (0.33, 0.09, 0)

_RUNS_A_CARRY = 400


def heat_at(cooled: float, passes: float) -> float:
    """The heat after this part of a cooling of so many passes.

    A short one starts cooler, since it has no time to repair what heat would undo.
    """
    recovery = min(passes / _PASSES_TO_RECOVER, 1.0)
    return math.sqrt(recovery) * float(np.interp(cooled, _COOLED, _HEAT))


def stage_of(settings: Settings, so_far: Progress, share: float = 1) -> Settings:
    """The settings with a share of what is left of each limit."""
    seconds, count = settings.seconds, settings.evaluations
    seconds = seconds and max(share * (seconds - so_far.seconds), 1e-9)
    count = count and max(min(int(share * (count - so_far.evaluations)), count), 1)
    return replace(settings, seconds=seconds, evaluations=count)


def share_spent(settings: Settings, seconds: float, evaluations: int) -> float:
    """With a count, the clock takes over only if it is well ahead, or no search would repeat."""
    by_clock = seconds / (settings.seconds or math.inf)
    if settings.evaluations is None:
        return by_clock
    return max(evaluations / settings.evaluations, (by_clock - 0.2) / 0.8)


def heat_for_lengths(carries: int, runs: int) -> float:
    """Below this heat slides heed lengths, since carries stand out. It is 0 if they are rare."""
    return math.sqrt(carries / runs) if carries * _RUNS_A_CARRY > runs else 0.0


@dataclass(frozen=True)
class Moment:
    """A point in the schedule."""

    round: int
    done: float
    """The part of the round that has passed."""
    passes: float
    """The length of the round."""
    threads: int

    @property
    def descending(self) -> bool:
        """Whether the time has come to take gains only."""
        return self._cooled >= 1

    @property
    def chains(self) -> int:
        """More work buys both more chains and slower cooling."""
        return max(1, min(round(math.sqrt(self.passes / 30)), _MOST_CHAINS))

    @property
    def heat(self) -> float:
        return heat_at(self._cooled, self.passes / self.threads)

    @property
    def _cooled(self) -> float:
        descent = max(_DESCENT_SHARE, _DESCENT_PASSES * self.threads / self.passes)
        return self.done / (1 - min(descent, 0.5))


@dataclass(frozen=True)
class Schedule:
    """A budget is one round. With none, each round is twice as long as the one before."""

    settings: Settings
    threads: int
    evaluations_a_pass: int
    visits_a_pass: float

    def at(self, seconds: float, evaluations: int) -> Moment:
        """This depends on the counters alone, so a resumed search finds its place."""
        if self.settings.has_budget:
            visits = (self.settings.seconds or math.inf) * self.threads * _VISITS_A_SECOND
            by_count = (self.settings.evaluations or math.inf) / self.evaluations_a_pass
            passes = min(visits / self.visits_a_pass, by_count, 1e12)
            return Moment(0, share_spent(self.settings, seconds, evaluations), passes, self.threads)
        elapsed = 1 + evaluations / (_FIRST_ROUND_PASSES * self.evaluations_a_pass)
        number = int(math.log2(elapsed))
        passes = _FIRST_ROUND_PASSES * 2**number
        return Moment(number, elapsed / 2**number - 1, passes, self.threads)
