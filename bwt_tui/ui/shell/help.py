"""Pages to read: the help, with every action that applies; the legend; and the notes."""

from contextlib import suppress

from bwt_tui.base.progress import TakesLong
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, beside, box, fit, quiet, strong, wrap
from bwt_tui.ui.shared.dialogs import CANCEL_KEYS, PAGE, Dialog, key_hints
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.shell.bars import decision

_COLUMN = 38
_KEYS = 8

_WIDTH, _SIGN_CELLS = 80, 12
_PANE = (
    ("F  L", "the first and the last column of the sorted rotations"),
    ("B  %  ★", "bytes, at two a run; that size against the text's; the smallest"),
    ("┓┃┛  ◂", "a run in L; a row that breaks a run"),
    ("▸  ◆  ›", "the cursor; a mark; a match, or a row that a tool points at"),
    (" ".join(spell(b" \n\r\t\0")), "space, newline, carriage return, tab, zero byte"),
    (" ".join(spell(b"\x01\x1a\x80\xe9")), "other bytes; the status line gives L's in hex"),
    ("╰ a b c ╯", "the ordering, least first; with contexts, those along this row"),
)
_SAP_INTERVALS = ("╓║╙", "rows whose order depends only on the order of the records")
_STRIPS = (
    ("█", "on the frame: the part of the column that is in view"),
    ("▏▌█", "beside it, a map of all of L: longer where there are more runs"),
    ("◆  •  ◈", "that part holds a mark; a match; both"),
    ("« <  > »", "which of two panes has fewer runs there; doubled if far fewer"),
)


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


class Legend(ScrollingText):
    def __init__(self, matrix: Matrix | None, row: int) -> None:
        has_intervals = matrix is not None and len(matrix.sap_intervals) > 0
        self._sections = {
            "The status line": _status(matrix, row) if matrix else [],
            "A pane": [*_PANE, *[_SAP_INTERVALS] * has_intervals],
            "The strips at its right edge": [*_STRIPS],
        }

    def overlay(self, width: int, height: int) -> list[Line]:
        width, lines = min(width, _WIDTH), []
        for heading, entries in self._sections.items():
            lines += [[Span(heading, styles.HEADING)]] if entries else []
            for sign, meaning in entries:
                cells = max(_SIGN_CELLS, len(sign) + 2)
                lines += beside([[Span(sign, styles.KEY)]], cells, wrap(meaning, width - 4 - cells))
        return self._scrolled([strong("Legend")], lines, width, height)


def _status(matrix: Matrix, row: int) -> list[tuple[str, str]]:
    entries = [("at", "where in the text the cursor's row starts, from 0")]
    for upper, arrow, side in ((row - 1, "↑", "above"), (row, "↓", "below")):
        decided = None
        with suppress(TakesLong):
            decided = decision(matrix, upper)
        if not decided:
            continue
        meaning = f"{counted(decided.shared, 'symbol')} shared with the row {side}"
        if decided.lesser:
            meaning += f"; then {decided.lesser} sorts before {decided.greater}"
        else:
            meaning += ", and so on for ever" if decided.is_equal else ", or more"
        entries.append((f"{arrow}{decided}", meaning))
    return entries
