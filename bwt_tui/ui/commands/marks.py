"""Marks: text positions, so each shows on the same rotation in every pane."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial

from bwt_tui.base.errors import BwtError
from bwt_tui.session.workspace import NotSortedError
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Choice, Picker
from bwt_tui.ui.shared.shell import CursorHandler

_PREVIEW_BYTES = 44


class Marks(CursorHandler):
    scope, heading = "marks", "Marks"

    @action("space", "Mark this row in every pane", "mark")
    def toggle(self) -> None:
        workspace, matrix, row = self.workspace, self.workspace.matrix, self.workspace.pane.row
        if workspace.pane.seek:
            raise NotSortedError("the cursor is still on its way")

        def toggle(position: int) -> None:
            workspace.note_row(matrix, position, row)
            workspace.toggle_mark(position)

        # A group of its own, so that no mark takes the place of one that is still being located.
        self.shell.jobs.when_known(object(), "marking", partial(matrix.position, row), toggle)

    def _step(self, step: int) -> None:
        workspace, matrix, here = self.workspace, self.workspace.matrix, self.workspace.pane.row

        def arrived(rows: list[int]) -> None:
            if workspace.pane.matrix is matrix:
                index = bisect_right(rows, here) if step > 0 else bisect_left(rows, here) - 1
                workspace.go_to_row(rows[index % len(rows)])

        self.shell.jobs.when_known("marks", "finding the marks", self._row_finder(), arrived)

    next = binding("m", "Next mark", _step, 1)
    previous = binding("M", "Previous mark", _step, -1)

    @action("'", "Take all panes to a mark")
    def choose(self) -> None:
        workspace, matrix, find = self.workspace, self.workspace.matrix, self._row_finder()

        def go(row: int) -> None:
            workspace.go_to_row(row)
            workspace.align_panes()

        def choice(row: int) -> Choice:
            start = spell(matrix.suffix(row, _PREVIEW_BYTES)) or "(the end marker)"
            return Choice(start, partial(go, row), f"at {matrix.describe_row(row)}")

        self.shell.jobs.when_known(
            "marks",
            "finding the marks",
            lambda: list(map(choice, find())),
            lambda choices: self.shell.ask(Picker("Take all panes to a mark", choices)),
        )

    @action("", "Remove all marks")
    def clear(self) -> None:
        self.workspace.remember("removing all marks")
        self.session.marks.clear()

    def _row_finder(self) -> Callable[[], list[int]]:
        workspace, matrix, marks = self.workspace, self.workspace.matrix, set(self.session.marks)

        def find() -> list[int]:
            if not (rows := workspace.rows_of_marks(matrix, marks)):
                raise BwtError(f"no row is marked; {self.key(self.toggle)} marks one")
            return rows

        return find
