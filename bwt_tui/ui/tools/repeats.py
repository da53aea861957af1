"""A browser for maximal repeats."""

from functools import partial
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import Source
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, quiet, wrap
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import computed, exported, line_actions, opens, page_actions
from bwt_tui.ui.shared.substrings import MOST_ENTRIES, Searched, SubstringPanel

_EXPORTED_BYTES = 100


class Found(NamedTuple):
    by_length: Int64s
    """A row for each repeat: its first position, its length, and its occurrences."""
    by_count: Int64s
    total: int


class RepeatsPanel(SubstringPanel):
    scope, heading = "repeats", "Repeats"
    opener = opens("R", "Browse maximal repeats", needs=[Feature.REPEATS])
    min_length = 1
    _found = computed(Found)
    _by_count = False

    up, down = line_actions("repeat")
    page_up, page_down = page_actions()
    show = binding("enter", "Show its rows in every pane", SubstringPanel.step, 0, hint="show")

    def update(self) -> None:
        text, least = self.session.text, self.min_length
        find = partial(_find, text, least, is_by_line=self.is_by_line)
        if self.workspace.pane.is_sorted:  # or the first repeat could not be shown
            self._found.want((least, self.is_by_line), "finding repeats", find, self.arrived)

    def listed(self) -> Int64s | None:
        found = self._found.value
        return found and (found.by_count if self._by_count else found.by_length)

    @action("w", "Longest or commonest first", "sort")
    def sort(self) -> None:
        self._by_count = not self._by_count
        self.choose(0)

    set_length = binding("c", "Set the least length", SubstringPanel.ask_length, hint="length")

    def details(self) -> list[Line]:
        if (found := self._found.value) is None:
            return []
        cut = f"the longest {self.count():,} of " if self.count() < found.total else ""
        return [
            [Span(f"{cut}{counted(found.total, 'maximal repeat')}")],
            [Span(f"length ≥ {self.min_length:,}")],
            [Span("commonest first" if self._by_count else "longest first")],
        ]

    def body(self, width: int, height: int) -> list[Line]:
        if (repeats := self.listed()) is None:
            return self._found.waiting(width)
        if not len(repeats):
            return wrap(f"Nothing of length {self.min_length:,} or more repeats.", width)
        text = self.session.text

        def describe(index: int) -> Line:
            position, length, count = repeats[index].tolist()
            start = spell(text.extract(position, position + min(length, width)))
            figures = Span(f"{length:>9,}{count:>10,}  ")
            return [figures, self.place(position, 16), Span(f"  {start}")]

        heading = quiet(f"{'length':>10}{'times':>10}  {'first at':>16}  repeat")
        return [[heading], *self.entries(describe, width, height - 1)]

    @exported("repeats")
    def _repeats_table(self) -> Table:
        text = self.session.text
        yield "position", "length", "occurrences", "start"
        for position, length, count in self._found.require().by_length.tolist():
            start = text.extract(position, position + min(length, _EXPORTED_BYTES))
            yield position, length, count, format_pattern(start)


def _find(text: Source, min_length: int, *, is_by_line: bool) -> Found:
    from bwt_tui.queries.repeats import find_repeats  # imports numba

    searched = Searched(text.for_matching(), is_collection=is_by_line)
    repeats = find_repeats(searched.text, min_length, MOST_ENTRIES)
    table = np.column_stack((repeats.positions, repeats.lengths, repeats.counts)).astype(np.int64)
    table[:, 0] = searched.positions(table[:, 0])
    return Found(table, table[np.argsort(-table[:, 2], kind="stable")], repeats.total)
