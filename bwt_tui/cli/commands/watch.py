"""`bwt-tui watch`"""

import sys
import time
from functools import partial
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.cli import explorer_options, options
from bwt_tui.cli.output import emit, emit_json
from bwt_tui.cli.progress import with_spinner

_POLL_SECONDS = 0.25


def command(
    path: options.SavedSearch,
    as_json: options.Json = False,
    no_mouse: explorer_options.NoMouse = False,
    theme: explorer_options.Theme = None,
    ascii: explorer_options.Ascii = None,
    config: explorer_options.Config = None,
) -> None:
    """Follow a search in the explorer or, when the output is not a terminal, as progress lines."""
    from bwt_tui.session.document import Document
    from bwt_tui.session.searches import require_search

    require_search(path)
    if as_json or not sys.stdout.isatty():
        _print_lines(path, as_json)
        return
    load = partial(with_spinner, f"reading {path}", partial(Document.of_file, path))
    explorer_options.run_explorer(load, config, no_mouse, theme, ascii, watch=True)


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
