"""What the writers share."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from numpy.typing import NDArray

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import Report
from bwt_tui.base.streams import is_stream
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.columns.samples import Locate
from bwt_tui.orderings.model import Ordering

_NAMES_AT_ONCE = 1 << 14


class Job(NamedTuple):
    """An index to write."""

    path: Path
    contents: Contents
    report: Report
    """For the work that follows the column's last run."""
    memory: int | None
    """For tables that save time. None stands for half of what is available."""
    locate: Locate | None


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
def packed_on_disk(job: Job, column: Iterable[Runs], order: Ordering) -> Iterator[RunColumn]:
    """The blocks, in a nameless file beside the output: a header needs their sizes."""
    from bwt_tui.columns.blocks.packing import pack  # imports numba

    try:
        with tempfile.TemporaryFile(
            dir=None if is_stream(job.path) else job.path.resolve().parent
        ) as file:
            yield pack(column, order, job.path.name, file)
    except OSError as error:
        raise BwtError(f"cannot write {job.path}: {error.strerror or error}") from error


def write_array(file: BinaryIO, array: NDArray[Any]) -> None:
    for part in chunks(len(array), 1 << 20):
        file.write(array[part].data)


def name_lines(names: Iterable[str]) -> Iterator[bytes]:
    """Many lines at a time."""
    waiting = iter(names)
    while some := list(islice(waiting, _NAMES_AT_ONCE)):
        yield "\n".join([*some, ""]).encode("utf-8", "surrogateescape")
