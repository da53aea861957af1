"""The hits of the search, record by record."""

from functools import partial

from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.text.escapes import format_pattern
from bwt_tui.ui.commands.find import Find
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Hint, Line, Span, crop, ending, fit, quiet, window, wrap
from bwt_tui.ui.shared.actions import binding
from bwt_tui.ui.shared.finding import STRAND_SIGNS
from bwt_tui.ui.shared.hits import Hits
from bwt_tui.ui.shared.panel import ListPanel, computed, line_actions, opens, page_actions

_COUNT_CELLS = 8


class HitsPanel(ListPanel):
    scope, heading = "hits", "Hits"
    opener = opens("@", "List the hits by record", "hits")
    reopens = True
    _hits = computed(Hits)
    _within = 0
    """Which of the selected record's hits is selected."""

    up, down = line_actions("record")
    page_up, page_down = page_actions()

    def _move(self, hits: int) -> None:
        self._go(self._within + hits)

    next = binding("right", "Next hit in the record", _move, 1, hint="next hit")
    previous = binding("left", "Previous hit in the record", _move, -1)
    show = binding("enter", "Go there in every pane", _move, 0, hint="go there")

    def update(self) -> None:
        session, pane = self.session, self.workspace.pane
        matrix = pane.matrix if pane.is_sorted else None
        if matrix and (matches := self.shell.finding.matches(self.workspace, matrix)):
            search = session.query, session.criteria, pane.variant
            self._hits.want(search, "locating the hits", partial(Hits.of, matches, matrix))
        else:
            self._hits.forget()
        if self._hits.value is None:
            self.selected = self._within = 0

    def count(self) -> int:
        return len(self._hits.value.records) if self._hits.value else 0

    def reveal(self) -> None:
        self._go(0)

    def details(self) -> list[Line]:
        if (hits := self._hits.value) is None:
            return []
        records = counted(self.count(), "record" if hits.text.records else "line")
        return [[Span(format_pattern(self.session.query)[:40])], [Span(f"in {records}")]]

    def hints(self) -> list[Hint]:
        return super().hints() if self.count() else []

    def body(self, width: int, height: int) -> list[Line]:
        if not self.session.query:
            return wrap(f"{self.key(Find.start)} searches, and the hits are listed here.", width)
        if failure := self.shell.finding.failure:
            return wrap(f"! {failure}", width, styles.BAD)
        if (hits := self._hits.value) is None:
            return self._hits.waiting(width)
        if not self.count():
            return wrap("There are no hits.", width)
        shown = window(self.selected, self.count(), height - 1)
        names = min(width // 3, max(len("record"), *(len(hits.name(index)) for index in shown)))
        room = width - names - _COUNT_CELLS - 3

        def describe(index: int) -> Line:
            start, stop = hits.bounds[index : index + 2].tolist()
            chosen = start + self._within if index == self.selected else None
            cells = len(str(hits.offsets[stop - 1])) + 3 + 3 * hits.are_inexact
            page = window(self._within if chosen else 0, stop - start, max(1, room // cells))
            offsets = [_offset(hits, start + each, start + each == chosen) for each in page]
            more = [quiet("…")] if start + page.stop < stop else []
            name = fit([Span(ending(hits.name(index), names))], names)
            return [*name, Span(f"{stop - start:>{_COUNT_CELLS},} "), *crop(offsets + more, room)]

        heading = f" {'record' * bool(hits.text.records):{names}}{'hits':>{_COUNT_CELLS}}  offsets"
        heading += " (mismatches)" * hits.are_inexact
        return [[quiet(heading)], *self.entries(describe, width, height - 1)]

    def _go(self, within: int) -> None:
        if not self.count():
            raise BwtError("there is no hit to go to")
        hits = self._hits.require()
        start, stop = hits.bounds[self.selected : self.selected + 2].tolist()
        self._within = max(0, min(within, stop - start - 1))
        self.workspace.go_to_position(int(hits.positions[start + self._within]), everywhere=True)


def _offset(hits: Hits, hit: int, is_chosen: bool) -> Span:
    sign = "" if hits.strands is None else STRAND_SIGNS[hits.strands[hit]]
    written = f"{hits.offsets[hit]}{sign}"
    if hits.are_inexact:
        written += f"({min(mismatches for _, mismatches in hits.on_strands(hit))})"
    return Span(f"[{written}]" if is_chosen else f" {written} ")
