"""Prefix search."""

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import ESCAPES_HELP, Prompt
from bwt_tui.ui.shared.handler import CursorHandler


class Find(CursorHandler):
    scope, heading = "find", "Find"

    @action("/", "Find rows by their prefix", "find")
    def start(self) -> None:
        workspace, session = self.workspace, self.session
        old_query = session.query
        old_row, old_line = workspace.pane.row, workspace.pane.line

        def go_back() -> None:
            if workspace.pane.matrix:
                workspace.go_to_row(old_row, old_line)

        def preview(typed: str) -> str:
            session.query = parse_pattern(typed)
            if not session.query:
                go_back()
                return ""
            if workspace.pane.matrix is None:
                return "still sorting"
            if rows := self._rows():
                workspace.pane.column = 0
                workspace.go_to_row(rows.start, line=min(2, workspace.window_rows // 3))
            return counted(len(rows), "match", "matches")

        def submit(typed: str) -> None:
            preview(typed)
            if session.query and workspace.pane.matrix is None:
                self.context.postpone(self.next)
            elif session.query and not self._rows():
                self.context.say(f"No row starts with {format_pattern(session.query)}")

        def cancel() -> None:
            session.query = old_query
            go_back()

        self.context.ask(Prompt("Find", submit, ESCAPES_HELP, preview=preview, cancel=cancel))

    @action("n", "Next match")
    def next(self) -> None:
        self._step(1)

    @action("N", "Previous match")
    def previous(self) -> None:
        self._step(-1)

    def tally(self) -> str:
        """Such as `match 3 of 395`."""
        rows, row = self._rows(), self.workspace.pane.row
        if row in rows:
            return f"match {row - rows.start + 1:,} of {len(rows):,}"
        return counted(len(rows), "match", "matches")

    def _rows(self) -> range:
        return self.workspace.find(self.workspace.matrix, self.session.query)

    def _step(self, step: int) -> None:
        if not self.session.query:
            raise BwtError(f"there is no search yet; {self.key(self.start)} starts one")
        if not (rows := self._rows()):
            raise BwtError(f"no row starts with {format_pattern(self.session.query)}")
        row = self.workspace.pane.row + step
        self.workspace.go_to_row(row if row in rows else rows[0 if step > 0 else -1])
