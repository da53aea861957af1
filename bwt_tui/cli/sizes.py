"""Printing the sizes under some orderings, with or without contexts."""

import sys
from collections.abc import Sequence
from pathlib import Path

from bwt_tui.cli.output import emit_table, note
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import has_long_table, save_order
from bwt_tui.orderings.stats import Stats


def emit_sizes(heading: str, named: Sequence[tuple[str, Stats]]) -> None:
    """If any ordering has a table, the change is that of the total."""
    columns = ["runs", "rle_bytes"]
    if any(stats.contexts for _, stats in named):
        columns += ["table_bytes", "total_bytes"]
    rows = [
        (name, *(f"{getattr(stats, key):,}" for key in columns), f"{stats.total_change:+.3f}%")
        for name, stats in named
    ]
    emit_table((heading, *columns, "change"), rows)


def fit_for_terminal(
    fields: dict[str, object], stats: Stats, name: str, saved: Path | None = None
) -> dict[str, object]:
    """On a terminal, a long table goes to a file, and the JSON names that in its place."""
    order = Ordering.from_public(stats.order)
    if not (sys.stdout.isatty() and has_long_table(order)):
        return fields
    path = saved or save_order(order, name)
    note(f"the table is too long for a terminal; it is saved, for --order @{path}")
    rest = {key: value for key, value in fields.items() if key != "contexts"}
    return rest | {"contexts_file": str(path)}
