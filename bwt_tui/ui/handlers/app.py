"""Help, the palette, themes and quitting."""

from functools import partial

from bwt_tui.ui.actions import GLOBAL_SCOPES, NUMBERED, SCOPES
from bwt_tui.ui.dialogs import Choice, Picker
from bwt_tui.ui.handlers.base import Handler
from bwt_tui.ui.help import Help
from bwt_tui.ui.themes import THEMES


class AppHandler(Handler):
    def palette(self) -> None:
        explorer = self.explorer
        panel, keymap = explorer.tools.panel, explorer.keymap
        # Movement comes last: nobody opens a palette to go down a row.
        scopes = [*([panel.scope] if panel else []), *sorted(GLOBAL_SCOPES, key="move".__eq__)]
        choices = [
            Choice(
                action.title,
                partial(explorer.perform, id),
                f"{SCOPES[scope]}  {keymap.all_keys(id)}",
            )
            for scope in scopes
            for id, action in keymap.actions.items()
            if action.scope == scope and id not in (NUMBERED, "app.palette")
        ]
        explorer.dialog = Picker("Commands", choices)

    def help(self) -> None:
        panel = self.explorer.tools.panel
        self.explorer.dialog = Help(self.explorer.keymap, panel.scope if panel else None)

    def theme(self) -> None:
        app, names = self.explorer.app, list(THEMES)
        name = names[(list(THEMES.values()).index(app.theme) + 1) % len(names)]
        app.theme = THEMES[name]
        self.explorer.say(f"Theme: {name}")

    def close(self) -> None:
        if self.explorer.tools.panel:
            self.explorer.tools.close_panel()
        else:
            self.session.query = b""

    def quit(self) -> None:
        self.explorer.file.leave("quit", self.explorer.app.exit)
