"""Passes over the groups of one depth, shared among threads."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bwt_tui.optimize.contexts.anneal import Batch, Room, slide_slots
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.strategy import STEP_VISITS, in_parallel, shared
from bwt_tui.text.model import Text

# A run takes two bytes. Where only runs count, the table still breaks ties.
_BIT_PRICE, _TIE_BREAK = 1 / 16, 1e-4
_VISITS_A_STEP = STEP_VISITS // 3
_MOST_SLIDES_A_STEP = 1 << 16


@dataclass
class _Worker:
    share: range
    random: np.random.Generator
    slides: int = 0
    gains: int = 0


class Passes:
    """Slides every slot in turn. A **pass** slides each once."""

    def __init__(
        self,
        groups: Groups,
        threads: int,
        seeds: np.random.SeedSequence,
        *,
        pays_for_table: bool,
        bit_price: float = _BIT_PRICE,
    ) -> None:
        self.groups = groups
        self._bit_price = bit_price if pays_for_table else _TIE_BREAK
        # Every order is stored as a change to the base, so a table's base must stay put.
        shares = groups.shares(threads, with_base=not pays_for_table)
        self._workers = [
            _Worker(share, np.random.default_rng(seed))
            for share, seed in zip(shares, seeds.spawn(len(shares)), strict=True)
        ]
        self.slots = sum(map(len, shares))

    @property
    def passes(self) -> float:
        """Those that the slowest thread has made."""
        return min((worker.slides / len(worker.share) for worker in self._workers), default=0.0)

    @property
    def slides(self) -> int:
        return sum(worker.slides for worker in self._workers)

    @property
    def gains(self) -> int:
        """The moves so far that lowered the cost."""
        return sum(worker.gains for worker in self._workers)

    def step(self, temperature: float, passes: float, allowed: int) -> int:
        """Make at most so many passes and evaluations, and return the evaluations."""
        work, allowances = partial(self._slide, temperature, passes), shared(allowed, self._workers)
        return sum(in_parallel(work, self._workers, allowances)) if self._workers else 0

    def _slide(self, temperature: float, passes: float, worker: _Worker, allowed: int) -> int:
        count = min(1 + int(passes * len(worker.share)), _MOST_SLIDES_A_STEP)
        slots = np.arange(worker.slides, worker.slides + count) % len(worker.share)
        draws = slots + worker.share.start, worker.random.random((count, 2))
        batch = Batch(*draws, temperature, self._bit_price, allowed, _VISITS_A_STEP)
        groups = self.groups
        slides, evaluations, gains = slide_slots(groups.tree, groups.prices, batch, Room.empty())
        worker.slides, worker.gains = worker.slides + slides, worker.gains + int(gains)
        return int(evaluations)


def compile_context_kernels() -> None:
    """Search a tiny text, so that no kernel is compiled on a real search's clock."""
    scorer = Scorer([Text(b"aabaaabac")])
    groups = Groups(scorer.context_tree, 1, scorer.alphabet)
    Passes(groups, 1, np.random.SeedSequence(0), pays_for_table=False).step(0.0, 1, 1000)
    scorer.score(groups.ordering().with_order_after(b"a", b"cb"))
