"""Annealing by sweeps."""

import math
from dataclasses import dataclass

import numpy as np

from bwt_tui.optimize.kernels.anneal import anneal_moves
from bwt_tui.optimize.kernels.moves import COST, State
from bwt_tui.optimize.progress import Progress
from bwt_tui.optimize.scorer import Scorer, as_symbols
from bwt_tui.optimize.settings import Settings
from bwt_tui.optimize.strategy import STEP_VISITS, Strategy, in_parallel
from bwt_tui.transform.stats import Stats


@dataclass
class _Chain:
    state: State
    random: np.random.Generator
    moves_a_step: int = 64


class Annealing(Strategy):
    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        self._chains = [
            _Chain(state, np.random.default_rng((settings.seed, self.evaluations, number)))
            for number, state in enumerate(self.new_states())
        ]
        self._hottest = math.sqrt(self.best.runs) / 20
        self.finished = len(scorer.alphabet) < 2
        if not self.finished:
            self._advance(self._chains[0], 0, 1.0)

    def step(self, seconds: float) -> None:
        settings = self.settings
        if settings.has_budget:
            done = max(
                seconds / (settings.seconds or math.inf),
                self.evaluations / (settings.evaluations or math.inf),
            )
        else:
            done = math.log2(1 + self.evaluations / (20 * len(self.best.order) ** 2)) % 1
        shares = [(self.allowance + number) // self.threads for number in range(self.threads)]
        temperatures = [self._hottest * (1 - done) + 0.01] * self.threads
        for evaluations, improvements, best in in_parallel(
            self._advance, self._chains, shares, temperatures
        ):
            self.evaluations += evaluations
            if self.value(best) < self.value(self.best):
                self.best = best
                self.improvements += improvements
        self.current = int(self.values(self._chains[0].state.totals[:1])[COST])

    def _advance(self, chain: _Chain, allowed: int, temperature: float) -> tuple[int, int, Stats]:
        size, count = len(self.best.order), chain.moves_a_step
        blocks = np.zeros((count, 3), np.int64)
        blocks[:, 0] = chain.random.choice(as_symbols(self.scorer.alphabet), count)
        blocks[:, 1] = 1
        best = as_symbols(self.best.order)
        used, evaluations, improvements, cost = anneal_moves(
            chain.state,
            blocks,
            chain.random.random(count),
            temperature,
            False,
            self.carry_weight,
            STEP_VISITS,
            allowed,
            allowed,
            best,
            self.scorer.cost(self.best),
            np.empty(size, np.int64),
            np.empty(size + 1),
            best.copy(),
        )
        chain.moves_a_step = 2 * used + 64
        return evaluations, improvements, self.scorer.stats(best.tobytes(), cost)
