"""Work that breeds more work, done in short steps on several threads."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Structs
from bwt_tui.base.threads import map_in_threads, thread_count

QUEUE_LENGTH = 1 << 18
MOVES_A_STEP = 1 << 19
"""A kernel returns after about this many moves through a table, which take some 50 ms."""

_LONGEST_BATCH = QUEUE_LENGTH // 4
_SHORTEST_SHARED = 1 << 10


class Tally(NamedTuple):
    """What a kernel did in one step. It has left `queue[read:written]` undone."""

    read: int
    written: int
    found: int
    moves: int
    progress: int


def drain(
    step: Callable[[Structs, int, Structs], Tally],
    first: Structs,
    found_type: np.dtype[Any],
    cut_near: Callable[[Structs, int], int] = lambda _, place: place,
) -> Iterator[tuple[Structs, Tally]]:
    """Work off `first` and all that it leads to, yielding each step's finds in no fixed order.

    `step(queue, count, found)` reads the queue from its start and adds new work at its end. It
    finds at most one item for each that it reads. `cut_near` says where a batch may be divided.
    """

    def work_on(batch: Structs) -> tuple[Structs, Structs, Tally]:
        queue, found = np.recarray(QUEUE_LENGTH, first.dtype), np.recarray(QUEUE_LENGTH, found_type)
        queue[: len(batch)] = batch
        tally = step(queue, len(batch), found)
        return queue[tally.read : tally.written].copy(), found[: tally.found], tally

    pending, threads = [first], thread_count()
    while pending:
        batches: list[Structs] = []
        while pending and len(batches) < threads:
            batch = pending.pop()
            is_too_few = len(pending) + len(batches) + 1 < threads
            if len(batch) > (_SHORTEST_SHARED if is_too_few else _LONGEST_BATCH):
                middle = cut_near(batch, len(batch) // 2)
                pending += batch[:middle], batch[middle:]
            else:
                batches.append(batch)
        for left, found, tally in map_in_threads(work_on, batches):
            if len(left):
                pending.append(left)
            yield found, tally


def extend(items: Structs, more: Structs) -> None:
    """Append in place, keeping only the fields that `items` has. Nothing may be viewing it."""
    start = len(items)
    items.resize(start + len(more), refcheck=False)
    items[start:] = more[list(items.dtype.names)]
