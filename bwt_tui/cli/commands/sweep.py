"""`bwt-tui sweep`"""

import signal
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from bwt_tui.base.files import check_writable
from bwt_tui.base.streams import is_standard_output, is_stream
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_texts
from bwt_tui.cli.output import emit_table, note
from bwt_tui.cli.progress import bar, with_status
from bwt_tui.cli.signals import on_ending_signals
from bwt_tui.optimize.search.settings import CHOICES, Settings

if TYPE_CHECKING:
    from bwt_tui.optimize.sweep.table import Row


def _repeatable(name: str) -> Any:
    return Option(f"--{name}", metavar="|".join(CHOICES[name]), help="May be repeated.")


def command(
    sources: options.Inputs = None,
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT.csv", help="A row for each search.")
    ] = ...,  # type: ignore[assignment]
    literal: options.Text = None,
    format: options.Format = "auto",
    published: Annotated[
        bool, Option("--published", help="The 108 configurations of Major et al. (2025).")
    ] = False,
    method: Literal["local", "anneal"] = "local",
    starts: options.Orders = None,
    moves: Annotated[list[str] | None, _repeatable("moves")] = None,
    scans: Annotated[list[str] | None, _repeatable("scan")] = None,
    seeds: Annotated[int, Option(min=1, help="How many seeds, counting from --seed.")] = 1,
    objective: options.Objective = None,
    seconds: options.Seconds = None,
    evaluations: options.Evaluations = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None,
        Option(
            metavar="ADDRESS", help="A Dask scheduler's address, or its scheduler file (.json)."
        ),
    ] = None,
) -> None:
    """Run files x starts x moves x scans x seeds to a CSV file. A rerun skips what is done."""
    from bwt_tui.optimize.sweep.grid import make_grid
    from bwt_tui.optimize.sweep.runners import Sweep

    given_options = options.given(
        objective=objective, seconds=seconds, evaluations=evaluations, seed=seed, threads=threads
    )
    settings = Settings(method, **given_options)
    axes = options.given(starts=starts, moves=moves, scans=scans, seeds=seeds)
    grid = make_grid(settings, published=published, **axes)
    check_writable(output)
    sweep = Sweep(load_texts(sources, literal, format), grid, output)
    total = len(sweep.tasks)
    try:
        with on_ending_signals(signal.default_int_handler):
            rows = with_status(
                lambda: f"{bar(sweep.done / total)} {sweep.done:,} of {total:,} searches",
                lambda: sweep.run(scheduler),
            )
    except KeyboardInterrupt:
        sweep.stop()
        rest = "" if is_stream(output) else "; the same command does the rest"
        note(f"{output} has {sweep.done:,} of {total:,} searches{rest}")
        raise
    note(f"{output} is complete: {total - sweep.skipped:,} searched now, {sweep.skipped:,} before")
    if not is_standard_output(output):
        _summarise(rows, "runs" if settings.objective == "runs" else "rle_bytes")


def _summarise(rows: list["Row"], objective: str) -> None:
    summary = []
    for (name, _), group in groupby(rows, key=itemgetter("file", "bytes")):
        own = sorted(group, key=lambda row: int(row[objective]))
        changes = [float(row["change_percent"]) for row in own]
        figures = (f"{c:+.3f}%" for c in (changes[0], sum(changes) / len(own), changes[-1]))
        how = " ".join(filter(None, (own[0][key][:24] for key in ("start", "moves", "scan"))))
        summary.append((name, f"{len(own):,}", *figures, f"{how} seed {own[0]['seed']}"))
    emit_table(("file", "searches", "best", "mean", "worst", "best from"), summary)
