"""The comparison of two panes, as a tree of prefixes to walk down, and what explains it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, NamedTuple

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.run_map import runs_by_length
from bwt_tui.optimize.explain.explanation import Explanation, explain_tree
from bwt_tui.optimize.explain.prefixes import Node, Prefix, open_prefix, whole
from bwt_tui.optimize.search.plan import searched_texts
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.notation import format_symbol
from bwt_tui.session.model import Pane
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import Source
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import comparison as drawing
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.comparison import View
from bwt_tui.ui.draw.glyphs import glyph_table
from bwt_tui.ui.draw.lines import Hint, Line, Span, join, quiet, safe, signed, spread
from bwt_tui.ui.draw.pane import Column, Highlight
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import ListPanel, computed, exported, line_actions, opens, page_actions
from bwt_tui.ui.shared.shell import Shell

if TYPE_CHECKING:
    from bwt_tui.optimize.scoring.scorer import Scorer

# From this many lines on, all the views are shown together, with these parts of the height.
_TALL = 36
_PARTS = {"prefixes": 0.3, "symbols": 0.2, "kin": 0.3, "lengths": 0.2}


class Comparison(NamedTuple):
    matrices: list[Matrix]
    root: Node
    lengths: list[tuple[int, int]]

    def side_of(self, matrix: Matrix) -> int | None:
        shown = [(each.order, each.variant) for each in self.matrices]
        own = matrix.order, matrix.variant
        return shown.index(own) if own in shown else None


def _two_panes(shell: Shell) -> None:
    if len(shell.workspace.session.panes) < 2:
        raise BwtError(f"comparing takes two panes; {shell.keymap.key_for(Panes.add)} adds one")


class ComparePanel(ListPanel):
    scope, heading = "compare", "Compare"
    opener = opens("C", "Compare two panes: why their runs differ", "compare", needs=[_two_panes])
    reopens = True
    rows = 12
    _comparison = computed(Comparison)
    _explanation = computed(Explanation)
    _offset = 0
    _view = "prefixes"
    _opened: tuple[tuple[int, Node], ...] = ()
    """The way down from the root: each branch's place in its list, and what it opened into."""

    up, down = line_actions("entry")
    page_up, page_down = page_actions()

    def opened(self) -> None:
        self._was_split, self.session.split = self.session.split, True

    def closed(self) -> None:
        self.session.split &= self._was_split
        self._comparison.forget()  # its matrices may be those of panes that come to be hidden

    def update(self) -> None:
        text, pair = self.session.text, self._pair()
        inputs = tuple((pane.order, pane.variant) for pane in pair)
        if self.workspace.pane.is_sorted:
            self._comparison.want(inputs, "comparing", partial(_compare, text, *map(replace, pair)))
        else:
            self._comparison.forget()
        self._explanation.keep_only(inputs)
        if (comparison := self._comparison.value) is None:
            self._opened = ()
            self.shell.jobs.drop(self)
            return
        if self._is_explained:
            work = partial(_explain, comparison.matrices, self.workspace.scorer)
            self._explanation.want(inputs, "explaining", work)
        if self._view not in self._views:
            self._view, self.selected = "prefixes", 0
        self.selected = min(self.selected, max(0, self.count() - 1))

    # Actions

    def count(self) -> int:
        return self._draw(self._view, 80, 1).length

    def reveal(self) -> None:
        if self._view == "prefixes":
            self.session.follow = False
            self.workspace.show_rows(partial(self._rows_of, self._node.branches[self.selected]))

    @action("enter", "Open the prefix in both panes, or the symbol in the editor")
    def show(self) -> None:
        if self._view == "prefixes":
            self._open(self.selected)
        elif self._view != "lengths" and (found := self._explanation.require()) and self.count():
            is_kin, index = self._view == "kin", self.selected
            symbol = found.kin[index].pair[0] if is_kin else found.symbols[index].symbol
            self.session.active = self.session.panes.index(self._pair()[1])
            self.workspace.symbol_to_edit = symbol
            self.shell.show_tool("editor")

    @action("escape", "Go up to the shorter prefix, or close")
    def back(self) -> None:
        self.shell.jobs.drop(self)
        if self._is_inside:
            (index, _), self._opened = self._opened[-1], self._opened[:-1]
            self.choose(index)
        else:
            self.shell.show_tool(None)

    @action("c", "Compare with the next pane", "other pane")
    def other(self) -> None:
        self._offset += 1

    @action("w", "Prefixes, symbols, kin or lengths")
    def view(self) -> None:
        self._view, self.selected = self._next_view, 0

    def _open(self, index: int) -> None:
        matrices, branch = self._comparison.require().matrices, self._node.branches[index]

        def enter(node: Node) -> None:
            self._opened += ((index, node),)
            self._view = "prefixes"
            self.choose(0)

        self.reveal()
        if not branch.has_branches:
            self.shell.say("This prefix has no branches whose order could matter.")
        elif self.workspace.pane.kind.has_text:
            enter(open_prefix(matrices, branch))
        else:  # an index spells a long prefix a step at a time
            self.shell.jobs.start(self, "opening", partial(open_prefix, matrices, branch), enter)

    # Drawing

    def filled_rows(self) -> int:
        if self._comparison.value is None:
            return self.rows
        views = (self._draw(name, 80, _TALL) for name in self._views)
        heights = [len(view.heading) + view.length + 1 for view in views]
        return 2 + (sum(heights) if sum(heights) > _TALL else max(*heights, self.rows - 4))

    def details(self) -> list[Line]:
        before, after = self._pair()
        details = [[safe(" → ".join(self._names))]]
        if before.stats and after.stats:
            runs = after.stats.runs - before.stats.runs
            size = after.stats.total_bytes - before.stats.total_bytes
            details.append([Span(f"{signed(runs)} runs", styles.gain_or_loss(runs))])
            details.append([Span(f"{signed(size)} B", styles.gain_or_loss(size))])
        if (tables := (before.order.contexts, after.order.contexts))[0] != tables[1]:
            details.append([Span(f"{len(tables[0]):,} → {counted(len(tables[1]), 'context')}")])
        return details

    def body(self, width: int, height: int) -> list[Line]:
        if self._comparison.value is None:
            return self._comparison.waiting(width)
        if height < _TALL:
            return [self._tabs(width), *self._lines(self._view, width, height - 1)]
        lines, spare = [self._tabs(width)], sum(_PARTS[name] for name in self._views)
        for name in self._views:
            room = round((height - len(lines) + 1) * _PARTS[name] / spare) - 1
            lines += [*self._lines(name, width, room), []]
            spare -= _PARTS[name]
        return lines

    def hints(self) -> list[Hint]:
        enter = "open" if self._view == "prefixes" else "edit"
        moves = self.hint(self.down) + self.hint(self.show, enter)
        return [
            *(moves if self.count() else []),
            *self.hint(self.view, self._next_view),
            *(self.hint(self.other) if self.session.panes[2:] else []),
            *self.hint(self.back, "up" if self._is_inside else "close"),
        ]

    def highlight(self, pane: Pane, matrix: Matrix) -> Highlight | None:
        comparison = self._comparison.value
        side = comparison.side_of(matrix) if comparison and self._view == "prefixes" else None
        if side is None:
            return None
        branches = self._node.branches
        joins = {each.rows[side].start: each.joins[side] for each in branches if each.rows[side]}
        chosen = branches[self.selected]
        marks = Column("  ", lambda row: drawing.JOIN_MARKS[joins.get(row)])
        return Highlight(chosen.rows[side], len(chosen.symbols), columns=(marks,))

    def _tabs(self, width: int) -> Line:
        tabs = ([Span(n, styles.HEADING if n == self._view else styles.QUIET)] for n in self._views)
        note: Line = []
        if self._is_inside:
            note = drawing.open_prefix_note(self._node, glyph_table(self.session.text))
        elif found := self._explanation.value:
            note = drawing.symbols_note(found)
        return spread([quiet(" "), *join(tabs, Span("  "))], note, width)

    def _lines(self, name: str, width: int, height: int) -> list[Line]:
        view = self._draw(name, width, height)
        room = height - len(view.heading)
        if name == self._view:
            return [*view.heading, *self.entries(view.describe, width, room)]
        listed = ([Span(" "), *view.describe(index)] for index in range(min(room, view.length)))
        return [*view.heading, *listed]

    def _draw(self, name: str, width: int, height: int) -> View:
        if (comparison := self._comparison.value) is None:
            return View([])
        found = self._explanation.value
        if name == "prefixes":
            return drawing.prefixes(self._node, glyph_table(self.session.text), width)
        if name == "lengths":
            depths = drawing.depths(found, width) if found else []
            room = height - len(depths)
            return View(depths + drawing.run_lengths(comparison.lengths, self._names, width, room))
        if found is None:
            return View(self._explanation.waiting(width))
        if name == "symbols":
            return drawing.symbols(found, width)
        return drawing.kin(found, self._names, width, 1 + height // 11)

    # Exports

    @exported("prefixes")
    def _prefixes_table(self) -> Table:
        """The open prefix, and its branches."""
        yield "prefix", "ends", "rows_before", "rows_after", "runs_before", "runs_after", "share"
        for each in (self._node.prefix, *self._node.branches):
            symbols = bytes(symbol for symbol in each.symbols if symbol != MARKER)
            ends = int(len(symbols) < len(each.symbols))
            yield format_pattern(symbols), ends, *map(len, each.rows), *each.runs, each.share

    @exported("symbols by worth")
    def _symbols_table(self) -> Table:
        yield "symbol", "worth"
        for symbol, worth in self._explained().symbols:
            yield format_symbol(symbol), worth

    @exported("kin")
    def _kin_table(self) -> Table:
        yield "symbol", "other", "strength", "preceded_by", "apart_before", "apart_after"
        for pair, strength, preceded_by, apart in self._explained().kin:
            yield *map(format_symbol, pair), strength, format_pattern(preceded_by), *apart

    @exported("runs by depth")
    def _depths_table(self) -> Table:
        yield "least_depth", "change"
        yield from enumerate(self._explained().by_depth)

    @exported("runs by length")
    def _runs_by_length_table(self) -> Table:
        yield "least_length", "greatest_length", "runs_before", "runs_after"
        for power, runs in enumerate(self._comparison.require().lengths):
            yield 2**power, 2 ** (power + 1) - 1, *runs

    # What is compared

    def _pair(self) -> tuple[Pane, Pane]:
        """The active pane and another, in the order of their tabs."""
        panes, active = self.session.panes, self.session.active
        others = [index % len(panes) for index in range(active - 1, active - len(panes), -1)]
        first, second = sorted((active, others[self._offset % len(others)] if others else active))
        return panes[first], panes[second]

    @property
    def _names(self) -> list[str]:
        pair = self._pair()
        is_mixed = pair[0].variant != pair[1].variant
        return [f"{pane.name} ({pane.variant})" if is_mixed else pane.name for pane in pair]

    @property
    def _is_explained(self) -> bool:
        """Whether one repeat tree serves both panes."""
        before, after = self._pair()
        return before.variant == after.variant and before.kind.supports(Feature.EXPLANATION)

    def _explained(self) -> Explanation:
        self._pair()[0].kind.require(Feature.EXPLANATION)
        if not self._is_explained:
            raise BwtError(f"{Feature.EXPLANATION.value} needs two panes of one variant")
        return self._explanation.require()

    @property
    def _views(self) -> list[str]:
        return list(_PARTS) if self._is_explained else ["prefixes", "lengths"]

    @property
    def _next_view(self) -> str:
        views = self._views
        return views[(views.index(self._view) + 1) % len(views) if self._view in views else 0]

    @property
    def _node(self) -> Node:
        return self._opened[-1][1] if self._opened else self._comparison.require().root

    @property
    def _is_inside(self) -> bool:
        return self._view == "prefixes" and bool(self._opened)

    def _rows_of(self, prefix: Prefix, matrix: Matrix) -> range:
        side = self._comparison.require().side_of(matrix)
        return range(0) if side is None else prefix.rows[side]


def _compare(text: Source, *panes: Pane) -> Comparison:
    """A hidden pane may have given up its matrix."""
    matrices = [
        (pane.matrix if pane.is_sorted else None) or matrix_of(text, pane.order, pane.variant)
        for pane in panes
    ]
    before, after = map(runs_by_length, matrices)
    lengths = list(zip_longest(before, after, fillvalue=0))
    return Comparison(matrices, open_prefix(matrices, whole(matrices)), lengths)


def _explain(matrices: Sequence[Matrix], scorer: Callable[..., "Scorer"]) -> Explanation:
    from bwt_tui.sources.trees import build_forest  # imports numba

    first, orders = matrices[0], [matrix.order for matrix in matrices]
    (text,) = searched_texts([first.text], first.variant)
    if first.variant == "marker":
        forest = scorer(with_contexts=any(order.contexts for order in orders)).forest
    else:
        forest = build_forest([text], [first] if text is first.text else [], first.variant)
    return explain_tree(text, forest, orders, first.variant)
