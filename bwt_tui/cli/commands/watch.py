"""`bwt-tui watch`"""

import sys
import time
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.cli import explorer_options, options
from bwt_tui.cli.output import emit, emit_json, emit_table, note
from bwt_tui.cli.progress import with_spinner

_POLL_SECONDS = 0.25


def command(
    path: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A search's .bwts, or a sweep's .csv.")
    ] = None,
    as_json: options.Json = False,
    no_mouse: explorer_options.NoMouse = False,
    theme: explorer_options.Theme = None,
    ascii: explorer_options.Ascii = None,
    config: explorer_options.Config = None,
) -> None:
    """Follow a search or a sweep. With no file, list them all.

    When the output is not a terminal, print lines in place of the explorer.
    """
    from bwt_tui.session.document import Document
    from bwt_tui.session.searches import require_search
    from bwt_tui.session.sweeps import is_sweep_file

    is_printed = as_json or not sys.stdout.isatty()
    show = partial(
        explorer_options.run_explorer,
        config_file=config,
        no_mouse=no_mouse,
        theme=theme,
        ascii=ascii,
    )
    if path is None:
        _print_list(as_json) if is_printed else show(Document.of_example, first="running")
    elif is_sweep_file(path):
        _print_sweep(path, as_json) if is_printed else show(Document.of_example, first=path)
    else:
        require_search(path)
        load = partial(with_spinner, f"reading {path}", partial(Document.of_file, path))
        _print_lines(path, as_json) if is_printed else show(load, first="search")


def _print_list(as_json: bool) -> None:
    from bwt_tui.session.activities import Activities

    lines = []
    for each in Activities().look():
        left, best = each.seconds_left, each.change_percent
        about = {"path": str(each.path), "kind": each.kind, "state": each.state}
        about |= {"input": each.input, "host": each.host}
        if as_json:
            emit_json({**about, "seconds_left": left, "change_percent": best})
        figures = (
            "-" if left is None else f"{left:,.0f} s",
            "-" if best is None else f"{best:+.3f}%",
        )
        lines.append([*about.values(), *figures])
    if not lines:
        note("no search or sweep is running, or has ended lately")
    elif not as_json:
        emit_table(("path", "kind", "state", "input", "host", "left", "best"), lines)


def _print_sweep(path: Path, as_json: bool) -> None:
    from bwt_tui.cli.search_report import describe_sweep, report_sweep, sweep_fields
    from bwt_tui.optimize.sweep.table import RowReader
    from bwt_tui.session.sweeps import sweep_status

    printed = None
    while True:
        status = sweep_status(path)
        progress = status.progress
        if progress and progress.message and status.state == "running":
            give_note(progress.message)
        if printed != (printed := (status.state, progress and progress.done)):
            if as_json:
                emit_json(sweep_fields(status))
            else:
                emit(f"{status.state}: {describe_sweep(progress)}" if progress else status.state)
        if status.state != "running":
            break
        time.sleep(_POLL_SECONDS)
    if not as_json:
        report_sweep(RowReader(path))
    if status.state == "dead":
        raise BwtError(f"{status.describe_death()}; `bwt-tui sweep {path}` resumes it")


def _print_lines(path: Path, as_json: bool) -> None:
    from bwt_tui.cli.search_report import describe_progress, progress_fields
    from bwt_tui.cli.sizes import fit_for_terminal
    from bwt_tui.orderings.notation import order_argument
    from bwt_tui.session.searches import require_search

    printed = None
    while True:
        status = require_search(path)
        progress = status.checkpoint.result.progress
        if printed != (printed := (status.state, status.checkpoint.sequence)):
            if as_json:
                fields = progress_fields(status.checkpoint.result)
                if status.state == "running":  # a table may be megabytes
                    fields.pop("contexts", None)
                elif progress.best:
                    fields = fit_for_terminal(fields, progress.best, path.stem)
                emit_json({"state": status.state, **fields})
            else:
                emit(f"{status.state}: {describe_progress(progress)}")
        if status.state != "running":
            break
        time.sleep(_POLL_SECONDS)
    if progress.best and not as_json:
        emit(f"order: {order_argument(status.checkpoint.result.best_order, path.stem)}")
    if status.state == "dead":
        raise BwtError(f"{status.describe_death()}; `bwt-tui optimize {path}` resumes it")
