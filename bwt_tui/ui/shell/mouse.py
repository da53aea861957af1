"""Clicks and the wheel. Each does what some key does."""

from functools import partial

from textual import events

from bwt_tui.ui.commands.move import Move
from bwt_tui.ui.commands.panes import Panes
from bwt_tui.ui.draw.lines import Click
from bwt_tui.ui.draw.pane import CHROME_ROWS
from bwt_tui.ui.shell.explorer import Explorer
from bwt_tui.ui.shell.layout import Layout
from bwt_tui.ui.shell.map_commands import MapCommands

_WHEEL_ROWS = 3
_WHEEL = {events.MouseScrollUp: -1, events.MouseScrollDown: 1}


def matters(event: events.MouseEvent) -> bool:
    return type(event) in _WHEEL or isinstance(event, events.MouseDown)


def handle(
    explorer: Explorer, layout: Layout, event: events.MouseEvent, click: Click | None
) -> None:
    """`click` is what a click on the span under the pointer means."""
    step, (x, y) = _WHEEL.get(type(event)), event.screen_offset
    if step and (explorer.dialog or (layout.panel and layout.panel.contains(x, y))):
        explorer.press("down" if step > 0 else "up")
    elif not step and click:
        _follow(explorer, click)
    elif not explorer.dialog:
        for index, place in layout.uncovered.items():
            is_on_map = index in layout.maps and layout.maps[index].contains(x, y)
            if is_on_map or place.contains(x, y):
                explorer.shown.session.active = index
                line = y - place.y - (CHROME_ROWS - 1)
                explorer.attempt(partial(_point_in_pane, explorer, line, step, is_on_map))


def _point_in_pane(explorer: Explorer, line: int, wheel: int | None, is_on_map: bool) -> None:
    workspace = explorer.shown
    if wheel:
        Move(explorer).scroll_rows(wheel * _WHEEL_ROWS)
    elif line not in range(workspace.window_rows):
        return
    elif is_on_map:
        MapCommands(explorer).go_to(line)
    elif workspace.pane.matrix:
        workspace.go_to_row(workspace.row_after(line - workspace.cursor_line))


def _follow(explorer: Explorer, click: Click) -> None:
    panel = explorer.panel
    match click:
        case "key", str(key):
            explorer.press(key)
        case "choice", int(index):
            explorer.in_dialog(lambda dialog: dialog.choose(index))
        case _ if explorer.dialog:
            pass
        case "entry", int(index) if panel:
            explorer.attempt(lambda: panel.choose(index))
        case "pane", int(index):
            explorer.perform(Panes.select, index)
        case "action", str(id):
            explorer.perform(explorer.keymap.actions[id])
