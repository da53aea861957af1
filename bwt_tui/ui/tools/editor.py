"""The ordering editor. Changes go straight to the pane, and escape takes them back."""

from functools import partial

from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.row_contexts import followers, mismatches_along
from bwt_tui.orderings.model import Ordering, move_symbol, restrict_symbols
from bwt_tui.orderings.notation import format_order, format_symbol
from bwt_tui.orderings.stats import Stats
from bwt_tui.session.model import Pane
from bwt_tui.text.escapes import format_pattern, parse_pattern
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, spell
from bwt_tui.ui.draw.lines import Hint, Line, Span, join, quiet, safe, signed, strong
from bwt_tui.ui.shared.actions import action, binding
from bwt_tui.ui.shared.dialogs import Prompt
from bwt_tui.ui.shared.panel import Panel, computed, exported, opens

_GAP = Span("   ")


class EditorPanel(Panel):
    scope, heading = "editor", "Ordering editor"
    opener = opens("e", "Edit the ordering", "edit")
    rows = 9
    _slide = computed(list[Stats])

    def opened(self) -> None:
        self._pane: Pane = self.workspace.pane
        self._original, self._original_stats = (self._pane.name, self._pane.order), self._pane.stats
        self._place, self._is_held, self._is_remembered = 0, False, False
        if not self._pane.order.symbols:
            raise BwtError("this text has no symbols to order")
        context, self.workspace.context_to_edit = self.workspace.context_to_edit, b""
        self._enter(context)
        symbol, self.workspace.symbol_to_edit = self.workspace.symbol_to_edit, None
        if symbol is not None:
            self.choose(self._symbols.index(symbol))

    def update(self) -> None:
        if self.workspace.pane is not self._pane:
            self.opened()
        if self._context and not self._pane.kind.supports(Feature.CONTEXTS):
            self._enter(b"")
        order, scorer, label = self._pane.order, self.workspace.scorer, "scoring every place"
        if order == self._original[1]:
            self._original_stats = self._pane.stats or self._original_stats
        symbols, symbol, source, context = self._symbols, self._symbol, self._place, self._context
        others = symbols.replace(bytes([symbol]), b"")
        if context:
            moved = (move_symbol(symbols, source, target) for target in range(len(symbols)))
            scores = (scorer().score(order.with_order_after(context, each)) for each in moved)
            # Typed JSON can change the other contexts, and emptying a table changes its depth.
            rest = order.with_order_after(context, b""), order.depth or len(context)
            self._slide.want((context, others, rest), label, partial(list, scores))
        elif self._is_charted:
            self._slide.want((others, symbol), label, lambda: scorer().slide(symbols, symbol))

    # Actions

    def choose(self, index: int) -> None:
        target = max(0, min(index, len(self._symbols) - 1))
        if self._is_held:
            self._set(self._with(move_symbol(self._symbols, self._place, target)))
        self._place = target

    def _move(self, places: int) -> None:
        self.choose(self._place + places)

    left = binding("left h", "Select or carry leftwards", _move, -1)
    right = binding("right l", "Select or carry rightwards", _move, 1)
    first = binding("home", "Select or carry to the start", choose, 0)

    @action("end", "Select or carry to the end")
    def last(self) -> None:
        self.choose(len(self._symbols) - 1)

    @action("space", "Pick up or put down", "pick up")
    def hold(self) -> None:
        self._is_held = not self._is_held

    @action("*", "Move to its best place", "best place", needs=[Feature.PLACE_SCORES])
    def best(self) -> None:
        target = self._best_place(self._require_places())
        self._set(self._with(move_symbol(self._symbols, self._place, target)))
        self._place = target

    @action("t", "Type a list or a preset", "type")
    def type_list(self) -> None:
        before = self._pane.order

        def take(order: Ordering) -> None:
            if order.contexts:
                self._set(order.restricted_to(self.session.text.alphabet))
            else:
                self._set(self._with(restrict_symbols(order.symbols, self._symbols)))

        def apply(typed: str) -> str:
            if typed.strip():
                Panes(self.shell).resolve(typed, take)
            else:
                self.shell.jobs.drop("preset")
                self._set(before)
            return ""

        def preview(typed: str) -> str:
            try:
                return apply(typed)
            except BwtError:  # half a word is no error until enter is pressed
                return "…"

        self._is_held = False
        help = "such as c,a,0x20 or a preset; the rest follow"
        initial = format_order(Ordering(self._symbols))
        self.shell.ask(Prompt("Order", apply, help, initial, preview, cancel=partial(apply, "")))

    @action("c", "Edit the order after a context", "context", needs=[Feature.CONTEXTS])
    def choose_context(self) -> None:
        (mismatch,) = mismatches_along(self.workspace.matrix, self._pane.row, 1)
        help = f"up to {MAX_CONTEXT} symbols; empty for the base ordering"
        here = format_pattern(mismatch.context)
        self.shell.ask(Prompt("After", lambda text: self._enter(parse_pattern(text)), help, here))

    def closed(self) -> None:
        self.shell.jobs.drop("preset")

    @action("enter", "Keep the ordering", "keep")
    def keep(self) -> None:
        self.shell.show_tool(None)

    @action("escape", "Put the old ordering back", "cancel")
    def cancel(self) -> None:
        self._set(self._original[1])
        self.shell.show_tool(None)

    # Drawing

    def filled_rows(self) -> int:
        return 14 if self._is_charted else 6 + len(self._way_to_chart())

    def details(self) -> list[Line]:
        which = [quiet("the base ordering")] if self._pane.order.contexts else []
        after = [quiet("after "), strong(spell(self._context))]
        return [[safe(self._pane.name)], after if self._context else which]

    def body(self, width: int, height: int) -> list[Line]:
        order, places = self._symbols, self._places()
        step = 2 if 2 * len(order) <= width else 1
        start = max(0, min(self._place - width // 2, len(order) - width)) if step == 1 else 0
        shown = range(start, min(start + width, len(order)))
        held = f"{styles.SELECTED} {styles.MATCH}" if self._is_held else styles.SELECTED
        symbols = []
        for place in shown:
            style = held if place == self._place else styles.PLAIN
            glyph = Span(BYTE_GLYPHS[order[place]], style, ("entry", place))
            symbols += [glyph, Span(" " * (step - 1))]
        chart_rows = max(1, min(height - 4, 12))
        if places:
            sizes = [stats.total_bytes for stats in places]
            scale = charts.Scale(min(sizes), max(max(sizes), min(sizes) + 1), 1)
            shares = [s for place in shown for s in (scale.share(sizes[place]), None)[:step]]
            chart = [[Span(row, styles.CHART)] for row in charts.columns(shares, chart_rows)]
        elif self._is_charted:
            chart = (self._slide.waiting(width) + [[]] * chart_rows)[:chart_rows]
        else:
            chart = self._way_to_chart()
        pointers = [" "] * (step * len(shown))
        if places and (best := self._best_place(places)) in shown:
            pointers[step * (best - start)] = "★"
        pointers[step * (self._place - start)] = "▲" if self._is_held else "↑"
        lines = [self._figures(width), *chart, symbols, [Span("".join(pointers), styles.KEY)]]
        return [*lines, self._about_symbol(width)]

    def hints(self) -> list[Hint]:
        others = [self.best] if self._is_charted else []
        last = [self.type_list, self.choose_context]  # at 80 columns only one fits
        others += [self.keep, self.cancel, *(last[::-1] if self._pane.order.contexts else last)]
        move, hold = ("carry", "put down") if self._is_held else ("select", "pick up")
        return self.hint(self.right, move) + self.hint(self.hold, hold) + self.hints_for(*others)

    @exported("sizes by place")
    def _sizes_by_place_table(self) -> Table:
        yield "symbol", "place", "runs", "rle_bytes"
        for place, stats in enumerate(self._require_places()):
            yield format_symbol(self._symbol), place, stats.runs, stats.rle_bytes

    def _way_to_chart(self) -> list[Line]:
        how = f"{self.key(self.choose_context)} turns to a context, and charts the size by place."
        return [[quiet(how)]] if self._pane.kind.supports(Feature.CONTEXTS) else []

    def _figures(self, width: int) -> Line:
        places, before = self._places(), self._original_stats
        if (stats := self._pane.stats or (places[self._place] if places else None)) is None:
            return [quiet("sorting…")]
        if before is None or stats.order == before.order:
            return [quiet("No change yet.")]
        changes = {"runs": stats.runs - before.runs, "B": stats.total_bytes - before.total_bytes}
        parts = (
            [Span(f"{signed(n)} {unit}", styles.gain_or_loss(n))] for unit, n in changes.items()
        )
        return join([*parts, [quiet("since the editor opened")]], Span("  "), width)

    def _about_symbol(self, width: int) -> Line:
        symbol, places = self._symbol, self._places()
        times = counted(int(self.session.text.counts[symbol]), "time")
        parts = [[strong(BYTE_GLYPHS[symbol]), Span(f" 0x{symbol:02x}, {times}")]]
        if places:
            sizes = [stats.total_bytes for stats in places]
            gain = min(sizes) - sizes[self._place]
            best = Span(f"★ {signed(gain)} B", styles.GOOD) if gain else Span("at its best")
            parts += [[best], [quiet(f"bars: size by place, {min(sizes):,} to {max(sizes):,} B")]]
        return join(parts, _GAP, width)

    # The ordering

    @property
    def _symbol(self) -> int:
        return self._symbols[self._place]

    @property
    def _symbols(self) -> bytes:
        """What is being arranged: the base ordering, or the symbols that follow the context."""
        order = self._pane.order
        if self._context:
            return restrict_symbols(order.after(self._context), self._followers)
        return order.symbols

    @property
    def _is_charted(self) -> bool:
        """Under contexts, each place takes a pass over the whole tree: too many for the base."""
        is_quick = bool(self._context) or not self._pane.order.contexts
        return self._pane.kind.supports(Feature.PLACE_SCORES) and is_quick

    def _enter(self, context: bytes) -> None:
        table = self._pane.order.contexts
        context = self.session.text.normalise_pattern(context) or context
        if len(context) > (most := table.depth if table else MAX_CONTEXT):
            raise BwtError(f"a context here has at most {counted(most, 'symbol')}")
        after = followers(self.workspace.matrix, context) if context else b""
        if context and len(after) < 2:
            raise BwtError(f"fewer than two symbols follow {format_pattern(context)} in this text")
        self._context, self._followers, self._place, self._is_held = context, after, 0, False
        self._slide.forget()

    def _with(self, symbols: bytes) -> Ordering:
        """The pane's ordering with `_symbols` in another order."""
        return self._pane.order.with_order_after(self._context, symbols)

    def _places(self) -> list[Stats] | None:
        return self._slide.value if self._is_charted else None

    def _require_places(self) -> list[Stats]:
        self.shell.require(Feature.PLACE_SCORES)
        if not self._is_charted:
            raise BwtError(
                f"places are scored within a context; {self.key(self.choose_context)} chooses one"
            )
        return self._slide.require()

    def _best_place(self, places: list[Stats]) -> int:
        sizes = [stats.total_bytes for stats in places]
        return min(range(len(sizes)), key=lambda at: (sizes[at], abs(at - self._place)))

    def _set(self, order: Ordering) -> None:
        pane, (name, original) = self._pane, self._original
        if order != pane.order:
            if not self._is_remembered:
                self.workspace.remember(f"editing {name}")
                self._is_remembered = True
            self.workspace.reorder(pane, order, pane.variant)
            pane.name = name if order == original or name.endswith("*") else f"{name}*"
