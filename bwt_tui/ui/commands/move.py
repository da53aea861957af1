"""Moving the cursor."""

import os
import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import TypeVar

from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import start_long_work
from bwt_tui.columns.last_column import Boundary
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.queries.records import Catalogue
from bwt_tui.text.model import REVERSE_SUFFIX, Records, Source
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, spell_entry
from bwt_tui.ui.draw.pane import text_columns
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.shell import CursorHandler, parse_count

_SIDEWAYS_STEP = 8
_QUICK_NAMES = 100_000
_NO_NAME = re.compile(r"@.*|[0-9,_. %]*")

Found = TypeVar("Found")


class Move(CursorHandler):
    scope, heading = "move", "Move"

    def _move(self, rows: int) -> None:
        self.workspace.go_to_row(self.workspace.row_after(rows))

    def _scroll_columns(self, columns: int) -> None:
        pane, matrix = self.workspace.pane, self.workspace.matrix
        furthest = max(0, matrix.width - text_columns(matrix, self.shell.pane_width))
        pane.column = max(0, min(min(pane.column, furthest) + columns, furthest))
        if self.session.follow:
            self.workspace.align_panes()

    def _turn_pages(self, pages: int) -> None:
        self.scroll_rows(pages * self.workspace.window_rows)

    up = binding("up k", "Up a row", _move, -1)
    down = binding("down j", "Down a row", _move, 1)
    left = binding("left h", "Scroll left", _scroll_columns, -_SIDEWAYS_STEP)
    right = binding("right l", "Scroll right", _scroll_columns, _SIDEWAYS_STEP)
    page_up = binding("pageup", "Up a page", _turn_pages, -1)
    page_down = binding("pagedown", "Down a page", _turn_pages, 1)

    @action("g home", "First row")
    def first(self) -> None:
        self.workspace.go_to_row(0)

    @action("G end", "Last row")
    def last(self) -> None:
        self.workspace.go_to_row(len(self.workspace.matrix) - 1)

    @action("0", "First column")
    def first_column(self) -> None:
        self._scroll_columns(-len(self.session.text))

    @action("$", "Last column")
    def last_column(self) -> None:
        self._scroll_columns(len(self.session.text))

    @action("#", "Go to a row, position or %")
    def go_to(self) -> None:
        forms = "a row: 1200 ∙ a text position: @1200 ∙ a share: 50%"
        complete = None
        if self.session.text.records is not None:
            forms = "row 1200 ∙ @1200 ∙ 50% ∙ record:offset (tab completes)"
            complete = partial(_complete_name, self.session.text)
        self.shell.ask(Prompt("Go to", self._go_to, forms, complete=complete))

    def _jump(self, kind: Boundary, step: int) -> None:
        what = "run breaker" if kind == "breaker" else kind
        last, here = self.workspace.matrix.last, self.workspace.pane.row
        find = partial(last.next_boundary, kind, here, step)
        self._when_known(f"looking for a {what}", find, lambda row: self._arrive(row, what, step))

    def _jump_section(self, step: int) -> None:
        starts = [rows.start for rows in self.workspace.matrix.sections.values()]
        ahead = (start for start in starts[::step] if (start - self.workspace.pane.row) * step > 0)
        self._arrive(next(ahead, None), "section", step)

    previous_run = binding("[", "Previous run", _jump, "run", -1)
    next_run = binding("]", "Next run", _jump, "run", 1)
    previous_section = binding("{", "Previous section", _jump_section, -1)
    next_section = binding("}", "Next section", _jump_section, 1)
    next_breaker = binding("b", "Next run breaker", _jump, "breaker", 1)
    previous_breaker = binding("B", "Previous run breaker", _jump, "breaker", -1)

    @action(",", "Follow LF: a position back")
    def lf(self) -> None:
        matrix, row = self.workspace.matrix, self.workspace.pane.row
        self._step(partial(matrix.lf, row), lambda target: lf_working(matrix, row, target))

    @action(".", "Inverse LF: a position on")
    def inverse_lf(self) -> None:
        matrix, row = self.workspace.matrix, self.workspace.pane.row
        find = partial(matrix.inverse_lf, row)
        self._step(find, lambda target: f"back along {lf_working(matrix, target, row)}")

    def scroll_rows(self, rows: int) -> None:
        """Move the window, with the cursor keeping its place in it."""
        self.workspace.go_to_row(self.workspace.row_after(rows), self.workspace.cursor_line)

    def _step(self, find: Callable[[], int], working: Callable[[int], str]) -> None:
        def arrive(row: int) -> None:
            self.workspace.go_to_row(row)
            position, matrix = self.workspace.pane.position, self.workspace.matrix
            where = "" if position is None else f"at {matrix.describe_position(position)} ∙ "
            self.shell.say(where + working(row))

        self._when_known("stepping", find, arrive)

    def _when_known(
        self, label: str, find: Callable[[], Found], then: Callable[[Found], object]
    ) -> None:
        """On an index the answer may take long, and counts only if the cursor has not moved."""
        pane, matrix, row = self.workspace.pane, self.workspace.matrix, self.workspace.pane.row

        def arrived(found: Found) -> None:
            if self.workspace.pane is pane and pane.matrix is matrix and pane.row == row:
                then(found)

        self.shell.jobs.when_known("move", label, find, arrived)

    def _arrive(self, row: int | None, what: str, step: int) -> None:
        if row is None:
            self.shell.say(f"No {what} {'below' if step > 0 else 'above'} this row.")
        else:
            self.workspace.go_to_row(row)

    def _go_to(self, typed: str) -> None:
        typed, workspace = typed.strip(), self.workspace
        if workspace.pane.matrix is None:
            self.shell.postpone(partial(self._go_to, typed))
            return
        last_row = len(workspace.matrix) - 1
        if ":" in typed or (self.session.text.records and not _NO_NAME.fullmatch(typed)):
            find = partial(self._record_position, typed)
            self._when_known("finding the record", find, workspace.go_to_position)
        elif typed.startswith("@"):
            workspace.go_to_position(_at_most(parse_count(typed[1:]), len(workspace.text)))
        elif share := re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+) ?%", typed):
            workspace.go_to_row(round(last_row * min(float(share[1]), 100) / 100))
        else:
            workspace.go_to_row(_at_most(parse_count(typed), last_row))

    def _record_position(self, typed: str) -> int:
        """A name may have colons itself, so that is tried first."""
        records, (name, colon, offset) = self.session.text.records, typed.rpartition(":")
        if records is not None:
            if len(records) > _QUICK_NAMES:
                start_long_work()
            for meant, at in ((typed, ""), (name, offset))[: 1 + len(colon)]:
                found = _records_named(records, meant)
                if len(found) > 1:
                    key = self.key(self.shell.keymap.actions["tools.collection"])
                    raise BwtError(f"{len(found):,} records are named {meant}; {key} lists them")
                if found:
                    start, length = int(records.starts[found[0]]), int(records.lengths[found[0]])
                    held = _at_most(parse_count(at or "0"), length)
                    if records.held_name(found[0]) != meant:
                        held = length - 1 - held if held < length else length
                    return start + held
        raise BwtError(f"there is no record named {name if colon else typed}")


