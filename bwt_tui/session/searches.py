"""Searches that checkpoint to a session file, and their state as seen from outside."""

import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from bwt_tui.base.errors import BwtError, blaming, describe_error
from bwt_tui.base.files import require_regular
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.search.runner import Search
from bwt_tui.session.checkpoint import (
    Checkpoint,
    fits_in_place,
    read_checkpoint,
    replace_tail,
    write_checkpoint,
)
from bwt_tui.session.lock import WriterLock, busy_error, has_writer, is_gone, is_in_place, sidecar
from bwt_tui.session.model import Result, Session
from bwt_tui.session.recent import note_started
from bwt_tui.session.storage import write_session
from bwt_tui.text.read import open_input

CHECKPOINT_SECONDS = 1.0
_POLL_SECONDS = 0.05
# A network file system may take a minute to show a new file to another host.
_STOP_PATIENCE_SECONDS = 75
# Before this share of the work is done, it says little about the time that is left.
_LEAST_FRACTION = 0.02

SearchState = Literal["running", "finished", "stopped", "dead"]


@dataclass(frozen=True)
class SearchStatus:
    """A search is dead if its process went without a last checkpoint, or with an error."""

    state: SearchState
    checkpoint: Checkpoint

    def describe_death(self) -> str:
        last = self.checkpoint
        return describe_death("search", last.error, last.pid, last.host, last.written)


def describe_death(kind: str, error: str, pid: int, host: str, written: float) -> str:
    if error:
        return f"the {kind} failed: {error}"
    when = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(min(written, time.time())))
    return f"the {kind} is dead: process {pid} on {host} last wrote at {when}"


def seconds_left(result: Result) -> float | None:
    """By its limit, or else by the share of its work that is done."""
    progress, limit = result.progress, result.settings.seconds
    if limit and result.settings.evaluations is None and progress.method != "exhaustive":
        return max(0, limit - progress.seconds)
    if progress.fraction and progress.fraction >= _LEAST_FRACTION:
        return progress.seconds * (1 / progress.fraction - 1)
    return None


def begin_search(session: Session, result: Result, lock: WriterLock) -> None:
    """Write the session with checkpoint slots that hold the search's starting point."""
    sidecar(lock.path, "stop").unlink(missing_ok=True)
    starting = replace(result, progress=replace(result.progress, phase="preparing"))
    write_session(session, lock.path, checkpoint=Checkpoint(starting))
    note_started(lock.path, "search", [text.name for text in session.texts])


def supervise(
    search: Search, path: Path | None = None, warn: Callable[[str], None] = lambda _: None
) -> Progress:
    """Run a search to its end or until it is stopped, checkpointing to `path` if there is one.

    A stop takes effect at once, even while the search is still compiling or building its tree.
    """
    writer = _CheckpointWriter(search, path, warn) if path else None
    future = in_background(search.run)
    while not wait([future], _POLL_SECONDS).done:
        progress = search.snapshot()
        if progress.phase == "stopped":
            wait([future], 3 * _POLL_SECONDS)
            break
        if writer:
            writer.tick(progress)
    error = future.exception() if future.done() else None
    progress = search.snapshot()
    if writer:
        writer.finish(progress, error)
    if error:
        raise error
    return progress


def record_failure(path: Path, error: BaseException) -> None:
    """Say in the file why its search could not begin."""
    with path.open("r+b") as file:
        if last := read_checkpoint(file):
            result = replace(last.result, progress=replace(last.result.progress, phase="stopped"))
            write_checkpoint(file, Checkpoint(result, last.sequence + 1, describe_error(error)))


def search_status(path: Path) -> SearchStatus | None:
    """The state of the search in a session file, or None if it holds none.

    A search is running until its process lets go of the file, so one that is over can resume.
    """
    # In this order, a search that ends between the two looks is not taken for dead.
    alive = has_writer(path)
    with blaming(path), open_input(path) as file:
        checkpoint = read_checkpoint(file)
    if checkpoint is None:
        return None
    if alive:
        return SearchStatus("running", checkpoint)
    phase = checkpoint.result.progress.phase
    if not checkpoint.error and (phase == "finished" or phase == "stopped"):
        return SearchStatus(phase, checkpoint)
    # Nor is one that began between them.
    return SearchStatus("running" if has_writer(path) else "dead", checkpoint)


