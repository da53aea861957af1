"""What commands and tools have in common."""

from typing import ClassVar

from bwt_tui.base.errors import BwtError
from bwt_tui.session.model import Session
from bwt_tui.session.workspace import Workspace
from bwt_tui.ui.shared.actions import Action
from bwt_tui.ui.shared.shell import Shell


class Handler:
    """Its actions are global, and it is made anew for each; a `Panel` lasts as long as the text."""

    scope: ClassVar[str]
    heading: ClassVar[str]

    def __init__(self, shell: Shell) -> None:
        self.shell = shell

    @property
    def workspace(self) -> Workspace:
        return self.shell.workspace

    @property
    def session(self) -> Session:
        return self.workspace.session

    def key(self, action: Action) -> str:
        """An action's key, for a sentence."""
        return self.shell.keymap.key_for(action)


class CursorHandler(Handler):
    """A handler that works on whichever matrix is on the screen."""

    @property
    def workspace(self) -> Workspace:
        return self.shell.shown


def parse_count(typed: str, least: int = 0) -> int:
    """A whole number, with or without the commas that the screen shows."""
    digits = typed.strip().replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdecimal() and len(digits) < 19 and int(digits) >= least):
        raise BwtError(f"type a whole number, {least} or more")
    return int(digits)
