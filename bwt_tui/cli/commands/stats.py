"""`bwt-tui stats`"""

from functools import partial

import bwt_tui
from bwt_tui.base.choices import PRESETS
from bwt_tui.base.quantities import counted
from bwt_tui.cli.options import (
    FormatOption,
    Inputs,
    JsonOption,
    OrdersOption,
    RecordsOption,
    TextOption,
    VariantOption,
    load_for,
)
from bwt_tui.cli.output import emit, emit_json, emit_table
from bwt_tui.cli.progress import with_spinner
from bwt_tui.text.escapes import printable

GROUP = "Transform"


def command(
    sources: Inputs = None,
    literal: TextOption = None,
    specs: OrdersOption = None,
    format: FormatOption = "auto",
    variant: VariantOption = "marker",
    records: RecordsOption = "input",
    as_json: JsonOption = False,
) -> None:
    """Count runs and run-length sizes; with no --order, under every preset."""
    text = load_for(variant, records, sources, literal, format)
    names = specs or PRESETS
    measuring = bwt_tui.stats_each(text, names, variant=variant, records=records)
    rows = []
    for name in names:
        stats = with_spinner(f"sorting under {name}", partial(next, measuring))
        if as_json:
            emit_json({"name": name, **stats.to_dict()})
        label = name if len(name) <= 30 else f"{name[:27]}..."
        rows.append(
            (label, f"{stats.runs:,}", f"{stats.rle_bytes:,}", f"{stats.change_percent:+.3f}%")
        )
    if not as_json:
        sizes = [counted(len(text), "byte"), counted(len(text.alphabet), "symbol")]
        if variant == "multi" and text.records:
            sizes.append(f"{counted(len(text.records), 'record')} in {records} order")
        emit(f"{printable(text.name)}: {', '.join(sizes)}")
        emit_table(("ordering", "runs", "rle_bytes", "change"), rows)
