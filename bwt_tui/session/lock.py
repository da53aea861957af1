"""One writer to a session file, and how others can tell that there is one."""

import errno
import os
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import require_regular, try_lock
from bwt_tui.session.checkpoint import Checkpoint, read_checkpoint

# A search on another host counts as alive for this long after a checkpoint, because some cluster
# file systems do not carry locks between hosts.
HEARTBEAT_SECONDS = 30

# A watcher holds the lock for an instant to test it, so a writer tries more than once.
_ATTEMPTS = 10
_RETRY_SECONDS = 0.03


def is_gone(error: OSError) -> bool:
    """On NFS, a file that another host deleted or replaced is stale."""
    return error.errno in (errno.ENOENT, errno.ESTALE)


def is_in_place(descriptor: int, path: Path) -> bool:
    """Whether `path` still names the open file."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except OSError as error:  # a network file system that stalls is no reason to give up
        return not is_gone(error)


def sidecar(path: Path, purpose: str) -> Path:
    """A hidden file beside a session."""
    target = path.resolve()
    return target.with_name(f".{target.name}.{purpose}")


class WriterLock:
    """An flock beside the session. The system drops it however the holder ends."""

    def __init__(self, path: Path, descriptor: int) -> None:
        self.path = path
        self.descriptor = descriptor

    @classmethod
    def acquire(cls, path: Path) -> Self:
        require_regular(path, "a session")
        for _ in range(_ATTEMPTS):
            descriptor = os.open(sidecar(path, "lock"), os.O_RDWR | os.O_CREAT, 0o666)
            locked = try_lock(descriptor)
            # The last holder may have deleted the file between our open and our lock.
            if locked is not False and is_in_place(descriptor, sidecar(path, "lock")):
                beat = _heartbeat(path, locks_work=bool(locked))
                if beat is None or beat.result.progress.phase in ("finished", "stopped"):
                    return cls(path, descriptor)
            os.close(descriptor)
            time.sleep(_RETRY_SECONDS)
        raise busy_error(path)

    def hand_over(self) -> None:
        """Let go without unlocking: a child process that inherited the lock now holds it."""
        os.close(self.descriptor)

    def release(self) -> None:
        with suppress(OSError):
            sidecar(self.path, "lock").unlink()
        with suppress(OSError):  # NFS reports a stale file on closing too
            os.close(self.descriptor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def busy_error(path: Path) -> BwtError:
    return BwtError(f"another process is writing {path}; `bwt-tui stop {path}` ends a search")


def has_writer(path: Path) -> bool:
    """Whether a live process, here or on another host, is writing the session."""
    try:
        with sidecar(path, "lock").open("rb") as file:
            free = try_lock(file.fileno(), shared=True)
    except PermissionError:
        free = None
    except OSError as error:
        if is_gone(error):
            return False
        raise
    return free is False or _heartbeat(path, locks_work=bool(free)) is not None


def _heartbeat(path: Path, *, locks_work: bool) -> Checkpoint | None:
    """A fresh checkpoint from a search whose lock we might not see."""
    checkpoint: Checkpoint | None = None
    with suppress(OSError, DamagedError), path.open("rb") as file:
        checkpoint = read_checkpoint(file)
    if checkpoint is None or (locks_work and checkpoint.host == socket.gethostname()):
        return None
    return checkpoint if time.time() - checkpoint.written < HEARTBEAT_SECONDS else None
