"""A pane: a window on the matrix, with the row numbers and L pinned."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from bwt_tui.base.quantities import counted
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Fold, Matrix
from bwt_tui.matrix.row_contexts import mismatches_along
from bwt_tui.orderings.model import MARKER
from bwt_tui.session.model import Pane
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import glyph_table, spell
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    box,
    brief,
    crop,
    fit,
    join,
    paint,
    quiet,
    restyle,
    rule,
    safe,
    width_of,
    wrap,
)

_LISTED_CELLS, _MOST_MISMATCHES = 10, 4
# The two edges and the column headings.
CHROME_ROWS = 3

# The edges, the mark, the pointer, and L with its gap and run glyph.
_FIXED_COLUMNS = 8
# A narrower pane has its size on its lower edge.
_ROOMY_TITLE = 44
_RUN_GLYPHS = {
    (True, True): Span(" ┃", styles.RUN),
    (False, True): Span(" ┓", styles.RUN),
    (True, False): Span(" ┛", styles.RUN),
    (False, False): Span("  "),
}
_BREAKER = Span(" ◂", styles.BREAKER)
_RANKED_COLUMNS = 4
# Of a folded pane: the cells for the number of rows, and by the least width, more for L's counts.
_SIZE_CELLS = 7
_TALLY_CELLS = {120: 22, 56: 10, 0: 0}

Patch = tuple[int, int, str]


@dataclass(frozen=True)
class Stretches:
    """Several ranges of rows, as their sorted starts and their sorted stops."""

    starts: Sequence[int]
    stops: Sequence[int]

    @classmethod
    def of(cls, ranges: Iterable[range]) -> "Stretches":
        kept = list(filter(None, ranges))
        return cls(sorted(rows.start for rows in kept), sorted(rows.stop for rows in kept))

    def meets(self, start: int, stop: int) -> bool:
        return bisect_left(self.starts, stop) > bisect_right(self.stops, start)

    def __contains__(self, row: int) -> bool:
        return self.meets(row, row + 1)


class Column(NamedTuple):
    """A cell for every row, between its number and F. The heading is as wide as each cell."""

    heading: str
    cell: Callable[[int], Span]

    @classmethod
    def of_numbers(cls, heading: str, digits: int, number: Callable[[int], str]) -> "Column":
        width = max(digits, len(heading))
        return cls(
            f"{heading:>{width}} ", lambda row: Span(f"{number(row):>{width}} ", styles.CHART)
        )


@dataclass(frozen=True)
class Highlight:
    """Rows that a search or a tool points at, and what it adds to every row or leaves out."""

    rows: range | Stretches = range(0)
    prefix: int = 0
    """How many columns of those rows to stress."""
    is_starred: Callable[[int], bool] | None = None
    """Whether a row's L cell stands out."""
    columns: tuple[Column, ...] = ()
    unsorted: Sequence[int] = ()
    """All the rows, to be shown in this order, without numbers, runs or a cursor."""
    ranks_only: bool = False
    """Shows just F and L, each symbol with its rank."""

    @property
    def is_row_by_row(self) -> bool:
        """Whether folding would hide what it is about."""
        return bool(self.unsorted or self.ranks_only or self.is_starred)

    @property
    def columns_width(self) -> int:
        return sum(len(column.heading) for column in self.columns)


class Contents(NamedTuple):
    """The lines of a pane."""

    rows: Sequence[int]
    """The row whose number each has."""
    marked: Container[int]
    highlight: Highlight
    folds: Sequence[Fold] = ()
    """What each stands for, if the pane is folded. If not, the rows are consecutive."""
    opened: range = range(0)
    """The rows of the fold that is open."""


