"""Stopping and resuming a search or a sweep that has a process of its own."""

from functools import partial
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.session.activities import resume_search, resume_sweep
from bwt_tui.session.searches import request_stop
from bwt_tui.session.sweeps import planned_scheduler
from bwt_tui.ui.draw import styles
from bwt_tui.ui.shared.dialogs import Choice, Question
from bwt_tui.ui.shared.shell import Shell

STATE_STYLES = {"running": styles.MATCH, "dead": styles.BAD}
RESUMABLE = ("dead", "stopped")


def ask_to_stop(shell: Shell, path: Path, kind: str, state: str) -> None:
    def stop() -> None:
        request_stop(path)
        shell.say(f"Asked the {kind} to stop.")

    if state != "running":
        raise BwtError(f"{path.name} is not running")
    kept = "its rows" if kind == "sweep" else "its best ordering"
    text = f"{path.name} keeps {kept}, and can be resumed."
    shell.ask(Question(f"Stop the {kind}?", text, {"y": Choice("stop it", stop)}))


def resume(shell: Shell, path: Path, kind: str, state: str) -> None:
    """In the background. A sweep that was on a cluster may go back there, or run here."""

    def start(on_its_cluster: bool = False) -> None:
        def work() -> str:
            if kind == "search":
                resume_search(path)
            elif not resume_sweep(path, on_its_cluster=on_its_cluster):
                return f"{path.name} lacks no search."
            return f"Resumed {path.name} in the background."

        shell.after_writing(lambda: shell.jobs.start("detach", "resuming", work, shell.say))

    if state in ("running", "finished"):
        raise BwtError(f"{path.name} {'is running' if state == 'running' else 'has finished'}")
    if kind == "sweep" and (scheduler := planned_scheduler(path)):
        answers = {"y": Choice("there", partial(start, True)), "h": Choice("on this host", start)}
        shell.ask(Question("Resume where?", f"It ran on the Dask cluster {scheduler}.", answers))
    else:
        start()
