"""Background work that never holds up the end of the process."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

Result = TypeVar("Result")

_NICENESS = 5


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
