"""Long work that whoever asked for it can follow, stop, or decline to wait for.

A query about an index may need a pass over its file or a long walk. Such work reports before it
starts and then often, and keeps its result. So the app asks `without_waiting`, and on `TakesLong`
asks again in the background.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import cached_property
from typing import Any, TypeVar

Result = TypeVar("Result")

Report = Callable[[float], object]
"""Is told often, from any thread, what share of some work is done. It stops the work by raising."""

OnProgress = Callable[[str, float | None], object]
"""For work in stages: with a stage's name it is that stage's `Report`. None is an unknown share."""


class TakesLong(Exception):
    """The answer is not at hand, and the caller would not wait."""


def unreported(_share: float) -> None:
    """The `Report` of a caller who just waits."""


def _decline(_share: float) -> None:
    raise TakesLong


_report: ContextVar[Report] = ContextVar("report", default=unreported)


@contextmanager
def reporting_to(report: Report) -> Iterator[None]:
    """Meanwhile, long work that this thread starts goes by `report`."""
    token = _report.set(report)
    try:
        yield
    finally:
        _report.reset(token)


def without_waiting() -> AbstractContextManager[None]:
    """Meanwhile, long work raises `TakesLong` in place of starting."""
    return reporting_to(_decline)


def is_waiting() -> bool:
    return current_report() is not _decline


def current_report() -> Report:
    return _report.get()


def start_long_work() -> Report:
    """Call this first, even before importing numba. It gives what to report to."""
    (report := current_report())(0)
    return report


class remembered(cached_property[Result]):
    """A `cached_property` for long work. In Python 3.11 that makes other threads wait for it."""

    def __init__(self, method: Callable[[Any], Result]) -> None:
        super().__init__(method)
        self.lock = nullcontext()
