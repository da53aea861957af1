"""Pages to read: the help, with every action that applies; the legend; and the notes."""

from collections import defaultdict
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
# By job: the ids of the actions whose keys share a line, and what they do.
_FIRST_PAGE = {
    "New to the transform?": {
        "tools.lesson": "A lesson, step by step",
        "app.legend": "What the signs mean",
        "file.type_text": "Type a text of your own",
    },
    "Look around": {
        "move.up move.down": "Move through the rows",
        "find.start": "Find a pattern",
        "find.next find.previous": "Next and previous match",
        "marks.toggle": "Mark a row in every pane",
        "tools.text": "Read the text at this row",
    },
    "Get fewer runs": {
        "panes.add": "Add a pane, in a new order",
        "panes.split panes.next": "Side by side; the next pane",
        "tools.editor": "Edit the ordering",
        "tools.optimiser": "Search for the best ordering",
        "tools.compare": "Compare two panes",
        "panes.close panes.undo": "Close a pane; undo",
    },
    "Come and go": {
        "file.open": "Open a file or an index",
        "file.save": "Save the session",
        "file.export": "Export a figure or an index",
        "app.close": "Close what is open",
        "app.quit": "Quit",
    },
    "All the rest": {
        "tools.choose": "The tools, by job",
        "app.palette": "Any action, by its name",
    },
}

_WIDTH, _SIGN_CELLS = 80, 12
_PANE = (
    ("F  L", "the first and the last column of the sorted rotations"),
    ("SA  LCP", "the row's text position; what it shares with the row above"),
    ("B", "bytes, at two a run; a run of over 255 rows is split"),
    ("%  ★", "that size against the text's; the smallest of the panes"),
    ("┓┃┛  ◂", "a run in L; a row that breaks a run"),
    ("×12  A×9", "a fold of 12 rows that look the same; 9 of them have A in L"),
    ("▸  ◆  ›", "the cursor; a mark; a match, or a row that a tool points at"),
    (" ".join(spell(b" \n\r\t\0")), "space, newline, carriage return, tab, zero byte"),
    (" ".join(spell(b"\x01\x1a\x80\xe9")), "other bytes; the status line gives L's in hex"),
    ("╰ a b c ╯", "the ordering, least first; with contexts, those along this row"),
)
_SAP_INTERVALS = ("╓║╙", "rows whose order depends only on the order of the records")
_STRIPS = (
    ("█", "on the frame: the part of the column that is in view"),
    ("▏▌█", "beside it, a map of all of L, from its fewest runs to its most"),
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
    """A first page with the open panel's keys and those to start with, and then all, by job."""

    def __init__(self, shell: Shell, panel: str | None, palette: str) -> None:
        """`palette` is its key."""
        keymap, jobs = shell.keymap, defaultdict(list)
        for scope in filter(None, (panel, *keymap.global_scopes)):
            for action in shell.offered(scope):
                keys = keymap.all_keys(action) or f"via {palette}"
                if len(keys) >= _KEYS:
                    keys = keys.split()[0].replace("shift+", "S-")
                jobs[action.job or keymap.headings[scope]].append((keys, action.title))
        self._rest = [_section(*job) for job in jobs.items()]
        self._first = [self._rest.pop(0)] if panel and shell.offered(panel) else []
        for job, entries in _FIRST_PAGE.items():
            offered = []
            for ids, meaning in entries.items():
                actions = [keymap.actions[id] for id in ids.split()]
                if all(action.keys and not shell.refusal(action) for action in actions):
                    offered.append((" ".join(map(keymap.key_for, actions)), meaning))
            self._first += [_section(job, offered)] if offered else []

    def overlay(self, width: int, height: int) -> list[Line]:
        count = max(1, min((width - 4) // _COLUMN, 4))
        first = _in_columns(self._first, count)
        gap = max(1, min(height - 3 - len(first), 6))
        divider = [strong("── Every key that applies here ".ljust(count * _COLUMN, "─"))]
        lines = [*first, *[[]] * gap, divider, *_in_columns(self._rest, count)]
        return self._scrolled([strong("Help")], lines, min(width, count * _COLUMN + 4), height)


def _section(heading: str, entries: list[tuple[str, str]]) -> list[Line]:
    lines = [[Span(keys.ljust(_KEYS), styles.KEY), Span(meaning)] for keys, meaning in entries]
    return [[Span(heading, styles.HEADING)], *lines, []]


def _in_columns(sections: list[list[Line]], count: int) -> list[Line]:
    columns: list[list[Line]] = [[] for _ in range(count)]
    for section in sections:
        min(columns, key=len).extend(section)
    return [
        [span for column in columns for span in fit((column[y:] or [[]])[0], _COLUMN)]
        for y in range(max(map(len, columns)) - 1)
    ]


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
