"""`bwt-tui stats`"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import bwt_tui
from bwt_tui.base.choices import Variant, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening, load_texts
from bwt_tui.cli.output import emit, emit_json
from bwt_tui.cli.progress import with_spinner
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.text.escapes import printable

if TYPE_CHECKING:
    from bwt_tui.sources.sizes import Origin, Sizes
    from bwt_tui.text.model import Source


def command(
    sources: options.Inputs = None,
    literal: options.Text = None,
    specs: options.Orders = None,
    format: options.Format = "auto",
    variant: options.OwnVariant = None,
    records: options.Records = "input",
    both_strands: options.BothStrands = False,
    with_floor: Annotated[
        bool, Option("--floor", help="Also prove how few runs any ordering could have.")
    ] = False,
    with_sizes: Annotated[
        bool,
        Option("--sizes", help="Also size the gamma code, the compressed file and the index."),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Count runs and run-length sizes; with no --order, under every preset or an index's own."""
    from bwt_tui.cli.sizes import emit_sizes, fit_for_terminal
    from bwt_tui.orderings.stats import Stats
    from bwt_tui.sources.matrices import source_kind, usual_orders

    if with_floor:  # refuse before a long read
        kind_of(variant or "marker").require(Feature.LOWER_BOUND)
        if records != "input":
            raise BwtError(f"--floor is for records in input order, not {records}")
    opening = Opening(format, variant, records, both_strands, specs[0] if specs else None)
    text, chosen = opening.one(sources, literal)
    variant = name_of(chosen)
    names, orders = zip(
        *(zip(specs, specs, strict=True) if specs else usual_orders(text)), strict=True
    )
    if not specs and text.holds(chosen):
        records = source_kind(text).records
    measuring: Iterator[Stats | Sizes]
    if with_sizes:
        measuring = _sizes_each(text, orders, chosen, _origin(sources, literal, opening))
    else:
        each = partial(bwt_tui.stats_each, text, orders, variant=variant, records=records)
        measuring = with_spinner("sorting", each)
    find_floor = partial(bwt_tui.least_runs, text, variant=variant)
    floor = with_spinner("finding the floor", find_floor) if with_floor else None
    rows = []
    for name in names:
        doing = "measuring" if with_sizes else "counting runs"
        found = with_spinner(f"{doing} under {name}", partial(next, measuring))
        stats = found if isinstance(found, Stats) else found.stats
        if as_json:
            fields = {"name": name, **found.to_dict()}
            if floor:
                fields |= {"floor_runs": floor.runs, "floor_exact": floor.exact}
            emit_json(fit_for_terminal(fields, stats, text.name))
        rows.append((name if len(name) <= 30 else f"{name[:27]}...", found))
    if not as_json:
        sizes = [counted(len(text), "byte"), counted(len(text.alphabet), "symbol")]
        if variant == "multi" and text.records:
            sizes.append(f"{counted(len(text.records), 'record')} in {records} order")
        emit(f"{printable(text.name)}: {', '.join(sizes)}")
        emit_sizes("ordering", rows)
        if floor:
            kind = "exact" if floor.exact else "a bound, since some nodes are too wide to solve"
            emit(f"floor: no ordering has fewer than {counted(floor.runs, 'run')} ({kind})")


def _sizes_each(
    text: "Source", orders: Sequence[str | None], variant: Variant, origin: "Origin | None"
) -> Iterator["Sizes"]:
    from bwt_tui._api.transforms import any_matrix
    from bwt_tui.sources.matrices import order_for
    from bwt_tui.sources.sizes import sizes_of

    measure = cache(lambda order: sizes_of(any_matrix(text, order, variant), origin))
    return map(measure, [order_for(order, text) for order in orders])


def _origin(sources: list[str] | None, literal: str | None, opening: Opening) -> "Origin | None":
    """The inputs as `index` would take them, if they can be read again."""
    from bwt_tui.indexing.request import Request

    request = Request(both_strands=opening.both_strands or None, format=opening.format)
    if not sources:
        return load_texts(sources, literal, opening.format), request
    if all(
        path != "-" and Path(path).is_file() and path[-5:].lower() != ".bwts" for path in sources
    ):
        return sources, request
    if opening.both_strands:
        raise BwtError("--sizes reads its input again to add the strands; give it an ordinary file")
    return None
