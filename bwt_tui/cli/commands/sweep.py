"""`bwt-tui sweep`"""

import signal
import threading
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import BadParameter, Option

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_writable
from bwt_tui.base.streams import is_standard_output, is_stream
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_texts
from bwt_tui.cli.output import note
from bwt_tui.cli.progress import with_spinner, with_status
from bwt_tui.cli.signals import on_ending_signals
from bwt_tui.optimize.search.settings import CHOICES, Settings

if TYPE_CHECKING:
    from bwt_tui.optimize.sweep.table import Row
    from bwt_tui.session.sweep_process import SweepProcess

_LAST_WORDS_SECONDS = 2


def _repeatable(name: str) -> Any:
    return Option(f"--{name}", metavar="|".join(CHOICES[name]), help="May be repeated.")


def command(
    sources: options.Inputs = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT.csv", help="A row for each search.")
    ] = None,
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
    detach: Annotated[bool, Option("--detach", help="Run in the background.")] = False,
) -> None:
    """Run files x starts x moves x scans x seeds to a CSV file. A rerun skips what is done.

    Given only a sweep's CSV file, resume that sweep.
    """
    from bwt_tui.cli.search_report import report_sweep
    from bwt_tui.optimize.sweep.grid import make_grid
    from bwt_tui.session.sweep_process import SweepProcess
    from bwt_tui.session.sweeps import Origin, Plan, is_sweep_file, read_plan

    given = options.given(objective=objective, seconds=seconds, evaluations=evaluations, seed=seed)
    settings = Settings(method, threads=threads, **given)
    axes = options.given(starts=starts, moves=moves, scans=scans, seeds=seeds)
    grid = make_grid(settings, published=published, **axes)
    if output:
        check_writable(output)
        texts = load_texts(sources, literal, format)
        origins = [
            Origin(Path(s), format) if _can_be_read_again(s) else None for s in sources or ()
        ]
        plan = Plan(texts, grid, scheduler, origins)
    elif sources and not sources[1:] and is_sweep_file(path := Path(sources[0])):
        if literal is not None or grid != make_grid(Settings("local", threads=threads)):
            raise BwtError(f"{path} is resumed as it was, but for --threads and --scheduler")
        output, plan = path, with_spinner(f"reading the texts of {path}", lambda: read_plan(path))
        settings = replace(plan.grid.settings, threads=threads or plan.grid.settings.threads)
        grid = replace(plan.grid, settings=settings)
        plan = replace(plan, grid=grid, scheduler=scheduler or plan.scheduler)
    else:
        raise BadParameter("give --output OUT.csv, or as the only input a sweep's CSV to resume")
    process = SweepProcess(plan, output)
    if not detach:
        rows = _run(process)
    elif pid := with_spinner(f"starting {output}", process.detach):
        commands = f"`bwt-tui watch {output}` follows it, `bwt-tui stop {output}` ends it"
        note(f"running as process {pid}: {commands}")
        return
    done, skipped = process.sweep.done, process.sweep.skipped
    note(f"{output} is complete: {done - skipped:,} searched now, {skipped:,} before")
    if not (detach or is_standard_output(output)):
        report_sweep(rows)


def _can_be_read_again(source: str) -> bool:
    path = Path(source)
    return path.is_file() and not is_stream(path) and path.suffix.lower() != ".bwts"


def _run(process: "SweepProcess") -> list["Row"]:
    from bwt_tui.cli.search_report import describe_sweep

    ended = threading.Event()

    def run() -> list["Row"]:
        try:
            return process.run()
        finally:
            ended.set()

    try:
        with on_ending_signals(signal.default_int_handler):
            return with_status(lambda: describe_sweep(process.progress()), run)
    except KeyboardInterrupt:
        process.sweep.stop()
        ended.wait(_LAST_WORDS_SECONDS)
        note(process.describe_rest())
        raise
