"""What the writers share."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from numpy.typing import NDArray

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import companions_of
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import Report
from bwt_tui.base.streams import is_stream
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.orderings.model import Ordering

_NAME_BYTES_AT_ONCE = 1 << 18


class Job(NamedTuple):
    """An index to write."""

    path: Path
    contents: Contents
    report: Report
    """For the work that follows the column's last run."""
    memory: int | None
    """For tables that save time. None stands for half of what is available."""


def stands_in(order: Ordering, fixed: bytes) -> bool:
    """Whether an ordering is part of one that a format prescribes."""
    return order == Ordering(bytes(symbol for symbol in fixed if symbol in order.symbols))


def require_order(order: Ordering, fixed: bytes, what: str) -> None:
    if stray := order.symbols.translate(None, fixed):
        raise BwtError(f"{what} cannot hold the byte {stray[0]:#04x}; a .bwtx holds any")
    if not stands_in(order, fixed):
        named = (
            "byte order"
            if list(fixed) == sorted(fixed)
            else f"the ordering {','.join(fixed.decode())}"
        )
        raise BwtError(f"{what} is always in {named}; a .bwtx holds any ordering")


@contextmanager
def scratch_file(job: Job) -> Iterator[BinaryIO]:
    """A nameless file beside the output, for a part whose size a header needs."""
    try:
        folder = None if is_stream(job.path) else job.path.resolve().parent
        with tempfile.TemporaryFile(dir=folder) as file:
            yield file
    except OSError as error:
        raise BwtError(f"cannot write {job.path}: {error.strerror or error}") from error


@contextmanager
def packed_on_disk(job: Job, column: Iterable[Runs], order: Ordering) -> Iterator[RunColumn]:
    from bwt_tui.columns.blocks.packing import pack  # imports numba

    with scratch_file(job) as file:
        yield pack(column, order, job.path.name, file)


def set_aside_companions(index: Path, written: Sequence[Path]) -> None:
    """Those of an earlier index, which might be believed since their totals can well agree."""
    for path in filter(Path.is_file, companions_of(index)):
        if not any(path.resolve() == own.resolve() for own in (index, *written)):
            path.replace(f"{path}.old")
            give_note(f"{path} was made for an earlier index, and is now {path.name}.old")


def write_array(file: BinaryIO, array: NDArray[Any]) -> None:
    for part in chunks(len(array), 1 << 20):
        file.write(array[part].data)


def name_lines(names: Iterable[str]) -> Iterator[bytes]:
    """Many lines at a time."""
    lines, size = [], 0
    for name in names:
        lines.append(name)
        if (size := size + len(name) + 1) > _NAME_BYTES_AT_ONCE:
            yield _encoded(lines)
            lines, size = [], 0
    yield _encoded(lines)


def _encoded(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode("utf-8", "surrogateescape")
