"""`bwt-tui stop`"""

from bwt_tui.cli import options
from bwt_tui.cli.output import note
from bwt_tui.cli.progress import with_spinner


def command(path: options.SavedSearch, as_json: options.Json = False) -> None:
    """End a search that another process is doing, and print its best ordering."""
    from bwt_tui.cli.search_report import report
    from bwt_tui.session.searches import require_search, stop_search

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
