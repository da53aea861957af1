"""Notes: what the user should know about an answer that is given all the same.

The command line prints them and the app shows them. Otherwise they go to the logger `bwt_tui`,
and so to standard error. As warnings, they would end a program that runs with `-W error`.
"""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

Listener = Callable[[str], object]

_listeners: list[Listener] = [logging.getLogger("bwt_tui").warning]

_FEW_INPUTS = 5
# What varies between notes of one kind: numbers, plurals, quoted symbols and asides.
_PARTICULARS = re.compile(r" \(.*\)|'.{1,4}'|[0-9][0-9,]*|s\b")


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


@contextmanager
def summed_notes(inputs: int, current_name: Callable[[], str]) -> Iterator[None]:
    """While many inputs are read, only the first note of each kind is given, and then a count."""
    listener, counts, latest = _listeners[-1], Counter[str](), {}

    def take(message: str) -> None:
        kind = _PARTICULARS.sub("", _without_word(message, current_name()))
        counts[kind], latest[kind] = counts[kind] + 1, message
        if counts[kind] == 1:
            listener(message)

    with notes_to(take if inputs > _FEW_INPUTS else listener):
        yield
    for kind, count in counts.items():
        if count > 1:
            listener(f"{latest[kind]} (the last of {count:,} such notes)")


def _without_word(message: str, word: str) -> str:
    """A regular expression would be compiled for each of thousands of files."""
    at = -1
    while (at := f" {message}".find(f" {word}", at + 1)) >= 0:
        if message[at + len(word) :][:1] in " ,:;":
            return message[:at] + message[at + len(word) :]
    return message
