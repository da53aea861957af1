"""Getting a real terminal ready for Textual. Import this before Textual itself."""

import codecs
import gc
import os
import sys
from functools import partial

from bwt_tui.base.errors import BwtError

# Textual reads this on import. Its first paint waits for a frame, and frames cost nothing idle.
os.environ.setdefault("TEXTUAL_FPS", "500")

_KEYBOARD, _OUTPUT, DISPLAY = 0, 1, 2
# While a worker runs Python code, the app's thread waits this long for each turn.
_SWITCH_SECONDS = 0.0005
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def require_terminal() -> None:
    if not os.isatty(_OUTPUT) or os.environ.get("TERM") == "dumb":
        raise BwtError(
            "the explorer needs a terminal (over SSH, use ssh -t); "
            "without one, use a command such as stats or optimize: see bwt-tui --help"
        )
    gc.disable()  # until `take_terminal`: importing makes many objects and little garbage


def take_terminal() -> None:
    """Textual reads standard input and draws on standard error: make both the terminal."""
    from textual.drivers import linux_driver

    if not os.isatty(_KEYBOARD):
        try:
            keyboard = os.open("/dev/tty", os.O_RDWR)
        except OSError:  # there is no controlling terminal, but the output is one
            keyboard = os.open(os.ttyname(_OUTPUT), os.O_RDWR | os.O_NOCTTY)
        os.dup2(keyboard, _KEYBOARD)
    if not os.isatty(DISPLAY):
        os.dup2(_OUTPUT, DISPLAY)
    # Textual's own decoder is strict, and one stray byte would end its input thread.
    linux_driver.getincrementaldecoder = lambda name: partial(  # type: ignore[attr-defined]
        codecs.getincrementaldecoder(name), errors="ignore"
    )
    sys.setswitchinterval(_SWITCH_SECONDS)
    # A frame makes thousands of short-lived objects; by default that sets off full collections.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
