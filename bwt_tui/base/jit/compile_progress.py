"""Whether a kernel is being compiled. Loading one from disk does not count."""

from collections.abc import Callable

# numba compiles one kernel at a time, but in the midst of it those that it calls.
_unfinished = 0
_listener: Callable[[], object] | None = None


def compiling_now() -> str:
    """The word for a status line; empty unless some thread is compiling."""
    return "compiling" if _unfinished else ""


def set_compile_listener(listener: Callable[[], object] | None) -> None:
    """From now on it alone hears when compiling starts, on the thread that compiles."""
    global _listener
    _listener = listener


def report_start() -> None:
    global _unfinished
    _unfinished += 1
    if listener := _listener:
        listener()


def report_end() -> None:
    global _unfinished
    _unfinished -= 1
