"""Lines of styled text, and figures. Nothing here parses markup, so user text is only text."""

from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest
from typing import Literal, NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw import styles

Click = tuple[Literal["action", "key", "pane", "choice", "entry", "entries"], int | str]
"""What a click on a span means. `entries` has one entry in each cell, numbered on from this."""
Hint = tuple[str, str, Click]
"""A key, what it does, and what a click on it means."""


class Span(NamedTuple):
    text: str
    style: str = styles.PLAIN
    click: Click | None = None


Line = list[Span]


def safe(text: str, style: str = styles.PLAIN) -> Span:
    """A span for a name or message that may hold anything."""
    return Span(printable(text), style)


def quiet(text: str) -> Span:
    return Span(text, styles.QUIET)


def strong(text: str) -> Span:
    return Span(text, styles.STRONG)


def width_of(line: Iterable[Span]) -> int:
    return sum([len(text) if text.isascii() else cell_len(text) for text, _, _ in line])


def crop(line: Line, width: int) -> Line:
    """The line cut to a width, with an ellipsis if anything was lost."""
    if width_of(line) <= width:
        return line
    if width <= 0:
        return []
    kept: Line = []
    room = width - 1
    for span in line:
        if cell_len(span.text) > room:
            return [*kept, span._replace(text=set_cell_size(span.text, room) + "…")]
        kept.append(span)
        room -= cell_len(span.text)
    return kept


def split(line: Line, cells: int) -> tuple[Line, Line]:
    """The line's first cells, and the rest."""
    for index, span in enumerate(line):
        if cell_len(span.text) > cells:
            halves = Segment(span.text).split_cells(cells)
            left, right = (span._replace(text=half.text) for half in halves)
            return [*line[:index], left], [right, *line[index + 1 :]]
        cells -= cell_len(span.text)
    return line, []


def ending(name: str, width: int) -> str:
    """A name that may hold anything, cut from the left: paths and reads differ at their ends."""
    name = printable(name[-width - 2 :])
    while cell_len(name) > max(width, 1):
        name = f"…{name[2:]}"
    return name


def fit(line: Line, width: int, style: str = styles.PLAIN) -> Line:
    """The line cropped or padded to exactly a width."""
    spare = width - width_of(line)
    return [*line, Span(" " * spare, style)] if spare > 0 else crop(line, width)


def spread(left: Line, right: Line, width: int) -> Line:
    """One part at each end; the left one gives way."""
    right = crop(right, width)
    return [*fit(crop(left, width - width_of(right) - 1), width - width_of(right)), *right]


def join(parts: Iterable[Line], gap: Span, width: int | None = None) -> Line:
    """The parts with gaps between. Given a width, later parts that do not fit are left out."""
    joined: Line = []
    for part in filter(None, parts):
        longer = [*joined, gap, *part] if joined else part
        if width is None or not joined or width_of(longer) <= width:
            joined = longer
    return joined


def flow(parts: Iterable[Line], gap: Span, width: int) -> list[Line]:
    """The parts with gaps between, on as many lines as they need."""
    lines: list[Line] = []
    for part in parts:
        if lines and width_of([*lines[-1], gap, *part]) <= width:
            lines[-1] += [gap, *part]
        else:
            lines.append(list(part))
    return lines


def restyle(line: Line, style: str, click: Click | None = None) -> Line:
    """The line in one style, as for a selected entry."""
    return [Span(span.text, style, click) for span in line]


def wrap(text: str, width: int, style: str = styles.PLAIN) -> list[Line]:
    """A sentence that may hold anything, broken at spaces."""
    lines = [""]
    for word in printable(text).split(" "):
        if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(word) > width:
            lines.append(word)
        else:
            lines[-1] = f"{lines[-1]} {word}" if lines[-1] else word
    return [[Span(line, style)] for line in lines]


def paint(text: str, base: str, patches: Iterable[tuple[int, int, str]]) -> Line:
    """Text of one-cell glyphs, with styles laid over ranges of it."""
    inside = [(max(a, 0), min(b, len(text)), style) for a, b, style in patches]
    inside = [patch for patch in inside if patch[0] < patch[1]]
    cuts = sorted({0, len(text), *(edge for patch in inside for edge in patch[:2])})
    return [
        Span(text[a:b], " ".join([base, *(s for start, stop, s in inside if start <= a < stop)]))
        for a, b in pairwise(cuts)
    ]


def beside(left: Sequence[Line], left_width: int, right: Sequence[Line]) -> list[Line]:
    """Two blocks of lines, side by side."""
    blank: Line = []
    return [[*fit(a, left_width), *b] for a, b in zip_longest(left, right, fillvalue=blank)]


def rule(corners: str, label: Line, width: int, style: str) -> Line:
    """The top or bottom edge of a box, with a label set into it."""
    label = [Span(" "), *crop(label, width - 4), Span(" ")] if label and width > 5 else []
    tail = "─" * (width - 2 - width_of(label)) + corners[1]
    return [Span(corners[0], style), *label, Span(tail, style)]


def box(
    title: Line, body: Sequence[Line], footer: Line, width: int, height: int, style: str
) -> list[Line]:
    """A frame of exactly this size, whose body has `width - 4` by `height - 2` cells."""
    padded = [*body, *([[]] * height)][: max(0, height - 2)]
    return [
        rule("╭╮", title, width, style),
        *([Span("│ ", style), *fit(line, width - 4), Span(" │", style)] for line in padded),
        rule("╰╯", footer, width, style),
    ]


def hints(entries: Iterable[Hint], width: int | None = None) -> Line:
    """Keys and what they do, each of which can be clicked."""
    parts = (
        [Span(key, styles.KEY, click), Span(f" {label}", styles.PLAIN, click)]
        for key, label, click in entries
    )
    return join(parts, Span("  "), width)


def window(selected: int, count: int, height: int) -> range:
    """The page of a list that holds the selected entry."""
    height = max(1, height)
    start = selected // height * height
    return range(start, min(start + height, count))


def entry(line: Line, index: int, selected: int, width: int, *, in_dialog: bool = False) -> Line:
    """One line of a list that has a selection."""
    click: Click = ("choice" if in_dialog else "entry", index)
    if index == selected:
        return restyle(fit([Span("▸"), *line], width), styles.SELECTED, click)
    return [span._replace(click=click) for span in fit([Span(" "), *line], width)]


def percent(value: float, digits: int = 2) -> str:
    return f"{value:+.{digits}f}%".replace("-", "−")


def signed(value: int) -> str:
    return f"{value:+,}".replace("-", "−") if value else "0"


def brief(value: float) -> str:
    """Three figures or so: `950`, `5.7M`."""
    for suffix in ("", "k", "M", "G", "T"):
        if value < 999.5 or suffix == "T":
            break
        value /= 1000
    return f"{value:.1f}{suffix}" if suffix and value < 99.95 else f"{value:.0f}{suffix}"


def duration(seconds: float) -> str:
    if seconds < 9.95:
        return f"{seconds:.1f} s"
    if seconds < 600:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
