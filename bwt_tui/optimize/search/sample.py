"""Uniformly random orderings: the published baseline."""

import math
from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.optimize.scoring.scorer import Scorer, as_symbols
from bwt_tui.optimize.search.progress import Distribution, Progress
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.search.strategy import Strategy, in_parallel

KEPT_SAMPLES = 250_000


class Sampling(Strategy):
    """The k-th ordering depends on the seed and k alone, whichever thread or run draws it."""

    stage = "drawing at random"

    def __init__(self, scorer: Scorer, settings: Settings, so_far: Progress) -> None:
        super().__init__(scorer, settings, so_far)
        # Sums in whole numbers come out the same however the samples are batched.
        earlier = so_far.sample or Distribution(0, 2**63, 0, 0.0, 0.0)
        self._count, self._least, self._most = earlier.count, earlier.minimum, earlier.maximum
        self._sum = round(earlier.mean * earlier.count)
        spread = round(earlier.deviation**2 * (earlier.count - 1))
        self._squares = spread + -(-(self._sum**2) // max(earlier.count, 1))

    def step(self, seconds: float) -> None:
        stop = self.evaluations + min(self.allowance, self.scores_a_step * self.threads)
        numbers = range(self.evaluations, stop)
        size = -(-len(numbers) // self.threads)
        batches = [numbers[start : start + size] for start in range(0, len(numbers), size)]
        for orders, costs in in_parallel(self._score, batches):
            self._add(self.record(costs, orders.__getitem__))

    def report(self, progress: Progress) -> Progress:
        count, sample = self._count, None
        if count:
            variance = (count * self._squares - self._sum**2) / (count * max(count - 1, 1))
            mean, deviation = self._sum / count, math.sqrt(variance)
            sample = Distribution(count, self._least, self._most, mean, deviation)
        return replace(super().report(progress), sample=sample)

    def _score(self, numbers: range) -> tuple[Bytes, Int64s]:
        alphabet = as_symbols(self.scorer.alphabet)
        stream = np.random.PCG64(self.settings.seed).advance(numbers.start * len(alphabet))
        orders = alphabet[stream.random_raw((len(numbers), len(alphabet))).argsort(axis=1)]
        return orders, self.scorer.costs(orders)

    def _add(self, values: Int64s) -> None:
        distinct, counts = (part.tolist() for part in np.unique(values, return_counts=True))
        self._count += len(values)
        self._least, self._most = min(self._least, distinct[0]), max(self._most, distinct[-1])
        for value, count in zip(distinct, counts, strict=True):
            self._sum += count * value
            self._squares += count * value**2
        if room := KEPT_SAMPLES - len(self.samples):
            self.samples = np.concatenate((self.samples, values[:room]))
