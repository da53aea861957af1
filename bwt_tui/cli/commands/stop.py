"""`bwt-tui stop`"""

from pathlib import Path

from bwt_tui.cli import options
from bwt_tui.cli.output import emit_json, note
from bwt_tui.cli.progress import with_spinner


def command(path: options.SavedSearch, as_json: options.Json = False) -> None:
    """End a search or a sweep that another process is doing, and print its best."""
    from bwt_tui.cli.search_report import report
    from bwt_tui.session.searches import require_search, stop_search
    from bwt_tui.session.sweeps import is_sweep_file

    if is_sweep_file(path):
        _stop_sweep(path, as_json)
        return
    status = require_search(path)
    if status.state == "running":
        status = with_spinner("waiting for the search to stop", lambda: stop_search(path))
    elif status.state == "dead":
        note(f"{status.describe_death()}; this is its last checkpoint")
    else:
        note(f"the search had already {status.state}")
    result = status.checkpoint.result
    if result.progress.best:
        report(result, path.stem, [], as_json)


def _stop_sweep(path: Path, as_json: bool) -> None:
    from bwt_tui.cli.search_report import report_sweep, sweep_fields
    from bwt_tui.optimize.sweep.table import RowReader
    from bwt_tui.session.sweeps import stop_sweep, sweep_status

    status = sweep_status(path)
    if status.state == "running":
        status = with_spinner("waiting for the sweep to stop", lambda: stop_sweep(path))
    elif status.state == "dead":
        note(status.describe_death())
    else:
        note(f"the sweep had already {status.state}")
    if (last := status.progress) and last.done < last.total:
        done = f"{last.done:,} of {last.total:,} searches"
        note(f"{path} has {done}; `bwt-tui sweep {path}` does the rest")
    if as_json:
        emit_json(sweep_fields(status))
    else:
        report_sweep(RowReader(path))