def require_search(path: Path) -> SearchStatus:
    status = search_status(path)
    if status is None and path.suffix.lower() in (".csv", ".tsv"):
        raise BwtError(
            f"{path} does not begin with a sweep's header: "
            "its columns as they were written, in UTF-8 with commas"
        )
    if status is None:
        raise BwtError(
            f"{path} holds no search; start one with `bwt-tui optimize INPUT --save FILE`"
        )
    return status


def require_new_file(path: Path) -> None:
    """Hours of search must not be lost to a repeated command line."""
    require_regular(path, "a session")
    if has_writer(path):
        raise busy_error(path)
    if path.exists() and path.stat().st_size:
        raise BwtError(
            f"{path} exists: resume it with `bwt-tui optimize {path}`, "
            "delete it, or choose another name"
        )


def stop_search(path: Path) -> SearchStatus:
    """End the search if it is running, and wait until it has."""
    if require_search(path).state == "running":
        wait_for_stop(path, "search", lambda: has_writer(path))
    return require_search(path)


def wait_for_stop(path: Path, kind: str, is_running: Callable[[], bool]) -> None:
    request_stop(path)
    deadline = time.monotonic() + _STOP_PATIENCE_SECONDS
    while is_running():
        if time.monotonic() > deadline:
            raise BwtError(f"the {kind} in {path} has not answered; the request to stop stands")
        time.sleep(_POLL_SECONDS)


def request_stop(path: Path) -> None:
    """Ask a search or a sweep to write what it has, and end."""
    try:
        sidecar(path, "stop").touch()
    except OSError as error:
        raise BwtError(f"cannot ask {path} to stop: {error.strerror}") from error


class _CheckpointWriter:
    def __init__(self, search: Search, path: Path, warn: Callable[[str], None]) -> None:
        self._search, self._path, self._warn = search, path, warn
        self._stop_request = sidecar(path, "stop")
        # Held open, so that the search can never write into another file of the same name.
        self._file = path.open("r+b")
        self._last = read_checkpoint(self._file)
        self._due = 0.0
        self._failing = self._is_lost = False

    def tick(self, progress: Progress) -> None:
        with suppress(OSError):
            if self._stop_request.exists():
                self._search.stop()
        if time.monotonic() >= self._due:
            if not is_in_place(self._file.fileno(), self._path):
                self._lose_file()
            self._due = time.monotonic() + CHECKPOINT_SECONDS
            self._write(progress)

    def finish(self, progress: Progress, error: BaseException | None) -> None:
        """Trouble with the file must not keep the result from being printed."""
        if error:
            self._write(replace(progress, phase="stopped"), describe_error(error) or repr(error))
        else:
            self._write(progress)
        with suppress(OSError):
            self._stop_request.unlink()
        with suppress(OSError):
            self._file.close()

    def _lose_file(self) -> None:
        """`stop` could no longer reach the search, and a second one could take its file's name."""
        if not self._is_lost:
            self._warn(f"{self._path} was moved, replaced or deleted, so the search stops")
        self._is_lost = True
        self._search.stop()

    def _write(self, progress: Progress, error: str = "") -> None:
        """A failure is reported once and the search goes on: its result can still be printed."""
        assert self._last is not None, "begin_search wrote one"
        if progress.best is None:  # stopped before it had taken over the stored progress
            progress = replace(self._last.result.progress, phase=progress.phase)
        result = replace(self._last.result, progress=progress)
        checkpoint = Checkpoint(result, self._last.sequence + 1, error)
        try:
            if fits_in_place(checkpoint, self._last):
                write_checkpoint(self._file, checkpoint)
            elif is_in_place(self._file.fileno(), self._path):
                replace_tail(self._file, self._path, checkpoint)
                self._file, replaced = self._path.open("r+b"), self._file
                replaced.close()
            else:
                self._lose_file()
                kept = replace(self._last.result.progress, phase="stopped")
                self._write(kept, error)
                return
        except (OSError, BwtError) as failure:
            cause = failure.__cause__ or failure
            if isinstance(cause, OSError) and is_gone(cause):
                self._lose_file()
            elif not self._failing:
                self._warn(
                    f"cannot checkpoint to {self._path}: {getattr(cause, 'strerror', cause)}; "
                    "the previous checkpoint is whole"
                )
            self._failing = True
        else:
            self._last, self._failing = checkpoint, False
