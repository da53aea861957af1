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
