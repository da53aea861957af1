"""Writing files so that a failure leaves the previous contents whole, and locking them."""

import errno
import fcntl
import glob
import os
import secrets
import stat
import threading
import zlib
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import combinations, takewhile
from pathlib import Path
from typing import BinaryIO

from bwt_tui.base.errors import BwtError
from bwt_tui.base.streams import (
    STANDARD_OUTPUT,
    is_stream,
    open_stream,
    require_open_for_writing,
    status_of,
)
from bwt_tui.base.threads import in_background

Output = tuple[Path, Iterable[bytes | memoryview]]
"""Where to write, and the contents a piece at a time."""

# The endings of the files that belong to an index, and lie beside it.
FMD_NAMES, FMD_SAMPLES = (".len.gz", ".len"), ".ssa"
MOVI_PAIR = ".bwt.heads", ".bwt.len"


def check_writable(path: Path) -> None:
    """Refuse now an output path that would fail after long work."""
    with _naming_failures(path):
        if path != STANDARD_OUTPUT and path.is_dir():
            raise BwtError(f"cannot write {path}: it is a folder")
        if is_stream(path):
            require_open_for_writing(path)
            return
        if path.exists() and not os.access(path, os.W_OK):
            raise BwtError(f"cannot write {path}: it is read-only")
        probe, descriptor = _create_beside(_target(path), 0o600)
        os.close(descriptor)
        probe.unlink()


def check_outputs(paths: Sequence[Path], sources: Sequence[str]) -> None:
    """`check_writable`, and no output may replace an input or go where another goes."""
    for path in paths:
        check_writable(path)
        if not is_stream(path) and any(_is_read_from(source, path) for source in sources):
            raise BwtError(f"{path} is the input, and would be lost; write to another file")
        for source in () if is_stream(path) or not path.exists() else sources:
            if any(_is_read_from(str(part), path) for part in companions_of(Path(source))):
                raise BwtError(
                    f"{path} is part of {source}, and would be lost; write to another file"
                )
    for path, other in combinations(paths, 2):
        if _is_same_output(path, other):
            names = f"{path} is named for" if path == other else f"{path} and {other} would mix"
            raise BwtError(f"{names} two outputs; give them an output each")


def link_ends(path: Path) -> list[Path]:
    """The file that a symbolic link leads to, and then the path itself. Others may be by either."""
    is_link = path.is_symlink() and not is_stream(path)
    return [Path(os.path.realpath(path)), path] if is_link else [path]


def beside(path: Path, *suffixes: str) -> list[Path]:
    return [Path(f"{end}{suffix}") for end in link_ends(path) for suffix in suffixes]


def companions_of(path: Path) -> list[Path]:
    """Where the other files of an index would be, if this is one."""
    pairs = (end for end in link_ends(path) if end.name.endswith(MOVI_PAIR))
    halves = [end.with_suffix(suffix) for end in pairs for suffix in (".heads", ".len")]
    return halves or beside(path, *FMD_NAMES, FMD_SAMPLES)


def require_regular(path: Path, what: str) -> None:
    """For a file that is read again, locked or updated in place."""
    check_writable(path)
    if is_stream(path):
        raise BwtError(f"cannot write {path}: {what} must be a regular file, named by its path")


@contextmanager
def atomic_write(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it is complete and on disk; or else the stream."""
    with (
        _naming_failures(path),
        open_stream(path) if is_stream(path) else _draft(_target(path), private) as file,
    ):
        yield file


def drafts_of(path: Path) -> Iterator[Path]:
    """The files of every `atomic_write` to this path that is under way, or was killed."""
    target = _target(path)
    return target.parent.glob(f"{glob.escape(_draft_prefix(target))}*.tmp")


def write_file(path: Path, contents: bytes) -> None:
    """Replace `path` with `contents`, or leave it as it was."""
    with atomic_write(path) as file:
        file.write(contents)


def write_unless_unread(path: Path, contents: bytes) -> None:
    """`write_file`, for a caller that cannot wait for a pipe to get its reader."""
    with _naming_failures(path), ExitStack() as stack:
        try:
            if path.is_fifo():  # held open, since closing would end the reader's data
                stack.callback(os.close, os.open(path, os.O_WRONLY | os.O_NONBLOCK))
        except OSError as error:
            if error.errno == errno.ENXIO:
                raise BwtError(f"cannot write {path}: nothing is reading this pipe") from None
        write_file(path, contents)


def write_together(outputs: Sequence[Output]) -> None:
    """No file appears until all the outputs are written.

    Each of several streams has a thread, since one reader may open them in any order and take
    from them in turn. A reader that leaves early ends only its own stream.
    """
    # A device waits for no reader, so it goes with the files, and fails before a stream starts.
    streams = [each for each in outputs if is_stream(each[0]) and not each[0].is_char_device()]
    abandoned = threading.Event()
    with ExitStack() as stack:
        stack.callback(abandoned.set)
        for path, pieces in outputs:
            if not any(path is stream for stream, _ in streams):
                file = stack.enter_context(atomic_write(path))
                file.writelines(pieces)
                file.flush()
        jobs = [partial(_pour, output, abandoned) for output in streams]
        if len(jobs) == 1:
            jobs.pop()()
        for finished in as_completed(map(in_background, jobs)):
            finished.result()


def _pour(output: Output, abandoned: threading.Event) -> None:
    path, pieces = output
    with suppress(BrokenPipeError), atomic_write(path) as stream:
        stream.writelines(takewhile(lambda _: not abandoned.is_set(), pieces))


@contextmanager
def _draft(target: Path, private: bool) -> Iterator[BinaryIO]:
    draft, descriptor = _create_beside(target, 0o600 if private else 0o666)
    try:
        with os.fdopen(descriptor, "wb") as file:
            if target.exists() and not private:
                os.fchmod(descriptor, stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _target(path: Path) -> Path:
    """A symbolic link stays, and the file that it leads to is replaced."""
    with suppress(FileNotFoundError):
        path.stat()  # refuses a loop of links
    return path.resolve()


def _create_beside(target: Path, mode: int) -> tuple[Path, int]:
    draft = target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(4)}.tmp")
    return draft, os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)


def _draft_prefix(target: Path) -> str:
    """The whole name might leave no room for more, so a checksum stands for its end."""
    return f".{target.name[:40]}.{zlib.crc32(os.fsencode(target.name)):08x}"


def _is_read_from(source: str, path: Path) -> bool:
    with suppress(OSError, ValueError):
        return os.path.samestat(os.fstat(0) if source == "-" else Path(source).stat(), path.stat())
    return False


def _is_same_output(path: Path, other: Path) -> bool:
    try:
        status = status_of(path)
        is_discarded = os.path.samestat(status, Path(os.devnull).stat())
        return os.path.samestat(status, status_of(other)) and not is_discarded
    except OSError:
        return path.resolve() == other.resolve()


@contextmanager
def _naming_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # which is no failure: the reader has all that it wants
        raise
    except OSError as error:
        name = "standard output" if path == STANDARD_OUTPUT else path
        raise BwtError(f"cannot write {name}: {error.strerror or error}") from error


def try_lock(descriptor: int, *, shared: bool = False) -> bool | None:
    """Whether the lock was free and is now held, or None if the file system cannot say.

    Each has its own way to refuse: ENOLCK on NFS, ENOSYS on Lustre, 524 on Cray's DVS.
    """
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EWOULDBLOCK, errno.EACCES) else None
    return True
