"""The one kind of widget: it shows lines, and repaints only those that changed."""

from collections.abc import Sequence
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from bwt_tui.ui.draw.glyphs import to_ascii
from bwt_tui.ui.draw.lines import Click, Line


class Canvas(Widget):
    """A Line API widget that is told its place and its contents."""

    ALLOW_SELECT = False

    def __init__(self, *, ascii_only: bool, id: str | None = None) -> None:
        super().__init__(id=id)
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

    def render_line(self, y: int) -> Strip:
        base = self.rich_style
        segments = [
            Segment(to_ascii(text) if self._ascii_only else text, _style(base, style))
            for text, style, _ in self._line(y)
            if text
        ]
        return Strip(segments).adjust_cell_length(self.place.width, base).simplify()

    def _line(self, y: int) -> Line:
        return self.lines[y] if 0 <= y < len(self.lines) else []


@lru_cache(maxsize=1024)
def _style(base: Style, name: str) -> Style:
    return base + Style.parse(name) if name.strip() else base
