"""What a builder may use: memory, a folder, a cluster, and a way to say how far it has come."""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from bwt_tui.base.cluster import Cluster
from bwt_tui.base.errors import BwtError, TooLarge
from bwt_tui.base.files import drafts_of, try_lock
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import OnProgress, Report
from bwt_tui.base.resources import available_memory, format_size
from bwt_tui.formats.index_files import output_paths

# Python, numba with its compiler, and the buffers between the steps of a build.
PROGRAM_BYTES = 290_000_000
_LEAST_WORKING_BYTES = 40_000_000
PARTS_SUFFIX = ".parts"
# It also marks the folder as ours, to delete.
_LOCK = "bwt-tui.lock"
_TRIES_TO_REMOVE = 25


def working_memory(limit: int | None) -> int:
    """What a limit on the whole process leaves for a builder. None is what is available."""
    available = available_memory()
    if limit is not None and limit < PROGRAM_BYTES + _LEAST_WORKING_BYTES:
        least = format_size(PROGRAM_BYTES + _LEAST_WORKING_BYTES)
        give_note(f"with the program itself a build may take {least}, which is over the limit")
    return max(min(limit or available, available) - PROGRAM_BYTES, _LEAST_WORKING_BYTES)


@dataclass(frozen=True)
class Resources:
    memory: int
    """For the builder's own arrays."""
    folder: Path
    on_progress: OnProgress
    cluster: Cluster | None = None

    def require_memory(self, needed: int, purpose: str) -> None:
        if needed > self.memory:
            raise TooLarge(
                f"{purpose} needs {format_size(needed + PROGRAM_BYTES)} of memory, and the limit "
                f"is {format_size(self.memory + PROGRAM_BYTES)}"
            )

    def nameless_file(self) -> BinaryIO:
        """Beside the folder: NFS and FUSE keep a name for an open file, which would keep that."""
        return tempfile.TemporaryFile(dir=self.folder.parent)

    def stage(self, name: str) -> Report:
        return partial(self.on_progress, name)

    def meter(self, stage: str, total: int) -> Callable[[int], None]:
        """A function that takes amounts of work as they are done, from any thread."""
        done, lock = 0, threading.Lock()

        def advance(amount: int) -> None:
            nonlocal done
            with lock:
                done += amount
                self.on_progress(stage, done / max(total, 1))

        advance(0)
        return advance


@contextmanager
def work_folder(output: Path) -> Iterator[Path]:
    """The folder beside an output, in which a build keeps what a later one could carry on from.

    It goes once the work is done, and after a failure too unless it holds finished parts.
    """
    folder = output.with_name(output.name + PARTS_SUFFIX)
    try:
        folder.mkdir(exist_ok=True)
        if any(folder.iterdir()) and not (folder / _LOCK).exists():
            raise BwtError(f"{folder} is in the way: the parts of {output.name} would go there")
        with ExitStack() as after_closing, (folder / _LOCK).open("ab") as lock:
            if try_lock(lock.fileno()) is False:
                raise BwtError(f"another process is building {output}")
            _remove_drafts(output, folder)
            is_done = False
            try:
                yield folder
                is_done = True
            finally:
                if is_done or all(path.name == _LOCK for path in folder.iterdir()):
                    shutil.rmtree(folder, ignore_errors=True)
                    after_closing.callback(_remove_if_empty, folder)
    except OSError as error:
        raise BwtError(f"cannot write in {folder}: {error.strerror or error}") from error


def _remove_if_empty(folder: Path) -> None:
    """On NFS and FUSE the lock keeps a name until it is closed, or a moment longer."""
    for _ in range(_TRIES_TO_REMOVE):
        with suppress(OSError):
            folder.rmdir()
        if not folder.exists():
            return
        time.sleep(0.02)


def _remove_drafts(output: Path, folder: Path) -> None:
    """A build that was killed could not."""
    for draft in chain(folder.glob(".*.tmp"), *map(drafts_of, output_paths(output))):
        draft.unlink(missing_ok=True)
