"""Background work that never holds up the end of the process, and jobs shared among the CPUs."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_cpus, available_memory

Result = TypeVar("Result")

_NICENESS = 5

Item = TypeVar("Item")

# The jobs wait for memory, and for the GIL between kernels, so more threads would only queue.
_MOST_THREADS = 8
# A thread's stack and malloc arena, which count in full against `ulimit -v`.
_THREAD_BYTES = 72 << 20
_asked_threads: list[int | None] = [None]


def in_background(work: Callable[[], Result], *, yielding: bool = False) -> Future[Result]:
    """Run `work` in a daemon thread. An executor's threads would be waited for at exit.

    A `yielding` thread, and those that it starts, let the one that answers keys go first.
    """
    future: Future[Result] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        if yielding and sys.platform == "linux":  # where niceness belongs to each thread
            with suppress(OSError):
                os.nice(_NICENESS)
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def spare_a_cpu(is_spared: bool) -> None:
    """Keep the yielding threads off one of this thread's CPUs, or let them back on it.

    Niceness is not enough: a key passes through five threads, and on a busy CPU each of them may
    wait for the end of a time slice.
    """
    if sys.platform == "linux":
        cpus, niceness = sorted(os.sched_getaffinity(0)), os.nice(0)
        allowed = (cpus[1:] or cpus) if is_spared else cpus
        for thread in filter(None, (each.native_id for each in threading.enumerate())):
            with suppress(OSError):  # it has ended
                if os.getpriority(os.PRIO_PROCESS, thread) > niceness:
                    os.sched_setaffinity(thread, allowed)


def map_in_threads(
    work: Callable[[Item], Result], items: Sequence[Item], *, shared: bool = True
) -> list[Result]:
    """Like `map`. Each thread takes the next item, until none is left or one of them fails."""
    if len(items) == 1 or not shared:
        return list(map(work, items))
    results: dict[int, Result] = {}
    waiting = iter(range(len(items)))

    def take_items() -> None:
        try:
            for index in waiting:
                results[index] = work(items[index])
        finally:
            for _ in waiting:
                pass

    helpers = []
    with suppress(RuntimeError):  # the process may start no more threads
        for _ in range(min(len(items) - 1, _spare_threads())):
            helpers.append(in_background(take_items))
    try:
        take_items()
    finally:
        wait(helpers)
    for helper in helpers:
        helper.result()
    return [results[index] for index in range(len(items))]


def map_streaming(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map_in_threads` for more items than memory holds. Each thread has one at a time."""
    if not (spare := _spare_threads()):
        yield from map(work, items)
        return
    started: deque[Future[Result]] = deque()
    for item in items:
        done = [started.popleft().result()] if len(started) > spare else []
        started.append(in_background(partial(work, item)))
        yield from done
    yield from (future.result() for future in started)


def map_ahead(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`iterate_ahead` over the results. A single item needs no thread."""
    return iterate_ahead(map(work, items)) if len(items) > 1 else map(work, items)


def iterate_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """The same items, but never None. Another thread makes the next while this one is used."""
    item, has_helper = next(items, None), _spare_threads() > 0
    while item is not None:
        take_next: Callable[[], Item | None] = partial(next, items, None)
        if has_helper:
            with suppress(RuntimeError):  # the process may start no more threads
                take_next = in_background(take_next).result
        yield item
        item = take_next()


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Meanwhile, work is shared among so many threads. None leaves it to the CPUs."""
    if count is not None and count < 1:
        raise BwtError("there must be at least one thread")
    _asked_threads.append(count)
    try:
        yield
    finally:
        _asked_threads.remove(count)


def thread_count() -> int:
    """As many as were asked for, or else one for each CPU."""
    return _asked_threads[-1] or available_cpus()


def _spare_threads() -> int:
    """How many threads to start beside this one. They take at most a quarter of the memory."""
    threads = _asked_threads[-1] or min(_MOST_THREADS, available_cpus())
    return min(threads - 1, available_memory() // 4 // _THREAD_BYTES)
