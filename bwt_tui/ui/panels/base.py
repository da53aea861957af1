"""What a tool panel can do, and two common shapes of one."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.transform.matrix import Matrix
from bwt_tui.ui.actions import PANEL_SCOPES
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Click, Line, entry, strong, window, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.handlers.base import Handler

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer

Value = TypeVar("Value")
Hint = tuple[str, str, Click]


class Panel(Handler):
    """A tool. It answers with rows, positions or orderings, and the panes show them."""

    scope: ClassVar[str]
    rows = 10
    """Its height under the panes on a 24-line screen."""

    def opened(self) -> None:
        """Called as it comes into view. Raising `BwtError` keeps it closed."""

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

    def title(self) -> list[Line]:
        return [[strong(PANEL_SCOPES[self.scope])], *self.details()]

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def hints(self) -> list[Hint]:
        actions = self.explorer.keymap.actions.values()
        hinted = (action for action in actions if action.scope == self.scope and action.hint)
        return [hint for action in hinted for hint in self.hint(action.method)]

    def hint(self, method: str, label: str = "") -> list[Hint]:
        return self.explorer.keymap.hint(f"{self.scope}.{method}", label)

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        """The rows that the tool points at in a pane."""
        return None

    def stage(self) -> Workspace | None:
        """A matrix of another text, to be shown and moved through in place of the panes."""
        return None

    def tables(self) -> dict[str, Callable[[], Table]]:
        """The data behind it, by name, for export as CSV."""
        return {}


class Computed(Generic[Value]):
    """A value worked out in the background, and again whenever its inputs change."""

    def __init__(self, explorer: "Explorer", group: str) -> None:
        self._explorer, self._group = explorer, group
        self._inputs: Hashable = None
        self._label = self._failure = ""
        self.value: Value | None = None

    def want(
        self,
        inputs: Hashable,
        label: str,
        work: Callable[[], Value],
        then: Callable[[], object] | None = None,
    ) -> None:
        def done(value: Value) -> None:
            self.value = value
            if then:
                then()

        def failed(reason: str) -> None:
            self._failure = reason

        if inputs != self._inputs:
            self._inputs, self._label, self._failure, self.value = inputs, label, "", None
            self._explorer.jobs.start(self._group, label, work, done, failed)

    def forget(self) -> None:
        """The inputs have changed, and the new ones are not ready."""
        self._explorer.jobs.drop(self._group)
        self._inputs, self._label, self._failure, self.value = None, "", "", None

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


class ListPanel(Panel):
    """A panel with a list. Selecting an entry shows it in the panes."""

    selected = 0
    _page = 1

    def count(self) -> int:
        raise NotImplementedError

    def reveal(self) -> None:
        """Take the panes to the selected entry."""
        raise NotImplementedError

    def choose(self, index: int) -> None:
        if self.count():
            self.selected = max(0, min(index, self.count() - 1))
            self.reveal()

    def show(self) -> None:
        self.choose(self.selected)

    def up(self) -> None:
        self.choose(self.selected - 1)

    def down(self) -> None:
        self.choose(self.selected + 1)

    def page_up(self) -> None:
        self.choose(self.selected - self._page)

    def page_down(self) -> None:
        self.choose(self.selected + self._page)

    def entries(self, describe: Callable[[int], Line], width: int, height: int) -> list[Line]:
        self._page = max(1, height)
        shown = window(self.selected, self.count(), height)
        return [entry(describe(index), index, self.selected, width) for index in shown]

    def hints(self) -> list[Hint]:
        return [*self.hint("down", "select"), *super().hints()]