@dataclass(frozen=True)
class PaneView:
    """Draws one pane at one size."""

    pane: Pane
    number: int
    is_active: bool
    width: int
    height: int
    map_width: int = 0
    """The upper and lower edges go on for this much further, around the map."""

    @property
    def _span(self) -> int:
        return self.width + self.map_width

    @property
    def frame(self) -> str:
        return styles.ACTIVE_FRAME if self.is_active else styles.FRAME

    def waiting(self, message: str) -> list[Line]:
        body = [[], *wrap(message, self._span - 4, styles.QUIET)]
        return box(self._title(), body, [], self._span, self.height, self.frame)

    def draw(self, matrix: Matrix, contents: Contents) -> list[Line]:
        shown, highlight = max(0, self.height - CHROME_ROWS), contents.highlight
        rows = _Rows(self, matrix, contents)
        thumb = _thumb(rows.covered, shown, len(matrix))
        edge, thumb_edge = Span("│", self.frame), Span("█", self.frame)
        body = [rows.line(line) for line in range(min(shown, len(contents.rows)))]
        body += [fit([], self.width - 2)] * (shown - len(body))
        return [
            rule("╭╮", [] if highlight.unsorted else self._title(), self._span, self.frame),
            [edge, *fit(rows.headings(), self.width - 2), edge],
            *([edge, *line, thumb_edge if y in thumb else edge] for y, line in enumerate(body)),
            rule("╰╯", self._lower_label(matrix, highlight), self._span, self.frame),
        ]

    def figure(self, matrix: Matrix, contents: Contents) -> list[Line]:
        """The headings, the lines and the ordering, with no frame and no cursor."""
        drawn = _Rows(self, matrix, contents, is_figure=True)
        lines = [drawn.headings(), *map(drawn.line, range(len(contents.rows)))]
        room = self.width - 9
        ordering = [quiet(f"with contexts, k = {matrix.order.depth}")]
        if not matrix.order.contexts:
            ordering = crop(self._ordering(matrix, room), room)
        return [*lines, [quiet(" order "), *ordering]]

    def _title(self) -> Line:
        """The tab has the name too, so that gives way to the figures."""
        pane, gap = self.pane, Span(" ─ ", self.frame)
        figures = [quiet("measuring…" if pane.is_sorted else "sorting…")]
        if pane.stats:
            runs = [Span(counted(pane.stats.runs, "run"))]
            figures = join([runs, self._size() if self._span >= _ROOMY_TITLE else []], gap)
        label = safe(f"{self.number} {pane.name}", styles.KEY if self.is_active else styles.PLAIN)
        return join([crop([label], max(3, self._span - 7 - width_of(figures))), figures], gap)

    def _size(self) -> Line:
        return [Span(f"{self.pane.stats.total_bytes:,} B")] if self.pane.stats else []

    def _lower_label(self, matrix: Matrix, highlight: Highlight) -> Line:
        size = self._size() if self._span < _ROOMY_TITLE and not highlight.unsorted else []
        room = self._span - 4 - (width_of(size) + 3 if size else 0)
        return join([crop(self._ordering(matrix, room), room), size], Span(" ─ ", self.frame))

    def _ordering(self, matrix: Matrix, room: int) -> Line:
        table = glyph_table(matrix.text)
        if matrix.order.contexts and self.pane.is_sorted:
            return self._contexts_along_row(matrix, room)
        symbols = self.pane.order.symbols
        if self.pane.kind.supports(Feature.RECORD_ORDER):
            symbols = symbols.replace(b"\n", b"")
        gap = " " if 2 * len(symbols) + 2 <= room else ""
        marker = [Span(table[MARKER] + gap, styles.MARKER)] if MARKER in matrix.sections else []
        return [*marker, Span(gap.join(spell(symbols, table)))]

    def _contexts_along_row(self, matrix: Matrix, room: int) -> Line:
        """Those with an order of their own. The last decide most, so they come first."""
        contexts = matrix.order.contexts
        parts = [
            [
                Span(spell(mismatch.context), styles.STRONG),
                quiet("→"),
                *crop([Span(spell(listed))], _LISTED_CELLS),
            ]
            for mismatch in reversed(mismatches_along(matrix, self.pane.row, _MOST_MISMATCHES))
            if (listed := contexts.get(mismatch.context))
        ]
        along = parts or [[quiet("base order along this row")]]
        return join([[quiet(f"k = {contexts.depth}")], *along], Span("  "), room)


