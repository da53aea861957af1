"""Sharing many small jobs among the CPUs."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import suppress
from functools import partial
from typing import TypeVar

from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import in_background

Item = TypeVar("Item")
Result = TypeVar("Result")

# The jobs wait for memory, and for the GIL between kernels, so more threads would only queue.
_MOST_THREADS = 8


def map_in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Like `map`. Each thread takes the next item, until none is left or one of them fails."""
    if len(items) == 1:
        return [work(items[0])]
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
        for _ in range(min(len(items), _MOST_THREADS, available_cpus()) - 1):
            helpers.append(in_background(take_items))
    try:
        take_items()
    finally:
        wait(helpers)
    for helper in helpers:
        helper.result()
    return [results[index] for index in range(len(items))]


def map_ahead(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Like `map`, but another thread works on the next item while the caller uses this one."""
    ahead, has_helper = None, len(items) > 1 and available_cpus() > 1
    for index, item in enumerate(items, start=1):
        result = ahead.result() if ahead else work(item)
        ahead = None
        if index < len(items) and has_helper:
            with suppress(RuntimeError):  # the process may start no more threads
                ahead = in_background(partial(work, items[index]))
        yield result
