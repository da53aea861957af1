"""The ordering editor. Changes go straight to the pane, and escape takes them back."""

from bwt_tui.base.csv_cells import Table
from bwt_tui.base.errors import BwtError
from bwt_tui.session.model import Pane
from bwt_tui.transform.orderings.model import move_symbol
from bwt_tui.transform.orderings.notation import format_order, format_symbol
from bwt_tui.transform.stats import Stats
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS
from bwt_tui.ui.draw.lines import Hint, Line, Span, join, quiet, safe, strong
from bwt_tui.ui.draw.numbers import percent, signed
from bwt_tui.ui.shared.actions import action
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
        if not self._pane.order:
            raise BwtError("this text has no symbols to order")

    def update(self) -> None:
        if self.workspace.pane is not self._pane:
            self.opened()
        pane, symbol, scorer = self._pane, self._symbol, self.workspace.scorer
        if pane.order == self._original[1]:
            self._original_stats = pane.stats or self._original_stats
        if pane.variant == "marker":
            order = pane.order
            others = order.replace(bytes([symbol]), b"")
            label = "scoring every place"
            self._slide.want((others, symbol), label, lambda: scorer().slide(order, symbol))

    # Actions

    @action("left h", "Select or carry leftwards")
    def left(self) -> None:
        self.choose(self._place - 1)

    @action("right l", "Select or carry rightwards")
    def right(self) -> None:
        self.choose(self._place + 1)

    @action("home", "Select or carry to the start")
    def first(self) -> None:
        self.choose(0)

    @action("end", "Select or carry to the end")
    def last(self) -> None:
        self.choose(len(self._pane.order) - 1)

    def choose(self, index: int) -> None:
        target = max(0, min(index, len(self._pane.order) - 1))
        if self._is_held:
            self._set(move_symbol(self._pane.order, self._place, target))
        self._place = target

    @action("space", "Pick up or put down", "pick up")
    def hold(self) -> None:
        self._is_held = not self._is_held

    @action("*", "Move to its best place", "best place")
    def best(self) -> None:
        if self._pane.variant != "marker":
            raise BwtError("places are scored for the marker variant only")
        target = self._best_place(self._slide.require())
        self._set(move_symbol(self._pane.order, self._place, target))
        self._place = target

    @action("t", "Type a list or a preset", "type")
    def type_list(self) -> None:
        before = self._pane.order

        def apply(typed: str) -> str:
            Panes(self.context).resolve(typed if typed.strip() else format_order(before), self._set)
            return ""

        def preview(typed: str) -> str:
            try:
                return apply(typed)
            except BwtError:  # half a word is no error until enter is pressed
                return "…"

        self._is_held = False
        self.context.ask(
            Prompt(
                "Order",
                apply,
                "such as c,a,0x20 or a preset; the rest follow",
                initial=format_order(before),
                preview=preview,
                cancel=lambda: apply(""),
            )
        )

    def closed(self) -> None:
        self.context.jobs.drop("preset")

    @action("enter", "Keep the ordering", "keep")
    def keep(self) -> None:
        self.context.show_tool(None)

    @action("escape", "Put the old ordering back", "cancel")
    def cancel(self) -> None:
        self._set(self._original[1])
        self.context.show_tool(None)

    # Drawing

    def details(self) -> list[Line]:
        return [[safe(self._pane.name)]]

    def body(self, width: int, height: int) -> list[Line]:
        order, places = self._pane.order, self._places()
        step = 2 if 2 * len(order) <= width else 1
        start = max(0, min(self._place - width // 2, len(order) - width)) if step == 1 else 0
        shown = range(start, min(start + width, len(order)))
        held = f"{styles.SELECTED} {styles.MATCH}" if self._is_held else styles.SELECTED
        symbols = []
        for place in shown:
            style = held if place == self._place else styles.PLAIN
            symbols += [
                Span(BYTE_GLYPHS[order[place]], style, ("entry", place)),
                Span(" " * (step - 1)),
            ]
        chart_rows = max(1, min(height - 4, 12))
        if places:
            sizes = [stats.rle_bytes for stats in places]
            scale = charts.Scale(min(sizes), max(max(sizes), min(sizes) + 1), 1)
            shares = [s for place in shown for s in (scale.share(sizes[place]), None)[:step]]
            chart = [[Span(row, styles.CHART)] for row in charts.columns(shares, chart_rows)]
        elif self._pane.variant == "marker":
            chart = (self._slide.waiting(width) + [[]] * chart_rows)[:chart_rows]
        else:
            chart = [[quiet("Sizes by place are charted for the marker variant.")]]
            chart += [[]] * (chart_rows - 1)
        pointers = [" "] * (step * len(shown))
        if places and (best := self._best_place(places)) in shown:
            pointers[step * (best - start)] = "★"
        pointers[step * (self._place - start)] = "▲" if self._is_held else "↑"
        lines = [self._figures(width), *chart, symbols, [Span("".join(pointers), styles.KEY)]]
        return [*lines, self._about_symbol(width)]

    def hints(self) -> list[Hint]:
        others = self.best, self.type_list, self.keep, self.cancel
        return [
            *self.hint(self.right, "carry" if self._is_held else "select"),
            *self.hint(self.hold, "put down" if self._is_held else "pick up"),
            *(hint for each in others for hint in self.hint(each)),
        ]

    @exported("sizes by place")
    def _sizes_by_place_table(self) -> Table:
        yield "symbol", "place", "runs", "rle_bytes"
        for place, stats in enumerate(self._slide.require()):
            yield format_symbol(self._symbol), place, stats.runs, stats.rle_bytes

    def _figures(self, width: int) -> Line:
        places, before = self._places(), self._original_stats
        if (stats := self._pane.stats or (places[self._place] if places else None)) is None:
            return [quiet("sorting…")]
        parts = [[strong(f"r {stats.runs:,}")], [strong(f"{stats.rle_bytes:,} B")]]
        if before and stats.order != before.order:
            changes = stats.runs - before.runs, stats.rle_bytes - before.rle_bytes
            for part, change in zip(parts, changes, strict=True):
                part.append(Span(f" ({signed(change)})", styles.gain_or_loss(change)))
        return join([*parts, [Span(percent(stats.change_percent, 3))]], _GAP, width)

    def _about_symbol(self, width: int) -> Line:
        symbol, places = self._symbol, self._places()
        count = self.session.text.counts[symbol]
        parts = [[strong(BYTE_GLYPHS[symbol]), Span(f" 0x{symbol:02x} ×{count:,}")]]
        if places:
            sizes = [stats.rle_bytes for stats in places]
            gain = min(sizes) - sizes[self._place]
            parts.append(
                [Span(f"★ {signed(gain)} B", styles.GOOD) if gain else Span("at its best")]
            )
            parts.append([quiet(f"bars: size by place, {min(sizes):,} to {max(sizes):,} B")])
        return join(parts, _GAP, width)

    # The ordering

    @property
    def _symbol(self) -> int:
        return self._pane.order[self._place]

    def _places(self) -> list[Stats] | None:
        return self._slide.value if self._pane.variant == "marker" else None

    def _best_place(self, places: list[Stats]) -> int:
        return min(range(len(places)), key=lambda at: (places[at].rle_bytes, abs(at - self._place)))

    def _set(self, order: bytes) -> None:
        pane, (name, original) = self._pane, self._original
        if order != pane.order:
            if not self._is_remembered:
                self.workspace.remember(f"editing {name}")
                self._is_remembered = True
            self.workspace.reorder(pane, order, pane.variant)
            pane.name = name if order == original or name.endswith("*") else f"{name}*"
