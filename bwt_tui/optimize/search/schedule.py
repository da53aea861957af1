"""How hot annealing is at each moment, and how many chains the budget can afford."""

import math
from dataclasses import dataclass

from bwt_tui.optimize.search.settings import Settings

# Work is counted in passes: as many slides as there are symbols.
_FIRST_ROUND_PASSES = 10
_PASSES_TO_RECOVER = 100
_MOST_CHAINS = 128

# Only sizes the population. The temperature follows the real clock.
_VISITS_A_SECOND = 7e7

_DESCENT_BEGINS = 0.97
_COLDEST = 0.05
# Rare symbols settle only in the cold, so it gets a little more than its linear share.
_LINGERING = 1.2
_LEAST_HOTTEST = 1.5


@dataclass(frozen=True)
class Moment:
    """A point in the schedule."""

    round: int
    done: float
    """The part of the round that has passed."""
    passes: float
    """The length of the round."""

    @property
    def descending(self) -> bool:
        """Whether the time has come to take gains only."""
        return self.done >= _DESCENT_BEGINS

    @property
    def chains(self) -> int:
        """More work buys both more chains and slower cooling."""
        return max(1, min(round(math.sqrt(self.passes / 30)), _MOST_CHAINS))

    def temperature(self, runs: int) -> float:
        """A short round starts cooler, since it has no time to repair what heat would undo."""
        hottest = max(math.sqrt(runs) / 25, _LEAST_HOTTEST)
        hottest *= math.sqrt(min(self.passes / _PASSES_TO_RECOVER, 1.0))
        return _COLDEST + hottest * math.pow(max(1 - self.done / _DESCENT_BEGINS, 0), _LINGERING)


@dataclass(frozen=True)
class Schedule:
    """A budget is one round. With none, each round is twice as long as the one before."""

    settings: Settings
    threads: int
    evaluations_a_pass: int
    visits_a_pass: float

    def at(self, seconds: float, evaluations: int) -> Moment:
        """This depends on the counters alone, so a resumed search finds its place."""
        time_limit, limit = self.settings.seconds, self.settings.evaluations
        if limit is not None:
            done, passes = evaluations / limit, limit / self.evaluations_a_pass
            if time_limit is not None:
                # The clock takes over only if it is well ahead, or no run could be repeated.
                done = max(done, (seconds / time_limit - 0.2) / 0.8)
                passes = min(passes, self._passes_in(time_limit))
            return Moment(0, done, passes)
        if time_limit is not None:
            return Moment(0, seconds / time_limit, self._passes_in(time_limit))
        elapsed = 1 + evaluations / (_FIRST_ROUND_PASSES * self.evaluations_a_pass)
        number = int(math.log2(elapsed))
        return Moment(number, elapsed / 2**number - 1, _FIRST_ROUND_PASSES * 2**number)

    def _passes_in(self, seconds: float) -> float:
        return min(seconds * self.threads * _VISITS_A_SECOND / self.visits_a_pass, 1e12)
