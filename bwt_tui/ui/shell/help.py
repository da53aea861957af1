"""Pages to read: the help, with every action that applies, and the notes."""

from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, box, fit, quiet, strong, wrap
from bwt_tui.ui.shared.dialogs import CANCEL_KEYS, PAGE, Dialog, key_hints
from bwt_tui.ui.shared.shell import Shell

_COLUMN = 38
_KEYS = 8


class ScrollingText(Dialog):
    _top = 0

    def press(self, key: str) -> None:
        self.is_done = key in (*CANCEL_KEYS, "?", "!", "*", "q", "enter")
        steps = {"up": -1, "k": -1, "down": 1, "j": 1, "pageup": -PAGE, "pagedown": PAGE}
        self._top = max(0, self._top + steps.get(key, PAGE if key == "space" else 0))

    def _scrolled(self, title: Line, lines: list[Line], width: int, height: int) -> list[Line]:
        height = min(height, len(lines) + 2)
        self._top = min(self._top, len(lines) + 2 - height)
        body = lines[self._top :]
        more = [("down", "more")] if len(body) > height - 2 else []
        footer = key_hints(*more, ("escape", "close"))
        return box(title, body, footer, width, height, styles.ACTIVE_FRAME)


class Notes(ScrollingText):
    def __init__(self, notes: list[str]) -> None:
        self._notes = notes or ["There has been no note."]

    def overlay(self, width: int, height: int) -> list[Line]:
        width = min(width, 2 * _COLUMN)
        lines = [line for note in self._notes for line in ([], *wrap(note, width - 4))]
        title = [strong("Notes"), quiet(" ─ the newest first")]
        return self._scrolled(title, lines[1:], width, height)


class Help(ScrollingText):
    """The open panel's keys come first."""

    def __init__(self, shell: Shell, panel: str | None, palette: str, legend: str) -> None:
        """`palette` and `legend` are the keys for those."""
        scopes = filter(None, (panel, *shell.keymap.global_scopes))
        self._sections = [_section(shell, scope, palette) for scope in scopes]
        about = f" ─ the keys that apply here; {legend} explains the signs"
        self._title = [strong("Help"), quiet(about)]

    def overlay(self, width: int, height: int) -> list[Line]:
        columns: list[list[Line]] = [[] for _ in range(max(1, min((width - 4) // _COLUMN, 4)))]
        for section in self._sections:
            min(columns, key=len).extend(section)
        lines = [
            [span for column in columns for span in fit((column[y:] or [[]])[0], _COLUMN)]
            for y in range(max(map(len, columns)) - 1)
        ]
        return self._scrolled(self._title, lines, min(width, len(columns) * _COLUMN + 4), height)


def _section(shell: Shell, scope: str, palette: str) -> list[Line]:
    lines = []
    for action in shell.offered(scope):
        keys = shell.keymap.all_keys(action) or f"via {palette}"
        if len(keys) >= _KEYS:
            keys = keys.split()[0].replace("shift+", "S-")
        lines.append([Span(keys.ljust(_KEYS), styles.KEY), Span(action.title)])
    return [[Span(shell.keymap.headings[scope], styles.HEADING)], *lines, []] if lines else []
