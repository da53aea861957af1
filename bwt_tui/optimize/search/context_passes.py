"""Passes over the groups of one depth, shared among threads."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.optimize.contexts.anneal import CURSOR, EVALUATIONS, GAINS, SLIDES, slide_slots
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.scorer import Scorer
from bwt_tui.optimize.search.strategy import STEP_VISITS, in_parallel
from bwt_tui.text.model import Text

# A run takes two bytes. Where only runs count, the table still breaks ties.
_BIT_PRICE, _TIE_BREAK = 1 / 16, 1e-4
_VISITS_A_STEP = STEP_VISITS // 3
_MOST_SLIDES_A_STEP = 1 << 16


@dataclass
class _Worker:
    share: tuple[int, int]
    counters: Int64s
    random: np.random.Generator


class Passes:
    """Slides every slot in turn. A **pass** slides each once."""

    def __init__(
        self, groups: Groups, threads: int, seeds: np.random.SeedSequence, *, pays_for_table: bool
    ) -> None:
        self.groups = groups
        self._bit_price = _BIT_PRICE if pays_for_table else _TIE_BREAK
        # Every order is stored as a change to the base, so a table's base must stay put.
        shares = groups.shares(threads, with_base=not pays_for_table)
        self._workers = [
            _Worker(share, np.zeros(4, np.int64), np.random.default_rng(seed))
            for share, seed in zip(shares, seeds.spawn(len(shares)), strict=True)
        ]
        for worker in self._workers:
            worker.counters[CURSOR] = worker.share[0]
        self.slots = sum(stop - start for start, stop in shares)

    @property
    def passes(self) -> float:
        """Those that the slowest thread has made."""
        made = (each.counters[SLIDES] / len(range(*each.share)) for each in self._workers)
        return float(min(made, default=0))

    @property
    def slides(self) -> int:
        return sum(int(worker.counters[SLIDES]) for worker in self._workers)

    @property
    def gains(self) -> int:
        """The moves so far that lowered the cost."""
        return sum(int(worker.counters[GAINS]) for worker in self._workers)

    def step(self, temperature: float, passes: float, allowed: int) -> int:
        """Make at most so many passes and evaluations, and return the evaluations."""
        turn = partial(self._turn, temperature, passes)
        count = len(self._workers)
        allowances = [(allowed + number) // count for number in range(count)]
        return sum(in_parallel(turn, self._workers, allowances)) if count else 0

    def _turn(self, heat: float, passes: float, worker: _Worker, allowed: int) -> int:
        slides = min(1 + int(passes * len(range(*worker.share))), _MOST_SLIDES_A_STEP)
        groups, before = self.groups, int(worker.counters[EVALUATIONS])
        slide_slots(
            groups.tree,
            groups.prices,
            groups.of_slot,
            worker.share,
            heat,
            self._bit_price,
            (allowed, _VISITS_A_STEP),
            worker.random.random((slides, 2)),
            np.empty(3 * 256),
            np.empty(2 * 256, np.int16),
            worker.counters,
        )
        return int(worker.counters[EVALUATIONS]) - before


def compile_context_kernels() -> None:
    """Search a tiny text, so that no kernel is compiled on a real search's clock."""
    scorer = Scorer([Text(b"aabaaabac")])
    groups = Groups(scorer.context_tree, 1, scorer.alphabet)
    Passes(groups, 1, np.random.SeedSequence(0), pays_for_table=False).step(0.0, 1, 1000)
    scorer.score(groups.ordering().with_order_after(b"a", b"cb"))
