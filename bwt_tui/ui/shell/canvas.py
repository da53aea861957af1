"""The one widget. Textual paints all of it, and between those times it sends its own changes."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import repeat
from typing import NamedTuple

from rich.cells import cell_len
from rich.color import Color as RichColor
from rich.console import COLOR_SYSTEMS
from rich.segment import Segment, Segments
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from bwt_tui.ui.draw.glyphs import to_ascii
from bwt_tui.ui.draw.lines import Click, Line, fit, split, width_of


class Part(NamedTuple):
    """Lines of exactly the place's width. Missing ones are blank."""

    place: Region
    lines: list[Line]


Row = dict[tuple[int, int], Line]
"""The parts of one line of the screen from the left, by their first column and their width."""


def compose(tiles: Sequence[Part], overlay: Part | None) -> list[Row]:
    """The tiles cover the screen, and the overlay lies on them."""
    rows: list[Row] = [{} for _ in range(max(place.bottom for place, _ in tiles))]
    for (x, top, width, height), lines in sorted(tiles, key=lambda tile: tile.place.x):
        blanks = repeat(fit([], width), height - len(lines))
        for row, line in zip(rows[top : top + height], [*lines, *blanks], strict=False):
            row[x, width] = line
    if overlay:
        (x, top, width, _), whole = overlay.place, max(place.right for place, _ in tiles)
        for y, line in zip(range(top, len(rows)), overlay.lines, strict=False):
            left, rest = split(joined(rows[y]), x)
            right = split(rest, width)[1]
            rows[y] = {(0, x): left, (x, width): line, (x + width, whole - x - width): right}
    return rows


def joined(row: Row) -> Line:
    return [span for line in row.values() for span in line]


def changes(before: Sequence[Row], after: Sequence[Row]) -> Iterator[tuple[int, int, Line]]:
    """The column, line and spans of each part that differs, without the ends that do not."""
    for y, (old_row, row) in enumerate(zip(before, after, strict=True)):
        for place, line in row.items():
            if line == (old := old_row.get(place, [])):
                continue
            x, shorter = place[0], min(len(line), len(old))
            head = tail = 0
            while head < shorter and line[head] == old[head]:
                x += cell_len(line[head].text)
                head += 1
            while head + tail < shorter and line[~tail] == old[~tail]:
                tail += 1
            yield x, y, line[head : len(line) - tail]


class Canvas(Widget):
    """A Line API widget that fills the screen."""

    ALLOW_SELECT = False

    def __init__(self, *, ascii_only: bool) -> None:
        super().__init__()
        self.auto_links = False
        self.rows: list[Row] = []
        self._ascii_only = ascii_only
        self._frame_size = Size()
        self._sent = self.rows
        self._painter: _Painter | None = None  # None until Textual has painted at this size

    def show(self, size: Size, rows: list[Row]) -> None:
        """Sending waits behind any keys that have arrived, so a slow link skips frames."""
        self.rows = rows
        if size != self._frame_size:
            self._frame_size, self._painter = size, None
            self.refresh()
        self.app.call_later(self._send)

    def click_at(self, x: int, y: int) -> Click | None:
        """What a click at this place on the screen means, if anything."""
        for span in self._line(y):
            if x < (width := width_of([span])):
                match span.click:
                    case "entries", int(first):
                        return "entry", first + x
                return span.click
            x -= width
        return None

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual's own version redoes borders, padding and filters for every line."""
        self._send()  # the caller may be taking a picture, and not painting
        filters, colours = tuple(self.get_line_filters()), self.app.console.color_system
        painter = self._painter = _painter(self.rich_style, filters, colours, self._ascii_only)
        strips = (painter.strip(self._line(y)) for y in crop.line_range)
        return [strip.crop_extend(*crop.column_span, painter.style("")) for strip in strips]

    def _send(self) -> None:
        """The compositor would take twice as long, and send whole lines."""
        before, self._sent = self._sent, self.rows
        output = self._painter and self._painter.escapes(changes(before, self.rows))
        if output and self.is_attached:
            self.app._display(self.screen, Segments([Segment(output)]))

    def _line(self, y: int) -> Line:
        return joined(self.rows[y]) if 0 <= y < len(self.rows) else []


class _Painter:
    """Turns lines into strips or escape sequences, under one theme."""

    def __init__(
        self, base: Style, filters: tuple[LineFilter, ...], colours: str | None, ascii_only: bool
    ) -> None:
        background = base.bgcolor or RichColor.default()
        # Filters need RGB to blend with, and a new theme's arrive a frame before its background.
        self._background = Color(*background.get_truecolor(foreground=False))
        # Naming the terminal's own colours in every segment would only cost bytes.
        self._base = Style() if background.is_default else base
        self._filters, self._colours = filters, COLOR_SYSTEMS[colours or "truecolor"]
        self._spell = to_ascii if ascii_only else str
        self.style, self._switch = cache(self._make_style), cache(self._make_switch)

    def strip(self, line: Line) -> Strip:
        return Strip(Segment(self._spell(text), self.style(name)) for text, name, _ in line if text)

    def escapes(self, changed: Iterable[tuple[int, int, Line]]) -> str:
        """What paints these changes, and then leaves the cursor and style as Textual does."""
        output, current = [], None
        for x, y, line in changed:
            output.append(f"\x1b[{y + 1};{x + 1}H")
            for text, name, _ in line:
                if name != current:
                    current = name
                    output.append(self._switch(name))
                output.append(text)
        return self._spell("".join(output)) + "\x1b[0m\x1b[1;1H" if output else ""

    def _make_style(self, name: str) -> Style:
        sample = [Segment(" ", self._base + Style.parse(name.strip() or "none"))]
        for line_filter in self._filters:
            sample = line_filter.apply(sample, self._background)
        return sample[0].style or Style()

    def _make_switch(self, name: str) -> str:
        """The sequence that changes to a style from any other."""
        codes = Strip.render_ansi(self.style(name), self._colours)
        return f"\x1b[0;{codes}m" if codes else "\x1b[0m"


_painter = lru_cache(maxsize=1)(_Painter)
