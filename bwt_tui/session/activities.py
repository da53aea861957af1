"""This user's searches and sweeps, live and lately ended, on any host that shares the state."""

import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from bwt_tui.base.errors import USER_ERRORS
from bwt_tui.orderings.stats import judged_change
from bwt_tui.session.detach import detach_search
from bwt_tui.session.recent import Started, all_started, recent_files
from bwt_tui.session.resume import carry_on
from bwt_tui.session.searches import search_status, seconds_left
from bwt_tui.session.storage import SUFFIX, load_session
from bwt_tui.session.sweeps import is_sweep_file, read_plan, sweep_status

LATELY_SECONDS = 14 * 86_400


@dataclass(frozen=True)
class Activity:
    """A search or a sweep, as it stands."""

    path: Path
    kind: str
    input: str
    state: str
    host: str = ""
    written: float = 0.0
    seconds_left: float | None = None
    """While it runs, if that can be told."""
    change_percent: float | None = None
    """The best so far."""
    curve: Sequence[tuple[float, float]] = ()


class Activities:
    """Looks again only at those that run, or whose files have changed."""

    def __init__(self) -> None:
        self._ended: dict[Started, tuple[int, Activity]] = {}

    def look(self) -> list[Activity]:
        """Those that run come first, and otherwise the newest."""
        found: list[Activity] = []
        for started in all_started():
            with suppress(*USER_ERRORS):  # it may be readable again at the next look
                found += filter(None, [self._look_at(started)])
        # Running ones keep the order in which they were started, and do not trade places.
        return sorted(found, key=lambda each: (each.state != "running") * (1e12 - each.written))

    def _look_at(self, started: Started) -> Activity | None:
        if not started.path.exists():
            # Another host's file may be on a disk that this one does not see.
            if started.host == socket.gethostname() or _is_long_ago(started.noted):
                started.forget()
            return None
        changed = started.path.stat().st_mtime_ns
        if (known := self._ended.get(started)) and known[0] == changed:
            return known[1]
        activity = _sweep(started) if started.kind == "sweep" else _search(started)
        if activity is None or activity.state == "running":
            return activity
        if _is_long_ago(max(activity.written, started.noted)):
            started.forget()
            return None
        self._ended[started] = changed, replace(activity, seconds_left=None)
        return self._ended[started][1]


def has_history() -> bool:
    """Whether there is a search, a sweep or a session to come back to. This reads none of them."""
    is_session = (path.suffix.lower() == SUFFIX for path in recent_files())
    return any(is_session) or any(os.path.lexists(each.path) for each in all_started())


def resume_search(path: Path) -> None:
    """In the background, to its own limit."""
    session = load_session(path)
    detach_search(session, carry_on(session, {}), path)


def resume_sweep(path: Path, *, on_its_cluster: bool) -> bool:
    """In the background. Returns whether any search was missing."""
    from bwt_tui.session.sweep_process import SweepProcess

    plan = read_plan(path)
    plan = plan if on_its_cluster else replace(plan, scheduler=None)
    return SweepProcess(plan, path).detach() is not None


def _is_long_ago(when: float) -> bool:
    return time.time() - when > LATELY_SECONDS


def _search(started: Started) -> Activity | None:
    if (status := search_status(started.path)) is None:  # it was saved over, as a plain session
        return None
    last, progress = status.checkpoint, status.checkpoint.result.progress
    return Activity(
        *(started.path, started.kind, started.input, status.state, last.host, last.written),
        seconds_left(last.result),
        judged_change(progress.best) if progress.best else None,
        [*progress.curve, *((progress.seconds, best) for _, best in progress.curve[-1:])],
    )


def _sweep(started: Started) -> Activity | None:
    if not is_sweep_file(started.path):
        return None
    status = sweep_status(started.path)
    activity = Activity(started.path, started.kind, started.input, status.state, started.host)
    if (last := status.progress) is None:
        return replace(activity, written=started.path.stat().st_mtime)
    return replace(
        activity,
        host=last.host,
        written=last.written,
        seconds_left=last.seconds_left,
        change_percent=last.curve[-1][1] if last.curve else None,
        curve=[*last.curve, *((last.done, best) for _, best in last.curve[-1:])],
    )
