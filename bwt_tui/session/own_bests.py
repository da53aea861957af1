"""What sharing one ordering costs each of several texts: the search for each one's own best."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from itertools import count

from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.base.notes import give_note
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.optimize.search.plan import plan_for
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import objective_value
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Result, TextFigures
from bwt_tui.text.model import Source

_LOOK_SECONDS = 0.25
# Each text's search in the first round; later rounds take twice as long, up to the second figure.
_FIRST_SECONDS, _MOST_SECONDS = 0.5, 16.0


class OwnBests:
    """Follows the search for all the texts, and searches each alone in turn on one more thread.

    It ends with the round in which that search comes to rest.
    """

    def __init__(self, texts: Sequence[Source]) -> None:
        self._scorers = {text: scorer_on_demand(text) for text in texts}
        self._own: dict[Source, Stats] = {}
        self._figures: dict[Source, TextFigures] = {}
        self._shared: Stats | None = None
        self._work: Future[None] | None = None
        self._is_wanted = True

    @property
    def is_at_work(self) -> bool:
        """It stays true until `poll` has given the last figures."""
        return self._work is not None

    def follow(self, latest: Callable[[], Result]) -> None:
        """Begin, or go on after a pause."""
        if self._is_wanted:
            self._latest, self._settings = latest, latest().settings
            self._work = in_background(self._run, yielding=True)

    def poll(self) -> dict[Source, TextFigures]:
        if (work := self._work) and work.done():
            self._work = None
            try:
                work.result()
            except USER_ERRORS as error:
                self._is_wanted = False
                give_note(f"each text's own figures are left out: {describe_error(error)}")
        return dict(self._figures)

    def abandon(self) -> None:
        self._is_wanted = False

    def _run(self) -> None:
        unproved = list(self._scorers)
        for number in count():
            self._score_shared()
            seconds = min(_FIRST_SECONDS * 2 ** min(number, 30), _MOST_SECONDS)
            unproved = [text for text in unproved if not self._search(text, seconds, seed=number)]
            time.sleep(0 if unproved else _LOOK_SECONDS)
            if not (self._is_wanted and self._is_followed_running()):
                break
        self._score_shared()

    def _search(self, text: Source, seconds: float, seed: int) -> bool:
        """One more search of a text alone. True if it has proved its result the best."""
        if not self._is_wanted:
            return False
        settings = replace(
            self._settings, method="auto", seconds=seconds, evaluations=None, seed=seed, threads=1
        )
        start = Ordering.from_public(self._own[text].order)
        search = Search([text], start, settings, scorer=self._scorers[text])
        running: Future[Progress] = in_background(search.run)
        while not wait([running], _LOOK_SECONDS).done:
            self._score_shared()
            progress = search.snapshot()
            self._offer(text, progress.best)
            is_enough = progress.seconds >= _FIRST_SECONDS and not self._is_followed_running()
            if is_enough or not self._is_wanted:
                search.stop()
        self._offer(text, running.result().best)
        return running.result().optimal

    def _score_shared(self) -> None:
        result = self._latest()
        if not self._is_wanted or result.progress.best == self._shared:
            return
        assert result.progress.start is not None
        self._shared = result.progress.best
        start = Ordering.from_public(result.progress.start.order)
        for text, get_scorer in self._scorers.items():
            plan = plan_for([text], result.settings)
            scorer = plan.judge(get_scorer(plan.with_contexts))
            shared, known = scorer.score(result.best_order), self._figures.get(text)
            first = known.start if known else self._value(scorer.score(start))
            own = min(self._own.get(text, shared), shared, key=self._value)
            self._own[text] = own
            self._figures[text] = TextFigures(first, self._value(shared), self._value(own))

    def _offer(self, text: Source, found: Stats | None) -> None:
        if found and self._value(found) < self._value(self._own[text]):
            self._own[text] = found
            self._figures[text] = self._figures[text]._replace(own=self._value(found))

    def _is_followed_running(self) -> bool:
        return self._latest().progress.phase == "running"

    def _value(self, stats: Stats) -> int:
        return objective_value(stats, self._settings.objective)
