"""What a tool panel can do, and two common shapes of one."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong
from bwt_tui.matrix.model import Matrix
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Hint, Line, entry, window, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import Action, Need, Opener, binding
from bwt_tui.ui.shared.jobs import Jobs
from bwt_tui.ui.shared.shell import Handler

Value = TypeVar("Value")

ENDLESS = 1 << 20
"""As many lines as any screen has."""


class Export(NamedTuple):
    name: str
    rows: Callable[[Any], Table]


def exported(name: str) -> Callable[[Callable[[Any], Table]], Export]:
    """Offer the table that a tool's method yields for export as CSV."""
    return partial(Export, name)


def opens(keys: str, title: str, hint: str = "", *, needs: Sequence[Need] = ()) -> Opener:
    """A tool's `opener`. While the active pane lacks its needs, an open tool only says so."""

    def show(tool: "Panel") -> None:
        tool.shell.show_tool(tool.scope)
        if tool.is_open:
            tool.ask()

    return Opener(tuple(keys.split()), title, hint, show, "tools", needs=needs)


class Panel(Handler):
    """A tool. It answers with rows, positions or orderings, and the panes show them."""

    opener: ClassVar[Opener]
    reopens = False
    """A saved session shows it again: it needs no answer and moves no cursor."""
    on_an_index = ""
    """The tool that opens in its place where the text is not at hand."""
    spans_texts = False
    """It is about all the texts, and so keeps its state when another is shown."""
    rows = 10
    """Its height under the panes on a 24-line screen."""
    covers_panes = False
    """It points at no rows, so on a short screen it takes the panes' place too."""
    is_page = False
    """It is about no text: it has the screen and the keys to itself, and outlasts the text."""

    @property
    def is_open(self) -> bool:
        return self.session.tool == self.scope

    def filled_rows(self) -> int:
        """The most lines that it can fill now, with its frame. It is given no more."""
        return self.rows

    def pane_columns(self) -> int:
        """If the panes are so narrow that it can stand beside them: the width that each needs.

        It then speaks for the rows, in place of the map and the status line.
        """
        return 0

    def opened(self) -> None:
        """Called as it comes into view. Raising `BwtError` keeps it closed."""

    def ask(self) -> None:
        """Called at every press of its key. A tool that prompts only at times would let what is
        typed ahead run as keys."""

    def closed(self) -> None:
        """Called as it goes out of view."""

    def update(self) -> None:
        """Called before each drawing, to notice a change of pane and start work."""

    def tick(self) -> None:
        """Called four times a second while anything is busy."""

    def choose(self, index: int) -> None:
        """Called when an entry is clicked."""

    @property
    def is_busy(self) -> bool:
        return False

    def details(self) -> list[Line]:
        """What follows the name in the title, most important first."""
        return []

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def status(self, width: int) -> Line:
        """A page's status line."""
        return []

    def hints(self) -> list[Hint]:
        return self.hints_for(*(a for a in self.shell.keymap.in_scope(self.scope) if a.hint))

    def hints_for(self, *actions: Action) -> list[Hint]:
        return [hint for each in actions for hint in self.hint(each)]

    def hint(self, action: Action, label: str = "") -> list[Hint]:
        return [] if self.shell.refusal(action) else self.shell.keymap.hint(action, label)

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        """The rows that the tool points at in a pane."""
        return None

    def caption(self, width: int) -> list[Line]:
        """What goes with the panes in a figure."""
        return []

    def stage(self) -> Workspace | None:
        """A matrix of another text, to be shown and moved through in place of the panes."""
        return None


class Computed(Generic[Value]):
    """A value worked out in the background, and again whenever its inputs change."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._inputs: Hashable = None
        self._label = self._failure = ""
        self.value: Value | None = None

    def want(
        self,
        inputs: Hashable,
        label: str,
        work: Callable[[], Value],
        then: Callable[[], object] | None = None,
        *,
        is_fleeting: bool = False,
    ) -> None:
        def done(value: Value) -> None:
            self.value = value
            if then:
                then()

        def failed(reason: str) -> None:
            self._failure = reason

        was_dropped = self.value is None and not (self._failure or self in self._jobs.active)
        if inputs != self._inputs or was_dropped:
            self._inputs, self._label, self._failure, self.value = inputs, label, "", None
            self._jobs.start(self, label, work, done, failed, is_fleeting=is_fleeting)

    def ask(self, inputs: Hashable, label: str, work: Callable[[], Value]) -> None:
        """`want`, for work that is quick unless it raises `TakesLong`."""
        if inputs != self._inputs:
            self.forget()
            with suppress(TakesLong):
                self._inputs, self.value = inputs, work()
        self.want(inputs, label, work, is_fleeting=True)

    def keep_only(self, inputs: Hashable) -> None:
        """Work nothing out, and forget a value that is for other inputs."""
        if self._inputs not in (None, inputs):
            self.forget()

    def forget(self) -> None:
        """The inputs have changed, and the new ones are not ready."""
        self._jobs.drop(self)
        self._inputs, self._label, self._failure, self.value = None, "", "", None

    @property
    def has_failed(self) -> bool:
        return bool(self._failure)

    def require(self) -> Value:
        if self.value is None:
            raise BwtError(self._failure or f"still {self._label or 'waiting for the pane'}")
        return self.value

    def waiting(self, width: int) -> list[Line]:
        """What to show until there is a value."""
        if self._failure:
            return wrap(f"! {self._failure}", width, styles.BAD)
        label = self._label or "waiting for the pane"
        return wrap(f"{label[0].upper()}{label[1:]}…", width, styles.QUIET)


def computed(kind: type[Value]) -> cached_property[Computed[Value]]:
    """An attribute of a tool that holds a `Computed` of its own."""
    return cached_property(lambda tool: Computed(tool.shell.jobs))


class ListPanel(Panel):
    """A panel with a list. Selecting an entry shows it in the panes."""

    selected = 0
    _page = 1
    _listed = 0

    def filled_rows(self) -> int:
        """A list that is being made anew keeps its room."""
        self._listed = self.count() or self._listed
        return max(self._listed + 3, 4)

    def count(self) -> int:
        raise NotImplementedError

    def reveal(self) -> None:
        """Take the panes to the selected entry."""
        raise NotImplementedError

    def choose(self, index: int) -> None:
        if self.count():
            self.selected = max(0, min(index, self.count() - 1))
            self.reveal()

    def step(self, entries: int) -> None:
        self.choose(self.selected + entries)

    def turn_pages(self, pages: int) -> None:
        self.step(pages * self._page)

    def entries(self, describe: Callable[[int], Line], width: int, height: int) -> list[Line]:
        self._page = max(1, height)
        shown = window(self.selected, self.count(), height)
        return [entry(describe(index), index, self.selected, width) for index in shown]


def line_actions(noun: str) -> tuple[Action, Action]:
    """A list panel's `up` and `down`."""
    up = binding("up", f"Previous {noun}", ListPanel.step, -1)
    return up, binding("down", f"Next {noun}", ListPanel.step, 1, hint="select")


def page_actions() -> tuple[Action, Action]:
    """A list panel's `page_up` and `page_down`."""
    up = binding("pageup", "Previous page", ListPanel.turn_pages, -1)
    return up, binding("pagedown", "Next page", ListPanel.turn_pages, 1)
