"""Whether a kernel is being compiled, and how far that is."""

from collections.abc import Callable
from typing import NamedTuple


class Compiling(NamedTuple):
    done: int
    """How many kernels this process has compiled."""
    most: int
    """Those, and all others that are imported and not on disk. Later imports can raise it."""

    def __str__(self) -> str:
        return f"compiling {self.done + 1} of up to {self.most}"


Listener = Callable[[Compiling | None], object]

_now: Compiling | None = None
_listener: Listener | None = None


def compiling_now() -> Compiling | None:
    """None unless some thread is compiling a kernel. Loading one from disk does not count."""
    return _now


def set_compile_listener(listener: Listener | None) -> None:
    """From now on it alone hears of each change, on the thread that compiles."""
    global _listener
    _listener = listener


def report_compiling(progress: Compiling | None) -> None:
    global _now
    _now = progress
    if listener := _listener:
        listener(progress)
