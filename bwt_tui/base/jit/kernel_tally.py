"""Counts kernels as numba compiles them, for `compile_progress`."""

from typing import Any

# The package first: if another thread is importing it, a part of it would come half made.
import numba  # noqa: F401
from numba.core import event

from bwt_tui.base.jit.compile_progress import Compiling, report_compiling


class KernelTally(event.Listener):  # type: ignore[misc]
    """numba compiles one kernel at a time, but in the midst of it those that it calls."""

    def __init__(self) -> None:
        self._kernels: set[Any] = set()
        self._unchecked: list[Any] = []
        self._missing: set[Any] = set()
        self._done = self._depth = 0
        event.register("numba:compile", self)

    def add(self, kernel: Any) -> None:
        self._kernels.add(kernel)
        self._unchecked.append(kernel)

    def on_start(self, started: event.Event) -> None:
        if (kernel := started.data.get("dispatcher")) in self._kernels:
            while self._unchecked:
                if not _is_ready(other := self._unchecked.pop()):
                    self._missing.add(other)
            self._missing.discard(kernel)
            self._depth += 1
            self._report()

    def on_end(self, ended: event.Event) -> None:
        if ended.data.get("dispatcher") in self._kernels:
            self._done, self._depth = self._done + 1, self._depth - 1
            self._report()

    def _report(self) -> None:
        most = self._done + self._depth + len(self._missing)
        report_compiling(Compiling(self._done, most) if self._depth else None)


def _is_ready(kernel: Any) -> bool:
    cache = getattr(kernel, "_cache", None)
    return bool(kernel.signatures or getattr(cache, "has_entries", False))
