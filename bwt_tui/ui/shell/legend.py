"""The legend: the status line in words, and what the signs in and around a pane mean."""

from contextlib import suppress

from bwt_tui.base.progress import TakesLong
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, beside, strong, wrap
from bwt_tui.ui.shell.bars import decision
from bwt_tui.ui.shell.help import ScrollingText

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
