"""Advice: what to reorder, why, and what it would do."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.optimize.advice.suggestions import NOTHING_HELPS, Suggestion, repeat, suggestions
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_order
from bwt_tui.session.model import Pane
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, quiet, safe, signed, strong, wrap
from bwt_tui.ui.draw.pane import Highlight, Stretches
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import ListPanel, exported, line_actions, opens

_NAMES = {"h1": "move a breaker (h1)", "h2": "join sections (h2)", "move": "best single move"}


class AdvicePanel(ListPanel):
    scope, heading = "advice", "Advice"
    opener = opens("A", "Advice on what to reorder", needs=[Feature.ADVICE])

    _order: Ordering | None = None
    _found: Sequence[Suggestion] = ()
    _is_complete, _failure = False, ""

    up, down = line_actions("suggestion")

    def update(self) -> None:
        pane = self.workspace.pane
        wanted = pane.order if pane.is_sorted else None
        if wanted != self._order:
            self._order, self._found, self.selected, self._is_complete = wanted, [], 0, False
            self._failure = ""
            self.shell.jobs.drop("advice")
            if wanted is not None:
                self._fetch(self._advise(self.workspace.matrix))

    def count(self) -> int:
        return len(self._found)

    def reveal(self) -> None:
        self.workspace.go_to_row(self._chosen().focus, line=self.workspace.window_rows // 2)
        self.workspace.align_panes()

    @action("enter", "Apply as a new pane", "apply as a pane")
    def apply(self) -> None:
        suggestion = self._chosen()
        Panes(self.shell).show_order(suggestion.heuristic, Ordering(suggestion.after.order))

    @action("r", "Repeat until it stalls", "repeat until it stalls")
    def repeat(self) -> None:
        heuristic, matrix = self._chosen().heuristic, self.workspace.matrix
        scorer, jobs = self.workspace.scorer, self.shell.jobs

        def done(result: Suggestion | None) -> None:
            if result is None or not result.helps:
                self.shell.say(f"Repeating {heuristic} finds nothing smaller.")
            elif matrix.order == self._order:
                self._found = [*self._found, result]
                self.choose(len(self._found) - 1)

        def work() -> Suggestion | None:
            return repeat(with_suffix_array(matrix), heuristic, scorer())

        jobs.start("repeat", f"repeating {heuristic}", work, done)

    def closed(self) -> None:
        self.shell.jobs.drop("repeat")

    def filled_rows(self) -> int:
        return max(self.count(), 3) + 6

    def details(self) -> list[Line]:
        return [[safe(f"for {self.workspace.pane.name}")]]

    def body(self, width: int, height: int) -> list[Line]:
        verdict: list[Line] = []
        if self._failure:
            verdict = wrap(f"! {self._failure}", width, styles.BAD)
        elif not self._is_complete:
            verdict = [[quiet(" working…")]]
        elif not any(suggestion.helps for suggestion in self._found):
            verdict = wrap(NOTHING_HELPS, width, styles.MATCH)
        reason = wrap(self._chosen().reason, width) if self._found else []
        room = max(1, height - len(reason) - len(verdict))
        entries = self.entries(self._describe, width, room)
        lines = [*verdict, *entries] if self._is_complete else [*entries, *verdict]
        return [*lines, *([[]] if len(lines) + len(reason) < height else []), *reason]

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not (
            self._found and matrix.order == self._order and matrix.kind.supports(Feature.ADVICE)
        ):
            return None
        suggestion = self._chosen()
        return Highlight(Stretches.of(suggestion.rows), suggestion.prefix)

    @exported("advice")
    def _advice_table(self) -> Table:
        yield "heuristic", "runs", "rle_bytes", "order", "reason"
        for each in self._found:
            after, order = each.after, format_order(Ordering(each.after.order))
            yield each.heuristic, after.runs, after.rle_bytes, order, each.reason

    def _advise(self, matrix: Matrix) -> Iterator[Suggestion]:
        yield from suggestions(with_suffix_array(matrix), self.workspace.scorer)

    def _fetch(self, advice: Iterator[Suggestion], held: Sequence[Suggestion] = ()) -> None:
        """One at a time, so that the first ones show while the repeat tree is being built.

        Those that do not help are `held` back until the rest are known.
        """

        def arrived(suggestion: Suggestion | None) -> None:
            self._is_complete = suggestion is None
            if suggestion is None:
                self._add(held)
            elif suggestion.helps:
                self._add([suggestion])
                self._fetch(advice, held)
            else:
                self._fetch(advice, [*held, suggestion])

        def failed(reason: str) -> None:
            self._failure = reason

        self.shell.jobs.start(
            "advice", "working out advice", lambda: next(advice, None), arrived, failed
        )

    def _add(self, more: Sequence[Suggestion]) -> None:
        """The best is at the top, and selected unless the user has gone to another."""
        before = self._found[self.selected] if self._found else None
        self._found = sorted([*self._found, *more], key=attrgetter("after.rle_bytes", "after.runs"))
        self.selected = self._found.index(before) if before and self.selected else 0
        is_in_view = self.is_open and self.workspace.pane.is_sorted
        if self._found and self._chosen() is not before and is_in_view:
            self.reveal()

    def _chosen(self) -> Suggestion:
        if not self._found:
            raise BwtError("there is no suggestion")
        return self._found[self.selected]

    def _describe(self, index: int) -> Line:
        suggestion = self._found[index]
        before, after = suggestion.before, suggestion.after
        runs, size = after.runs - before.runs, after.rle_bytes - before.rle_bytes
        verdict = "better" if suggestion.helps else "worse" if runs or size else "the same"
        name = _NAMES[suggestion.heuristic]
        if suggestion.is_runner_up:
            name = f"{suggestion.heuristic} runner-up"
        if suggestion.helps and after.rle_bytes == min(s.after.rle_bytes for s in self._found):
            verdict = "best ★"
        return [
            strong(name.ljust(21)),
            Span(f"{after.runs:,} runs ({signed(runs)})".ljust(24)),
            Span(f"{after.rle_bytes:,} B ({signed(size)})".ljust(22)),
            Span(verdict, styles.gain_or_loss(size or runs)),
        ]
