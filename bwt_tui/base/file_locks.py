"""Advisory locks, on file systems that may have none."""

import errno
import fcntl


def try_lock(descriptor: int, *, shared: bool = False) -> bool | None:
    """Whether the lock was free and is now held, or None if the file system cannot say.

    Each has its own way to refuse: ENOLCK on NFS, ENOSYS on Lustre, 524 on Cray's DVS.
    """
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EWOULDBLOCK, errno.EACCES) else None
    return True
