"""The lines above and below the panes: header, tabs and status."""

from typing import NamedTuple

from bwt_tui.base.choices import record_order_of
from bwt_tui.base.quantities import counted
from bwt_tui.matrix.model import Fold, Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.session.model import Pane, Session
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, glyph_table
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    brief,
    crop,
    join,
    percent,
    quiet,
    restyle,
    safe,
    spread,
    width_of,
)

DOT = quiet(" ∙ ")

# Neighbouring rows of a repetitive text can agree for millions of columns.
_LONGEST_COMPARISON = 100_000
_NAME_CELLS = (20, 10, 6)
_TAB_GAP = quiet("│")


class Decision(NamedTuple):
    """The common prefix of a row and the next, and the two symbols after it if they are known."""

    shared: int
    lesser: str = ""
    greater: str = ""
    is_equal: bool = False

    def __str__(self) -> str:
        if self.lesser:
            return f"{self.shared:,} {self.lesser}<{self.greater}"
        return "equal" if self.is_equal else f"≥{brief(self.shared)}"


def header(session: Session, next_key: str, activity: Line, saved: Line, width: int) -> Line:
    """Whatever else gives way, it says whether the work is saved."""
    text, names = session.text, _text_names(session, next_key, width)
    size = [[Span(counted(len(text), "byte"))], [Span(counted(len(text.alphabet), "symbol"))]]
    read_as = [safe(text.read_as)] if text.read_as else []
    right = [*join([crop(activity, width // 2), saved], DOT), Span(" ")]
    left = join([names, read_as, *size], DOT, width - width_of(right) - 2)
    return spread([Span(" "), *left], right, width)


def _text_names(session: Session, next_key: str, width: int) -> Line:
    """Them all if they fit, or else the shown one and its number."""
    name = safe(session.text.name, styles.STRONG)
    if not session.other_texts:
        return crop([name], max(12, width // 3))
    hint = [Span(f" {next_key}", styles.KEY), quiet(" next")]
    names = [
        [Span("▸"), name] if text is session.text else [safe(text.name, styles.QUIET)]
        for text in session.texts
    ]
    if width_of(listed := [*join(names, quiet(" │ ")), *hint]) <= width // 2:
        return listed
    number = quiet(f" {session.text_number + 1} of {len(names)}")
    return [*crop([name], max(12, width // 4)), number, *hint]


def tabs(session: Session, width: int) -> Line:
    """As many tabs as fit, always with the active one. The smallest has a star."""
    sizes = {pane.stats.total_bytes for pane in session.panes if pane.stats}
    smallest = min(sizes) if len(sizes) > 1 else None
    modes = [counted(len(session.marks), "mark")] if session.marks else []
    modes += ["following"] if session.follow else []
    right = [Span(" ∙ ".join(modes) + " ", styles.MARK)]
    room = width - width_of(right) - 2
    for name_cells in _NAME_CELLS:
        labels = [
            _tab(pane, index, index == session.active, smallest, name_cells)
            for index, pane in enumerate(session.panes)
        ]
        if width_of(join(labels, _TAB_GAP)) <= room:
            break
    first = 0
    up_to_active = labels[: session.active + 1]
    while first < session.active and width_of(join(up_to_active[first:], _TAB_GAP)) > room:
        first += 1
    left = [quiet("…" if first else ""), *join(labels[first:], _TAB_GAP)]
    return spread(left, right, width)


class CursorFacts(NamedTuple):
    """What an index has to walk for."""

    where: Line
    decisions: Line


def cursor_facts(matrix: Matrix, row: int) -> CursorFacts:
    where = [safe(matrix.describe_row(row))]
    if own := _own_marker(matrix, row):
        where.append(quiet(f" {own}"))
    decisions = _decision(matrix, row - 1, "↑"), _decision(matrix, row, "↓")
    return CursorFacts(where, join(decisions, Span("  ")))


def cursor_status(
    matrix: Matrix, row: int, facts: CursorFacts | None, fold: Fold | None, width: int
) -> Line:
    """The cursor's position and L byte, what orders it against its neighbours, and its text."""
    where, decisions = facts or ([quiet("…")], [])
    last = matrix.last[row]
    parts = [
        [quiet("at "), *where],
        [quiet("L "), Span("end" if last == MARKER else f"{BYTE_GLYPHS[last]} 0x{last:02x}")],
        decisions,
    ]
    if fold:
        table = glyph_table(matrix.text)
        counts = " ".join(f"{table[symbol]}×{count:,}" for symbol, count in fold.last.counts)
        parts[1] = [Span(f"one of {len(fold.rows):,}"), quiet(" with L "), Span(counts)]
    room = max(1, width - width_of(join(parts, DOT)) - 2)
    # An index takes a step for each byte, and only a character that is not ASCII has several.
    following = matrix.suffix(row, room if matrix.text.alphabet.isascii() else 3 * room)
    text = following.decode("utf-8", "surrogateescape")[:room]
    parts.append([safe(text)] if text else [quiet("the end marker")])
    return crop([Span(" "), *join(parts, DOT)], width)


def _tab(pane: Pane, index: int, is_active: bool, smallest: int | None, name_cells: int) -> Line:
    label = [Span(f"{'▸' if is_active else ' '}{index + 1} "), *crop([safe(pane.name)], name_cells)]
    if pane.variant != "marker" and pane.name != record_order_of(pane.variant):
        label.append(Span(f" ({pane.variant})"))
    if pane.stats:
        star = " ★" if pane.stats.total_bytes == smallest else ""
        label.append(Span(f" {percent(pane.stats.total_change)}{star}"))
    style = f"{styles.SELECTED} {styles.KEY}" if is_active else styles.PLAIN
    return restyle([*label, Span(" ")], style, ("pane", index))


def decision(matrix: Matrix, upper: int) -> Decision | None:
    """What puts a row above the next, if there are both."""
    if not 0 <= upper < len(matrix) - 1:
        return None
    periods = len(matrix)
    if not matrix.kind.has_markers:  # rows that agree over both their periods agree for ever
        periods = matrix.row_length(upper) + matrix.row_length(upper + 1)
    shared = matrix.common_prefix(upper, upper + 1, min(periods, _LONGEST_COMPARISON))
    if shared in (periods, _LONGEST_COMPARISON):
        return Decision(shared, is_equal=shared == periods)
    table = glyph_table(matrix.text)
    lesser, greater = (matrix.rotation(row, shared, shared + 1)[0] for row in (upper, upper + 1))
    if lesser == greater:
        return Decision(shared, _own_marker(matrix, upper), _own_marker(matrix, upper + 1))
    return Decision(shared, table[lesser], table[greater])


def _decision(matrix: Matrix, upper: int, arrow: str) -> Line:
    decided = decision(matrix, upper)
    return [quiet(arrow), Span(str(decided), styles.CHART)] if decided else []


def _own_marker(matrix: Matrix, row: int) -> str:
    """Markers are numbered by their records' places in the order, from 0."""
    number = matrix.marker_number(row)
    return "" if number is None else f"{glyph_table(matrix.text)[MARKER]}{number}"
