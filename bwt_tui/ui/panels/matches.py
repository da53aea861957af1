"""A browser for matches against a second file, with a dot plot."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.csv_cells import Table
from bwt_tui.index.matches import MatchSettings, find_matches
from bwt_tui.text.model import Text
from bwt_tui.text.read import read_text
from bwt_tui.ui.draw.dot_plot import DotPlot
from bwt_tui.ui.draw.lines import Line, Span, beside, quiet, wrap
from bwt_tui.ui.panels.base import Computed, Hint
from bwt_tui.ui.panels.substrings import MOST_ENTRIES, SubstringPanel, place_span
from bwt_tui.ui.paths import ask_to_read

if TYPE_CHECKING:
    from bwt_tui.ui.explorer import Explorer

_PLACE = 14
_LIST_WIDTH = 2 * _PLACE + 12
# From this many lines on, the plot goes above the list and has the full width.
_TALL = 24


class Found(NamedTuple):
    query: Text
    matches: Int64s
    """A row for each, longest first: reference position, length, query position, is reversed."""
    is_complete: bool


class MatchesPanel(SubstringPanel):
    scope = "matches"
    rows = 13
    min_length = 20

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(explorer)
        self._found: Computed[Found] = Computed(explorer, "matches")
        is_sequence = self.session.text.records is not None
        self._settings = MatchSettings(strands="both" if is_sequence else "forward")
        self._path: Path | None = None
        self._plot: tuple[object, DotPlot] | None = None

    def opened(self) -> None:
        if self._path is None:
            self.choose_file()

    def update(self) -> None:
        if self._path:
            settings = replace(self._settings, min_length=self.min_length)
            find = partial(_find, self.session.text, self._path, settings)
            self._found.want((self._path, settings), "matching", find, self.arrived)

    def listed(self) -> Int64s | None:
        return self._found.value and self._found.value.matches

    def arrived(self) -> None:
        self._plot = None
        super().arrived()

    def choose_file(self) -> None:
        ask_to_read(self.explorer, "Match against", partial(setattr, self, "_path"))

    def kind(self) -> None:
        is_unique = self._settings.unique == "both"
        self._settings = replace(self._settings, unique="neither" if is_unique else "both")

    def strands(self) -> None:
        has_both = self._settings.strands == "both"
        self._settings = replace(self._settings, strands="forward" if has_both else "both")

    def details(self) -> list[Line]:
        kind = "MUMs" if self._settings.unique == "both" else "MEMs"
        if found := self._found.value:
            kind = f"{'' if found.is_complete else 'the first '}{self.count():,} {kind}"
        strands = "both strands" if self._settings.strands == "both" else "forward strand"
        return [[Span(kind)], [Span(f"length ≥ {self.min_length:,}")], [Span(strands)]]

    def body(self, width: int, height: int) -> list[Line]:
        if self._path is None:
            return wrap(
                f"{self.key('matches.choose_file')} chooses a file to match against.", width
            )
        if (found := self._found.value) is None:
            return self._found.waiting(width)
        if not self.count():
            return wrap(f"No match has {self.min_length:,} bytes or more.", width)
        if height >= _TALL:
            plot = self._draw_plot(found, width, 2 * height // 3)
            return [*plot, [], *self._list(found, width, height - len(plot) - 1)]
        plot = self._draw_plot(found, max(12, width - _LIST_WIDTH), height)
        return beside(self._list(found, _LIST_WIDTH, height), _LIST_WIDTH, plot)

    def hints(self) -> list[Hint]:
        order = ("kind", "strands", "set_length", "choose_file")
        return [*self.hint("down", "select"), *(hint for each in order for hint in self.hint(each))]

    def tables(self) -> dict[str, Callable[[], Table]]:
        def rows() -> Table:
            yield "reference_position", "length", "query_position", "reverse"
            yield from self._found.require().matches.tolist()

        return {"matches": rows}

    def _list(self, found: Found, width: int, height: int) -> list[Line]:
        cells = (width - 12) // 2

        def describe(index: int) -> Line:
            here, length, there, is_reverse = found.matches[index].tolist()
            places = (
                place_span(self.session.text, here, cells),
                place_span(found.query, there, cells),
            )
            return [Span(f"{length:>8,} {'−' if is_reverse else '+'}"), *places]

        heading = quiet(f"{'length':>9}  {'here':>{cells}}{'there':>{cells}}")
        return [[heading], *self.entries(describe, width, height - 1)]

    def _draw_plot(self, found: Found, width: int, height: int) -> list[Line]:
        text = self.session.text
        if self._plot is None or self._plot[0] != (width, height):
            sizes = len(text), len(found.query)
            self._plot = (
                (width, height),
                DotPlot(found.matches[:, [0, 2, 1, 3]], sizes, width, height),
            )
        return self._plot[1].draw(self.selected, ("here", "there"))


def _find(reference: Text, path: Path, settings: MatchSettings) -> Found:
    query = read_text(path)
    batches, count = [np.empty((0, 4), np.int64)], 0
    for batch in find_matches(reference, query, settings):
        strand = np.full(len(batch.lengths), batch.reverse)
        batches.append(np.column_stack((batch.reference, batch.lengths, batch.query, strand)))
        if (count := count + len(strand)) > MOST_ENTRIES:
            break
    matches = np.concatenate(batches)[:MOST_ENTRIES]
    return Found(query, matches[np.argsort(-matches[:, 1], kind="stable")], count <= MOST_ENTRIES)


PANEL = MatchesPanel
