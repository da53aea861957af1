"""The cycles of a pane's last column, or of any column that the user types or alters."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.inversion.cycles import Cycles, find_cycles, matrix_of_cycles
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.ui.draw.cycles import cycle_label, cycle_name, tag_rows
from bwt_tui.ui.draw.glyphs import glyph_table, spell
from bwt_tui.ui.draw.lines import Hint, Line, Span, crop, entry, fit, quiet, window, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import ESCAPES_HELP, Prompt
from bwt_tui.ui.shared.panel import Panel, computed, exported, opens

_MOST_ROWS = 20_000_000
_MOST_ROWS_TO_ALTER = 2_000_000
_INSTANT_ROWS = 5_000
_EXPORTED_SYMBOLS = 1000


class Altered(NamedTuple):
    """A column that is no pane's, with the matrix that it stands for."""

    cycles: Cycles
    stage: Workspace


class CyclesPanel(Panel):
    scope, heading = "cycles", "Cycles"
    opener = opens("Y", "Cycles of the last column", needs=[Feature.CYCLES])
    reopens = True
    rows = 8
    _own = computed(Cycles)
    _altered: Altered | None = None

    def update(self) -> None:
        pane = self.workspace.pane
        if not pane.is_sorted:
            self._own.forget()
        elif self._altered is None:
            matrix = self.workspace.matrix
            self._own.want((pane.order, pane.variant), "finding the cycles", lambda: _of(matrix))

    def closed(self) -> None:
        self.reset()

    def stage(self) -> Workspace | None:
        return self._altered and self._altered.stage

    @action("X", "Exchange L with the next row's", "exchange with next row")
    def exchange(self) -> None:
        cycles, pane = self._cycles() or self._own.require(), self.shell.shown.pane
        row, line = pane.row, pane.line
        if len(cycles.last) > _MOST_ROWS_TO_ALTER:
            raise BwtError(f"a column can be altered up to {_MOST_ROWS_TO_ALTER:,} rows")
        if row + 1 == len(cycles.last):
            raise BwtError("the last row has no neighbour below it")
        if cycles.last[row] == cycles.last[row + 1]:
            raise BwtError("this row and the next end in the same symbol, so nothing would change")
        upper, lower = (cycle_name(int(label)) for label in cycles.labels[row : row + 2])
        is_split = upper == lower
        news = f"Cycle {upper} split in two." if is_split else f"Cycles {upper} and {lower} joined."

        def show(altered: Altered) -> None:
            self._altered = altered
            altered.stage.window_rows = self.workspace.window_rows
            altered.stage.go_to_row(row, line)
            self.shell.say(news)

        jobs = self.shell.jobs
        run = jobs.when_known if len(cycles.last) <= _INSTANT_ROWS else jobs.start
        run("alter", "exchanging", lambda: _alter(cycles.exchange(row)), show)

    @action("c", "Type a last column", "type a column")
    def type_column(self) -> None:
        def submit(typed: str) -> None:
            if not (column := parse_pattern(typed)):
                raise BwtError("type a last column, such as abbababa")
            symbols = np.frombuffer(column, np.uint8).astype(np.int16)
            self.reset()
            self._altered = _alter(find_cycles(symbols, Ordering(bytes(sorted(set(column))))))

        self.shell.ask(Prompt("Last column", submit, ESCAPES_HELP))

    @action("r", "Back to the pane's own L", "reset")
    def reset(self) -> None:
        self._altered = None
        self.shell.jobs.drop("alter")

    def choose(self, index: int) -> None:
        if cycles := self._cycles():
            self.shell.shown.go_to_row(int(cycles.least_rows[index]))

    def filled_rows(self) -> int:
        cycles = self._altered.cycles if self._altered else self._own.value
        return 3 + (len(cycles) if cycles else 1)

    def details(self) -> list[Line]:
        cycles = self._cycles()
        return [[Span(counted(len(cycles), "cycle"))], [quiet("→ is LF")]] if cycles else []

    def body(self, width: int, height: int) -> list[Line]:
        shown = self.shell.shown
        if (cycles := self._cycles()) is None:
            return self._own.waiting(width) if shown.pane.is_sorted else wrap("Sorting…", width)
        table, selected = glyph_table(shown.text), int(cycles.labels[shown.pane.row])
        entries = [
            entry(_describe(cycles, cycle, table, width - 1), cycle, selected, width)
            for cycle in window(selected, len(cycles), height - 1)
        ]
        return [[Span(" "), _headings(width - 1)], *entries]

    def hints(self) -> list[Hint]:
        reset = self.hint(self.reset) if self._altered else []
        return self.hints_for(self.exchange, self.type_column) + reset

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        cycles = self._cycles()
        if cycles is None or pane is not self.shell.shown.pane:
            return None
        return tag_rows(cycles, cycles.labels, len(cycles))

    @exported("cycles")
    def _cycles_table(self) -> Table:
        cycles = self._cycles() or self._own.require()
        yield "cycle", "length", "least_row", "start"
        for cycle in range(len(cycles)):
            symbols = cycles.spell(cycle, _EXPORTED_SYMBOLS)
            start = format_pattern(symbols[symbols >= 0].astype(np.uint8).tobytes())
            yield cycle_name(cycle), cycles.lengths[cycle], cycles.least_rows[cycle], start

    def _cycles(self) -> Cycles | None:
        if self._altered:
            return self._altered.cycles
        self.update()
        return self._own.value


def _of(matrix: Matrix) -> Cycles:
    if len(matrix) > _MOST_ROWS:
        raise BwtError(f"cycles are shown for up to {_MOST_ROWS:,} rows")
    return find_cycles(matrix.last.symbols(0, len(matrix)), matrix.column_order)


def _alter(cycles: Cycles) -> Altered:
    return Altered(cycles, Workspace.showing("this column", matrix_of_cycles(cycles)))


def _headings(width: int) -> Span:
    return quiet(f"{'rows':>12}  {'spells':{_string_cells(width)}}by LF")


def _describe(cycles: Cycles, cycle: int, table: tuple[str, ...], width: int) -> Line:
    """Its name, its length, the string that it spells, and its rows."""
    room = _string_cells(width)
    rows = " ".join(map(str, cycles.rows(cycle, room)))
    return [
        cycle_label(cycle, 4),
        quiet(f"{cycles.lengths[cycle]:>8,}  "),
        *fit(crop([Span(spell(cycles.spell(cycle, room).tolist(), table))], room - 1), room),
        Span(f"({rows})"),
    ]


def _string_cells(width: int) -> int:
    return max(8, (width - 14) // 2)
