"""The contexts of a pane's ordering: along the cursor's row, and by the runs that they save."""

from functools import cached_property
from typing import TYPE_CHECKING

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.row_contexts import Mismatch, followers, mismatches_along
from bwt_tui.session.model import Pane
from bwt_tui.text.escapes import format_pattern
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Hint, Line, Span, beside, paint, quiet, safe, strong
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import Computed, ListPanel, exported, line_actions, opens, page_actions

if TYPE_CHECKING:
    from bwt_tui.optimize.contexts.savings import Savings

# From this many lines on, the two lists stand one above the other.
_TALL = 20


class ContextsPanel(ListPanel):
    scope, heading = "contexts", "Contexts"
    opener = opens("H", "Contexts, by runs saved", needs=[Feature.CONTEXT_LIST])
    reopens = True

    up, down = line_actions("context")
    page_up, page_down = page_actions()
    show = binding("enter", "Go there in every pane", ListPanel.step, 0, hint="go there")

    @cached_property
    def _savings(self) -> "Computed[Savings]":
        return Computed(self.shell.jobs)

    def update(self) -> None:
        order, scorer = self.workspace.pane.order, self.workspace.scorer

        def rank() -> "Savings":
            from bwt_tui.optimize.contexts.savings import rank_contexts  # imports numba

            return rank_contexts(scorer(with_contexts=True).context_tree, order)

        self._savings.want(order, "ranking the contexts", rank)
        self.selected = min(self.selected, max(0, self.count() - 1))

    def count(self) -> int:
        return len(self._savings.value.runs) if self._savings.value else 0

    def reveal(self) -> None:
        self.workspace.show_pattern(self._chosen())

    @action("e", "Edit this context's order", "edit")
    def edit(self) -> None:
        self.reveal()
        self.workspace.context_to_edit = self._chosen()
        self.shell.show_tool("editor")

    def filled_rows(self) -> int:
        return max(super().filled_rows(), self.rows)

    def details(self) -> list[Line]:
        pane = self.workspace.pane
        return [[safe(pane.name)], [Span(counted(len(pane.order.contexts), "context"))]]

    def body(self, width: int, height: int) -> list[Line]:
        pane = self.workspace.pane
        if height >= _TALL:
            along = self._along_row(pane, upper := height // 3)
            along += [[]] * (upper - len(along) + 1)
            return along + self._ranked(width, height - upper - 1)
        half = width // 2
        return beside(self._ranked(half - 2, height), half, self._along_row(pane, height))

    def hints(self) -> list[Hint]:
        return super().hints() if self.count() else []

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not self.count():
            return None
        return Highlight(self.workspace.find(matrix, self._chosen()), len(self._chosen()))

    @exported("contexts")
    def _contexts_table(self) -> Table:
        savings, table = self._savings.require(), self.workspace.pane.order.contexts
        yield "context", "hex", "runs_saved", "order"
        for index, runs in enumerate(savings.runs.tolist()):
            context = savings.context(index)
            order = format_pattern(table[context])
            yield format_pattern(context), f"0x{context.hex()}", runs, order

    def _chosen(self) -> bytes:
        return self._savings.require().context(self.selected)

    def _ranked(self, width: int, height: int) -> list[Line]:
        if (savings := self._savings.value) is None:
            return self._savings.waiting(width)
        table = self.workspace.pane.order.contexts

        def describe(index: int) -> Line:
            context, runs = savings.context(index), int(savings.runs[index])
            saved = Span(f"{runs:>9,}  ", styles.gain_or_loss(-runs))
            return [saved, strong(spell(context).rjust(8)), Span(f"  {spell(table[context])}")]

        heading = [quiet(f"{'runs saved':>10}  {'after':>8}  order")]
        return [heading, *self.entries(describe, width, height - 1)]

    def _along_row(self, pane: Pane, height: int) -> list[Line]:
        """The last mismatches, which place the row among its nearest neighbours."""
        if not (pane.matrix and pane.is_sorted):
            return []
        mismatches = mismatches_along(pane.matrix, pane.row, height - 1)
        heading = [quiet(f"this row {'after':>8}  order")]
        return [heading, *(_describe_mismatch(pane.matrix, mismatch) for mismatch in mismatches)]


def _describe_mismatch(matrix: Matrix, mismatch: Mismatch) -> Line:
    order = matrix.order.contexts.get(mismatch.context) or followers(matrix, mismatch.context)
    place = order.find(mismatch.symbol) if mismatch.symbol >= 0 else -1
    is_own = mismatch.context in matrix.order.contexts
    symbols = paint(spell(order), styles.PLAIN, [(place, place + 1, styles.SELECTED)])
    column = quiet(f"+{mismatch.column:,}".rjust(8))
    context = strong(f" {spell(mismatch.context):>8}  ")
    return [column, context, *symbols, quiet("" if is_own else "  base")]
