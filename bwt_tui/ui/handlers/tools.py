"""Opening and closing the tool panels."""

from functools import partial, partialmethod
from importlib import import_module
from typing import TYPE_CHECKING

from bwt_tui.ui.actions import PANEL_SCOPES
from bwt_tui.ui.dialogs import Choice, Picker
from bwt_tui.ui.handlers.base import Handler
from bwt_tui.ui.panels.base import Panel

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer

_EXTRA_SIZES = range(-10, 31)


class ToolHandler(Handler):
    """One panel shows at a time. A closed one keeps its state."""

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self.panel: Panel | None = None
        self.extra_size = 0
        self._panels: dict[str, Panel] = {}

    def panel_for(self, scope: str) -> Panel:
        """A panel's module is imported on first use, so the first screen waits for none."""
        if scope not in self._panels:
            module = import_module(f"bwt_tui.ui.panels.{scope}")
            self._panels[scope] = module.PANEL(self.explorer)
        return self._panels[scope]

    def show(self, scope: str) -> None:
        panel = self.panel_for(scope)
        if panel is not self.panel:
            self.close_panel()
            panel.opened()
            self.panel, self.session.tool = panel, scope

    def reopen(self, scope: str) -> None:
        """Show a saved session's tool again, if it needs no answer and moves no cursor."""
        if scope in ("optimiser", "landscape", "compare", "cycles", "league"):
            self.show(scope)

    def close_panel(self) -> None:
        if panel := self.panel:
            self.panel, self.session.tool = None, ""
            panel.closed()

    optimiser = partialmethod(show, "optimiser")
    editor = partialmethod(show, "editor")
    advice = partialmethod(show, "advice")
    landscape = partialmethod(show, "landscape")
    compare = partialmethod(show, "compare")
    stepper = partialmethod(show, "stepper")
    repeats = partialmethod(show, "repeats")
    matches = partialmethod(show, "matches")
    cycles = partialmethod(show, "cycles")
    league = partialmethod(show, "league")
    debruijn = partialmethod(show, "debruijn")

    def choose(self) -> None:
        actions = self.explorer.keymap.actions
        choices = [
            Choice(
                actions[f"tools.{scope}"].title,
                partial(self.show, scope),
                self.key(f"tools.{scope}"),
            )
            for scope in PANEL_SCOPES
        ]
        self.explorer.dialog = Picker("Tools", choices)

    def larger(self) -> None:
        self.extra_size = min(self.extra_size + 1, _EXTRA_SIZES[-1])

    def smaller(self) -> None:
        self.extra_size = max(self.extra_size - 1, _EXTRA_SIZES[0])
