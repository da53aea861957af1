"""Signs of life on standard error, when it is a terminal."""

import shutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from typing import Any, TypeVar

from bwt_tui.base.jit.compile_progress import compiling_now
from bwt_tui.base.progress import reporting_to
from bwt_tui.base.threads import in_background
from bwt_tui.cli.signals import unwinding_on_signals
from bwt_tui.text.escapes import printable

Result = TypeVar("Result")

_REDRAW_SECONDS = 0.25
_BAR_CELLS = 16

# A sort cannot be interrupted, and is not waited for.
_TIDYING_SECONDS = 2


def with_status(describe: Callable[[], str], work: Callable[[], Result]) -> Result:
    """Do `work` in a thread under a status line. Ctrl-C then acts at once, even mid-sort."""
    future = in_background(work)
    shown = False
    try:
        while not wait([future], _REDRAW_SECONDS).done:
            if sys.stderr.isatty():
                shown = True
                _draw(compiling_now() or describe())
        return future.result()
    finally:
        if shown:
            _draw("")


def with_spinner(label: str, work: Callable[[], Result]) -> Result:
    """`with_status` with the time so far, and a bar if the work reports how far it has come."""
    result: Result = spinner(label)(work)
    return result


def spinner(label: str) -> Callable[[Callable[[], Any]], Any]:
    """`with_spinner` for work that is done in several calls."""
    started, share = time.monotonic(), 0.0

    def report(done: float) -> None:
        nonlocal share
        share = done

    def describe() -> str:
        return f"{label} {bar(share) if share else '...'} {time.monotonic() - started:.0f} s"

    return lambda work: with_status(describe, reporting_to(report)(work))


def bar(fraction: float) -> str:
    """A progress bar for a status line."""
    filled = round(_BAR_CELLS * min(fraction, 1))
    return f"[{'#' * filled}{'-' * (_BAR_CELLS - filled)}] {min(fraction, 1):4.0%}"


def show_status(line: str) -> None:
    if sys.stderr.isatty():
        _draw(line)


def clear_status() -> None:
    show_status("")


def _draw(line: str) -> None:
    with suppress(OSError):  # a lost terminal must not end the work
        sys.stderr.write(f"\r{printable(line)[: shutil.get_terminal_size().columns - 1]}\x1b[K")
        sys.stderr.flush()


def with_stages(work: Callable[..., Result]) -> Result:
    """Call `work` with an `on_progress`, through which Ctrl-C and other signals unwind it."""
    started, status = time.monotonic(), "starting ..."
    interrupted, ended = threading.Event(), threading.Event()

    def on_progress(stage: str, fraction: float | None) -> None:
        nonlocal status
        if interrupted.is_set():
            raise KeyboardInterrupt
        status = f"{stage} {'...' if fraction is None else bar(fraction)}"

    def run() -> Result:
        try:
            return work(on_progress=on_progress)
        finally:
            ended.set()

    with unwinding_on_signals():
        try:
            return with_status(lambda: f"{status} {time.monotonic() - started:.0f} s", run)
        except KeyboardInterrupt:
            interrupted.set()
            ended.wait(_TIDYING_SECONDS)
            raise
