"""One writer to a session file, and how others can tell that there is one."""

import errno
import fcntl
import os
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_writable
from bwt_tui.session.checkpoint import Checkpoint, read_checkpoint
from bwt_tui.session.fields import DamagedError

# A run on another host counts as alive for this long after a checkpoint, because some cluster
# file systems do not carry locks between hosts.
HEARTBEAT_SECONDS = 30

# A watcher holds the lock for an instant to test it, so a writer tries more than once.
_ATTEMPTS = 10
_RETRY_SECONDS = 0.03
_LOCKS_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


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
        check_writable(path)
        if path.exists() and not path.is_file():
            raise BwtError(f"cannot write {path}: a session must be a regular file")
        for _ in range(_ATTEMPTS):
            descriptor = os.open(sidecar(path, "lock"), os.O_RDWR | os.O_CREAT, 0o666)
            locked = _try_lock(descriptor, fcntl.LOCK_EX)
            # The last holder may have deleted the file between our open and our lock.
            with suppress(FileNotFoundError):
                current = os.path.samestat(os.fstat(descriptor), sidecar(path, "lock").stat())
                if current and locked is not False and not _beats(path, locks_work=bool(locked)):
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
        os.close(self.descriptor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def busy_error(path: Path) -> BwtError:
    return BwtError(f"another process is writing {path}; `bwt-tui stop {path}` ends a run")


def has_writer(path: Path) -> bool:
    """Whether a live process, here or on another host, is writing the session."""
    try:
        with sidecar(path, "lock").open("rb") as file:
            free = _try_lock(file.fileno(), fcntl.LOCK_SH)
    except FileNotFoundError:
        return False
    except PermissionError:
        free = None
    return free is False or _beats(path, locks_work=bool(free))


def _try_lock(descriptor: int, mode: int) -> bool | None:
    """None where the file system has no locks."""
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        if error.errno in _LOCKS_UNSUPPORTED:
            return None
        raise
    return True


def _beats(path: Path, *, locks_work: bool) -> bool:
    """Whether a fresh checkpoint shows a run whose lock we might not see."""
    checkpoint: Checkpoint | None = None
    with suppress(OSError, DamagedError), path.open("rb") as file:
        checkpoint = read_checkpoint(file)
    if checkpoint is None or checkpoint.result.progress.phase in ("finished", "stopped"):
        return False
    if locks_work and checkpoint.host == socket.gethostname():
        return False
    return time.time() - checkpoint.written < HEARTBEAT_SECONDS
