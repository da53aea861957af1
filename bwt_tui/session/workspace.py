"""The things that can be done to a session: arranging panes, moving cursors, marking, undoing."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import islice, product
from string import ascii_lowercase
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from bwt_tui.base.choices import MULTI_VARIANTS, Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong
from bwt_tui.base.resources import available_memory
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.matrix.model import Fold, Matrix
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.optimize.scoring.on_demand import scorer_on_demand
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.model import MAX_MARKS, MAX_PANES, Pane, Session
from bwt_tui.text.model import Source

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer

_UNDO_STEPS = 200
_REMEMBERED_PATTERNS = 32


class _State(NamedTuple):
    """The panes and marks on one side of a change. Matrices are large, and can be sorted again."""

    change: str
    text: Source
    panes: list[Pane]
    active: int
    marks: set[int]


class NotSortedError(BwtError):
    """The active pane is waiting for its matrix."""


class Workspace:
    """A session being worked on."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.window_rows = 1
        """How many rows a pane shows; the screen keeps this up to date."""
        self.context_to_edit = b""
        """The context that the ordering editor next opens on. The empty one is the base."""
        self.symbol_to_edit: int | None = None
        """The symbol that it selects then, if not the first."""
        self._undoable: list[_State] = []
        self._redoable: list[_State] = []
        self._mark_rows: WeakKeyDictionary[Matrix, dict[int, int]] = WeakKeyDictionary()
        self._found: WeakKeyDictionary[Matrix, dict[bytes, range]] = WeakKeyDictionary()
        self._scorers: dict[Source, Callable[..., Scorer]] = {}

    @classmethod
    def showing(cls, name: str, matrix: Matrix) -> "Workspace":
        """A workspace with one pane, on a matrix that is sorted already."""
        pane = Pane(name, matrix.order, matrix.variant)
        pane.attach(matrix)
        return cls(Session(matrix.text, [pane]))

    @property
    def text(self) -> Source:
        return self.session.text

    @property
    def scorer(self) -> Callable[..., "Scorer"]:
        """Gives the shown text's repeat tree. The first call is slow: make it in a thread."""
        session, text = self.session, self.text

        def sorted_already() -> SuffixMatrix | None:
            matrix = session.any_matrix("marker")
            return matrix if matrix and matrix.text is text else None

        if text not in self._scorers:
            self._scorers = {text: scorer_on_demand(text, sorted_already)}
        return self._scorers[text]

    @property
    def pane(self) -> Pane:
        return self.session.panes[self.session.active]

    @property
    def matrix(self) -> Matrix:
        """The active pane's matrix, for actions that cannot do without it."""
        if self.pane.matrix is None:
            raise NotSortedError("this pane is not sorted yet")
        return self.pane.matrix

    # Panes

    def add_pane(self, name: str, order: Ordering, variant: Variant = "marker") -> Pane:
        """Add a pane at the end, on the same rotation as the active one, and go to it."""
        panes = self.session.panes
        if len(panes) == MAX_PANES:
            raise BwtError(f"there can be at most {MAX_PANES} panes")
        kind_of(variant, order)
        self.remember(f"adding {name}")
        here, pane = self.pane, Pane.of(self._free_name(name), order, variant, self.text)
        pane.position, pane.line, pane.column = here.position, here.line, here.column
        if here.matrix and here.row and here.position is None:
            pane.follow(here.matrix, here.row)
        panes.append(pane)
        self.session.active = len(panes) - 1
        return self.pane

    def show_record_orders(self) -> None:
        """Put the active pane's ordering in each record order first, side by side, and go there."""
        session, here = self.session, self.pane
        kind_of("multi", here.order)
        trio = [
            next((pane for pane in session.panes if pane.shows(here.order, variant)), None)
            or replace(here, name=name, variant=variant, matrix=None, stats=None, column=0)
            for name, variant in MULTI_VARIANTS.items()
        ]
        others = [pane for pane in session.panes if pane not in trio]
        if len(others) + len(trio) > MAX_PANES:
            raise BwtError(f"there can be at most {MAX_PANES} panes")
        self.remember("showing the record orders")
        for pane in trio:
            if pane not in session.panes:
                pane.name = self._free_name(pane.name)
        session.panes, session.active, session.split = [*trio, *others], 0, True

    def _free_name(self, name: str) -> str:
        names = {pane.name for pane in self.session.panes}
        # Tabs are numbered, so a second number would be misread.
        letters = [*ascii_lowercase[1:], *map("".join, product("ab", ascii_lowercase))]
        lettered = (f"{name} ({letter})" for letter in letters)
        return next(free for free in (name, *lettered) if free not in names)

    def close_pane(self) -> None:
        if len(self.session.panes) == 1:
            raise BwtError("the last pane stays open")
        self.remember(f"closing {self.pane.name}")
        del self.session.panes[self.session.active]
        self.session.active = min(self.session.active, len(self.session.panes) - 1)

    def move_pane(self, step: int) -> None:
        panes, source = self.session.panes, self.session.active
        if 0 <= source + step < len(panes):
            self.remember(f"moving {self.pane.name}")
            panes.insert(source + step, panes.pop(source))
            self.session.active += step

    def reorder(self, pane: Pane, order: Ordering, variant: Variant) -> None:
        if not pane.shows(order, variant):
            kind_of(variant, order)
            pane.order, pane.variant, pane.stats = order, variant, None
            if pane.matrix and pane.is_sorted:  # changed back before the new sort arrived
                pane.stats = pane.matrix.known_stats

    def release_hidden(self, visible: list[Pane], needed: int) -> None:
        """Give up hidden panes' matrices until `needed` bytes are free."""
        for pane in self.session.panes:
            if pane.matrix and pane not in visible and available_memory() < needed:
                pane.matrix = None

    def close_text(self) -> None:
        """Show the next text, and forget this one."""
        session, closed = self.session, self.text
        session.show_text((session.text_number + 1) % len(session.texts))
        session.text_number = max(session.text_number - 1, 0)
        session.other_texts.remove(closed)
        del session.places[closed]
        for states in (self._undoable, self._redoable):
            states[:] = [state for state in states if state.text is not closed]

    # Undo

    def remember(self, change: str) -> None:
        """Call it before a change to the panes or marks."""
        self._undoable = [*self._undoable, self._state(change)][-_UNDO_STEPS:]
        self._redoable.clear()

    def undo(self) -> str:
        """Take back the last change, in whichever text it was made, and say what it was."""
        return self._travel(self._undoable, self._redoable, "undo")

    def redo(self) -> str:
        return self._travel(self._redoable, self._undoable, "redo")

    def _state(self, change: str) -> _State:
        session = self.session
        panes = [replace(pane, matrix=None, seek=None) for pane in session.panes]
        return _State(change, self.text, panes, session.active, set(session.marks))

    def _travel(self, ahead: list[_State], behind: list[_State], verb: str) -> str:
        if not ahead:
            raise BwtError(f"there is nothing to {verb}")
        session, state = self.session, ahead.pop()
        if state.text is not self.text:
            session.show_text(session.texts.index(state.text))
        behind.append(self._state(state.change))
        current = session.panes
        change, _, session.panes, session.active, session.marks = state
        for pane in session.panes:
            for kept in current:
                if kept.name == pane.name and kept.shows(pane.order, pane.variant):
                    pane.position, pane.line, pane.column = kept.position, kept.line, kept.column
                    pane.row = kept.row
                    if kept.matrix and kept.is_sorted:
                        pane.attach(kept.matrix)
        return change

    # Cursors

    def folds_in_view(self, pane: Pane) -> list[Fold]:
        """One for each line, or none if the pane is not folded."""
        if pane.folding is None or pane.matrix is None:
            return []
        return pane.folding.window(pane.matrix, pane.row, pane.line, self.window_rows)

    def rows_in_view(self, pane: Pane) -> Sequence[int]:
        """One for each line. A fold's is the cursor's row if it holds that, or else its first."""
        if folds := self.folds_in_view(pane):
            return [pane.row if pane.row in fold.rows else fold.rows.start for fold in folds]
        count = len(pane.matrix or ())
        top = pane.row - min(pane.line, self.window_rows - 1)
        top = max(0, min(top, count - self.window_rows))
        return range(top, min(top + self.window_rows, count))

    @property
    def cursor_line(self) -> int:
        """How far down the active pane's window the cursor is drawn."""
        return self._line_of(self.pane.row) or 0

    @property
    def cursor_fold(self) -> Fold | None:
        """The active pane's cursor line, if that stands for several rows."""
        folds = self.folds_in_view(self.pane)
        return folds[line] if folds and len(folds[line := self.cursor_line].rows) > 1 else None

    def row_after(self, lines: int) -> int:
        """That of the line so far below the cursor's, or above it, or the last one on the way."""
        pane, matrix = self.pane, self.matrix
        if pane.folding is None:
            return max(0, min(pane.row + lines, len(matrix) - 1))
        passed = list(islice(pane.folding.beyond(matrix, pane.row, lines), abs(lines)))
        return passed[-1].rows.start if passed else pane.row

    def _line_of(self, row: int) -> int | None:
        """In the active pane's window or just beyond one end, and otherwise None."""
        pane, matrix = self.pane, self.matrix
        if pane.folding is None:
            line = row - self.rows_in_view(pane)[0]
            return line if -1 <= line <= self.window_rows else None
        folds, own = self.folds_in_view(pane), pane.folding.at(matrix, row).rows
        if own.stop == folds[0].rows.start:
            return -1
        starts = [*(fold.rows.start for fold in folds), folds[-1].rows.stop]
        return starts.index(own.start) if own.start in starts else None

    def go_to_row(self, row: int, line: int | None = None) -> None:
        """Move the cursor, scrolling only if it leaves the window or is given a line."""
        pane, matrix = self.pane, self.matrix
        row = max(0, min(row, len(matrix) - 1))
        if line is None and (line := self._line_of(row)) is None:
            line = self.window_rows // 2
        pane.put(row)
        pane.line = max(0, min(line, self.window_rows - 1, row))
        if self.session.follow:
            self.align_panes()

    def go_to_position(self, position: int, *, everywhere: bool = False) -> None:
        try:
            self.go_to_row(self.matrix.row_of(position))
        except TakesLong:
            for pane in self.session.panes if everywhere or self.session.follow else [self.pane]:
                pane.position, pane.line = position, self.window_rows // 2
                pane.look_for(lambda matrix: matrix.row_of(position))
        else:
            if everywhere:
                self.align_panes()

    def align_panes(self) -> None:
        """Put every pane on the active pane's rotation, at the same height."""
        here, matrix, line = self.pane, self.matrix, self.cursor_line
        for pane in self.session.panes:
            if pane is not here:
                pane.line, pane.column = line, here.column
                pane.follow(matrix, here.row)

    def align_rows(self) -> None:
        """Put the panes that differ from the active one only in record order on its row."""
        here = self.pane
        for pane in self.session.panes:
            is_twin = pane.kind.supports(Feature.RECORD_ORDER) and pane.order == here.order
            if is_twin and pane.matrix and pane.is_sorted:
                pane.put(here.row)
                pane.line, pane.column = here.line, here.column

    def show_pattern(self, pattern: bytes) -> None:
        self.show_rows(lambda matrix: self.find(matrix, pattern))

    def show_rows(self, rows_in: Callable[[Matrix], range]) -> None:
        """Put every pane at the first of some rows. An unsorted one follows the active one."""
        for pane in sorted(self.session.panes, key=lambda pane: pane.matrix is None):
            if pane.matrix is None:
                pane.position, pane.line, pane.column = self.pane.position, 1, 0
            elif rows := rows_in(pane.matrix):
                pane.put(rows.start)
                pane.line, pane.column = min(rows.start, 1), 0
        if self.session.follow and self.pane.matrix:
            self.align_panes()

    def find(self, matrix: Matrix, pattern: bytes) -> range:
        """`Matrix.find`, remembered, since every repaint asks again."""
        found = self._found.setdefault(matrix, {})
        if pattern not in found:
            if len(found) == _REMEMBERED_PATTERNS:
                found.clear()
            found[pattern] = matrix.find(pattern)
        return found[pattern]

    # Marks

    def toggle_mark(self, position: int) -> None:
        marks = self.session.marks
        if position not in marks and len(marks) == MAX_MARKS:
            raise BwtError(f"there can be at most {MAX_MARKS:,} marks")
        self.remember("removing a mark" if position in marks else "marking a row")
        marks ^= {position}

    def note_row(self, matrix: Matrix, position: int, row: int) -> None:
        """It saves finding a new mark's row."""
        self._mark_rows.setdefault(matrix, {})[position] = row

    def marked_among(self, matrix: Matrix, rows: Sequence[int]) -> set[int]:
        """Those of the rows that are marked, as far as that is known."""
        if not (marks := self.session.marks):
            return set()
        try:
            positions = matrix.positions_of(np.array(rows, np.int64)).tolist()
        except TakesLong:
            known = self._mark_rows.get(matrix, {}).copy()
            return {row for mark, row in known.items() if mark in marks}
        return {row for row, position in zip(rows, positions, strict=True) if position in marks}

    def rows_of_marks(self, matrix: Matrix, marks: Set[int]) -> list[int]:
        """From the top."""
        known = self._mark_rows.setdefault(matrix, {})
        for mark in marks - known.keys():
            known[mark] = matrix.row_of(mark)
        rows = ((known[mark], mark) for mark in marks)
        # A separator's or the marker's position starts no row in some variants.
        return sorted(row for row, mark in rows if matrix.known_position(row) in (mark, None))
