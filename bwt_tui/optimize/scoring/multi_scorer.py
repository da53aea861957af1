"""Exact figures for any ordering of a collection with its best record order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.optimize.scoring.multi_score import Lists, score_with_best_records
from bwt_tui.optimize.scoring.score import Space
from bwt_tui.optimize.scoring.scorer import Scorer, every_place
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.repeat_tree.forest import Forest
from bwt_tui.repeat_tree.packing import MARKER_CODE, SYMBOL
from bwt_tui.text.model import Source


class BestRecordsScorer(Scorer):
    """Gives each ordering the record order that has the fewest runs under it."""

    can_slide = False
    visits_a_call = 2000

    def __init__(self, texts: Sequence[Source], forest: Forest) -> None:
        super().__init__(texts, forest)
        assert forest.sap_intervals is not None
        self._is_interval, self._has_intervals = forest.sap_intervals, forest.sap_intervals.any()
        self._spare: list[tuple[Space, Lists]] = []

    def costs(self, orders: Bytes) -> Int64s:
        if not self._has_intervals:
            return super().costs(orders)
        try:
            room = self._spare.pop()
        except IndexError:
            room = Space.of(self.forest.stack_height), Lists.of(self.forest)
        tree, is_interval = self.forest.entries, self._is_interval
        costs = [score_with_best_records(tree, is_interval, order, *room) for order in orders]
        self._spare.append(room)
        return np.array(costs, np.int64)

    def score_each(self, order: Ordering) -> list[Stats]:
        return [self.score(order)]

    def _slide_costs(self, order: bytes, source: int) -> Int64s:
        return self.costs(every_place(order, source))

    def estimator(self) -> Scorer:
        """A scorer that can slide, for which an SAP interval joins others and nothing else."""
        entries = self.forest.entries.copy()
        inside = self._is_interval.repeat(np.diff(self.forest.first_entries()))
        entries[inside] = entries[inside] & ~(SYMBOL << 8) | MARKER_CODE << 8
        return Scorer(self.texts, replace(self.forest, entries=entries))
