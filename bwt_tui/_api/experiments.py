"""Advice on an ordering, why it is good, and grids of searches."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal

from bwt_tui._api.inputs import TextLike, as_source, as_texts, source_for, variant_for
from bwt_tui.base.choices import Objective, RecordOrder, VariantName
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.advice.suggestions import Suggestion, repeated_suggestions, suggestions
from bwt_tui.optimize.explain.explanation import Explanation, explain_orders
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.optimize.search.settings import Moves, Scan, Settings
from bwt_tui.optimize.sweep.grid import make_grid
from bwt_tui.orderings.notation import OrderSpec
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.sweep_process import SweepProcess
from bwt_tui.session.sweeps import Plan
from bwt_tui.sources.matrices import order_for
from bwt_tui.text.model import Source


def advise(
    text: TextLike, order: OrderSpec | None = None, *, repeat: bool = False
) -> list[Suggestion]:
    """Suggested reorderings, each with a reason and its exact effect, even when that is worse.

    With `repeat`, each heuristic is applied until it stalls.

    >>> [(each.heuristic, each.after.runs) for each in advise("aacaacaacbdccccc")][:3]
    [('h1', 11), ('h2', 6), ('move', 6)]
    >>> any(each.helps for each in advise("aabaaabac"))
    False
    """
    return list(stream_advice(as_source(text), order, repeat)[1])


def stream_advice(
    source: Source, order: OrderSpec | None, repeat: bool
) -> tuple[Stats, Iterator[Suggestion]]:
    """The present figures, and the suggestions as they are worked out."""
    kind_of("marker", resolved := order_for(order, source)).require(Feature.ADVICE)
    matrix = sort_rotations(source.whole(), resolved)
    propose = repeated_suggestions if repeat else suggestions
    return matrix.stats, propose(matrix, scorer_on_demand(matrix.text, lambda: matrix))


def explain(
    text: TextLike | Sequence[TextLike],
    order: OrderSpec,
    *,
    against: OrderSpec | None = None,
    variant: VariantName | None = None,
    records: RecordOrder = "input",
) -> Explanation:
    """Why an ordering, B, has other runs than A, which by default is the input's own ordering.

    >>> found = explain("aacaacaacbdccccc", "c,a,b,d")
    >>> found.runs, found.by_depth
    ((9, 6), (-2, -1, 0, 0, 0, 0, 0, 0, 0))
    >>> found.symbols[0].worth
    3.0
    """
    source = source_for(chosen := variant_for(text, variant, records), text)
    orders = [order_for(each, source) for each in (against, order)]
    for each in orders:
        kind_of(chosen, each).require(Feature.EXPLANATION)
    return explain_orders(source, orders, chosen)


def sweep(
    texts: TextLike | Sequence[TextLike],
    path: str | os.PathLike[str],
    *,
    published: bool = False,
    method: Literal["local", "anneal"] = "local",
    starts: Sequence[str] = (),
    moves: Sequence[Moves] = (),
    scans: Sequence[Scan] = (),
    seeds: int = 1,
    objective: Objective = "rle",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
) -> list[dict[str, str]]:
    """Run a grid of searches into a CSV file, as `bwt-tui sweep` does, and return its rows.

    Searches that the file already holds are not run again. `bwt-tui watch` lists it, and if
    `bwt-tui stop` ends it early, it raises `BwtError`.

    >>> rows = sweep("mississippi", "grid.csv", starts=["ascii", "reverse"], scans=["lex"])
    >>> [(row["start"], row["runs"]) for row in rows]
    [('ascii', '7'), ('reverse', '7')]
    """
    limits = seconds, evaluations, seed, threads
    settings = Settings(method, objective, "swap", "lex", *limits)
    grid = make_grid(settings, starts, moves, scans, seeds, published=published)
    return SweepProcess(Plan(as_texts(texts), grid, scheduler), Path(path)).run()