def whole_width(matrix: Matrix) -> int:
    """The width of a pane that shows every column of the rotations."""
    return _FIXED_COLUMNS + _number_width(matrix) + max(matrix.width, _RANKED_COLUMNS)


def text_columns(matrix: Matrix, width: int) -> int:
    """How many columns of the rotations fit in a pane."""
    return max(0, min(width - _FIXED_COLUMNS - _number_width(matrix), matrix.width))


def columns_in_view(matrix: Matrix, pane: Pane, width: int) -> range:
    count = text_columns(matrix, width)
    start = max(0, min(pane.column, matrix.width - count))
    return range(start, start + count)


def fold_width(width: int) -> int:
    """What folding takes of a pane's width."""
    return _SIZE_CELLS + next(cells for least, cells in _TALLY_CELLS.items() if width >= least)


def _number_width(matrix: Matrix) -> int:
    return max(3, len(f"{len(matrix) - 1:,}"))


def _thumb(covered: range, shown: int, rows: int) -> range:
    """The lines of the map whose bands are in view."""
    if len(covered) == rows:
        return range(0)
    return range(covered.start * shown // rows, (covered.stop - 1) * shown // rows + 1)


def _times(count: int) -> str:
    return f"×{count:,}" if count < 10_000 else f"×{brief(count)}"


@lru_cache(maxsize=1024)
def _size_span(rows: int, is_opened: bool) -> Span:
    size = _times(rows) if rows > 1 else "∙" * is_opened
    return Span(f"{size} ".rjust(_SIZE_CELLS), styles.CHART)


@cache
def _last_span(glyph: str, base: str, style: str) -> Span:
    return Span(f" {glyph}", f"{base} {style}")


class _Rows:
    """The visible rows of one frame."""

    def __init__(
        self, view: PaneView, matrix: Matrix, contents: Contents, *, is_figure: bool = False
    ) -> None:
        self.view, self.matrix = view, matrix
        self.rows, self.marked, highlight, self.folds, self.opened = contents
        self.highlight, folds = highlight, self.folds
        self.covered = range(self.rows[0], self.rows[-1] + 1)
        if folds:
            self.covered = range(folds[0].rows.start, folds[-1].rows.stop)
        self.table = glyph_table(matrix.text)
        self.number_width = _number_width(matrix)
        self.cursor = None if is_figure or highlight.unsorted else view.pane.row
        self.facts = "" if is_figure else self._facts()
        width = view.width - highlight.columns_width - fold_width(view.width) * bool(folds)
        self.tally_cells = fold_width(view.width) - _SIZE_CELLS if folds else 0
        columns = columns_in_view(matrix, view.pane, width)
        self.start, self.columns = columns.start, len(columns)
        if highlight.ranks_only:
            self.start, self.columns = 0, max(self.columns, _RANKED_COLUMNS)
        self.spare = width - _FIXED_COLUMNS - self.number_width - self.columns
        if not folds:
            self.last = matrix.last.symbols(self.covered.start - 1, self.covered.stop + 1).tolist()
        self.has_intervals = len(matrix.sap_intervals) > 0
        is_compared = view.is_active and self.cursor is not None and not highlight.is_starred
        self.neighbour_patches = self._shared_prefixes() if is_compared else {}

    def headings(self) -> Line:
        facts, is_sorted = self.facts, not self.highlight.unsorted
        first = f"+{self.start:,}" if self.start else "F" * is_sorted
        indent = ("row" * is_sorted).rjust(self.number_width + 1) + " "
        indent += "".join(column.heading for column in self.highlight.columns)
        indent += "rows ".rjust(_SIZE_CELLS) * bool(self.folds)
        left = Span(first[: self.columns], styles.STRONG)
        room = self.columns - len(left.text)
        last = Span(" L" if is_sorted else "  ", styles.STRONG)
        if len(facts) + 2 <= room:
            return [quiet(indent), left, quiet(facts.center(room)), last]
        spare = self.view.width - 2 - len(indent) - self.columns - 2
        after = f"     {facts}" if len(facts) + 5 <= spare else ""
        return [quiet(indent), left, Span(" " * room), last, quiet(after)]

    def _facts(self) -> str:
        if (stats := self.view.pane.stats) and stats.contexts:
            return f"with a table of {stats.table_bytes:,} B"
        marker, row = self.table[MARKER], self.matrix.last.marker_row
        if not self.matrix.kind.has_markers:
            return "no end marker"
        is_located = marker == "∎" and row is not None
        return f"end marker {marker}" + (f" in row {row:,}" if is_located else "")

    def line(self, line: int) -> Line:
        highlight, is_active = self.highlight, self.view.is_active
        row, fold = self.rows[line], self.folds[line] if self.folds else None
        row = highlight.unsorted[row] if highlight.unsorted else row
        is_cursor, is_match = row == self.cursor, row in highlight.rows
        base = (styles.CURSOR if is_active else styles.IDLE_CURSOR) if is_cursor else styles.PLAIN
        pointer = ("▸" if is_active else "▹") if is_cursor else "›" if is_match else " "
        number = f"{row:{self.number_width},}{pointer}"
        if highlight.unsorted:
            number = " " * len(number)
        gutter = [Span(f" {number}", base or styles.QUIET)]
        if row in self.marked:
            gutter = [Span("◆", styles.MARK), Span(number, base or styles.MARK)]
        cells = [column.cell(row) for column in highlight.columns]
        cells += [_size_span(len(fold.rows), row in self.opened)] if fold else []
        gutter += restyle(cells, base) if base == styles.CURSOR else cells
        if highlight.ranks_only:
            rotation = self._ranked_first(row, base)
        else:
            rotation = self._rotation(row, fold, base)
        last = self._tally(fold, base) if fold else self._last_cell(row, base)
        drawn = [*gutter, *rotation, *last]
        if self.spare < 0:
            return fit(drawn, self.view.width - 2)
        return [*drawn, Span(" " * self.spare)] if self.spare else drawn

    def _tally(self, fold: Fold, base: str) -> Line:
        """A fold that lies in one run ends like a row. Any other lists its symbols."""
        (counts, above, below), rows = fold.last, fold.rows
        own, blanks = counts[0][0], Span(" " * self.tally_cells)
        if len(counts) == 1:
            return [*self._run_cell(rows, (above, own, below), base), blanks]
        room, line = self.tally_cells + 3, [self._symbol(own, base)]
        for number, (symbol, count) in enumerate(counts):
            times = Span(_times(count), styles.CHART)
            entry = [self._symbol(symbol, styles.PLAIN), times] if number else [times]
            if width_of([*line, *entry]) > room + (number == len(counts) - 1):
                line.append(quiet("…"))
                break
            line += entry
        return fit(line, room + 1)

    def _symbol(self, symbol: int, base: str) -> Span:
        style = styles.MARKER if symbol == MARKER else styles.STRONG
        return _last_span(self.table[symbol], base, style)

    def _ranked_first(self, row: int, base: str) -> Line:
        symbol = self.matrix.first(row)
        rank = "" if symbol == MARKER else str(row - self.matrix.sections[symbol].start)
        style = styles.MARKER if symbol == MARKER else styles.STRONG
        is_match = row in self.highlight.rows
        return [
            Span(self.table[symbol], f"{base} {styles.MATCH if is_match else style}"),
            Span(rank, base or (styles.MATCH if is_match else styles.CHART)),
            Span(" " * (self.columns - 1 - len(rank)), base),
        ]

    def _rotation(self, row: int, fold: Fold | None, base: str) -> Line:
        matrix, start, stop = self.matrix, self.start, self.start + self.columns
        patches = [(0, self.highlight.prefix, styles.MATCH)] if row in self.highlight.rows else []
        symbols = fold.columns if fold else matrix.shown_columns(row, start, stop)
        if isinstance(symbols, bytes):
            text = symbols.decode("latin-1").translate(self.table)
            text = (text + "…" * (0 < len(text) < self.columns)).ljust(self.columns)
        else:
            is_cut = 0 < len(symbols) < self.columns and symbols[-1] != MARKER
            text = (spell(symbols, self.table) + "…" * is_cut).ljust(self.columns)
            if not matrix.kind.has_markers:  # a short string repeats to fill the row
                patches.append((matrix.row_length(row), stop, styles.QUIET))
            if MARKER in symbols:
                column = start + symbols.index(MARKER)
                patches.append((column, column + 1, styles.MARKER))
        if self.highlight.unsorted and text and stop < matrix.width:  # no gap parts it from L
            text = text[:-1] + "…"
            patches.append((stop - 1, stop, styles.QUIET))
        patches += self.neighbour_patches.get(row, ())
        if not patches:
            return [Span(text, base)]
        return paint(text, base, [(a - start, b - start, style) for a, b, style in patches])

    def _last_cell(self, row: int, base: str) -> Line:
        if self.highlight.unsorted:
            own = self.matrix.last[row]
            return [Span(f"{self.table[own]}   ", styles.MARKER if own == MARKER else base)]
        at = row - self.covered.start
        return self._run_cell(range(row, row + 1), self.last[at : at + 3], base)

    def _run_cell(self, rows: range, symbols: Sequence[int], base: str) -> Line:
        """`symbols` are L above these rows, in all of them, and below them."""
        highlight, row, (above, own, below) = self.highlight, rows.start, symbols
        style = styles.MARKER if own == MARKER else styles.STRONG
        glyph = _RUN_GLYPHS[above == own, below == own]
        if above == below != own and len(rows) == 1 and 0 < row < len(self.matrix) - 1:
            glyph = _BREAKER
        if highlight.is_starred and highlight.is_starred(row):
            style, glyph = styles.STARRED, Span(" ★", styles.MATCH)
        if highlight.ranks_only:
            rank = "" if own == MARKER else self.matrix.last.rank(own, row)
            glyph = Span(f"{rank:<2}", style if style == styles.STARRED else styles.CHART)
        if (
            self.has_intervals
            and len(rows) == 1
            and (interval := self.matrix.sap_intervals.around(row))
        ):
            bracket = "╓" if row == interval.start else "╙" if row == interval[-1] else "║"
            symbol = Span(self.table[own], f"{base} {style}")
            return [Span(bracket, styles.SAP_INTERVAL), symbol, glyph]
        return [_last_span(self.table[own], base, style), glyph]

    def _shared_prefixes(self) -> dict[int, list[Patch]]:
        """Underline what the cursor row shares with each neighbour; stress what then decides."""
        cursor = self.view.pane.row
        patches: dict[int, list[Patch]] = {cursor: []}
        line = self.rows.index(cursor)
        own = self.folds[line].rows if self.folds else range(cursor, cursor + 1)
        for row, its_line in ((own.start - 1, line - 1), (own.stop, line + 1)):
            if 0 <= row < len(self.matrix):
                shared = self._shared(line, its_line, row)
                row = self.rows[its_line] if 0 <= its_line < len(self.rows) else row
                prefix = (0, shared, styles.SHARED_PREFIX)
                patches[row] = [prefix, (shared, shared + 1, styles.DECIDER)]
                patches[cursor] += [prefix, (shared, shared + 1, styles.CURSOR_DECIDER)]
        return patches

    def _shared(self, line: int, other: int, other_row: int) -> int:
        """The columns that a line shares with another. Folds spare an index two walks."""
        if self.start or not 0 <= other < len(self.folds):
            return self.matrix.common_prefix(self.rows[line], other_row, self.start + self.columns)
        pairs = enumerate(zip(self.folds[line].columns, self.folds[other].columns, strict=False))
        ends = (at for at, (ours, theirs) in pairs if ours != theirs or ours == MARKER)
        return next(ends, self.columns)
