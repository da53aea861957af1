"""Scoring orderings, and searching for the best."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import dataclass

from bwt_tui._api.inputs import TextLike, sources_for, variant_for
from bwt_tui.base.choices import Depth, Objective, RecordOrder, VariantName
from bwt_tui.base.threads import in_background
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.optimize.search.plan import plan_for, with_an_end
from bwt_tui.optimize.search.progress import DepthResult, Distribution, Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Method, Moves, Scan, Settings, default_objective
from bwt_tui.orderings.notation import OrderSpec, resolve_order
from bwt_tui.orderings.stats import Floor, Stats
from bwt_tui.sources.matrices import order_for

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
    by_context: tuple[DepthResult, ...] = ()
    """With `context`: for each length tried, the best `runs`, `rle_bytes` and `total_bytes`."""


def best_order(
    texts: TextLike | Sequence[TextLike],
    *,
    method: Method = "auto",
    order: OrderSpec | None = None,
    objective: Objective | None = None,
    moves: Moves = "swap",
    scan: Scan = "lex",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    context: Depth | None = None,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
    on_progress: Callable[[Progress], object] | None = None,
) -> SearchResult:
    """Search for the ordering with the smallest encoding of a text, or of several in total.

    The options are those of `bwt-tui optimize`; `order` is the start. With no limit, `local` and
    `exhaustive` run to their end and the others get ten seconds. `on_progress` is called about ten
    times a second; if it returns true, the search stops and the best so far is returned.

    >>> result = best_order("aacaacaacbdccccc")
    >>> result.start.runs, result.best.runs, result.optimal
    (9, 6, True)
    >>> best_order("aabaaabac", context=1, objective="runs").best.runs
    5
    >>> reads = ["ATATG", "TGA", "ACG", "ATCA", "GGA"]
    >>> best_order(reads, variant="multi", records="optimal").best.runs
    11
    """
    inputs = sources_for(chosen := variant_for(texts, variant, records), texts)
    objective = default_objective(context) if objective is None else objective
    settings = Settings(
        method, objective, moves, scan, seconds, evaluations, seed, threads, context, chosen
    )
    search = Search(inputs, order_for(order, *inputs, seed=seed), with_an_end(inputs, settings))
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
        end.by_context,
    )


def order_scorer(
    texts: TextLike | Sequence[TextLike],
    *,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Callable[[OrderSpec], Stats]:
    """A function that gives any ordering's exact figures without sorting again.

    It is for search methods of your own, and may be called from several threads.

    >>> score = order_scorer("cacatcg")
    >>> score("ascii").runs, score("a,g,c,t").runs
    (7, 6)
    """
    chosen = variant_for(texts, variant, records)
    scorer = plan_for(sources_for(chosen, texts), Settings(variant=chosen)).new_scorer()

    def score(order: OrderSpec) -> Stats:
        resolved = resolve_order(order, *scorer.texts)
        kind_of(chosen, resolved)
        return scorer.score(resolved)

    return score


def least_runs(
    texts: TextLike | Sequence[TextLike], *, variant: VariantName | None = None
) -> Floor:
    """A proven lower bound: no ordering, with or without contexts, gives fewer runs.

    It is for the marker variant, or for multi with the records as they stand.

    >>> least_runs("aabaaabac")
    Floor(runs=4, exact=True)
    """
    kind_of(chosen := variant_for(texts, variant, "input")).require(Feature.LOWER_BOUND)
    return plan_for(sources_for(chosen, texts), Settings(variant=chosen)).floor()
