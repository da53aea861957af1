"""Doing a sweep so that others can watch and stop it. Run as a module, this is a detached one."""

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bwt_tui.base.cluster import connect
from bwt_tui.base.errors import USER_ERRORS, BwtError, describe_error
from bwt_tui.base.files import require_regular
from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.base.streams import is_stream
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.sweep.runners import Sweep
from bwt_tui.optimize.sweep.table import FileTable, Row, open_table
from bwt_tui.session.detach import spawn
from bwt_tui.session.lock import is_in_place, sidecar
from bwt_tui.session.recent import note_started
from bwt_tui.session.searches import CHECKPOINT_SECONDS, SearchState
from bwt_tui.session.sweeps import (
    Plan,
    SweepProgress,
    beats_unseen,
    read_progress,
    write_plan,
    write_progress,
)


class SweepProcess:
    def __init__(self, plan: Plan, path: Path) -> None:
        if plan.scheduler and plan.scheduler.endswith(".json"):
            plan = replace(plan, scheduler=str(Path(plan.scheduler).absolute()))
        self.plan, self.path = plan, path
        self.sweep = Sweep(plan.texts, plan.grid)
        self._began, self._due = time.monotonic(), 0.0
        self._note = 0, ""
        """The last note, and how many searches were done by then."""

    def run(self) -> list[Row]:
        """The grid's rows, in the grid's order. Being stopped before the last is an error."""
        with open_table(self.path) as table:
            if isinstance(table, FileTable):
                self._require_alone(table)
                table.make_room_for(self.plan.grid.settings.objective)
                try:
                    self._announce(table, os.getpid())
                except USER_ERRORS as error:
                    give_note(f"{describe_error(error)}, so this sweep cannot be watched")
                self._supervise(table)
            else:
                self.sweep.run(table, self.plan.scheduler)
            if self.sweep.done < len(self.sweep.tasks):
                raise BwtError(f"the sweep was stopped: {self.describe_rest()}")
            return [table.rows[task.id] for task in self.sweep.tasks]

    def detach(self) -> int | None:
        """Hand the sweep to a new process. Returns its id, or None if no search is missing."""
        require_regular(self.path, "a detached sweep's table")
        with open_table(self.path) as table:
            assert isinstance(table, FileTable)
            self._require_alone(table)
            if not self.sweep.take_stock(table):
                self._announce(table, os.getpid(), "finished")
                return None
            if self.plan.scheduler:  # a wrong address is refused here, not in the background
                with connect(self.plan.scheduler):
                    pass
            # The child inherits the lock, so there is no moment at which the sweep looks dead.
            child = spawn(__name__, self.path, table.descriptor, stdin=subprocess.PIPE)
            assert child.stdin is not None
            with child.stdin:
                self._announce(table, child.pid)
                table.append([])
                pickle.dump(self.plan, child.stdin)
            return child.pid

    def progress(self) -> SweepProgress:
        sweep, (done_then, note) = self.sweep, self._note
        counts = sweep.done, len(sweep.tasks), sweep.skipped
        message = note if done_then == sweep.done else ""
        seconds = time.monotonic() - self._began
        return SweepProgress("running", *counts, seconds, sweep.curve, message)

    def describe_rest(self) -> str:
        rest = "" if is_stream(self.path) else "; the same command does the rest"
        return f"{self.path} has {self.sweep.done:,} of {len(self.sweep.tasks):,} searches{rest}"

    def carry_on(self, descriptor: int) -> None:
        """In the detached process, whose output nobody reads."""

        def keep(note: str) -> None:
            self._note = self.sweep.done, note

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: in_background(self.sweep.stop))
        with notes_to(keep), open_table(self.path, descriptor) as table:
            assert isinstance(table, FileTable)
            self._supervise(table)

    def _require_alone(self, table: FileTable) -> None:
        if table.size and beats_unseen(read_progress(self.path), locks_work=table.is_locked):
            raise BwtError(f"another sweep is writing {self.path}")

    def _announce(self, table: FileTable, pid: int, state: SearchState = "running") -> None:
        self.sweep.take_stock(table)
        sidecar(self.path, "stop").unlink(missing_ok=True)
        write_plan(self.path, self.plan)
        write_progress(self.path, replace(self._progress(table, state), pid=pid))
        note_started(self.path, "sweep", [text.name for text in self.plan.texts])

    def _supervise(self, table: FileTable) -> None:
        stop_request, failure = sidecar(self.path, "stop"), ""

        def tick() -> None:
            with suppress(OSError):
                if stop_request.exists():
                    table.append([])  # with its header, even an empty table stays to be resumed
                    self.sweep.stop()
            if time.monotonic() >= self._due:
                self._due = time.monotonic() + CHECKPOINT_SECONDS
                if is_in_place(table.descriptor, self.path):
                    self._report(self._progress(table, "running"))
                else:  # `stop` could no longer reach it, and a second one could take its name
                    give_note(f"{self.path} was moved, replaced or deleted, so the sweep stops")
                    self.sweep.stop()

        self._began = time.monotonic()
        try:
            self.sweep.run(table, self.plan.scheduler, tick)
        except Exception as error:
            failure = describe_error(error) or repr(error)
            raise
        finally:
            is_whole = self.sweep.done == len(self.sweep.tasks)
            last = self._progress(
                table, "dead" if failure else "finished" if is_whole else "stopped"
            )
            if is_here := is_in_place(table.descriptor, self.path):
                self._report(replace(last, message=failure))
            is_left = table.size if is_here else os.path.lexists(self.path)
            for purpose in ["stop"] if is_left else ["stop", "state", "plan"]:
                with suppress(OSError):
                    sidecar(self.path, purpose).unlink()

    def _progress(self, table: FileTable, state: SearchState) -> SweepProgress:
        return replace(self.progress(), state=state, table_bytes=table.size)

    def _report(self, progress: SweepProgress) -> None:
        with suppress(*USER_ERRORS):  # the rows matter more than who can watch them
            write_progress(self.path, progress)


if __name__ == "__main__":
    # The plan comes from the parent, through a pipe that only the two of them have.
    SweepProcess(pickle.load(sys.stdin.buffer), Path(sys.argv[1])).carry_on(int(sys.argv[2]))
    os._exit(0)  # a stopped search may still be compiling
