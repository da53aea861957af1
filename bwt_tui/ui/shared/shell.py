"""All that a command or tool can reach, and what they have in common."""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import Feature
from bwt_tui.session.document import Document
from bwt_tui.session.model import Pane, Session
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.model import Text
from bwt_tui.ui.shared.actions import Action, Keymap
from bwt_tui.ui.shared.dialogs import Dialog, History, Prompt
from bwt_tui.ui.shared.finding import Finding
from bwt_tui.ui.shared.jobs import Jobs

# A flag, and what stands for it, with the keys of these actions.
_FLAGS = {
    "--iupac": ("the IUPAC option ({} then i)", "find.options"),
    "--circular": ("the circular option ({} then c)", "find.options"),
    "--both-strands": ("the option of both strands ({} then b)", "find.options"),
    "--u-as-t": ("'Let U match T' in the palette ({})", "app.palette"),
    r"--variant (\w+)": (r"the \1 variant ({})", "panes.variant"),
    r"--context (\d+)": (r"k = \1 ({} in the optimiser)", "optimiser.configure"),
    r"give --order (\S+)": (r"type \1 after {}", "panes.add"),
    "go one a line, in a file for --patterns": ("are found one at a time",),
}


class Shell(ABC):
    document: Document
    workspace: Workspace
    finding: Finding
    dialog: Dialog | None = None
    message: tuple[str, bool] | None = None
    """What the status line shows until the next key, and whether it is an error."""
    pane_width = 80
    """The active pane's width in cells, less its SA and LCP; the screen keeps this up to date."""
    hides_panes = False
    """The open tool has the panes' room too, until a key is pressed that is not its own."""

    def __init__(self, jobs: Jobs, keymap: Keymap) -> None:
        self.jobs, self.keymap = jobs, keymap
        self._histories: dict[str, History] = defaultdict(History)
        self._awaited: list[Callable[[], object]] = []
        self._postponed: list[tuple[Pane, Callable[[], object]]] = []

    def say(self, text: str) -> None:
        self.message = text, False

    def complain(self, text: str) -> None:
        self.message = self.with_keys(text), True

    def ask(self, dialog: Dialog) -> None:
        """Prompts with one label share their history, unless they bring their own."""
        if isinstance(dialog, Prompt):
            dialog.reword = self.with_keys
            if not dialog.history.entries:
                dialog.history = self._histories[dialog.label]
                dialog.history.rewind()
        self.dialog = dialog

    def with_keys(self, message: str) -> str:
        """The core's advice names flags. Those that have keys here give way to them.

        What comes before the advice may quote the user, and a command must stay as it is.
        """
        cause, advice = re.split(r"(?=[;,:] )|$", message, maxsplit=1)
        for flag, (wording, *ids) in _FLAGS.items() if "bwt-tui " not in advice else ():
            keys = (self.keymap.key_for(self.keymap.actions[id]) for id in ids)
            advice = re.sub(
                flag, wording.format(*(key.replace("\\", r"\\") for key in keys)), advice
            )
        return cause + advice

    def postpone(self, work: Callable[[], object]) -> None:
        """Do this once the active pane is sorted, so that keys typed ahead count."""
        self._postponed.append((self.workspace.pane, work))
        self.say("The pane is still being sorted; that will follow.")

    def after_writing(self, work: Callable[[], object]) -> None:
        """Do this once no file is being written and no dialog is open."""
        self._awaited.append(work)

    def refusal(self, action: Action) -> str:
        """Why an action does not apply now; empty if it does. A tool's needs are its actions'."""
        tool = self.keymap.tools.get(action.scope)
        try:
            for need in (*(tool.opener.needs if tool else ()), *action.needs):
                self.require(need) if isinstance(need, Feature) else need(self)
        except BwtError as error:
            return str(error)
        return ""

    def offered(self, scope: str) -> list[Action]:
        return [action for action in self.keymap.in_scope(scope) if not self.refusal(action)]

    @abstractmethod
    def require(self, feature: Feature) -> None:
        """Refuse what the active pane lacks, and name the key that leads on."""

    @property
    @abstractmethod
    def shown(self) -> Workspace:
        """What the panes' part of the screen shows: the panes, or a tool's own matrix."""

    @abstractmethod
    def show_tool(self, scope: str | None) -> None:
        """Put a tool's panel, or none, in place of the open one. A closed tool keeps its state."""

    @abstractmethod
    def go_deeper(self, scope: str | None) -> None:
        """`show_tool`, from a page to which closing will come back."""

    @abstractmethod
    def open_path(self, path: Path, *, watching: bool = False) -> None:
        """Any file, as the user would open it. `watching` gives its search the screen."""

    @abstractmethod
    def read_document(self, name: str, read: Callable[[], Document]) -> None:
        """`switch_to` a document that is read in the background."""

    @abstractmethod
    def open(self, document: Document, *, watching: bool = False) -> None:
        """Leave the present text for another, saved or not."""

    @abstractmethod
    def switch_to(self, document: Document) -> None:
        """`open`, after asking about unsaved work."""

    def open_text(self, text: Text) -> None:
        self.switch_to(Document.of_text(text))

    @abstractmethod
    def text_changed(self) -> None:
        """Call it once the session may show another of its texts."""

    @abstractmethod
    def tick(self) -> None:
        """Take a look at whatever runs by itself."""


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
