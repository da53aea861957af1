"""The league table: every rotation against every other, as a heat map."""

from bwt_tui.base.csv_cells import Table
from bwt_tui.matrix.kinds import Feature
from bwt_tui.textbook.league.table import LeagueTable, require_league_size
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import glyph_table, spell
from bwt_tui.ui.draw.lines import Line, Span, quiet, signed, strong, window, wrap
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import Panel, computed, exported, opens
from bwt_tui.ui.shared.shell import Shell

# A sign, and whether it is borrowed. Wins are filled, so the map reads without colour too.
_CELLS = {
    (1, False): Span("+ ", "reverse red"),
    (1, True): Span("+ ", "reverse magenta"),
    (-1, False): Span("− ", "blue"),
    (-1, True): Span("− ", "magenta"),
    (0, True): Span("0 ", styles.QUIET),
}


def _short_text(shell: Shell) -> None:
    require_league_size(shell.workspace.text)


class LeaguePanel(Panel):
    scope, heading = "league", "League table"
    opener = opens("W", "League table", needs=[Feature.LEAGUE_TABLE, _short_text])
    reopens = True
    rows = 13
    _table = computed(LeagueTable)
    _row, _column = 0, 1
    _shows_simple = False
    _in_view = range(1), range(1)

    def update(self) -> None:
        text, order = self.session.text, self.workspace.pane.order
        self._table.want(order, "ranking the rotations", lambda: LeagueTable(text.whole(), order))

    def _move(self, rows: int, columns: int) -> None:
        self._go(self._row + rows, self._column + columns)

    def _turn_pages(self, pages: int) -> None:
        self._move(pages * len(self._in_view[0]), 0)

    up = binding("up", "Cell above", _move, -1, 0)
    down = binding("down", "Cell below", _move, 1, 0)
    left = binding("left", "Cell to the left", _move, 0, -1)
    right = binding("right", "Cell to the right", _move, 0, 1)
    page_up = binding("pageup", "Up a page", _turn_pages, -1)
    page_down = binding("pagedown", "Down a page", _turn_pages, 1)

    @action("w", "Show W or M", "W/M")
    def table(self) -> None:
        self._shows_simple = not self._shows_simple

    @action("enter", "Go to the tie's source", "follow a tie")
    def lender(self) -> None:
        cell = self._row, self._column
        self._go(*(self._table.require().lender(*cell) or cell))

    def filled_rows(self) -> int:
        return len(self.session.text) + 5

    def details(self) -> list[Line]:
        name = "M: first symbols only" if self._shows_simple else "W: whole rotations"
        return [[Span(name)], [quiet("+ the row sorts after the column")]]

    def body(self, width: int, height: int) -> list[Line]:
        if (table := self._table.value) is None:
            return self._table.waiting(width)
        glyphs, digits = glyph_table(self.session.text), max(len(f"{len(table):,}") + 3, 7)
        rows = window(self._row, len(table), height - 2)
        columns = window(self._column, len(table), (width - 3 * digits - 4) // 2)
        self._in_view = rows, columns
        area = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
        simple = table.simple_signs(*area).tolist()
        signs = simple if self._shows_simple else table.signs(*area).tolist()
        lender = table.lender(self._row, self._column)
        heads = "".join(f"{glyph} " for glyph in spell(table.symbols[area[1]].tolist(), glyphs))
        corner = quiet(f"from {columns.start:,} ".rjust(digits + 3))
        lines = [[corner, strong(heads), quiet(f"{'weight':>{digits}}{'rank':>{digits}}")]]
        for row, row_signs, row_simple in zip(rows, signs, simple, strict=True):
            cells = [
                _CELLS[sign, not first] for sign, first in zip(row_signs, row_simple, strict=True)
            ]
            if lender and lender[0] == row and lender[1] in columns:
                cell = cells[lender[1] - columns.start]
                cells[lender[1] - columns.start] = Span(f"{cell.text[0]}◆", f"{cell.style} bold")
            if row == self._row:
                at = self._column - columns.start
                cells[at] = Span(f"{cells[at].text[0]}●", f"reverse {styles.MATCH}")
            figures = f"{signed(int(table.weights[row])):>{digits}}{table.ranks[row]:>{digits},}"
            style = styles.MATCH if row == self._row else styles.PLAIN
            number = Span(f"{row:>{digits},} ", style or styles.QUIET)
            symbol = strong(f"{glyphs[table.symbols[row]]} ")
            lines.append([number, symbol, *cells, Span(figures, style)])
        return [*lines, *wrap(self._explain(table, glyphs), width)]

    @exported("cells in view")
    def _cells_in_view_table(self) -> Table:
        table, (rows, columns) = self._table.require(), self._in_view
        area = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
        signs = table.simple_signs(*area) if self._shows_simple else table.signs(*area)
        yield "position", "weight", "rank", *columns
        for row, row_signs in zip(rows, signs.tolist(), strict=True):
            yield row, table.weights[row], table.ranks[row], *row_signs

    def _explain(self, table: LeagueTable, glyphs: tuple[str, ...]) -> str:
        def decided(row: int, column: int) -> str:
            relation = ">" if table.ranks[row] > table.ranks[column] else "<"
            return f"{glyphs[table.symbols[row]]} {relation} {glyphs[table.symbols[column]]}"

        cell = f"[{self._row:,}][{self._column:,}]"
        if self._row == self._column:
            return f"W{cell} = 0: a rotation against itself."
        if lender := table.lender(self._row, self._column):
            source = f"[{lender[0]:,}][{lender[1]:,}]"
            return f"M{cell} is a tie, so W borrows from ◆ {source}, where {decided(*lender)}."
        return f"W{cell} = M{cell}: the first symbols decide, {decided(self._row, self._column)}."

    def _go(self, row: int, column: int) -> None:
        last = len(self.session.text)
        self._row, self._column = max(0, min(row, last)), max(0, min(column, last))
        self.workspace.go_to_position(self._row, everywhere=True)
