"""Everything on the screen, as lines and the regions that they go in."""

import time
from typing import NamedTuple

from textual.geometry import Region

from bwt_tui.session.model import Pane
from bwt_tui.ui.actions import FOOTER, FOOTER_END
from bwt_tui.ui.draw import bars, styles
from bwt_tui.ui.draw.lines import (
    Line,
    Span,
    box,
    fit,
    hints,
    join,
    quiet,
    safe,
    spread,
    width_of,
    wrap,
)
from bwt_tui.ui.draw.numbers import percent
from bwt_tui.ui.draw.pane import CHROME_ROWS, Highlight, PaneView
from bwt_tui.ui.explorer import Explorer
from bwt_tui.ui.layout import SMALLEST_SCREEN, Layout, arrange

_SPINNER = "|/-\\"
_MOST_MESSAGE_ROWS = 4


class Part(NamedTuple):
    place: Region
    lines: list[Line]


NOTHING = Part(Region(), [])


class Frame(NamedTuple):
    top: Part
    panes: list[Part]
    panel: Part = NOTHING
    bottom: Part = NOTHING
    overlay: Part = NOTHING


def lay_out(explorer: Explorer, width: int, height: int) -> Layout:
    """Place the parts, and bring the panes and the panel up to date for those places."""
    width, height = max(width, SMALLEST_SCREEN[0]), max(height, SMALLEST_SCREEN[1])

    def place() -> Layout:
        tools, session = explorer.tools, explorer.shown.session
        bottom_rows = max(2, len(_notice(explorer, width)))
        panel_rows = tools.panel.rows if tools.panel else None
        return arrange(session, width, height, bottom_rows, panel_rows, tools.extra_size)

    explorer.catch_up()
    if explorer.shown is explorer.workspace:
        explorer.sorter.update([explorer.session.panes[index] for index in place().panes])
    if explorer.tools.panel:
        explorer.tools.panel.update()
    layout, shown = place(), explorer.shown
    shown.window_rows = max(1, layout.panes[shown.session.active].height - CHROME_ROWS)
    explorer.move.pane_width = layout.panes[shown.session.active].width
    return layout


def draw(explorer: Explorer, layout: Layout, width: int, height: int) -> Frame:
    if width < SMALLEST_SCREEN[0] or height < SMALLEST_SCREEN[1]:
        return Frame(_fitted(Region(0, 0, width, height), wrap("Too small", width)), [])
    session = explorer.session
    top = [
        bars.header(session.text, _activity(explorer), width),
        bars.tabs(explorer.shown.session, width),
    ]
    return Frame(
        _fitted(Region(0, 0, width, len(top)), top),
        [Part(place, _pane(explorer, index, place)) for index, place in layout.panes.items()],
        _panel(explorer, layout.panel),
        _fitted(layout.bottom, _bottom(explorer, width)),
        _overlay(explorer, width, height),
    )


def _fitted(place: Region, lines: list[Line]) -> Part:
    return Part(place, [fit(line, place.width) for line in lines])


def _pane(explorer: Explorer, index: int, place: Region) -> list[Line]:
    session, workspace = explorer.shown.session, explorer.shown
    pane = session.panes[index]
    view = PaneView(pane, index + 1, index == session.active, place.width, place.height)
    failure = explorer.sorter.failure(pane)
    if failure or pane.matrix is None:
        return view.waiting(failure or f"Sorting the rotations of {len(session.text):,} bytes…")
    return view.draw(
        pane.matrix, workspace.top_row(pane), session.marks, _highlight(explorer, pane)
    )


def _highlight(explorer: Explorer, pane: Pane) -> Highlight:
    """A tool's rows, or else the search's."""
    panel, query = explorer.tools.panel, explorer.shown.session.query
    if pane.matrix is None:
        return Highlight()
    if panel and (highlight := panel.highlight(pane, pane.matrix)):
        return highlight
    if query:
        return Highlight(explorer.shown.find(pane.matrix, query), len(query))
    return Highlight()


def _panel(explorer: Explorer, place: Region | None) -> Part:
    panel = explorer.tools.panel
    if panel is None or place is None:
        return NOTHING
    width, height = place.size
    title = join(panel.title(), Span(" ─ ", styles.PANEL_FRAME), width - 4)
    body = panel.body(width - 4, max(1, height - 2))
    close = hints(explorer.keymap.hint("app.close", "close", panel.scope))
    keys = join([hints(panel.hints(), width - 6 - width_of(close)), close], Span("  "))
    return Part(place, box(title, body, keys, width, height, styles.PANEL_FRAME))


def _overlay(explorer: Explorer, width: int, height: int) -> Part:
    lines = explorer.dialog.overlay(width, height - 2) if explorer.dialog else []
    if not lines:
        return NOTHING
    size = width_of(lines[0]), len(lines)
    return Part(Region((width - size[0]) // 2, max(1, (height - size[1]) // 3), *size), lines)


def _notice(explorer: Explorer, width: int) -> list[Line]:
    """A prompt or a message, which may need more than the status line."""
    lines = explorer.dialog.bottom(width) if explorer.dialog else []
    if not lines and (message := explorer.message):
        text, style = (f"! {message.text}", styles.BAD) if message.is_error else (message.text, "")
        lines = [[Span(" "), *line] for line in wrap(text, width - 2, style)]
    return lines[:_MOST_MESSAGE_ROWS]


def _bottom(explorer: Explorer, width: int) -> list[Line]:
    pane = explorer.shown.pane
    lines = _notice(explorer, width)
    if not lines:
        lines = [bars.cursor_status(pane.matrix, pane.row, width) if pane.matrix else []]
    return lines if len(lines) > 1 else [*lines, _footer(explorer, width)]


def _footer(explorer: Explorer, width: int) -> Line:
    keymap, panel = explorer.keymap, explorer.tools.panel
    scope = panel.scope if panel else None
    end = hints(hint for id in FOOTER_END for hint in keymap.hint(id, panel=scope))
    entries = [hint for id in FOOTER for hint in keymap.hint(id, panel=scope)]
    if explorer.shown.session.query and explorer.shown.pane.matrix:
        entries[1:1] = keymap.hint("find.next", explorer.find.tally(), scope)
    return spread([Span(" "), *hints(entries, width - width_of(end) - 3)], end, width)


def _activity(explorer: Explorer) -> Line:
    """What is going on, and whether the work is saved."""
    document, parts = explorer.document, []
    for job in list(explorer.jobs.active.values())[:1]:
        seconds = time.monotonic() - job.started
        spinner = _SPINNER[int(4 * seconds) % len(_SPINNER)]
        parts.append([safe(f"{spinner} {job.label} {seconds:.0f} s", styles.MATCH)])
    if document.search and (best := document.session.results[-1].progress.best):
        parts.append([Span(f"search {percent(best.change_percent)}", styles.GOOD)])
    if document.is_unsaved:
        parts.append([quiet("unsaved")])
    elif document.saved_at:
        parts.append([quiet(time.strftime("saved %H:%M", time.localtime(document.saved_at)))])
    return join(parts, bars.DOT)
