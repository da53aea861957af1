"""A search as the app sees it: one in this process, or another process's."""

import time
from dataclasses import replace
from pathlib import Path

from bwt_tui.base.errors import USER_ERRORS, BwtError, describe_error
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.runner import Search
from bwt_tui.session.model import Result
from bwt_tui.session.searches import SearchStatus, request_stop, require_search

_WATCH_SECONDS = 0.5


class OwnSearch:
    """A search on this process's own threads."""

    def __init__(self, search: Search, begun_as: Result) -> None:
        self.search, self._begun_as = search, begun_as
        self._future = in_background(search.run, yielding=True)

    def result(self) -> Result:
        progress = self.search.snapshot()
        if self._future.done() and self._future.exception():
            progress = replace(progress, phase="stopped")
        return replace(self._begun_as, progress=progress)

    def is_over(self) -> bool:
        return self._future.done() or self.search.snapshot().phase == "stopped"

    def failure(self) -> str:
        error = self._future.exception() if self._future.done() else None
        if error and not isinstance(error, USER_ERRORS):
            raise error
        return describe_error(error) if error else ""

    def stop(self) -> None:
        self.search.stop()

    abandon = stop  # nothing is left running by accident


class WatchedSearch:
    """A search in a session file. A thread reads it, since a network file system can stall."""

    def __init__(self, path: Path, status: SearchStatus) -> None:
        self.path, self.status = path, status
        self._is_wanted = True
        self._problem = ""
        in_background(self._follow)

    def result(self) -> Result:
        return self.status.checkpoint.result

    def is_over(self) -> bool:
        return self.status.state != "running" or bool(self._problem)

    def failure(self) -> str:
        if self.status.state == "dead":
            return self.status.describe_death()
        return self._problem

    def stop(self) -> None:
        request_stop(self.path)

    def abandon(self) -> None:
        """The search goes on without its watcher."""
        self._is_wanted = False

    def _follow(self) -> None:
        while self._is_wanted and not self.is_over():
            time.sleep(_WATCH_SECONDS)
            try:
                self.status = require_search(self.path)
            except (BwtError, OSError) as error:
                self._problem = describe_error(error)


LiveSearch = OwnSearch | WatchedSearch
