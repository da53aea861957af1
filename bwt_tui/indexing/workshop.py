"""What a builder may use: memory, a folder, a cluster, and a way to say how far it has come."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bwt_tui.base.cluster import Cluster
from bwt_tui.base.errors import TooLarge
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import available_memory, format_size

Report = Callable[[str, float | None], object]
"""Is told what is being done, and what share of that is done if known. It may raise to cancel."""

# Python, numba with its compiler, and the buffers between the steps of a build.
PROGRAM_BYTES = 290_000_000
_LEAST_WORKING_BYTES = 40_000_000


def working_memory(limit: int | None) -> int:
    """What a limit on the whole process leaves for a builder. None is what is available."""
    available = available_memory()
    if limit is not None and limit < PROGRAM_BYTES + _LEAST_WORKING_BYTES:
        least = format_size(PROGRAM_BYTES + _LEAST_WORKING_BYTES)
        give_note(f"with the program itself a build may take {least}, which is over the limit")
    return max(min(limit or available, available) - PROGRAM_BYTES, _LEAST_WORKING_BYTES)


@dataclass(frozen=True)
class Workshop:
    memory: int
    """For the builder's own arrays."""
    folder: Path
    report: Report
    cluster: Cluster | None = None

    def require_memory(self, needed: int, purpose: str) -> None:
        if needed > self.memory:
            raise TooLarge(
                f"{purpose} needs {format_size(needed + PROGRAM_BYTES)} of memory, and the limit "
                f"is {format_size(self.memory + PROGRAM_BYTES)}"
            )

    def meter(self, stage: str, total: int) -> Callable[[int], None]:
        """A function that takes amounts of work as they are done, from any thread."""
        done, lock = 0, threading.Lock()

        def advance(amount: int) -> None:
            nonlocal done
            with lock:
                done += amount
                self.report(stage, done / max(total, 1))

        advance(0)
        return advance
