"""The Textual app: it passes input to the explorer and puts the explorer's frame on the screen."""

import os
import re
from collections.abc import Callable
from itertools import zip_longest
from typing import ClassVar

from textual import events
from textual.app import App, ComposeResult
from textual.binding import BindingType
from textual.timer import Timer

from bwt_tui.session.document import Document
from bwt_tui.ui import mouse, screen
from bwt_tui.ui.canvas import Canvas
from bwt_tui.ui.config import Config
from bwt_tui.ui.explorer import Explorer
from bwt_tui.ui.layout import MAX_VISIBLE_PANES, Layout
from bwt_tui.ui.themes import DARK_PALETTE, LIGHT_PALETTE, THEMES

# Kind to slow links: what runs by itself is looked at four times a second, and only while it runs.
_TICK_SECONDS = 0.25


class ExplorerApp(App[None], inherit_bindings=False):
    TITLE = "bwt-tui"
    CSS_PATH = "app.tcss"
    BINDINGS: ClassVar[list[BindingType]] = []
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    AUTO_FOCUS = None

    def __init__(
        self,
        document: Document,
        config: Config | None = None,
        greet: Callable[[Explorer], None] | None = None,
    ) -> None:
        # Under NO_COLOR, Textual would turn the terminal's own colours into black on black.
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        config = config or Config()
        self.ansi_theme_dark, self.ansi_theme_light = DARK_PALETTE, LIGHT_PALETTE
        self.theme = THEMES[config.theme]
        self.explorer = Explorer(self, document, config.keymap)
        self.arrangement: Layout | None = None
        self._greet = greet
        self._ticker: Timer | None = None
        self._panes = [Canvas(ascii_only=config.ascii) for _ in range(MAX_VISIBLE_PANES)]
        self._parts = {
            name: Canvas(ascii_only=config.ascii, id=name)
            for name in ("overlay", "top", "panel", "bottom")
        }

    def compose(self) -> ComposeResult:
        yield from self._parts.values()
        yield from self._panes

    def on_mount(self) -> None:
        if self._greet:
            self._greet(self.explorer)
        self.redraw()

    def on_unmount(self) -> None:
        self.explorer.close()

    async def on_event(self, event: events.Event) -> None:
        """Input is handled here, at once and in order. No widget has the focus."""
        if isinstance(event, events.Key):
            is_text = event.is_printable and event.key != "space"
            self.explorer.press(event.character if is_text and event.character else event.key)
        elif isinstance(event, events.Paste):
            self.explorer.in_dialog(lambda dialog: dialog.paste(event.text))
        elif isinstance(event, events.MouseEvent):
            if not mouse.handle(self, event):
                return
        elif isinstance(event, events.AppBlur | events.AppFocus):
            return  # Textual would repaint everything, and nothing here depends on it.
        else:
            await super().on_event(event)
            if not isinstance(event, events.Resize):
                return
        self.redraw()

    def canvas_at(self, x: int, y: int) -> Canvas | None:
        canvases = (*self._parts.values(), *self._panes)
        return next((canvas for canvas in canvases if canvas.place.contains(x, y)), None)

    def export_picture(self) -> str:
        """The screen as an SVG that fetches no web font and keeps its spaces in any viewer."""
        picture = self.export_screenshot(simplify=True)
        picture = re.sub(r"\s*@font-face \{.*?\}", "", picture, count=2, flags=re.DOTALL)
        return picture.replace("<svg ", '<svg xml:space="preserve" ', 1)

    def export_text(self) -> str:
        """The screen's characters, line by line."""
        strips = self.screen._compositor.render_strips()
        return "".join(f"{strip.text.rstrip()}\n" for strip in strips)

    def redraw(self) -> None:
        explorer, (width, height) = self.explorer, self.size
        self.arrangement = screen.lay_out(explorer, width, height)
        frame = screen.draw(explorer, self.arrangement, width, height)
        for name, canvas in self._parts.items():
            canvas.show(*getattr(frame, name))
        for canvas, part in zip_longest(self._panes, frame.panes):
            canvas.show(*(part or screen.NOTHING))
        if explorer.is_busy and self._ticker is None:
            self._ticker = self.set_timer(_TICK_SECONDS, self._tick)

    def _tick(self) -> None:
        self._ticker = None
        self.explorer.tick()
        self.redraw()
