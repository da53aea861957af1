"""Lets other work go ahead of the compiler. Importing this imports numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

# The package first: if another thread is importing it, a part of it would come half made.
import numba  # noqa: F401
from numba.core import event


@contextmanager
def between_passes(pause: Callable[[], None]) -> Iterator[None]:
    """Meanwhile, whichever thread compiles calls `pause` before each of the compiler's passes."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: event.Event) -> None:
            pause()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:run_pass", Listener()):
        yield
