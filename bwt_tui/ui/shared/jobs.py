"""Slow work, kept off the thread that answers keys."""

import asyncio
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from textual.app import App

from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.base.progress import TakesLong, reporting_to, without_waiting
from bwt_tui.base.threads import in_background

Result = TypeVar("Result")

_WRITING = ("save", "detach", "export")
# A held key repeats sooner than this.
_REST_SECONDS = 0.04
_RETRY_SECONDS = 2.0


@dataclass(eq=False)
class Job:
    label: str
    started: float = field(default_factory=time.monotonic)
    share: float = 0
    """How much of its present stage is done, if it says so."""


class _Dropped(Exception):
    """Ends long work that nobody waits for any more."""


class Jobs:
    """One job runs in each group. A newer one waits, and the older one's result is dropped.

    Threads cannot be cancelled, so waiting is what keeps a held key from starting hundreds.
    """

    def __init__(
        self, app: App[Any], changed: Callable[[], None], report: Callable[[str], None]
    ) -> None:
        self._app, self._changed, self._report = app, changed, report
        self._locks: dict[Hashable, asyncio.Lock] = {}
        self.active: dict[Hashable, Job] = {}
        self._repeating: dict[Hashable, Job] = {}
        self.first_paint = threading.Event()
        """Long work on an index waits for it, since importing numba holds the GIL."""

    def start(
        self,
        group: Hashable,
        label: str,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object] | None = None,
        *,
        is_fleeting: bool = False,
    ) -> None:
        """`done` or `failed` is called on the app's own thread.

        The next key may well outdate a fleeting job, so that lets the keys go first.
        """
        job = self.active[group] = Job(label)

        def report(share: float) -> None:
            self.first_paint.wait()
            job.share = share
            if self.active.get(group) is not job:
                raise _Dropped

        def reporting() -> Result:
            with reporting_to(report):
                return work()

        async def run() -> None:
            if is_fleeting:
                await asyncio.sleep(_REST_SECONDS)
            try:
                async with self._locks.setdefault(group, asyncio.Lock()):
                    if self.active.get(group) is not job:
                        return
                    result = await asyncio.wrap_future(
                        in_background(reporting, yielding=is_fleeting)
                    )
                if self.active.get(group) is job:
                    with without_waiting():
                        done(result)
            except _Dropped:
                return
            except USER_ERRORS as error:
                if self.active.get(group) is job:
                    (failed or self._report)(describe_error(error))
            if self.active.get(group) is job:
                del self.active[group]
            self._changed()

        self._app.run_worker(run, name=label)  # type: ignore[arg-type]

    def repeat(
        self,
        group: Hashable,
        label: str,
        look: Callable[[], Result],
        seen: Callable[[Result], float],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """Look at another process's work until dropped. `seen` gives the seconds to the next look.

        The user waits only for the first look. A network file system may stall any of them.
        """
        job = self.active[group] = self._repeating[group] = Job(label)

        async def run() -> None:
            while self._repeating.get(group) is job:
                pause = _RETRY_SECONDS
                try:
                    result = await asyncio.wrap_future(in_background(look, yielding=True))
                    if self._repeating.get(group) is job:
                        pause = seen(result)
                except USER_ERRORS as error:
                    if self._repeating.get(group) is job:
                        (failed or self._report)(describe_error(error))
                if self.active.get(group) is job:
                    del self.active[group]
                self._changed()
                await asyncio.sleep(pause)

        self._app.run_worker(run, name=label)  # type: ignore[arg-type]

    def when_known(
        self,
        group: Hashable,
        label: str,
        ask: Callable[[], Result],
        then: Callable[[Result], object],
    ) -> None:
        """`then(ask())`: at once if that is quick, as it is on a text, or else as a job."""
        try:
            answer = ask()
        except TakesLong:
            self.start(group, label, ask, then)
        else:
            self.drop(group)
            then(answer)

    @property
    def is_writing(self) -> bool:
        return any(group in self.active for group in _WRITING)

    def drop_all_but_writing(self) -> None:
        self.active = {group: job for group, job in self.active.items() if group in _WRITING}

    def drop(self, group: Hashable) -> None:
        """Ignore the group's result when it comes."""
        self.active.pop(group, None)
        self._repeating.pop(group, None)
