"""The app's state, and the one place where keys become actions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.session.document import Document
from bwt_tui.session.model import Pane, Session
from bwt_tui.session.workspace import NotSortedError, Workspace
from bwt_tui.ui.actions import GLOBAL_SCOPES, NUMBERED
from bwt_tui.ui.dialogs import Dialog
from bwt_tui.ui.handlers.app import AppHandler
from bwt_tui.ui.handlers.files import FileHandler
from bwt_tui.ui.handlers.find import FindHandler
from bwt_tui.ui.handlers.marks import MarkHandler
from bwt_tui.ui.handlers.move import MoveHandler
from bwt_tui.ui.handlers.panes import PaneHandler
from bwt_tui.ui.handlers.tools import ToolHandler
from bwt_tui.ui.jobs import Jobs
from bwt_tui.ui.keymap import Keymap
from bwt_tui.ui.sorter import Sorter

if TYPE_CHECKING:
    from bwt_tui.ui.app import ExplorerApp


class Message(NamedTuple):
    """Shown in the status line until the next key."""

    text: str
    is_error: bool = False


class Explorer:
    def __init__(self, app: "ExplorerApp", document: Document, keymap: Keymap) -> None:
        self.app, self.keymap = app, keymap
        self.jobs = Jobs(app, app.redraw, self.complain)
        self.dialog: Dialog | None = None
        self.message: Message | None = None
        self._awaited: list[tuple[Callable[[], bool], Callable[[], object]]] = []
        self._postponed: list[tuple[Pane, str]] = []
        self.move, self.find, self.marks = MoveHandler(self), FindHandler(self), MarkHandler(self)
        self.panes, self.file = PaneHandler(self), FileHandler(self)
        self._load(document)

    @property
    def session(self) -> Session:
        return self.document.session

    @property
    def shown(self) -> Workspace:
        """What the panes' part of the screen shows: the panes, or a tool's own matrix."""
        panel = self.tools.panel
        return (panel and panel.stage()) or self.workspace

    def say(self, text: str) -> None:
        self.message = Message(text)

    def complain(self, text: str) -> None:
        self.message = Message(text, is_error=True)

    def open(self, document: Document) -> None:
        """Leave the present text for another."""
        self.close()
        self._load(document)

    def close(self) -> None:
        """End everything that works on the present text."""
        self.tools.close_panel()
        if self.document.search:
            self.document.search.abandon()
        self.jobs.active.clear()
        self._awaited.clear()

    def press(self, key: str) -> None:
        if self.dialog:
            self.in_dialog(lambda dialog: dialog.press(key))
        else:
            self.act_on(key)

    def act_on(self, key: str) -> None:
        panel = self.tools.panel
        if action := self.keymap.lookup(key, panel.scope if panel else None):
            self.perform(action.id, action.keys.index(key))

    def perform(self, id: str, key_index: int = 0) -> None:
        action = self.keymap.actions[id]
        if action.scope == "panes" and self.shown is not self.workspace:
            close = self.keymap.key_for("app.close")
            self.complain(f"this is the tool's own matrix; {close} goes back to the panes")
            return
        arguments = [key_index] if id == NUMBERED else []

        def act() -> None:
            try:
                getattr(self.handler(action.scope), action.method)(*arguments)
            except NotSortedError:
                self.postpone(id)

        self.attempt(act)

    def postpone(self, id: str) -> None:
        """Keys typed ahead of a sort are not lost."""
        self._postponed.append((self.workspace.pane, id))
        self.say("The pane is still being sorted; that will follow.")

    def when(self, is_due: Callable[[], bool], work: Callable[[], object]) -> None:
        """Do this once it is due and no dialog is open: it may open one of its own."""
        self._awaited.append((is_due, work))

    def catch_up(self) -> None:
        """Do what has waited. Keys for a pane that the user has left are dropped."""
        while not self.dialog and (due := [each for each in self._awaited if each[0]()]):
            self._awaited.remove(due[0])
            self.attempt(due[0][1], keep_message=True)
        pane = self.workspace.pane
        waiting = [id for waiter, id in self._postponed if waiter is pane]
        self._postponed = [] if pane.matrix else [(pane, id) for id in waiting]
        for id in waiting if pane.matrix else ():
            self.perform(id)

    def handler(self, scope: str) -> object:
        """The object whose methods carry out a scope's actions."""
        if scope not in GLOBAL_SCOPES:
            return self.tools.panel_for(scope)
        return AppHandler(self) if scope == "app" else getattr(self, scope)

    def in_dialog(self, work: Callable[[Dialog], None]) -> None:
        """An answer may itself open the next dialog."""
        if dialog := self.dialog:
            self.attempt(lambda: work(dialog))
            if dialog.is_done and self.dialog is dialog:
                self.dialog = None

    def attempt(self, work: Callable[[], object], *, keep_message: bool = False) -> None:
        """Do what the user asked for; a refusal goes to the status line."""
        if not keep_message:
            self.message = None
        try:
            work()
        except USER_ERRORS as error:
            self.complain(describe_error(error))

    def tick(self) -> None:
        """Take a look at whatever runs by itself."""
        if failure := self.document.poll():
            self.complain(failure)
        if self.tools.panel:
            self.tools.panel.tick()

    @property
    def is_busy(self) -> bool:
        panel = self.tools.panel
        return bool(self.jobs.active or self.document.search or (panel and panel.is_busy))

    def _load(self, document: Document) -> None:
        self.document = document
        self.workspace = Workspace(document.session)
        self.sorter = Sorter(self.workspace, self.jobs)
        self.tools = ToolHandler(self)
        if tool := "optimiser" if document.search else document.session.tool:
            self.attempt(lambda: self.tools.reopen(tool))
