"""The cycles of a pane's last column, or of any column that the user types or alters."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.transform.inversion.cycles import Cycles, find_cycles
from bwt_tui.transform.inversion.necklaces import matrix_of_cycles
from bwt_tui.transform.matrix import Matrix
from bwt_tui.ui.dialogs import Prompt
from bwt_tui.ui.draw.cycles import cycle_headings, cycle_name, describe_cycle, tag_rows
from bwt_tui.ui.draw.glyphs import glyph_table
from bwt_tui.ui.draw.lines import Line, Span, entry, quiet, window, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.handlers.find import ESCAPES_HELP
from bwt_tui.ui.panels.base import Computed, Hint, Panel

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer

_MOST_ROWS = 20_000_000
_MOST_ROWS_TO_ALTER = 2_000_000
_INSTANT_ROWS = 5_000
_EXPORTED_SYMBOLS = 1000


class Altered(NamedTuple):
    """A column that is no pane's, with the matrix that it stands for."""

    cycles: Cycles
    stage: Workspace


class CyclesPanel(Panel):
    scope = "cycles"
    rows = 8

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self._own: Computed[Cycles] = Computed(explorer, "cycles")
        self._altered: Altered | None = None

    def update(self) -> None:
        pane = self.workspace.pane
        if self._altered is None and pane.matrix and pane.is_sorted:
            matrix = pane.matrix
            self._own.want((pane.order, pane.variant), "finding the cycles", lambda: _of(matrix))

    def closed(self) -> None:
        self.reset()

    def stage(self) -> Workspace | None:
        return self._altered and self._altered.stage

    def exchange(self) -> None:
        cycles, pane = self._cycles() or self._own.require(), self.explorer.shown.pane
        row, line = pane.row, pane.line
        if len(cycles.last) > _MOST_ROWS_TO_ALTER:
            raise BwtError(f"a column can be altered up to {_MOST_ROWS_TO_ALTER:,} rows")
        if row + 1 == len(cycles.last):
            raise BwtError("the last row has no neighbour below it")
        if cycles.last[row] == cycles.last[row + 1]:
            raise BwtError("this row and the next end in the same symbol, so nothing would change")
        upper, lower = (cycle_name(int(label)) for label in cycles.labels[row : row + 2])
        news = (
            f"Cycle {upper} split in two."
            if upper == lower
            else f"Cycles {upper} and {lower} joined."
        )

        def show(altered: Altered) -> None:
            self._altered = altered
            altered.stage.window_rows = self.workspace.window_rows
            altered.stage.go_to_row(row, line)
            self.explorer.say(news)

        if len(cycles.last) <= _INSTANT_ROWS:
            show(_alter(cycles.exchange(row)))
        else:
            self.explorer.jobs.start(
                "alter", "exchanging", lambda: _alter(cycles.exchange(row)), show
            )

    def type_column(self) -> None:
        def submit(typed: str) -> None:
            if not (column := parse_pattern(typed)):
                raise BwtError("type a last column, such as abbababa")
            symbols = np.frombuffer(column, np.uint8).astype(np.int16)
            self.reset()
            self._altered = _alter(find_cycles(symbols, bytes(sorted(set(column)))))

        self.explorer.dialog = Prompt("Last column", submit, ESCAPES_HELP)

    def reset(self) -> None:
        self._altered = None
        self.explorer.jobs.drop("alter")

    def choose(self, index: int) -> None:
        if cycles := self._cycles():
            self.explorer.shown.go_to_row(int(cycles.least_rows[index]))

    def details(self) -> list[Line]:
        cycles = self._cycles()
        return [[Span(counted(len(cycles), "cycle"))], [quiet("→ is LF")]] if cycles else []

    def body(self, width: int, height: int) -> list[Line]:
        shown = self.explorer.shown
        if (cycles := self._cycles()) is None:
            return self._own.waiting(width) if shown.pane.is_sorted else wrap("Sorting…", width)
        table, selected = glyph_table(shown.text), int(cycles.labels[shown.pane.row])
        entries = [
            entry(describe_cycle(cycles, cycle, table, width - 1), cycle, selected, width)
            for cycle in window(selected, len(cycles), height - 1)
        ]
        return [[Span(" "), cycle_headings(width - 1)], *entries]

    def hints(self) -> list[Hint]:
        reset = self.hint("reset") if self._altered else []
        return [*self.hint("exchange"), *self.hint("type_column"), *reset]

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        cycles = self._cycles()
        if cycles is None or pane is not self.explorer.shown.pane:
            return None
        return tag_rows(cycles, cycles.labels, len(cycles))

    def tables(self) -> dict[str, Callable[[], Table]]:
        def rows() -> Table:
            cycles = self._cycles() or self._own.require()
            yield "cycle", "length", "least_row", "start"
            for cycle in range(len(cycles)):
                symbols = cycles.spell(cycle, _EXPORTED_SYMBOLS)
                start = format_pattern(symbols[symbols >= 0].astype(np.uint8).tobytes())
                yield cycle_name(cycle), cycles.lengths[cycle], cycles.least_rows[cycle], start

        return {"cycles": rows}

    def _cycles(self) -> Cycles | None:
        if self._altered:
            return self._altered.cycles
        self.update()
        return self._own.value if self.workspace.pane.is_sorted else None


def _of(matrix: Matrix) -> Cycles:
    if len(matrix) > _MOST_ROWS:
        raise BwtError(f"cycles are shown for up to {_MOST_ROWS:,} rows")
    return find_cycles(matrix.last.symbols(0, len(matrix)), matrix.text.separator + matrix.order)


def _alter(cycles: Cycles) -> Altered:
    return Altered(cycles, Workspace.showing("this column", matrix_of_cycles(cycles)))


PANEL = CyclesPanel
