"""Printing the sizes under some orderings, with or without contexts."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bwt_tui.cli.output import emit_table, note
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import has_long_table, save_order
from bwt_tui.orderings.stats import Stats

if TYPE_CHECKING:
    from bwt_tui.sources.sizes import Sizes

_REAL_SIZES = "gamma_bytes", "compressed_bytes", "index_bytes"


def emit_sizes(heading: str, named: Sequence[tuple[str, "Stats | Sizes"]]) -> None:
    """If any ordering has a table, the change is that of the total. Real sizes take its place."""
    rows = [(name, _figures(found)) for name, found in named]
    columns = ["runs", "rle_bytes"]
    if any(own["has_contexts"] for _, own in rows):
        columns += ["table_bytes", "total_bytes"]
    columns += [key for key in _REAL_SIZES if key in rows[0][1]] or ["change"]
    emit_table(
        (heading, *columns), [(name, *(_cell(own[key]) for key in columns)) for name, own in rows]
    )


def _figures(found: "Stats | Sizes") -> dict[str, object]:
    stats = found if isinstance(found, Stats) else found.stats
    return found.to_dict() | {
        "change": f"{stats.total_change:+.3f}%",
        "has_contexts": bool(stats.contexts),
    }


def _cell(value: object) -> str:
    return f"{value:,}" if isinstance(value, int) else str(value or "-")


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
