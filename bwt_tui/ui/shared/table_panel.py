"""A panel with a table that sorts and filters. Cells are written only for the rows in view."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, ending, join, quiet, safe, width_of, window
from bwt_tui.ui.shared.actions import Action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.panel import ListPanel, computed

NEEDLESS = 9
"""The `spare` of a column that is shown only if no other is cut short for it."""

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_CONDITION = re.compile(rf"(\w+)({'|'.join(_COMPARISONS)})(.*)")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?|(?=\.[0-9])\.)([0-9]*)")
_GAP = Span("  ")
_LEAST_WORD_CELLS = 14
# Past these, sorting or filtering would hold up a key, and is a job.
_QUICK_ROWS, _QUICK_LABELS = 200_000, 20_000


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers, or with `labels` words: then each value is the index of the row's label."""

    heading: str
    values: NDArray[Any]
    labels: Sequence[str] | None = None
    write: Callable[[int], Span] | None = None
    """A row's cell, if it is not just the label or the whole number."""
    spare: int = 0
    """On a narrow screen, the column with the greatest goes first."""

    @classmethod
    def of_words(cls, heading: str, words: Sequence[str], **options: Any) -> "Column":
        """A label for each row."""
        return cls(heading, np.arange(len(words)), words, **options)

    @cached_property
    def sort_keys(self) -> NDArray[np.float64]:
        if self.labels is None:
            return self.values.astype(np.float64)
        folded = [label.casefold() for label in self.labels]
        ranks = {label: rank for rank, label in enumerate(sorted(set(folded)))}
        keys: NDArray[np.float64] = np.array([ranks[each] for each in folded], float)[self.values]
        return keys

    def cell(self, row: int) -> Span:
        if self.write:
            return self.write(row)
        value = self.values[row]
        return Span(f"{value:,}" if self.labels is None else self.labels[value])

    def where(self, holds: Callable[[str], bool]) -> NDArray[np.bool_]:
        """Whether each row's label passes a test."""
        passed = np.array([holds(label.casefold()) for label in self.labels or ()], bool)
        return np.asarray(passed[self.values])


class _View(NamedTuple):
    columns: Sequence[Column]
    wanted: str
    rows: NDArray[np.intp]


def arranged(columns: Sequence[Column], wanted: str, by: str, is_reversed: bool) -> _View:
    """The rows that pass the filter, sorted by the column headed `by`. NaN always comes last."""
    kept = np.ones(len(columns[0].values) if columns else 0, bool)
    for term in wanted.casefold().split():
        kept &= _passing(columns, term)
    rows = np.flatnonzero(kept)
    for column in columns:
        if by and column.heading == by:
            keys = column.sort_keys[rows]
            return _View(
                columns, wanted, rows[np.argsort(-keys if is_reversed else keys, kind="stable")]
            )
    return _View(columns, wanted, rows[::-1] if is_reversed else rows)


def _passing(columns: Sequence[Column], term: str) -> NDArray[np.bool_] | np.bool_:
    """A term is part of any word in the row, or a condition on one column, such as `runs<900`."""
    name, sign, value = match.groups() if (match := _CONDITION.fullmatch(term)) else ("", "", "")
    column = next((c for c in columns if name and c.heading.casefold().startswith(name)), None)
    if column is None:
        found = [c.where(lambda label: term in label) for c in columns if c.labels is not None]
        return np.any(found, axis=0)  # type: ignore[no-any-return]
    if not value.strip("+-−"):  # it is still being typed
        return np.True_
    compare = _COMPARISONS[sign]
    if column.labels is not None:
        return column.where(lambda label: compare(label, value))
    if not (number := _NUMBER.fullmatch(re.sub("[,%]", "", value).replace("−", "-"))):
        raise BwtError(f"{column.heading} holds numbers, and {value} is not one")
    # A figure copied from the screen has been rounded.
    is_rounded = sign in ("=", "!=") and column.values.dtype.kind == "f"
    values = column.values.round(len(number[1])) if is_rounded else column.values
    return compare(values, float(number[0]))  # type: ignore[no-any-return]


