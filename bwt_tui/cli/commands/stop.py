"""`bwt-tui stop`"""

import time
from pathlib import Path
from typing import Annotated

from typer import Argument

from bwt_tui._errors import BwtError
from bwt_tui.cli.options import JsonOption
from bwt_tui.cli.output import note
from bwt_tui.cli.progress import with_spinner

GROUP = "Optimise"

# A network file system may take a minute to show a new file to another host.
_PATIENCE_SECONDS = 75


def command(
    path: Annotated[Path, Argument(metavar="SAVED.bwts", help="The file of optimize --save.")],
    as_json: JsonOption = False,
) -> None:
    """End a run that another process is doing, and print its best ordering."""
    from bwt_tui.cli.search_report import report
    from bwt_tui.session.lock import has_writer
    from bwt_tui.session.runs import request_stop, require_run

    def wait() -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while has_writer(path):
            if time.monotonic() > deadline:
                raise BwtError(f"the run in {path} has not answered; the request to stop stands")
            time.sleep(0.05)

    status = require_run(path)
    if status.state == "running":
        request_stop(path)
        with_spinner("waiting for the run to stop", wait)
        status = require_run(path)
    elif status.state == "dead":
        note(f"{status.describe_death()}; this is its last checkpoint")
    else:
        note(f"the run had already {status.state}")
    result = status.checkpoint.result
    if result.progress.best:
        report(result.progress, result.settings.objective, [], as_json)
