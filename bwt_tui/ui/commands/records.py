"""Collections: the record orders side by side, and the blocks in which they differ."""

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.text.collection import has_several_records
from bwt_tui.transform.multi.matrix import MultiMatrix
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.handler import Handler


class Records(Handler):
    scope, heading = "records", "Records"

    @action("P", "Input, colex and optimal order")
    def orders(self) -> None:
        if not has_several_records(self.session.text):
            raise BwtError("this text is one record or line, so its records have only one order")
        self.workspace.show_record_orders()
        key = self.key(self.next)
        self.context.say(f"║ joins rows that the record order can move; {key} finds the next.")

    @action("J", "Next block that can change")
    def next(self) -> None:
        self._jump(1)

    @action("K", "Previous such block")
    def previous(self) -> None:
        self._jump(-1)

    def _jump(self, step: int) -> None:
        """A block has the same rows in every record order, so those panes go along."""
        matrix, workspace = self.workspace.matrix, self.workspace
        if not isinstance(matrix, MultiMatrix):
            raise BwtError(f"blocks belong to the multi variant; {self.key(self.orders)} shows it")
        if (index := matrix.blocks.beyond(workspace.pane.row, step)) is None:
            self.context.say(f"No such block {'below' if step > 0 else 'above'} this row.")
            return
        block = matrix.blocks[index]
        workspace.go_to_row(block.start, line=min(1, block.start))
        if not self.session.follow:
            workspace.align_rows()
        ends = len({*matrix.last.data[block.start : block.stop].tobytes()})
        self.context.say(
            f"Block {index + 1:,} of {len(matrix.blocks):,}: {counted(len(block), 'record')} "
            f"end alike, after {ends} different symbols."
        )