class TablePanel(ListPanel):
    """A subclass calls `show_columns` when it has new rows, and draws them with `table`."""

    sorted_by = ""
    """A column's heading. With none, the rows are in the order given."""
    is_reversed = False
    wanted = ""
    """The filter."""
    filter_help = "words, or conditions such as length>1000"
    _columns: Sequence[Column] = ()
    _view = _View((), "", np.zeros(0, np.intp))
    _arranging = computed(_View)
    _is_settled = True
    _follows_row = False
    """Once the user has chosen a row, the selection stays on it as the table changes."""

    @cached_property
    def _widths(self) -> dict[str, int]:
        """Columns only grow, so that they stand still while the table scrolls."""
        return {}

    @property
    def shown_rows(self) -> NDArray[np.intp]:
        """Those that pass the filter, from the top."""
        return self._view.rows

    @property
    def shown_set(self) -> object:
        """Stays equal while `shown_rows` changes only its order."""
        return self._view.columns, self._view.wanted

    @property
    def selected_row(self) -> int | None:
        return int(self.shown_rows[self.selected]) if self.count() else None

    def require_row(self) -> int:
        """The selected row, for an action. Keys typed ahead of a slow sort have their effect."""
        if not self._is_settled:
            self._take(self._arrangement()())
        if (row := self.selected_row) is None:
            raise BwtError("no row passes the filter" if self.wanted else "the table is empty")
        self._follows_row = True
        return row

    def show_columns(self, columns: Sequence[Column], selected_row: int | None = None) -> None:
        """`selected_row` is the selected row's new number, if rows were not just appended."""
        self._columns = tuple(columns)
        self._arrange(selected_row)

    def update(self) -> None:
        if not self._is_settled and self._arranging not in self.shell.jobs.active:
            self._arrange()  # its job was dropped while the panel was closed

    def count(self) -> int:
        return len(self.shown_rows)

    def choose(self, index: int) -> None:
        super().choose(index)
        self._follows_row = self.selected > 0

    def reveal(self) -> None:
        """By default the panes stay where they are."""

    def sort_by_next(self, step: int) -> None:
        headings = ["", *(column.heading for column in self._columns if column.heading)]
        place = headings.index(self.sorted_by) if self.sorted_by in headings else 0
        self.sorted_by, self.is_reversed = headings[(place + step) % len(headings)], False
        self._arrange_from_top()

    def reverse_order(self) -> None:
        self.is_reversed = not self.is_reversed
        self._arrange_from_top()

    def ask_for_filter(self) -> None:
        def apply(typed: str) -> str:
            empty = [
                Column(c.heading, c.values[:0], None if c.labels is None else ())
                for c in self._columns
            ]
            arranged(empty, typed, "", False)  # a slip is refused before anything changes
            self.wanted = typed.strip()
            self._arrange_from_top()
            return ""

        cancel = partial(apply, self.wanted)
        self.shell.ask(Prompt("Filter", apply, self.filter_help, self.wanted, apply, cancel))

    def tally(self, noun: str = "row") -> Line:
        """For the title: how many rows there are, and the filter."""
        total = len(self._view.columns[0].values) if self._view.columns else 0
        if not self.wanted:
            return [Span(counted(total, noun))]
        shown = Span(f"{self.count():,} of {counted(total, noun)}: ")
        return [shown, safe(self.wanted, styles.MATCH)]

    def table(self, width: int, height: int) -> list[Line]:
        """The headings, and the page of rows that holds the selected one."""
        page = window(self.selected, self.count(), height - 1)
        rows = self.shown_rows[page.start : page.stop].tolist()
        cells = {column: [column.cell(row) for row in rows] for column in self._view.columns}
        widths = self._share_out(cells, width - 1)

        def line(cell_of: Callable[[Column], Span]) -> Line:
            return join((_aligned(c, cell_of(c), own) for c, own in widths.items()), _GAP)

        def describe(index: int) -> Line:
            return line(lambda column: cells[column][index - page.start])

        entries = self.entries(describe, width, height - 1)
        nothing = [[quiet(" No row passes the filter.")]] if self.wanted else []
        return [[Span(" "), *line(self._heading)], *(entries or nothing)]

    def _sorts(self, column: Column) -> bool:
        return bool(column.heading) and column.heading == self.sorted_by

    def _heading(self, column: Column) -> Span:
        if self._sorts(column):
            return Span(column.heading + ("▼" if self.is_reversed else "▲"), styles.KEY)
        return quiet(column.heading)

    def _share_out(self, cells: dict[Column, list[Span]], width: int) -> dict[Column, int]:
        """Words are cut short before a column goes. Numbers are whole, or left out."""
        wanted = {}
        for column, own in cells.items():
            known = self._widths.get(column.heading, 0), width_of([self._heading(column)])
            wanted[column] = max(*known, *(width_of([safe(cell.text[-width:])]) for cell in own))
            self._widths[column.heading] = wanted[column]
        for column in reversed(cells):
            is_tight = sum(wanted.values()) + len(_GAP.text) * (len(wanted) - 1) > width
            if is_tight and column.spare == NEEDLESS and not self._sorts(column):
                del wanted[column]
        widths = {
            column: own if column.labels is None else min(own, _LEAST_WORD_CELLS)
            for column, own in wanted.items()
        }

        def room() -> int:
            return width - sum(widths.values()) - len(_GAP.text) * (len(widths) - 1)

        while room() < 0 and len(widths) > 1:
            del widths[max(reversed(widths), key=lambda c: (not self._sorts(c), c.spare))]
        for column in widths:
            widths[column] = max(1, min(wanted[column], widths[column] + room()))
        return widths

    def _arrangement(self) -> Callable[[], _View]:
        return partial(arranged, self._columns, self.wanted, self.sorted_by, self.is_reversed)

    def _arrange_from_top(self) -> None:
        self._follows_row = False
        self._arrange()

    def _arrange(self, selected_row: int | None = None) -> None:
        columns = self._columns
        rows = max((len(column.values) for column in columns), default=0)
        if rows <= _QUICK_ROWS and sum(len(c.labels or ()) for c in columns) <= _QUICK_LABELS:
            self._take(self._arrangement()(), selected_row)
            return

        def take() -> None:
            self._take(self._arranging.require(), selected_row)

        self._is_settled = False
        self._arranging.forget()
        self._arranging.want(True, "sorting the table", self._arrangement(), take, is_fleeting=True)

    def _take(self, view: _View, selected_row: int | None = None) -> None:
        self._arranging.forget()
        row = self.selected_row if selected_row is None else selected_row
        places = np.flatnonzero(view.rows == row).tolist() if self._follows_row else []
        self._view, self._is_settled = view, True
        self.selected = places[0] if places else 0


def _aligned(column: Column, cell: Span, width: int) -> Line:
    cell = cell._replace(text=ending(cell.text, width))
    padding = Span(" " * (width - width_of([cell])))
    return [padding, cell] if column.labels is None else [cell, padding]


def moving_actions() -> tuple[Action, ...]:
    """For a table that has the screen to itself: `up`, `down`, `first` and `last`."""
    return (
        binding("up k", "Previous row", ListPanel.step, -1),
        binding("down j", "Next row", ListPanel.step, 1),
        binding("g home", "First row", ListPanel.step, -(1 << 62)),
        binding("G end", "Last row", ListPanel.step, 1 << 62),
    )


def table_actions() -> tuple[Action, ...]:
    """A table panel's `filter`, `sort_next`, `sort_previous` and `reverse`."""
    return (
        binding("/", "Filter the rows", TablePanel.ask_for_filter, hint="filter"),
        binding("right", "Sort by the next column", TablePanel.sort_by_next, 1, hint="sort"),
        binding("left", "Sort by the previous column", TablePanel.sort_by_next, -1),
        binding("-", "Reverse the order", TablePanel.reverse_order, hint="reverse"),
    )
