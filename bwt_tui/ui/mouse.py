"""Clicks and the wheel. Each does what some key does."""

from functools import partial
from typing import TYPE_CHECKING

from textual import events

from bwt_tui.ui.draw.lines import Click
from bwt_tui.ui.draw.pane import CHROME_ROWS

if TYPE_CHECKING:
    from bwt_tui.ui.app import ExplorerApp
    from bwt_tui.ui.explorer import Explorer

_WHEEL_ROWS = 3
_WHEEL = {events.MouseScrollUp: -1, events.MouseScrollDown: 1}


def handle(app: "ExplorerApp", event: events.MouseEvent) -> bool:
    """Act on the event, and say whether it was one that matters."""
    explorer, layout, (x, y) = app.explorer, app.arrangement, event.screen_offset
    step = _WHEEL.get(type(event))
    if layout is None or not (step or isinstance(event, events.MouseDown)):
        return False
    canvas = app.canvas_at(x, y)
    if step and (explorer.dialog or (layout.panel and layout.panel.contains(x, y))):
        explorer.press("down" if step > 0 else "up")
    elif not step and canvas and (click := canvas.click_at(x, y)):
        _follow(explorer, click)
    elif not explorer.dialog:
        for index, place in layout.panes.items():
            if place.contains(x, y):
                explorer.shown.session.active = index
                line = y - place.y - (CHROME_ROWS - 1)
                explorer.attempt(partial(_point_in_pane, explorer, line, step))
    return True


def _point_in_pane(explorer: "Explorer", line: int, wheel: int | None) -> None:
    workspace = explorer.shown
    if wheel:
        explorer.move.scroll_rows(wheel * _WHEEL_ROWS)
    elif 0 <= line < workspace.window_rows:
        workspace.go_to_row(workspace.top_row(workspace.pane) + line)


def _follow(explorer: "Explorer", click: Click) -> None:
    panel = explorer.tools.panel
    match click:
        case "key", str(key):
            explorer.press(key)
        case "entry", int(index) if explorer.dialog:
            explorer.in_dialog(lambda dialog: dialog.choose(index))
        case _ if explorer.dialog:
            pass
        case "entry", int(index) if panel:
            explorer.attempt(lambda: panel.choose(index))
        case "pane", int(index):
            explorer.attempt(lambda: explorer.panes.select(index))
        case "action", str(id):
            explorer.perform(id)
