"""A view of the text that follows the panes' cursor, and moves it."""

from collections.abc import Hashable
from functools import cached_property, partial
from weakref import ref

import numpy as np
from rich.cells import cell_len

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.text.model import SEPARATOR
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, ending
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import Panel, computed, opens
from bwt_tui.ui.tools.text import drawing
from bwt_tui.ui.tools.text.layouts import (
    Bases,
    Hex,
    Layout,
    LineNumbers,
    Prose,
    RunStarts,
    TextLine,
    has_short_lines,
    usual_layout,
)

_NAME_CELLS = 12
_FEWEST_IN_A_LINE = 16


class TextPanel(Panel):
    scope, heading = "text", "Text"
    opener = opens("I", "Read the input text")
    on_an_index = "around"
    reopens = True
    _numbers = computed(LineNumbers)
    _run_starts = computed(RunStarts)
    _located = computed(Int64s)
    _is_switched = False
    _size = 76, 8
    _top = 0
    _position = 0
    """The cursor. Unlike a pane's, it can rest on a position that starts no row."""
    _followed: int | None = None
    """The active pane's position when the two cursors last agreed."""
    _column: int | None = None
    """The column that moves up and down keep to."""
    _steps_ahead: tuple[int, ...] = ()
    """Keys for the next or previous match that came before the matches were located."""
    _laid_out: tuple[Hashable, Layout] | None = None
    _shown = range(1)

    def _move_lines(self, lines: int) -> None:
        line, column = self._line(), self._column
        if column is None:
            column = line.columns[line.index_of(self._position)]
        self.choose(self._layout().step(line, lines).position_under(column))
        self._column = column

    up = binding("up", "Up a line", _move_lines, -1)
    down = binding("down", "Down a line", _move_lines, 1, hint="move")

    @action("left", "Back a character")
    def left(self) -> None:
        self.choose(self._line().cell_of(self._position).position - 1)

    @action("right", "On a character")
    def right(self) -> None:
        cell = self._line().cell_of(self._position)
        self.choose(cell.position + cell.size)

    def _turn_pages(self, pages: int) -> None:
        self._follow()
        top, lines = self._page()[0], pages * self._size[1]
        self._move_lines(lines)
        self._top = self._layout().step(top, lines).positions.start

    page_up = binding("pageup", "Up a page", _turn_pages, -1)
    page_down = binding("pagedown", "Down a page", _turn_pages, 1)

    @action("home", "Start of the text")
    def first(self) -> None:
        self.choose(0)

    @action("end", "End of the text")
    def last(self) -> None:
        self.choose(len(self.session.text))

    def _go_to_match(self, step: int) -> None:
        if not self.session.query:
            raise BwtError("there is no search yet")
        matches = self.shell.finding.require(self.workspace, partial(self._go_to_match, step))
        if matches and not matches.count:
            raise BwtError("nothing matches")
        if (found := self._locate_matches()) is not None:
            self._go_round(found, step)
        elif matches:
            self._steps_ahead += (step,)

    def _go_to_mark(self, step: int) -> None:
        if not self.session.marks:
            raise BwtError("no row is marked")
        self._go_round(np.array(sorted(self.session.marks), np.int32), step)

    next_match = binding("n", "Next match in the text", _go_to_match, 1, hint="match")
    previous_match = binding("N", "Previous match in the text", _go_to_match, -1)
    next_mark = binding("m", "Next mark in the text", _go_to_mark, 1, hint="mark")
    previous_mark = binding("M", "Previous mark in the text", _go_to_mark, -1)

    @action("H", "Hex or text", "hex")
    def hex(self) -> None:
        self._is_switched, self._column = not self._is_switched, None

    def choose(self, index: int) -> None:
        layout = self._layout()
        position = max(0, min(index, layout.end - 1))
        self._go_to(layout.line_at(position).cell_of(position).position)

    def update(self) -> None:
        text, matrix = self.session.text, self.workspace.pane.matrix
        if self._has_line_numbers:
            self._numbers.want(text, "counting lines", lambda: LineNumbers(text))
        if matrix is None:
            self._run_starts.forget()
        else:
            self._run_starts.want(ref(matrix), "finding run starts", lambda: RunStarts(matrix))
        self._locate_matches()
        self._follow()

    def filled_rows(self) -> int:
        text = self.session.text
        return int(text.counts[SEPARATOR]) + len(text) // _FEWEST_IN_A_LINE + 4

    def details(self) -> list[Line]:
        place, records = f"at {self._position:,}", self.session.text.records
        if records and len(records) > 1:
            place = f"record {records.locate(self._position)[0] + 1:,} of {len(records):,}"
        elif self._has_line_numbers and (numbers := self._numbers.value):
            place = f"line {numbers.at(self._position):,}"
        return [[Span(place)], *self._search_details(), self._run_details()]

    def body(self, width: int, height: int) -> list[Line]:
        self._size = width, height
        page, room = self._page(), self._layout().width
        shown = self._shown = range(page[0].positions.start, page[-1].positions.stop)
        flags, drawn = self._flags(shown).tobytes(), []
        for line in page:
            own = flags[line.positions.start - shown.start :][: len(line.positions)]
            drawn.append(drawing.draw_line(line, self._label(line, line is page[0]), own, room))
        return drawn

    # Moving

    def _pane_position(self) -> int:
        pane = self.workspace.pane
        return pane.matrix.position(pane.row) if pane.matrix else pane.position or 0

    def _follow(self) -> None:
        if (position := self._pane_position()) != self._followed:
            self._position = self._followed = position
            self._column = None
        self._position = min(self._position, self._layout().end - 1)

    def _line(self) -> TextLine:
        """The cursor's. Keys that were typed ahead of a drawing may have moved the pane."""
        self._follow()
        return self._layout().line_at(self._position)

    def _go_to(self, position: int) -> None:
        self.workspace.go_to_position(position, everywhere=True)
        self._position, self._followed, self._column = position, self._pane_position(), None

    def _go_round(self, positions: Int64s, step: int) -> None:
        """To the next of these positions, or the one before, going round at the ends."""
        self._follow()
        index = positions.searchsorted(np.int32(self._position), "right" if step > 0 else "left")
        self._go_to(int(positions[(index - (step < 0)) % len(positions)]))

    def _locate_matches(self) -> Int64s | None:
        def catch_up() -> None:
            steps, self._steps_ahead = self._steps_ahead, ()
            for step in steps if self.is_open else ():
                self._go_to_match(step)

        matrix = self.workspace.pane.matrix
        if matrix and (matches := self.shell.finding.matches(self.workspace, matrix)):
            self._located.want(matches, "locating", partial(matches.positions, matrix), catch_up)
        else:
            self._located.forget()
        return self._located.value

    # Drawing

    @cached_property
    def _usual_layout(self) -> type[Layout]:
        return usual_layout(self.session.text)

    @property
    def _kind(self) -> type[Layout]:
        if not self._is_switched:
            return self._usual_layout
        return Prose if self._usual_layout is Hex else Hex

    @property
    def _has_line_numbers(self) -> bool:
        return self._kind is Prose and has_short_lines(self.session.text)

    @property
    def _has_record_names(self) -> bool:
        return self._kind is Bases and len(self.session.text.records or ()) > 1

    @property
    def _label_cells(self) -> int:
        text = self.session.text
        if self._has_record_names and text.records:
            name = min(len(text.records.names[0]) + 1, _NAME_CELLS, self._size[0] // 6)
            return name + len(f": {self._longest_record:,}")
        return len(f"{text.counts[SEPARATOR] + 1 if self._has_line_numbers else len(text):,}")

    @cached_property
    def _longest_record(self) -> int:
        records = self.session.text.records
        return int(records.lengths.max()) if records else 0

    def _layout(self) -> Layout:
        text = self.session.text
        end = len(text) + self.workspace.pane.kind.has_markers
        room = self._size[0] - self._label_cells - drawing.MARGINS
        wanted = self._kind, end, room
        if self._laid_out is None or self._laid_out[0] != wanted:
            self._laid_out = wanted, self._kind(text, end, room)
        return self._laid_out[1]

    def _page(self) -> list[TextLine]:
        """The lines in view. They scroll to a cursor just outside, and jump to one further off."""
        layout, height = self._layout(), self._size[1]
        here = layout.line_at(self._position)
        top = layout.line_at(min(self._top, layout.end - 1))
        if here.positions.stop == top.positions.start:
            top = here
        elif (beyond := layout.step(top, height)).positions == here.positions:
            top = max(top, layout.step(beyond, 1 - height), key=lambda line: line.positions.start)
        elif not top.positions.start <= self._position < beyond.positions.start:
            top = layout.step(here, -((height - 1) // 2))
        page = layout.page(top, height)
        page = layout.page(layout.step(top, len(page) - height), height)
        self._top = page[0].positions.start
        return page

    def _search_details(self) -> list[Line]:
        if (found := self._located.value) is None:
            return []
        tally = counted(len(found), "match", "matches")
        number = int(found.searchsorted(np.int32(self._position)))
        tally += f", {number:,} before here" if len(found) else ""
        parts = filter(None, (tally, self.session.criteria.summary))
        return [[Span(part, styles.MATCH)] for part in parts]

    def _run_details(self) -> Line:
        if (run_starts := self._run_starts.value) is None:
            return self._run_starts.waiting(self._size[0])[0]
        here = run_starts.among(self._shown).mean()
        shares = f" {here:.0%} in view, {run_starts.share:.0%} overall"
        return [Span("run starts", styles.RUN_START), Span(shares)]

    def _label(self, line: TextLine, is_top: bool) -> str:
        text, start, cells = self.session.text, line.positions.start, self._label_cells
        if self._has_record_names and text.records:
            record, offset = text.records.locate(start)
            digits = len(f"{self._longest_record:,}")
            name = ending(text.records.held_name(record), cells - digits - 1)
            return f"{' ' * (cells - digits - 1 - cell_len(name))}{name}:{offset:<{digits},}"
        if not self._has_line_numbers:
            return f"{start:{cells},}"
        numbers = self._numbers.value
        is_numbered = is_top or text.extract(start - 1, start) == b"\n"
        return f"{numbers.at(start):{cells},}" if numbers and is_numbered else " " * cells

    def _flags(self, shown: range) -> Bytes:
        flags = np.zeros(len(shown), np.uint8)
        if run_starts := self._run_starts.value:
            flags |= run_starts.among(shown) * np.uint8(drawing.RUN_START)
        if (found := self._located.value) is not None:
            flags |= drawing.covered(shown, found, len(self.session.query))
        flags[[mark - shown.start for mark in self.session.marks if mark in shown]] |= drawing.MARK
        flags[self._position - shown.start] |= drawing.CURSOR
        return flags
