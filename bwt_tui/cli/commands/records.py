"""`bwt-tui records`"""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit_stream, note
from bwt_tui.cli.progress import with_spinner

if TYPE_CHECKING:
    from bwt_tui.base.arrays import Int64s

_RUNS_HELP = "Add each one's own runs: r, less the r of the collection without it."


def command(
    source: options.Input = None,
    literal: options.Text = None,
    by: Annotated[
        Literal["record", "file"], Option("--by", help="A line for each record, or file.")
    ] = "record",
    with_runs: Annotated[bool, Option("--runs", help=_RUNS_HELP)] = False,
    format: options.Format = "auto",
    as_json: options.Json = False,
) -> None:
    """List the records: name, file and length; or the files: name, records and length."""
    from bwt_tui.queries.records import Catalogue

    opening = Opening(format, work="sort" if with_runs else "scan")
    text, _ = opening.one([] if source is None else [source], literal)
    table = with_spinner(
        "finding own runs" if with_runs else "listing the records",
        lambda: Catalogue(text).table(by, with_runs=with_runs),
    )
    strings = {"name": table.names} if by == "record" else {}
    numbers = {"records": table.records} if by == "file" else {}
    numbers["length"] = table.lengths
    if table.own_runs is not None:
        numbers["own_runs"] = table.own_runs
        if text.records is not None and text.records.are_paired:
            note("own runs are those of both strands")
    emit_stream("listing the records", _lines(strings | {"file": table.files}, numbers, as_json))


def _lines(
    strings: dict[str, Sequence[str]], numbers: dict[str, "Int64s"], as_json: bool
) -> Iterator[str]:
    import numpy as np

    from bwt_tui.base.arrays import chunks
    from bwt_tui.cli.tables import string_cells, tab_lines

    for part in chunks(len(numbers["length"])):
        names = [own[part] for own in strings.values()]
        figures = [own[part] for own in numbers.values()]
        if as_json:
            for values in zip(*names, *(own.tolist() for own in figures), strict=True):
                yield json.dumps(dict(zip([*strings, *numbers], values, strict=True))) + "\n"
        else:
            yield tab_lines(*(string_cells(own, np.arange(len(own))) for own in names), *figures)
