"""Scoring orderings, and searching for the best."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import dataclass

from bwt_tui._api.inputs import TextLike, as_texts
from bwt_tui.base.choices import Objective
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.progress import Distribution, Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Method, Moves, Scan, Settings, default_budget
from bwt_tui.transform.orderings.notation import OrderSpec, resolve_order
from bwt_tui.transform.stats import Stats

__all__ = ["Distribution", "Progress", "SearchResult", "best_order", "order_scorer"]

_REPORT_SECONDS = 0.1


@dataclass(frozen=True)
class SearchResult:
    """What `best_order` found. With several texts, `start` and `best` hold their totals."""

    best: Stats
    start: Stats
    each: tuple[Stats, ...]
    """Each text's own figures under the best ordering."""
    method: Method
    """The method that ran, never `auto`."""
    optimal: bool
    """Whether every ordering was scored."""
    evaluations: int
    improvements: int
    seconds: float
    """Time spent searching, without start-up."""
    sample: Distribution | None
    """For the method `sample`, the objective over the orderings drawn."""


def best_order(
    texts: TextLike | Sequence[TextLike],
    *,
    method: Method = "auto",
    order: OrderSpec = "ascii",
    objective: Objective = "rle",
    moves: Moves = "swap",
    scan: Scan = "lex",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> SearchResult:
    """Search for the ordering with the smallest encoding of a text, or of several in total.

    The options are those of `bwt-tui optimize`; `order` is the start. With no limit, `local` and
    `exhaustive` run to their end and the others get ten seconds. `on_progress` is called about ten
    times a second; if it returns true, the search stops and the best so far is returned.

    >>> result = best_order("aacaacaacbdccccc")
    >>> result.start.runs, result.best.runs, result.optimal
    (9, 6, True)
    """
    inputs = as_texts(texts)
    settings = Settings(method, objective, moves, scan, seconds, evaluations, seed, threads)
    search = Search(inputs, resolve_order(order, *inputs, seed=seed), default_budget(settings))
    running = in_background(search.run)
    try:
        while not wait([running], _REPORT_SECONDS).done:
            progress = search.snapshot()
            if on_progress is not None and progress.best is not None and on_progress(progress):
                break
    finally:
        search.stop()
    end = running.result()
    assert end.best is not None and end.start is not None
    return SearchResult(
        end.best,
        end.start,
        tuple(search.each(end.best)),
        end.method,
        end.optimal,
        end.evaluations,
        end.improvements,
        end.seconds,
        end.sample,
    )


def order_scorer(texts: TextLike | Sequence[TextLike]) -> Callable[[OrderSpec], Stats]:
    """A function that gives any ordering's exact figures without sorting again.

    It is for search methods of your own, and may be called from several threads.

    >>> score = order_scorer("cacatcg")
    >>> score("ascii").runs, score("a,g,c,t").runs
    (7, 6)
    """
    from bwt_tui.optimize.scorer import Scorer  # imports numba

    scorer = Scorer(as_texts(texts))
    return lambda order: scorer.score(resolve_order(order, *scorer.texts))
