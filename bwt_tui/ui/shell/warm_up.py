"""Compiles or loads the kernels before they are wanted, by doing each job on a small text."""

import time
from collections.abc import Callable

from bwt_tui.base.resources import available_memory

# Compiling holds the GIL, so each job waits until the keyboard has rested for this long.
_REST_SECONDS = 0.3
_LEAST_MEMORY = 1 << 29


class WarmUp:
    def __init__(self, is_awaited: Callable[[], bool]) -> None:
        """`is_awaited` tells whether the user waits for work, which may need the compiler."""
        self._is_awaited = is_awaited
        self.note_input()

    def note_input(self) -> None:
        self._resting_from = time.monotonic() + _REST_SECONDS

    def run(self) -> None:
        """For a background thread, from the first screen on."""
        self._give_way()
        if available_memory() < _LEAST_MEMORY:
            return
        from bwt_tui._api.rehearsals import REHEARSALS

        for rehearse in (each.job for each in REHEARSALS if each.is_for_explorer):
            self._give_way()
            rehearse()
            while self._is_awaited():  # the user's own work gets the compiler to itself
                time.sleep(_REST_SECONDS)

    def _give_way(self) -> None:
        while time.monotonic() < self._resting_from and not self._is_awaited():
            time.sleep(_REST_SECONDS / 10)
