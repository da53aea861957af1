"""Population annealing, after Hukushima and Iba (2003), by slides and heat-bath steps.

Several chains cool together. Each takes the symbols in turn, scores all of a symbol's places, and
draws one by its cost. Now and then the worst chain is replaced by a copy of the best: one chain
alone freezes into whichever valley it is in, however slowly it cools.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.resources import available_cpus, available_memory
from bwt_tui.optimize.scoring.anneal import Batch, Bath, Outcome, anneal
from bwt_tui.optimize.scoring.moves import State
from bwt_tui.optimize.scoring.scorer import Scorer, as_symbols
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.schedule import Moment, Schedule, heat_for_lengths
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import STEP_VISITS, Strategy, in_parallel, shared

# In one round: how often each chain is replaced on average, and the fewest batches that it gets.
_REPLACEMENTS = 6
_BATCHES = 60

_POPULATION_BYTES = 500_000_000

_SPARE_SYMBOLS = 256


@dataclass
class _Chain:
    state: State
    random: np.random.Generator
    next_symbol: int = 0
    """Where in the alphabet its next batch starts."""
    level: float = 0.0
    """The mean value in its last batch, which is a steadier guide than the last value."""


class Annealing(Strategy):
    """A step gives one chain a batch of symbols on each thread."""

    stage = "cooling"

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        self._symbols = as_symbols(scorer.alphabet)
        self.finished = len(self._symbols) < 2
        if self.finished:
            return
        self._seeds = np.random.SeedSequence((settings.seed, self.evaluations))
        self._chains = [self._new_chain(state) for state in self.new_states()]
        self._next_chain = 0
        # No thread then waits for a slower one, but the search cannot be repeated exactly.
        self._ends_together = settings.evaluations is None and self.threads <= available_cpus()

        size, visits = len(self._symbols), float(scorer.slide_visits(self._chains[0].state).sum())
        self._schedule = Schedule(settings, self.threads, size * (size - 1), visits)
        self._batch_size = _SPARE_SYMBOLS

        self._exact_below = heat_for_lengths(
            scorer.carries(self.best) * self.carry_weight, self.best.runs
        )
        self._moment = self._schedule.at(so_far.seconds, self.evaluations)
        self._begin_round(self._moment)
        self._anneal(self._symbols[:0], self._chains[0], 0, np.zeros(1, np.int64))  # compiles

    def step(self, seconds: float) -> None:
        moment = self._schedule.at(seconds, self.evaluations)
        if moment.round != self._moment.round:
            self._begin_round(moment)
        elif moment.descending and not self._moment.descending:
            self._chains, self._next_chain = self._chains[: self.threads], 0
            self.scorer.load(self._chains[0].state, self.best.order)
            for chain in self._chains[1:]:
                _copy(self._chains[0], chain)
        elif self._next_chain == 0:
            self._select(moment)
        self._moment = moment
        doing = "taking gains only" if moment.descending else "cooling"
        self.stage = f"round {moment.round + 1}: {doing}, {min(moment.done, 1):.0%}"

        chains = self._chains[self._next_chain : self._next_chain + self.threads]
        self._next_chain = (self._next_chain + self.threads) % len(self._chains)
        shares = shared(self.allowance, chains)
        # One slide can outlast a batch, so the threads keep in step only if they slide the same.
        first = chains[0].next_symbol
        symbols = self._symbols[np.arange(first, first + self._batch_size) % len(self._symbols)]
        bells = np.zeros((self.threads, 1), np.int64)
        heard = [bells[0]] * self.threads if self._ends_together else list(bells)
        results = in_parallel(partial(self._anneal, symbols), chains, shares, heard)
        used = max(outcome.symbols for outcome, _ in results)
        self._batch_size = used + used // 4 + _SPARE_SYMBOLS
        for chain, (outcome, order) in zip(chains, results, strict=True):
            chain.next_symbol, chain.level = (first + used) % len(self._symbols), outcome.mean_value
            self.evaluations += outcome.evaluations
            best = self.scorer.stats(order.tobytes(), int(outcome.best_cost))
            if self.value(best) < self.value(self.best):
                self.best, self.improvements = best, self.improvements + outcome.improvements
        self.current = min(int(self.values(chain.state.cost)[0]) for chain in chains)

    def _begin_round(self, moment: Moment) -> None:
        """Start every chain from the best ordering, with as many on each thread."""
        for chain in self._chains:
            self.scorer.load(chain.state, self.best.order)
        room = min(_POPULATION_BYTES, available_memory() // 2) // self.scorer.state_bytes
        count = max(1, min(moment.chains, room) // self.threads) * self.threads
        while len(self._chains) < count:
            self._chains.append(self._new_chain(self.scorer.new_state(self.best.order)))
        self._next_chain, self._selected_until = 0, moment.done

    def _new_chain(self, state: State) -> _Chain:
        return _Chain(state, np.random.default_rng(self._seeds.spawn(1)[0]))

    def _select(self, moment: Moment) -> None:
        """Replace as many of the worst chains as have fallen due."""
        rate = _REPLACEMENTS * len(self._chains)
        due = int((moment.done - self._selected_until) * rate)
        self._selected_until += due / rate
        ranked = sorted(self._chains, key=lambda chain: chain.level)
        for rank in range(min(due, len(ranked) // 2)):
            _copy(ranked[rank], ranked[-1 - rank])

    def _anneal(
        self, symbols: Bytes, chain: _Chain, allowed: int, bell: Int64s
    ) -> tuple[Outcome, Bytes]:
        heat = self._moment.heat
        passes = self._moment.passes / (_BATCHES * len(self._chains))
        # Equal work keeps the threads in step; the count only guards against a bad estimate.
        visits = min(1 + int(passes * self._schedule.visits_a_pass), STEP_VISITS)
        enough = min(1 + int(2 * passes * self._schedule.evaluations_a_pass), allowed)
        chances, room = chain.random.random((len(symbols), 2)), np.empty(256, np.int64)
        limits = visits, enough, allowed, bell
        batch = Batch(symbols, chances, heat, self.carry_weight, *limits, room, Bath.empty())
        exact = heat < self._exact_below if self._exact_below else None
        best = as_symbols(self.best.order)
        return anneal(chain.state, batch, exact, best, self.scorer.cost(self.best)), best


def _copy(source: _Chain, target: _Chain) -> None:
    target.state.order[:] = source.state.order
    target.state.records[:] = source.state.records
    target.state.cost[:] = source.state.cost
