"""The text around the cursor's row, spelled by LF steps. It needs no text position."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import ref

from bwt_tui.ui.commands.move import Move
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, paint, quiet, wrap
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import Panel, computed, opens


class Excerpt(NamedTuple):
    before: bytes
    after: bytes


class AroundPanel(Panel):
    scope, heading = "around", "Around this row"
    opener = opens("", "The text around this row")
    reopens = True
    rows = 8
    _excerpt = computed(Excerpt)

    @action("left", "Back a symbol", "back")
    def left(self) -> None:
        Move(self.shell).lf()

    @action("right", "On a symbol", "on")
    def right(self) -> None:
        Move(self.shell).inverse_lf()

    def details(self) -> list[Line]:
        return [[quiet("up to the markers on either side")]]

    def body(self, width: int, height: int) -> list[Line]:
        pane = self.workspace.pane
        if (matrix := pane.matrix) is None:
            return wrap("Waiting for the pane…", width, styles.QUIET)
        row, lead = pane.row, width * ((height - 1) // 2) + width // 2
        self._excerpt.ask(
            (ref(matrix), row, width, height),
            "reading the text",
            lambda: Excerpt(matrix.preceding(row, lead), matrix.suffix(row, width * height - lead)),
        )
        if (excerpt := self._excerpt.value) is None:
            return self._excerpt.waiting(width)
        return list(self._lines(excerpt, lead, width, height))

    def _lines(self, excerpt: Excerpt, lead: int, width: int, height: int) -> Iterator[Line]:
        """The cursor stays in the middle, and the text moves under it."""
        before, after = excerpt
        opening, closing = "$" * (len(before) < lead), "$" * (len(after) < width * height - lead)
        text = (opening + spell(before)).rjust(lead) + spell(after) + closing
        matched = len(self.session.query) * after.startswith(self.session.query)
        patches = [
            (lead - len(before) - len(opening), lead - len(before), styles.MARKER),
            (lead + len(after), lead + len(after) + len(closing), styles.MARKER),
            (lead, lead + matched, styles.MATCH),
            (lead, lead + 1, styles.SELECTED),
        ]
        for start in range(0, width * height, width):
            own = [(first - start, stop - start, style) for first, stop, style in patches]
            yield paint(text[start : start + width], styles.PLAIN, own)
