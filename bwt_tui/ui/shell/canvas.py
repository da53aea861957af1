"""The one kind of widget: it shows lines, and repaints only those that changed."""

from collections.abc import Sequence
from functools import cache, lru_cache

from rich.cells import cell_len
from rich.color import Color as RichColor
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from bwt_tui.ui.draw.glyphs import to_ascii
from bwt_tui.ui.draw.lines import Click, Line, Span

_REMEMBERED_LINES = 2048


class Canvas(Widget):
    """A Line API widget that is told its place, and lines of exactly that width."""

    ALLOW_SELECT = False

    def __init__(self, *, ascii_only: bool) -> None:
        super().__init__()
        self.auto_links = False
        self.place = Region()
        self.lines: Sequence[Line] = ()
        self._ascii_only = ascii_only

    def show(self, place: Region, lines: Sequence[Line]) -> None:
        before, self.lines = self.lines, lines
        if place != self.place:
            self.place = place
            self.display = place.area > 0
            self.styles.offset = place.offset
            self.styles.width, self.styles.height = place.size
            self.refresh()
            return
        rows = range(max(len(before), len(lines)))
        changed = [y for y in rows if before[y : y + 1] != lines[y : y + 1]]
        if changed:
            self.refresh(*(Region(0, y, place.width, 1) for y in changed))

    def click_at(self, x: int, y: int) -> Click | None:
        """What a click at this place on the screen means, if anything."""
        x -= self.place.x
        for span in self._line(y - self.place.y):
            x -= cell_len(span.text)
            if x < 0:
                return span.click
        return None

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual's own version redoes borders, padding and filters for every line."""
        painter = _painter(self.rich_style, tuple(self.get_line_filters()), self._ascii_only)
        width = self.place.width
        strips = [painter.strip(tuple(self._line(y)), width) for y in crop.line_range]
        if crop.column_span == (0, width):
            return strips
        return [strip.crop_extend(*crop.column_span, None) for strip in strips]

    def _line(self, y: int) -> Line:
        return self.lines[y] if 0 <= y < len(self.lines) else []


class _Painter:
    """Turns lines into strips under one theme. A line that only scrolls is not made again."""

    def __init__(self, base: Style, filters: tuple[LineFilter, ...], ascii_only: bool) -> None:
        background = base.bgcolor or RichColor.default()
        # Filters need RGB to blend with, and a new theme's arrive a frame before its background.
        self._background = Color(*background.get_truecolor(foreground=False))
        # Naming the terminal's own colours in every segment would only cost bytes.
        self._base = Style() if background.is_default else base
        self._filters, self._ascii_only = filters, ascii_only
        self.strip = lru_cache(maxsize=_REMEMBERED_LINES)(self._make_strip)
        self._style = cache(self._make_style)

    def _make_strip(self, line: tuple[Span, ...], width: int) -> Strip:
        segments = [Segment(text, self._style(name)) for text, name, _ in line if text]
        if self._ascii_only:
            segments = [Segment(to_ascii(text), style) for text, style, _ in segments]
        return Strip(segments, width) if segments else Strip.blank(width, self._style(""))

    def _make_style(self, name: str) -> Style:
        sample = [Segment(" ", self._base + Style.parse(name.strip() or "none"))]
        for line_filter in self._filters:
            sample = line_filter.apply(sample, self._background)
        return sample[0].style or Style()


_painter = lru_cache(maxsize=1)(_Painter)
