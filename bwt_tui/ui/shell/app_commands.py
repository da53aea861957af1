"""Help, the palette, themes, suspending, quitting, and the list of tools."""

import os
import signal
from functools import partial

from textual.app import SuspendNotSupported

from bwt_tui.base.errors import BwtError
from bwt_tui.ui.commands.move import Move
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Choice, Picker
from bwt_tui.ui.shared.shell import Handler
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.files import Files
from bwt_tui.ui.shell.help import Help, Legend, Notes
from bwt_tui.ui.shell.themes import THEMES

_EXTRA_SIZES = range(-10, 31)


class AppCommands(Handler):
    scope, heading = "app", "App"
    shell: Explorer

    @action(": ctrl+p", "Command palette", "commands")
    def palette(self) -> None:
        keymap = self.shell.keymap
        # Movement comes last: nobody opens a palette to go down a row.
        scopes = [self.shell.scope, *sorted(keymap.global_scopes, key=Move.scope.__eq__)]
        choices = [
            Choice(
                each.title,
                partial(self.shell.perform, each),
                f"{each.job or keymap.headings[scope]}  {keymap.all_keys(each)}",
            )
            for scope in filter(None, scopes)
            for each in self.shell.offered(scope)
            if not each.is_numbered and each.id != self.palette.id
        ]
        self.shell.ask(Picker("Commands", choices))

    @action("T", "Next colour theme")
    def theme(self) -> None:
        app, names = self.shell.app, list(THEMES)
        name = names[(list(THEMES.values()).index(app.theme) + 1) % len(names)]
        app.theme = THEMES[name]
        self.shell.say(f"Theme: {name}")

    @action("!", "Show the notes again")
    def notes(self) -> None:
        self.shell.ask(Notes(self.shell.notes))

    @action("escape", "Close the panel or search")
    def close(self) -> None:
        self.shell.go_back()

    @action("?", "Help", "help")
    def help(self) -> None:
        self.shell.ask(Help(self.shell, self.shell.scope, self.key(self.palette)))

    @action("*", "Legend: what the signs mean", "legend")
    def legend(self) -> None:
        pane = self.shell.shown.pane
        self.shell.ask(Legend(pane.matrix, pane.row))

    @action("ctrl+z", "Suspend; fg comes back")
    def suspend(self) -> None:
        """Stop the whole job, as the terminal would, and return once the shell has continued it.

        Textual's own action stops this process alone, which leaves `make run` waiting; and it stops
        it even where no shell could continue it. The system ignores SIGTSTP there.
        """
        try:
            with self.shell.app.suspend():
                textuals_own = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
                os.killpg(0, signal.SIGTSTP)
                signal.signal(signal.SIGTSTP, textuals_own)
        except SuspendNotSupported:
            raise BwtError("this terminal cannot be suspended") from None

    @action("q ctrl+c ctrl+q", "Quit", "quit")
    def quit(self) -> None:
        Files(self.shell).leave("quit", self.shell.app.exit)


class ToolCommands(Handler):
    scope, heading = "tools", "Tools"
    shell: Explorer

    @action("t", "List the tools", "tools")
    def choose(self) -> None:
        keys = self.shell.keymap.all_keys
        choices = [
            Choice(each.title, partial(self.shell.perform, each), keys(each), each.job)
            for each in self.shell.offered(self.scope)
            if each.job
        ]
        self.shell.ask(Picker("Tools", choices))

    def _resize(self, step: int) -> None:
        if self.shell.extra_panel_size + step in _EXTRA_SIZES:
            self.shell.extra_panel_size += step

    larger = binding(")", "Enlarge the tool panel", _resize, 1)
    smaller = binding("(", "Shrink the tool panel", _resize, -1)
