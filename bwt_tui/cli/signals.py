"""Ctrl-C, and the signals that a lost connection or a batch system sends."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def on_ending_signals(handler: Callable[..., object]) -> Iterator[None]:
    """A hang-up or SIGTERM that is being ignored, as under nohup, stays ignored."""
    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """The first acts as Ctrl-C does. Later ones would only break into the cleaning up."""
    first = iter([True])

    def interrupt(*_: object) -> None:
        if next(first, False):
            raise KeyboardInterrupt

    with on_ending_signals(interrupt):
        yield
