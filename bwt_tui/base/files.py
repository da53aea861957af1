"""Writing files so that a failure leaves the previous contents whole."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bwt_tui.base.errors import BwtError


def check_writable(path: Path) -> None:
    """Refuse now an output path that would fail after long work."""
    if path.is_dir():
        raise BwtError(f"cannot write {path}: it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise BwtError(f"cannot write {path}: it is read-only")
    if _is_stream(path):
        return
    try:
        probe, descriptor = _create_beside(path.resolve(), 0o600)
    except OSError as error:
        raise _cannot_write(path, error) from error
    os.close(descriptor)
    probe.unlink()


@contextmanager
def atomic_write(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it is complete and on disk."""
    if _is_stream(path):
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve()
    draft = None
    try:
        draft, descriptor = _create_beside(target, 0o600 if private else 0o666)
        with os.fdopen(descriptor, "wb") as file:
            if target.exists() and not private:
                os.fchmod(descriptor, stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink()


def write_file(path: Path, contents: bytes) -> None:
    """Replace `path` with `contents`, or leave it as it was."""
    with atomic_write(path) as file:
        file.write(contents)


def _is_stream(path: Path) -> bool:
    """Devices and pipes are written in place: a rename would destroy them."""
    return path.exists() and not path.is_file()


def _create_beside(target: Path, mode: int) -> tuple[Path, int]:
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    return draft, os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)


def _cannot_write(path: Path, error: OSError) -> BwtError:
    return BwtError(f"cannot write {path}: {error.strerror or error}")
