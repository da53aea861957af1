"""What changed between two panes."""

from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.compare import RunProfile, moved_symbols, profile_runs
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.notation import format_symbol
from bwt_tui.session.model import Pane
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.model import Source
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import glyph_table, spell
from bwt_tui.ui.draw.lines import Hint, Line, Span, beside, fit, quiet, safe, signed, strong, window
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.panel import ListPanel, computed, exported, line_actions, opens
from bwt_tui.ui.shared.shell import Shell

# From this many lines on, the sections and the histograms are shown together.
_TALL = 24
_FIGURES_WIDTH = 38


class Comparison(NamedTuple):
    moved: bytes
    sections: list[tuple[int, int, int]]
    """A symbol and its section's runs before and after, the greatest change first."""
    lengths: list[tuple[int, int]]


def _two_panes(shell: Shell) -> None:
    if len(shell.workspace.session.panes) < 2:
        raise BwtError(f"comparing takes two panes; {shell.keymap.key_for(Panes.add)} adds one")


class ComparePanel(ListPanel):
    scope, heading = "compare", "Compare"
    opener = opens("C", "Compare two panes", needs=[_two_panes])
    reopens = True
    rows = 12
    _comparison = computed(Comparison)
    _offset = 0
    _shows_lengths = False

    up, down = line_actions("section")
    show = binding("enter", "Go there in both panes", ListPanel.step, 0, hint="go there")

    def opened(self) -> None:
        self._was_split, self.session.split = self.session.split, True

    def closed(self) -> None:
        self.session.split &= self._was_split

    def update(self) -> None:
        text, pair = self.session.text, self._pair()
        if self.workspace.pane.is_sorted:
            inputs = tuple((pane.order, pane.variant) for pane in pair)
            self._comparison.want(inputs, "comparing", partial(_compare, text, *map(replace, pair)))
        else:
            self._comparison.forget()
        self.selected = min(self.selected, max(0, self.count() - 1))

    def count(self) -> int:
        return len(self._comparison.value.sections) if self._comparison.value else 0

    def reveal(self) -> None:
        symbol = self._comparison.require().sections[self.selected][0]
        self._shows_lengths = self.session.follow = False
        if symbol == MARKER:
            self.workspace.go_to_position(len(self.session.text), everywhere=True)
        else:
            self.workspace.show_rows(lambda matrix: matrix.sections.get(symbol, range(0)))

    @action("c", "Compare with the next pane", "other pane")
    def other(self) -> None:
        self._offset += 1

    @action("w", "Sections or run lengths", "run lengths")
    def view(self) -> None:
        self._shows_lengths = not self._shows_lengths

    def filled_rows(self) -> int:
        lengths = self._comparison.value.lengths if self._comparison.value else ()
        return max(super().filled_rows(), len(lengths) + 3) + 1

    def details(self) -> list[Line]:
        before, after = self._pair()
        is_mixed = before.variant != after.variant
        names = (
            f"{pane.name} ({pane.variant})" if is_mixed else pane.name for pane in self._pair()
        )
        details = [[safe(" → ".join(names))]]
        if before.stats and after.stats:
            runs = after.stats.runs - before.stats.runs
            size = after.stats.total_bytes - before.stats.total_bytes
            details.append([Span(f"{signed(runs)} runs", styles.gain_or_loss(runs))])
            details.append([Span(f"{signed(size)} B", styles.gain_or_loss(size))])
        return details

    def body(self, width: int, height: int) -> list[Line]:
        if (comparison := self._comparison.value) is None:
            return self._comparison.waiting(width)
        moved = [
            strong(f"{counted(len(comparison.moved), 'symbol')} moved "),
            Span(spell(comparison.moved)),
        ]
        tables = [pane.order.contexts for pane in self._pair()]
        if tables[0] != tables[1]:
            moved.insert(0, strong(f"{len(tables[0]):,} → {counted(len(tables[1]), 'context')}, "))
        if height >= _TALL:
            lengths = self._histograms(comparison, width, height // 3)
            sections = self._sections(comparison, width, height - len(lengths) - 3)
            return [moved, [], *lengths, [], *sections]
        draw = self._histograms if self._shows_lengths else self._sections
        return [moved, *draw(comparison, width, height - 1)]

    def hints(self) -> list[Hint]:
        view = self.hint(self.view, "sections" if self._shows_lengths else "run lengths")
        return self.hints_for(self.down, self.show) + view + self.hint(self.other)

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        if not self.count():
            return None
        symbol = self._comparison.require().sections[self.selected][0]
        return Highlight(matrix.sections.get(symbol, range(0)), 1)

    @exported("runs by section")
    def _runs_by_section_table(self) -> Table:
        comparison = self._comparison.require()
        yield "section", "moved", "runs_before", "runs_after"
        for symbol, *runs in comparison.sections:
            name = "end" if symbol == MARKER else format_symbol(symbol)
            yield name, int(symbol != MARKER and symbol in comparison.moved), *runs

    @exported("runs by length")
    def _runs_by_length_table(self) -> Table:
        yield "least_length", "greatest_length", "runs_before", "runs_after"
        for power, runs in enumerate(self._comparison.require().lengths):
            yield 2**power, 2 ** (power + 1) - 1, *runs

    def _pair(self) -> tuple[Pane, Pane]:
        """The active pane and another, in the order of their tabs."""
        panes, active = self.session.panes, self.session.active
        others = [index % len(panes) for index in range(active - 1, active - len(panes), -1)]
        first, second = sorted((active, others[self._offset % len(others)] if others else active))
        return panes[first], panes[second]

    def _sections(self, comparison: Comparison, width: int, height: int) -> list[Line]:
        table, half = glyph_table(self.session.text), max(1, (width - _FIGURES_WIDTH - 1) // 2)
        greatest = max(1, *(abs(after - before) for _, before, after in comparison.sections))

        def describe(index: int) -> Line:
            symbol, before, after = comparison.sections[index]
            change = Span(f"{signed(after - before):>9}", styles.gain_or_loss(after - before))
            return [strong(table[symbol].ljust(4)), Span(f"{before:>11,}{after:>12,}"), change]

        def bars(index: int) -> Line:
            _, before, after = comparison.sections[index]
            bar = charts.bar(abs(after - before) / greatest, half)
            fewer, more = (bar, "") if after < before else ("", bar)
            return [Span(fewer.rjust(half), styles.GOOD), quiet("│"), Span(more, styles.BAD)]

        heading = f" F   {'runs before':>11}{'after':>12}{'change':>9} {'fewer ':>{half}}│ more"
        shown = window(self.selected, self.count(), height - 1)
        entries = self.entries(describe, _FIGURES_WIDTH, height - 1)
        return [[quiet(heading)], *beside(entries, _FIGURES_WIDTH, [bars(each) for each in shown])]

    def _histograms(self, comparison: Comparison, width: int, height: int) -> list[Line]:
        """Lengths that do not fit are gathered in the last line."""
        bins = comparison.lengths[: max(1, height - 1)]
        rest = comparison.lengths[len(bins) - 1 :]
        bins[-1] = sum(runs[0] for runs in rest), sum(runs[1] for runs in rest)
        greatest, half = max(map(max, bins)), max(12, (width - 12) // 2)
        names = (fit([safe(f"runs in {pane.name}", styles.QUIET)], half) for pane in self._pair())
        lines = [[quiet("run length".ljust(12)), *(span for name in names for span in name)]]
        for power, counts in enumerate(bins):
            label = f"{2**power}–{2 ** (power + 1) - 1}" if power else "1"
            is_rest = power == len(bins) - 1 and len(rest) > 1
            line = [Span((f"{2**power}+" if is_rest else label).ljust(12))]
            for side, count in enumerate(counts):
                bar = Span(charts.bar(count / greatest, half - 12), styles.series(side))
                line += fit([bar, Span(f" {count:,}")], half)
            lines.append(line)
        return lines


def _profile(text: Source, pane: Pane) -> RunProfile:
    """A hidden pane may have given up its matrix."""
    ready = pane.matrix if pane.is_sorted else None
    return profile_runs(ready or matrix_of(text, pane.order, pane.variant))


def _compare(text: Source, old: Pane, new: Pane) -> Comparison:
    before, after = _profile(text, old), _profile(text, new)
    sections = [
        (symbol, before.by_section.get(symbol, 0), after.by_section.get(symbol, 0))
        for symbol in before.by_section | after.by_section
    ]
    sections.sort(key=lambda section: -abs(section[2] - section[1]))
    lengths = list(zip_longest(before.by_length, after.by_length, fillvalue=0))
    return Comparison(moved_symbols(old.order.symbols, new.order.symbols), sections, lengths)
