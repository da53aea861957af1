"""Backward search, a step at a time."""

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.notation import format_symbol
from bwt_tui.session.model import Pane
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.text.sequence_patterns import as_sequence, holds_sequences
from bwt_tui.textbook.backward_search import Step, backward_steps
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, spell, spell_entry
from bwt_tui.ui.draw.lines import Line, Span, quiet, strong, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.dialogs import ESCAPES_HELP, Prompt
from bwt_tui.ui.shared.panel import Panel, exported, opens

_LONGEST_PATTERN = 200


class StepperPanel(Panel):
    scope, heading = "stepper", "Backward search"
    opener = opens("\\", "Step through backward search")
    rows = 8
    _pattern = b""
    _taken = 0

    def ask(self) -> None:
        self.type_pattern()

    @action("right", "Step forwards", "step")
    def forward(self) -> None:
        self._go(min(self._taken + 1, len(self._steps())))

    @action("left", "Step back", "back")
    def back(self) -> None:
        self._go(max(self._taken - 1, 0))

    @action("enter", "Type a pattern", "pattern")
    def type_pattern(self) -> None:
        def submit(typed: str) -> None:
            text, given = self.session.text, parse_pattern(typed)
            pattern = text.normalise_pattern(as_sequence(given) if holds_sequences(text) else given)
            if pattern is None:
                raise BwtError("no match crosses from one record to the next")
            if not 0 < len(pattern) <= _LONGEST_PATTERN:
                raise BwtError(f"a pattern here has 1 to {_LONGEST_PATTERN} bytes")
            self._pattern = pattern
            self._go(0)

        initial = format_pattern(self._pattern or self.session.query)
        self.shell.ask(Prompt("Pattern", submit, ESCAPES_HELP, initial))

    def filled_rows(self) -> int:
        return 7 + (1 + min(len(self._pattern), 16) if len(self._pattern) > 1 else 0)

    def details(self) -> list[Line]:
        return [[Span(f"step {self._taken} of {len(self._pattern)}")]] if self._pattern else []

    def body(self, width: int, height: int) -> list[Line]:
        if not self._pattern or self.workspace.pane.matrix is None:
            return wrap("Type a pattern, and see its rows found from its last symbol back.", width)
        steps = self._steps()
        taken = min(self._taken, len(steps))
        rows = steps[taken - 1].after if taken else steps[0].before
        split = len(self._pattern) - taken
        waiting = spell(self._pattern[:split])[-(width // 2) :]
        coming = styles.SELECTED if taken < len(steps) else styles.QUIET
        matched = Span(spell(self._pattern[split:]), styles.MATCH)
        which = [Span(" with the prefix "), matched] if taken else [Span(": all of them")]
        lines = [
            [quiet("pattern  "), quiet(waiting[:-1]), Span(waiting[-1:], coming), matched],
            [
                quiet("rows     "),
                strong(_interval(rows)),
                Span(f"  {counted(len(rows), 'row')}"),
                *which,
            ],
        ]
        if taken == len(steps):
            found = f"occurs {counted(len(rows), 'time')}" if rows else "does not occur"
            lines += [[], [Span(f"The pattern {found}.", styles.GOOD if rows else styles.BAD)]]
        else:
            lines += _working(steps[taken])
        history = [
            [
                quiet(f"step {number:<3} "),
                Span(f"{BYTE_GLYPHS[step.symbol]}  {_interval(step.after)}"),
            ]
            for number, step in enumerate(steps[:taken], start=1)
        ]
        room = height - len(lines) - 1
        return [*lines, [], *history[-room:]] if room > 1 else lines

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not self._pattern:
            return None
        split = len(self._pattern) - self._taken
        rows = self.workspace.find(matrix, self._pattern[split:])
        return Highlight(rows, self._taken, self._pattern[split - 1] if split else None)

    @exported("steps")
    def _steps_table(self) -> Table:
        yield "symbol", "C", "rank_lo", "rank_hi", "lo", "hi"
        for step in self._steps():
            after = step.after
            yield format_symbol(step.symbol), step.smaller, *step.ranks, after.start, after.stop

    def _steps(self) -> list[Step]:
        return backward_steps(self.workspace.matrix, self._pattern)

    def _go(self, taken: int) -> None:
        self._taken = taken
        self.workspace.show_pattern(self._pattern[len(self._pattern) - taken :])


def _interval(rows: range) -> str:
    return f"[{rows.start:,}, {rows.stop:,})"


def _working(step: Step) -> list[Line]:
    glyph, entry = BYTE_GLYPHS[step.symbol], spell_entry(step.symbol, step.followed_by)
    ends = zip(("lo", "hi"), (step.before.start, step.before.stop), step.ranks, strict=True)
    return [
        [
            quiet("next     "),
            Span(f"{len(step.after):,} of them have {glyph} in L "),
            Span("★", styles.MATCH),
        ],
        *(
            [
                Span(f"         {name} = C[{entry}] + rank({glyph}, {row:,}) = "),
                Span(f"{step.smaller:,} + {rank:,} = "),
                strong(f"{step.smaller + rank:,}"),
            ]
            for name, row, rank in ends
        ),
    ]
