"""Saves the work and ends the process when the terminal goes, or a signal says to."""

import os
import select
import signal
import termios
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.base.overwriting import overwriting
from bwt_tui.base.threads import in_background
from bwt_tui.session.document import Document
from bwt_tui.session.recovery import save_recovery
from bwt_tui.text.escapes import printable

_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT)
# How long the app gets to put the terminal back in order.
_GRACE_SECONDS = 0.5
# If it has not: the main screen, the cursor and wrapping, and no reports of keys or the mouse.
_RESET = "\x1b[<u\x1b[?1049l\x1b[?7;25h\x1b[?1000;1003;1004;1006;1015;2004l"


class Guard:
    """Works from a thread of its own: the app's may be stuck writing to a dead terminal."""

    def __init__(
        self, document: Callable[[], Document | None], ask_to_exit: Callable[[], object]
    ) -> None:
        self._document, self._ask_to_exit = document, ask_to_exit
        self._lock = threading.Lock()
        self._outcome: str | None = None
        self.status: int | None = None
        """The exit status, once a signal has come or the terminal has gone."""

    def start(self, terminal: int) -> None:
        alarm, ring = os.pipe()
        for number in _SIGNALS:
            signal.signal(number, lambda number, _: os.write(ring, bytes([number])))
        in_background(partial(self._watch, terminal, alarm, termios.tcgetattr(terminal)))

    def rescue(self) -> str:
        """Save a recovery session, once, and say how that went."""
        with self._lock:
            if self._outcome is None:
                self._outcome = self._save()
            return self._outcome

    def _save(self) -> str:
        if (document := self._document()) is None:
            return ""
        try:
            path = save_recovery(document.snapshot())
            document.discard_recovery()
        except USER_ERRORS as error:
            return describe_error(error)
        return f"your work is in {path}, and the next start will offer it"

    def _watch(self, terminal: int, alarm: int, modes: list[Any]) -> None:
        poller = select.poll()
        poller.register(terminal, 0)  # a hang-up is reported unasked
        poller.register(alarm, select.POLLIN)
        ready = dict(poller.poll())
        number = os.read(alarm, 1)[0] if alarm in ready else signal.SIGHUP
        self.status = 1 if overwriting() else 128 + number
        try:
            outcome = "; ".join(filter(None, [overwriting(), self.rescue()]))
            with suppress(RuntimeError):  # the event loop has closed already
                self._ask_to_exit()
            time.sleep(_GRACE_SECONDS)
            if terminal not in ready:
                in_background(lambda: _leave(terminal, modes, outcome))
                time.sleep(0.05)
        finally:
            os._exit(self.status)


def _leave(terminal: int, modes: list[Any], outcome: str) -> None:
    """The app may be stuck in a kernel, or just slow."""
    reset = _RESET * (termios.tcgetattr(terminal) != modes)
    termios.tcsetattr(terminal, termios.TCSANOW, modes)
    os.write(terminal, (reset + f"{printable(outcome)}\r\n" * bool(outcome)).encode())
