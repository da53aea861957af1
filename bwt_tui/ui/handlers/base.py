"""What handlers and panels have in common."""

from typing import TYPE_CHECKING

from bwt_tui.base.errors import BwtError
from bwt_tui.session.model import Session
from bwt_tui.session.workspace import Workspace

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer


class Handler:
    def __init__(self, explorer: "Explorer") -> None:
        self.explorer = explorer

    @property
    def workspace(self) -> Workspace:
        return self.explorer.workspace

    @property
    def session(self) -> Session:
        return self.workspace.session

    def key(self, action: str) -> str:
        """An action's key, for a sentence."""
        return self.explorer.keymap.key_for(action)


class CursorHandler(Handler):
    """A handler that works on whichever matrix is on the screen."""

    @property
    def workspace(self) -> Workspace:
        return self.explorer.shown


def parse_count(typed: str, least: int = 0) -> int:
    """A whole number, with or without the commas that the screen shows."""
    digits = typed.strip().replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdecimal() and len(digits) < 19 and int(digits) >= least):
        raise BwtError(f"type a whole number, {least} or more")
    return int(digits)
