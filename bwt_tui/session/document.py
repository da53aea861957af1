"""A session together with its file, its live search, and whether it has unsaved work."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bwt_tui.session.live import LiveSearch, WatchedRun
from bwt_tui.session.model import Pane, Result, Session, name_for
from bwt_tui.session.runs import RunStatus, run_status
from bwt_tui.session.storage import load_session
from bwt_tui.text.model import Text
from bwt_tui.transform.ordering import resolve_order


@dataclass(eq=False)
class Document:
    session: Session
    path: Path | None = None
    search: LiveSearch | None = None
    """While there is one, the session's last result is its progress."""
    is_cached: bool = False
    """Whether saves keep the sorted panes."""
    recovered_from: Path | None = None
    """The recovery file, which is kept until the work is saved or given up."""
    saved_at: float | None = None
    saved_work: object = field(init=False)

    def __post_init__(self) -> None:
        self.saved_work = None if self.recovered_from else self.work()

    @classmethod
    def of_text(cls, text: Text, specs: Sequence[str] = ()) -> "Document":
        return cls(Session(text, panes_for(text, specs or ["ascii"])))

    @classmethod
    def of_file(cls, path: Path) -> "Document":
        """A saved session. If it holds a run that is not over, that is followed."""
        session, status = load_session(path), run_status(path)
        is_open = status and status.state in ("running", "dead")
        watched = WatchedRun(path, status) if status and is_open else None
        is_cached = any(pane.matrix for pane in session.panes)
        return cls(session, path, watched, is_cached, saved_at=path.stat().st_mtime)

    @property
    def is_unsaved(self) -> bool:
        return self.work() != self.saved_work

    def work(self) -> object:
        """What would be a loss. Cursors are not, nor a run that is in a file of its own."""
        session = self.session
        results = session.results[:-1] if isinstance(self.search, WatchedRun) else session.results
        return _work(session, results)

    def snapshot(self) -> Session:
        """A copy to save, with the search as it stands at this instant."""
        session = self.session.copy()
        if search := self.search:
            session.results[-1:] = [search.result()]
        return session

    def follow(self, path: Path, status: RunStatus, saved: Session, *, replaces_last: bool) -> None:
        """The search has gone to another process, which keeps `saved` and its result in `path`."""
        if replaces_last:
            self.session.results.pop()
        self.session.add_result(status.checkpoint.result)
        self.search, self.path = WatchedRun(path, status), path
        self.saved_work, self.saved_at = _work(saved, saved.results), time.time()
        self.discard_recovery()

    def poll(self) -> str:
        """Bring the last result up to date. Once the search is over, say why if it failed."""
        if (search := self.search) is None:
            return ""
        is_over, was_saved = search.is_over(), not self.is_unsaved
        self.session.results[-1] = search.result()
        if not is_over:
            return ""
        self.search = None
        if isinstance(search, WatchedRun) and was_saved:
            self.saved_work = self.work()
        if self.session.results[-1].progress.best is None:
            self.session.results.pop()
        return search.failure()

    def discard_recovery(self) -> None:
        if self.recovered_from:
            self.recovered_from.unlink(missing_ok=True)
            self.recovered_from = None


def _work(session: Session, results: list[Result]) -> object:
    return (
        [(pane.name, pane.order, pane.variant) for pane in session.panes],
        frozenset(session.marks),
        [result.progress.best for result in results],
    )


def panes_for(text: Text, specs: Sequence[str]) -> list[Pane]:
    return [Pane(name_for(spec), resolve_order(spec, text)) for spec in specs]
