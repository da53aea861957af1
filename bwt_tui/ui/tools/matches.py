"""A browser for matches against a second file, with a dot plot: reference across, query up."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.quantities import counted
from bwt_tui.queries.matches import MatchSettings, find_matches
from bwt_tui.sources.opening import read_source
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Source, Text
from bwt_tui.text.strands import as_given
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.charts import quadrants
from bwt_tui.ui.draw.lines import Hint, Line, Span, beside, brief, quiet, spread, window, wrap
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import ENDLESS, computed, exported, line_actions, opens, page_actions
from bwt_tui.ui.shared.paths import ask_to_read
from bwt_tui.ui.shared.shell import Shell
from bwt_tui.ui.shared.substrings import MOST_ENTRIES, Searched, SubstringPanel, place_span

_MARGIN = 6
_MATCHES_AT_ONCE = 1000

_FIGURE_CELLS, _LEAST_PLACE, _NARROWEST_PLOT = 12, 8, 14
# From this many lines on, the plot goes above the list and has the full width.
_TALL = 24


class DotPlot:
    """`matches` has a row for each: reference, length, query, and 1 if it is reversed."""

    def __init__(self, matches: Int64s, sizes: tuple[int, int], width: int, height: int) -> None:
        matches = matches[:, [0, 2, 1, 3]]
        self._matches, self._sizes = matches, sizes
        self._columns, self._rows = max(2, width - _MARGIN), max(1, height - 2)
        forward, reverse = (self._dots(matches[matches[:, 3] == strand]) for strand in (0, 1))
        self._cells = quadrants(forward | reverse)
        self._is_reverse = [[cell != " " for cell in row] for row in quadrants(reverse)]

    def draw(self, selected: int) -> list[Line]:
        reference, query, length, _ = self._matches[selected]
        x, y = self._place(reference + length / 2, query + length / 2)
        lines = []
        for row, cells in enumerate(self._cells):
            label = {self._rows - 1: "0", 0: brief(self._sizes[1])}.get(row, "")
            line = [
                Span(cell, styles.series(int(is_reverse)))
                for cell, is_reverse in zip(cells, self._is_reverse[row], strict=True)
            ]
            if row == y // 2:
                line[int(x) // 2] = Span("◆", styles.MARK)
            lines.append([Span(label.rjust(_MARGIN - 1)), quiet("┤" if label else "│"), *line])
        indent = Span(" " * (_MARGIN - 1))
        legend = [Span("0 "), quiet("→ here ↑ there")]
        return [
            *lines,
            [indent, quiet("└" + "─" * self._columns)],
            [indent, *spread(legend, [Span(brief(self._sizes[0]))], self._columns + 1)],
        ]

    def _dots(self, matches: Int64s) -> NDArray[np.bool_]:
        dots = np.zeros((2 * self._rows, 2 * self._columns), np.bool_)
        # Each match gets a sample for every dot that it can cross; like matches are drawn once.
        finest = min(self._sizes[0] / dots.shape[1], self._sizes[1] / dots.shape[0])
        x, y = self._place(*matches[:, :2].T.astype(np.float64))
        coarse = ((matches[:, 2] / finest).astype(np.int64) * dots.shape[0] + y) * dots.shape[1] + x
        matches = matches[np.unique(coarse, return_index=True)[1]]
        for part in chunks(len(matches), _MATCHES_AT_ONCE):
            counts = np.minimum(matches[part, 2] / finest, sum(dots.shape)).astype(np.int64) + 1
            reference, query, length, reverse = np.repeat(matches[part], counts, axis=0).T
            step = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
            along = length * (step + 0.5) / np.repeat(counts, counts)
            x, y = self._place(reference + along, query + np.where(reverse, length - along, along))
            dots[y, x] = True
        return dots

    def _place(
        self, reference: NDArray[np.float64], query: NDArray[np.float64]
    ) -> tuple[Int64s, Int64s]:
        x = (reference * 2 * self._columns / self._sizes[0]).astype(np.int64)
        y = (query * 2 * self._rows / self._sizes[1]).astype(np.int64)
        return x, 2 * self._rows - 1 - y


class Found(NamedTuple):
    query: Text
    matches: Int64s
    """A row for each, longest first: reference position, length, query position, is reversed."""
    is_complete: bool
    repeated: int = 0
    """If no match is unique: how many others there are, counted to just past the most entries."""


class MatchesPanel(SubstringPanel):
    scope, heading = "matches", "Matches"
    opener = opens("D", "Dot plot against another file")
    rows = 13
    min_length = 20
    _found = computed(Found)
    _path: Path | None = None
    _plot_size = (0, 0)
    _cells: tuple[int, ...] = (_LEAST_PLACE, _LEAST_PLACE)

    up, down = line_actions("match")
    page_up, page_down = page_actions()
    show = binding("enter", "Show its rows in every pane", SubstringPanel.step, 0, hint="show")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        is_sequence = self.session.text.records is not None
        self._settings = MatchSettings(strands="both" if is_sequence else "forward")

    def ask(self) -> None:
        self.choose_file()

    def update(self) -> None:
        if self._path and self.workspace.pane.is_sorted:
            settings = replace(self._settings, min_length=self.min_length)
            find = partial(
                _find, self.session.text, self._path, settings, is_by_line=self.is_by_line
            )
            self._found.want(
                (self._path, settings, self.is_by_line), "matching", find, self.arrived
            )

    def listed(self) -> Int64s | None:
        return self._found.value and self._found.value.matches

    def arrived(self) -> None:
        self._plot_size, self._cells = (0, 0), (_LEAST_PLACE, _LEAST_PLACE)
        super().arrived()

    @action("w", "MUMs or MEMs", "MUMs/MEMs")
    def kind(self) -> None:
        is_unique = self._settings.unique == "both"
        self._settings = replace(self._settings, unique="neither" if is_unique else "both")

    @action("r", "One strand or both", "strands")
    def strands(self) -> None:
        has_both = self._settings.strands == "both"
        self._settings = replace(self._settings, strands="forward" if has_both else "both")

    @action("", "Let U match T, or stop")
    def u_as_t(self) -> None:
        self._settings = replace(self._settings, u_as_t=not self._settings.u_as_t)

    set_length = binding("c", "Set the least length", SubstringPanel.ask_length, hint="length")

    @action("p", "Choose the second file", "file")
    def choose_file(self) -> None:
        ask_to_read(self.shell, "Match against", partial(setattr, self, "_path"), self._path)

    def filled_rows(self) -> int:
        return ENDLESS if super().filled_rows() > 4 or self.count() else 4

    def details(self) -> list[Line]:
        noun = "MUM" if self._settings.unique == "both" else "MEM"
        kind = f"{noun}s"
        if found := self._found.value:
            kind = f"{'' if found.is_complete else 'the first '}{counted(self.count(), noun)}"
        strands = "both strands" if self._settings.strands == "both" else "forward strand"
        details = [kind, f"length ≥ {self.min_length:,}", strands]
        return [[Span(detail)] for detail in details + ["U = T"] * self._settings.u_as_t]

    def body(self, width: int, height: int) -> list[Line]:
        if self._path is None:
            return wrap(f"{self.key(self.choose_file)} chooses a file to match against.", width)
        if (found := self._found.value) is None:
            return self._found.waiting(width)
        if not self.count():
            return wrap(self._why_none(found), width)
        if height >= _TALL:
            plot = self._draw_plot(found, width, 2 * height // 3)
            return [*plot, [], *self._list(found, width, height - len(plot) - 1)]
        listed = self._list(found, width, height)
        if width - (used := _FIGURE_CELLS + sum(self._cells)) < _NARROWEST_PLOT:
            return listed
        listed = self._list(found, used, height)
        return beside(listed, used, self._draw_plot(found, width - used, height))

    def hints(self) -> list[Hint]:
        return self.hints_for(self.down, self.kind, self.strands, self.set_length, self.choose_file)

    @exported("matches")
    def _matches_table(self) -> Table:
        yield "reference_position", "length", "query_position", "reverse"
        yield from self._found.require().matches.tolist()

    def _why_none(self, found: Found) -> str:
        long = f"{self.min_length:,} bytes or more"
        if not found.repeated:
            return f"No match has {long}."
        many = counted(min(found.repeated, MOST_ENTRIES), "match has", "matches have")
        many = f"Over {many}" if found.repeated > MOST_ENTRIES else many
        return f"{many} {long}, but none is unique; {self.key(self.kind)} lists them."

    def _list(self, found: Found, width: int, height: int) -> list[Line]:
        """Its columns grow to hold whole names, if need be in the plot's room."""
        where = self.workspace.pane.matrix or self.session.text
        page = window(self.selected, self.count(), height - 1)
        starts = found.matches[page.start : page.stop, ::2].tolist()
        places = [(where.describe_position(a), found.query.describe_position(b)) for a, b in starts]
        wanted = (
            max(len(printable(each)) for each in own) + 1 for own in zip(*places, strict=True)
        )
        here, there = self._cells = tuple(map(max, self._cells, wanted))
        room = width - _FIGURE_CELLS
        there = min(there, max(room // 2, room - here))
        here = min(here, room - there)

        def describe(index: int) -> Line:
            _, length, _, is_reverse = found.matches[index].tolist()
            figures = Span(f"{length:>8,} {'−' if is_reverse else '+'}")
            return [figures, *map(place_span, places[index - page.start], (here, there))]

        heading = quiet(f"{'length':>9}  {'here':>{here}}{'there':>{there}}")
        return [[heading], *self.entries(describe, width, height - 1)]

    def _draw_plot(self, found: Found, width: int, height: int) -> list[Line]:
        if (size := (width, height)) != self._plot_size:
            lengths = len(self.session.text), len(found.query)
            self._plot, self._plot_size = DotPlot(found.matches, lengths, *size), size
        return self._plot.draw(self.selected)


def _find(reference: Source, path: Path, settings: MatchSettings, *, is_by_line: bool) -> Found:
    query = as_given(read_source(path).for_matching())
    searched = Searched(reference.for_matching(), is_collection=is_by_line)
    matches = _first_matches(searched.text, query, settings)
    if not len(matches) and settings.unique == "both":
        others = _first_matches(searched.text, query, replace(settings, unique="neither"))
        return Found(query, matches, True, len(others))
    is_complete, matches = len(matches) <= MOST_ENTRIES, matches[:MOST_ENTRIES]
    matches[:, 0] = searched.positions(matches[:, 0])
    return Found(query, matches[np.argsort(-matches[:, 1], kind="stable")], is_complete)


def _first_matches(reference: Text, query: Text, settings: MatchSettings) -> Int64s:
    """All of them, or more than are listed."""
    batches, count = [np.empty((0, 4), np.int64)], 0
    for batch in find_matches(reference, query, settings):
        strand = np.full(len(batch.lengths), batch.reverse)
        batches.append(np.column_stack((batch.reference, batch.lengths, batch.query, strand)))
        if (count := count + len(strand)) > MOST_ENTRIES:
            break
    return np.concatenate(batches)