def _records_named(records: Records, name: str) -> list[int]:
    """One that is held on its other strand has a name for each strand."""
    names = name, name.removesuffix(REVERSE_SUFFIX)
    near = (number for number, own in enumerate(records.names) if own in names)
    return [number for number in near if name in (records.names[number], records.held_name(number))]


def _complete_name(text: Source, typed: str) -> tuple[str, str]:
    """From its start if any name starts so, and otherwise from any part of it."""
    names, part = Catalogue(text).names, typed.strip().casefold()
    fitting = [name for name in islice(names, _QUICK_NAMES) if part in name.casefold()]
    starting = [name for name in fitting if name.startswith(typed.strip())]
    listed = list(dict.fromkeys(starting or fitting))
    scope = f" among the first {_QUICK_NAMES:,}" * (len(names) > _QUICK_NAMES)
    if len(listed) == 1:
        return f"{listed[0]}:", f"the only one{scope}; add an offset, or none"
    if not listed:
        return typed, f"no record{scope} has that in its name"
    shared = os.path.commonprefix(listed)  # noqa: RUF071 - by character is what is wanted
    note = f"{len(listed):,} names{scope}: {'  '.join(listed[:40])}"
    return shared if part in shared.casefold() else typed, note


def lf_working(matrix: Matrix, row: int, target: int) -> str:
    if (symbol := matrix.last[row]) == MARKER:
        return f"LF({row:,}) = {target:,}, the row that starts with this end marker"
    glyph, rank = BYTE_GLYPHS[symbol], matrix.last.rank(symbol, row)
    entry = spell_entry(symbol, matrix.suffix(row, matrix.order.depth))
    figures = f"{target - rank:,} + {rank:,} = {target:,}"
    return f"LF({row:,}) = C[{entry}] + rank({glyph}, {row:,}) = {figures}"


def _at_most(value: int, last: int) -> int:
    if value > last:
        raise BwtError(f"{value:,} is past the last one, {last:,}")
    return value
