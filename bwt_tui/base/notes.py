"""Notes: what the user should know about an answer that is given all the same.

The command line prints them and the app shows them. Otherwise they go to the logger `bwt_tui`,
and so to standard error. As warnings, they would end a program that runs with `-W error`.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

Listener = Callable[[str], object]

_listeners: list[Listener] = [logging.getLogger("bwt_tui").warning]


def give_note(message: str) -> None:
    """One line, from any thread."""
    _listeners[-1](message)


@contextmanager
def notes_to(listener: Listener) -> Iterator[None]:
    """Meanwhile, the notes of every thread go to `listener` alone."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def without_notes(containing: str) -> AbstractContextManager[None]:
    """For a caller who knows better: meanwhile, notes with these words are dropped."""
    listener = _listeners[-1]
    return notes_to(lambda message: containing in message or listener(message))
