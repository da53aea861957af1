"""Building a de Bruijn sequence by the BWT method, a step at a time."""

from dataclasses import replace

from bwt_tui.base.arrays import Int32s
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.inversion.cycles import Cycles, matrix_of_cycles
from bwt_tui.matrix.model import Matrix
from bwt_tui.session.model import Pane
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.text.model import Text
from bwt_tui.textbook.debruijn.method import Step, trace_construction
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.cycles import cycle_label, cycle_name, tag_rows
from bwt_tui.ui.draw.glyphs import spell
from bwt_tui.ui.draw.lines import Line, Span, join, quiet, strong, window, wrap
from bwt_tui.ui.draw.pane import Highlight
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.panel import Panel, exported, opens
from bwt_tui.ui.shared.shell import Shell, parse_count

# The stages before the first edge is visited.
_BLOCKS, _CYCLES, _GRAPH = range(3)
_LABEL = 8


class DeBruijnPanel(Panel):
    scope, heading = "debruijn", "De Bruijn"
    opener = opens("U", "Build a de Bruijn sequence")
    rows = 9

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._begin(4, b"ab", 0)

    def stage(self) -> Workspace:
        return self._stage

    # Actions

    def _move(self, steps: int) -> None:
        self._go(max(0, min(self._at + steps, self._finish)))

    forward = binding("right", "Step forwards", _move, 1, hint="step")
    back = binding("left", "Step back", _move, -1, hint="back")

    @action("r", "Draw other blocks", "redraw")
    def redraw(self) -> None:
        self._begin(self._k, self._alphabet, self._seed + 1)

    @action("c", "Set the order and alphabet", "order")
    def configure(self) -> None:
        def submit(typed: str) -> None:
            order, _, alphabet = typed.strip().partition(" ")
            symbols = parse_pattern(alphabet.strip()) or self._alphabet
            self._begin(parse_count(order, least=1), symbols, self._seed)

        initial = f"{self._k} {format_pattern(self._alphabet)}"
        self.shell.ask(Prompt("Order and alphabet", submit, "such as 3 acgt", initial))

    @action("enter", "Open the sequence as a text", "open as text")
    def open_text(self) -> None:
        if self._at != self._finish:
            raise BwtError(f"it is not one sequence yet; {self.key(self.forward)} steps on")
        self.shell.open_text(Text(self._trace.sequence, f"de Bruijn, order {self._k}"))

    # Drawing

    def details(self) -> list[Line]:
        return [
            [Span(f"order {self._k} over {spell(self._alphabet)}")],
            [Span(f"step {self._at + 1} of {self._finish + 1}")],
            [quiet(f"seed {self._seed}")],
        ]

    def body(self, width: int, height: int) -> list[Line]:
        lines = self._blocks(width - _LABEL)
        if self._at == self._finish:
            lines.append(
                [quiet("result".ljust(_LABEL)), Span(spell(self._trace.sequence), styles.GOOD)]
            )
        elif self._at >= _GRAPH:
            lines.append([quiet("graph".ljust(_LABEL)), *self._graph(width - _LABEL)])
        story = wrap(self._story(), width)
        return [*lines, *[[]] * (min(height, 7) - len(lines) - len(story) > 0), *story]

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight:
        step = self._step()
        rows = range(step.edge.row, step.edge.row + 2) if step else range(0)
        if self._at == _BLOCKS:
            return Highlight(range(len(matrix)), self._k - 1)
        tagged = tag_rows(self._cycles(), self._labels(), len(self._trace.start))
        return replace(tagged, rows=rows, prefix=self._k - 1)

    @exported("steps")
    def _steps_table(self) -> Table:
        yield "block", "row", "exchanged", "cycles_left"
        for step in self._trace.steps:
            yield step.edge.block, step.edge.row, int(step.exchanged), len(step.after)

    def _blocks(self, width: int) -> list[Line]:
        """L laid on its side, block by block, with each cell's cycle under it."""
        cycles, sigma, step = self._cycles(), len(self._alphabet), self._step()
        cell = len(cycle_name(len(self._trace.start) - 1))
        cell += cell > 1
        focus, all_labels = self._stage.pane.row // sigma, self._labels()
        rows: dict[str, Line] = {"L": [], "cycle": [], "unhappy": []}
        for block in window(focus, len(cycles.last) // sigma, width // (sigma * cell + 1)):
            cells = range(block * sigma, (block + 1) * sigma)
            labels = all_labels[cells.start : cells.stop].tolist()
            style = styles.SELECTED if step and block == step.edge.block else styles.STRONG
            rows["L"] += [Span(spell([cycles.last[row]]).ljust(cell), style) for row in cells]
            rows["cycle"] += [cycle_label(label, cell) for label in labels]
            rows["unhappy"].append(Span(" ▲"[len(set(labels)) > 1] * sigma * cell, styles.BAD))
            for line in rows.values():
                line.append(Span(" "))
        shown = list(rows.items())[: 2 if self._at == self._finish else self._at + 1]
        return [[quiet(name.ljust(_LABEL)), *line] for name, line in shown]

    def _graph(self, width: int) -> Line:
        """The edges between the first cycles: ─ waiting, ━ used, × skipped."""
        visited = {step.edge: step for step in self._trace.steps[: self._at - _GRAPH]}
        edges, step = self._trace.edges, self._step()
        cells = 2 * len(cycle_name(len(self._trace.start) - 1)) + 3
        parts = []
        for index in window(edges.index(step.edge) if step else 0, len(edges), width // cells):
            edge = edges[index]
            link = "─" if edge not in visited else "━" if visited[edge].exchanged else "×"
            style = styles.SELECTED if step and edge == step.edge else styles.PLAIN
            parts.append(
                [cycle_label(edge.cycles[0]), Span(link, style), cycle_label(edge.cycles[1])]
            )
        return join(parts, Span("  ")) or [strong("no edges")]

    def _story(self) -> str:
        cycles, trace = self._cycles(), self._trace
        if step := self._step():
            first, second = map(cycle_name, step.edge.cycles)
            rows = f"rows {step.edge.row} and {step.edge.row + 1}"
            if not step.exchanged:
                return f"Edge {first}─{second}, {rows}: these are one cycle by now, so skip it."
            left = counted(len(cycles), "cycle")
            return f"Edge {first}─{second}: exchanging {rows} joins their cycles, leaving {left}."
        if self._at == self._finish:
            return f"One cycle is left. It spells a sequence with every {self._k}-mer exactly once."
        return (
            f"L is {counted(len(cycles.last) // len(self._alphabet), 'block')}, each a random "
            f"permutation of the alphabet. So every {self._k}-mer starts exactly one row.",
            f"Its standard permutation has {counted(len(cycles), 'cycle')}. "
            "It spells a de Bruijn sequence only when there is one.",
            f"A block with cells in different cycles is unhappy: an edge of the cycle graph. "
            f"Here {len(trace.unhappy_blocks)} are. Visit them in random order.",
        )[self._at]

    # The construction

    @property
    def _finish(self) -> int:
        return _GRAPH + len(self._trace.steps) + 1

    def _step(self) -> Step | None:
        is_at_an_edge = _GRAPH < self._at < self._finish
        return self._trace.steps[self._at - _GRAPH - 1] if is_at_an_edge else None

    def _cycles(self) -> Cycles:
        done = self._trace.steps[: max(0, self._at - _GRAPH)]
        return done[-1].after if done else self._trace.start

    def _labels(self) -> Int32s:
        """A joined cycle keeps the first of its parts' names, so that no name shifts."""
        cycles, first = self._cycles(), self._trace.start.labels
        labels: Int32s = first[cycles.least_rows][cycles.labels]
        return labels

    def _begin(self, k: int, alphabet: bytes, seed: int) -> None:
        self._trace = trace_construction(k, alphabet, seed)
        self._k, self._alphabet, self._seed = k, alphabet, seed
        self._go(0)

    def _go(self, at: int) -> None:
        self._at, rows = at, self.shell.workspace.window_rows
        self._stage = Workspace.showing("blocks", matrix_of_cycles(self._cycles()))
        if step := self._step():
            self._stage.go_to_row(step.edge.row)
            self._stage.pane.line = min(step.edge.row, rows // 3)
