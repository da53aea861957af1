"""The open panes' real sizes, side by side."""

from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from bwt_tui.base.choices import Variant
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, quiet, safe, wrap
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import Computed, exported, line_actions, opens
from bwt_tui.ui.shared.table_panel import Column, TablePanel, table_actions

if TYPE_CHECKING:
    from bwt_tui.sources.sizes import Sizes

# Each column's heading, its field, and how soon it goes on a narrow screen.
_COLUMNS = (
    ("runs", "stats.runs", 2),
    ("rle", "stats.total_bytes", 1),
    ("gamma", "gamma_bytes", 3),
    ("compressed", "compressed_bytes", 0),
    ("index", "index_bytes", 1),
)
_KEY = "Bytes at two a run, in gamma codes, from encode --compress, and as a .bwtx."


class SizesPanel(TablePanel):
    scope, heading = "sizes", "Sizes"
    opener = opens("%", "Real sizes of the panes")

    up, down = line_actions("pane")
    filter, sort_next, sort_previous, reverse = table_actions()
    _shown: object = None

    @cached_property
    def _known(self) -> "dict[tuple[Ordering, Variant], Sizes]":
        return {}

    @cached_property
    def _measuring(self) -> "Computed[Sizes]":
        return Computed(self.shell.jobs)

    def update(self) -> None:
        """One pane is measured at a time, from the left."""
        panes, found = self.session.panes, self._found()
        if None in found:
            pane, text = panes[found.index(None)], self.session.text
            key, matrix = (pane.order, pane.variant), pane.matrix if pane.is_sorted else None

            def measure() -> "Sizes":
                from bwt_tui.sources.sizes import sizes_of  # imports numba

                return sizes_of(matrix or matrix_of(text, *key))

            def keep() -> None:
                self._known[key] = self._measuring.require()

            self._measuring.want(key, f"measuring {printable(pane.name)}", measure, keep)
        if self._shown != (shown := ([pane.name for pane in panes], found)):
            self._shown = shown
            figures = (_column(heading, field, spare, found) for heading, field, spare in _COLUMNS)
            self.show_columns([Column.of_words("pane", shown[0]), *figures])

    def closed(self) -> None:
        self._measuring.forget()

    @action("enter", "Go to that pane", "go to the pane")
    def show(self) -> None:
        self.session.active = self.require_row()

    def filled_rows(self) -> int:
        return len(self.session.panes) + 4

    def details(self) -> list[Line]:
        text = self.session.text
        return [[safe(text.name), Span(f", {counted(len(text), 'byte')}")]]

    def body(self, width: int, height: int) -> list[Line]:
        is_done = None not in self._found()
        last = wrap(_KEY, width, styles.QUIET) if is_done else self._measuring.waiting(width)
        return [*self.table(width, height - 1), last[0]]

    @exported("sizes")
    def _sizes_table(self) -> Table:
        found = self._found()
        if None in found:
            raise BwtError("the panes are still being measured")
        fields = ["stats.runs", "stats.rle_bytes", "stats.table_bytes"]
        fields += ["gamma_bytes", "compressed_bytes", "index_bytes"]
        yield "pane", *(field.removeprefix("stats.") for field in fields)
        for pane, sizes in zip(self.session.panes, found, strict=True):
            yield (
                printable(pane.name),
                *("" if x is None else x for x in attrgetter(*fields)(sizes)),
            )

    def _found(self) -> "list[Sizes | None]":
        return [self._known.get((pane.order, pane.variant)) for pane in self.session.panes]


def _column(heading: str, field: str, spare: int, found: "list[Sizes | None]") -> Column:
    values = [attrgetter(field)(sizes) if sizes else None for sizes in found]
    known = set(filter(None, values))

    def write(row: int) -> Span:
        if (value := values[row]) is None:
            return quiet("-" if found[row] else "…")
        if len(known) > 1 and value == min(known):
            return Span(f"★ {value:,}", styles.GOOD)
        return Span(f"{value:,}")

    return Column(heading, np.array(values, float), write=write, spare=spare)
