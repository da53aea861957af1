"""Collections: the record orders side by side, and the SAP intervals in which they differ."""

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.text.collection import has_several_records
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.shell import Handler, Shell


def _several_records(shell: Shell) -> None:
    if not has_several_records(shell.workspace.session.text):
        raise BwtError("this text is one record or line, so its records have only one order")


class Records(Handler):
    scope, heading = "records", "Record orders"

    @action("P", "Input, colex and optimal order", needs=[_several_records, Feature.VARIANTS])
    def orders(self) -> None:
        self.workspace.show_record_orders()
        key = self.key(self.next)
        self.shell.say(f"║ joins rows that the record order can move; {key} finds the next.")

    def _jump(self, step: int) -> None:
        """An interval has the same rows in every record order, so those panes go along."""
        matrix, workspace = self.workspace.matrix, self.workspace
        if (index := matrix.sap_intervals.beyond(workspace.pane.row, step)) is None:
            self.shell.say(f"No SAP interval {'below' if step > 0 else 'above'} this row.")
            return
        rows = matrix.sap_intervals[index]
        workspace.go_to_row(rows.start, line=min(1, rows.start))
        if not self.session.follow:
            workspace.align_rows()
        ends = len(set(matrix.last.symbols(rows.start, rows.stop).tolist()))
        self.shell.say(
            f"SAP interval {index + 1:,} of {len(matrix.sap_intervals):,}: "
            f"{counted(len(rows), 'record')} end alike, after {ends} different symbols."
        )

    next = binding("J", "Next SAP interval", _jump, 1, needs=[Feature.RECORD_ORDER])
    previous = binding("K", "Previous SAP interval", _jump, -1, needs=[Feature.RECORD_ORDER])
