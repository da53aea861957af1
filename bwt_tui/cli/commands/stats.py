"""`bwt-tui stats`"""

from functools import partial
from typing import Annotated

from typer import Option

import bwt_tui
from bwt_tui.base.choices import PRESETS, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit, emit_json
from bwt_tui.cli.progress import with_spinner
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.text.escapes import printable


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
    as_json: options.Json = False,
) -> None:
    """Count runs and run-length sizes; with no --order, under every preset or an index's own."""
    from bwt_tui.cli.sizes import emit_sizes, fit_for_terminal
    from bwt_tui.columns.run_index import RunIndex

    if with_floor:  # refuse before a long read
        kind_of(variant or "marker").require(Feature.LOWER_BOUND)
        if records != "input":
            raise BwtError(f"--floor is for records in input order, not {records}")
    opening = Opening(format, variant, records, both_strands, specs[0] if specs else None)
    text, chosen = opening.one(sources, literal)
    variant = name_of(chosen)
    names = specs or list(PRESETS)
    orders: list[str | None] = [*names]
    if isinstance(text, RunIndex) and not specs:
        names, orders, records = ["index"], [None], kind_of(text.variant).records
    measuring = with_spinner(
        "sorting", partial(bwt_tui.stats_each, text, orders, variant=variant, records=records)
    )
    find_floor = partial(bwt_tui.least_runs, text, variant=variant)
    floor = with_spinner("finding the floor", find_floor) if with_floor else None
    rows = []
    for name in names:
        stats = with_spinner(f"counting runs under {name}", partial(next, measuring))
        if as_json:
            fields = {"name": name, **stats.to_dict()}
            if floor:
                fields |= {"floor_runs": floor.runs, "floor_exact": floor.exact}
            emit_json(fit_for_terminal(fields, stats, text.name))
        rows.append((name if len(name) <= 30 else f"{name[:27]}...", stats))
    if not as_json:
        sizes = [counted(len(text), "byte"), counted(len(text.alphabet), "symbol")]
        if variant == "multi" and text.records:
            sizes.append(f"{counted(len(text.records), 'record')} in {records} order")
        emit(f"{printable(text.name)}: {', '.join(sizes)}")
        emit_sizes("ordering", rows)
        if floor:
            kind = "exact" if floor.exact else "a bound, since some nodes are too wide to solve"
            emit(f"floor: no ordering has fewer than {counted(floor.runs, 'run')} ({kind})")
