"""What changed in a search's best ordering from each look at it to the next."""

from collections import deque
from typing import NamedTuple

from bwt_tui.base.quantities import counted
from bwt_tui.matrix.compare import moved_symbols
from bwt_tui.optimize.search.settings import objective_value
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Result
from bwt_tui.ui.draw.glyphs import spell

_KEPT = 12
_MOST_SPELLED = 5


class Move(NamedTuple):
    seconds: float
    change: int
    what: str


class Moves:
    def __init__(self) -> None:
        self.latest_first: deque[Move] = deque(maxlen=_KEPT)
        self._search: object = None
        self._seen: Stats | None = None

    def look_at(self, result: Result, number: int) -> None:
        """`number` is the search's place among the session's."""
        progress, objective = result.progress, result.settings.objective
        if (search := (number, objective, progress.start)) != self._search:
            self._search, self._seen = search, progress.start
            self.latest_first.clear()
        if (before := self._seen) and (best := progress.best):
            change = objective_value(best, objective) - objective_value(before, objective)
            if change < 0:
                seconds = progress.curve[-1][0] if progress.curve else progress.seconds
                self.latest_first.appendleft(Move(seconds, change, _describe(before, best)))
            self._seen = best


def _describe(before: Stats, after: Stats) -> str:
    if after.contexts:
        return f"{counted(len(after.contexts), 'context')}, k = {after.context}"
    moved = moved_symbols(before.order, after.order)
    is_few = 0 < len(moved) <= _MOST_SPELLED
    return f"moved {' '.join(spell(moved)) if is_few else counted(len(moved), 'symbol')}"
