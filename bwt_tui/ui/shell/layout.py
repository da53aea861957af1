"""Where everything goes on a screen of a given size."""

from dataclasses import dataclass

from textual.geometry import Region, Size

from bwt_tui.session.model import Session
from bwt_tui.ui.draw.pane import CHROME_ROWS
from bwt_tui.ui.shared.panel import Panel

MAX_VISIBLE_PANES = 9
SMALLEST_SCREEN = (30, 9)

_TOP_ROWS = 2
_NARROWEST_PANE = 26
_NARROWEST_WITH_MAP = 32
_MAP_WIDTH = 4
_LEAST_BAND = 8  # rows; the runs of fewer are just noise
_SHORTEST_PANE = 5
_SHORTEST_USEFUL_PANE = 8
_SHORTEST_PANEL = 3
_REFUSAL_ROWS = 4
_TALLEST_CHART = 24  # charts lie under the panes, however short the screen
# A panel that can fill the height stands beside the panes, if that leaves each of them this width.
_ROOMY_PANE = 56
_WIDE = 160
_SIDE_PANEL = 80
_NARROWEST_SIDE_PANEL = 44


@dataclass(frozen=True)
class Layout:
    panes: dict[int, Region]
    """The visible panes, by their index in the session."""
    maps: dict[int, Region]
    """Each is to the right of its pane."""
    panel: Region | None
    bottom: Region

    @property
    def uncovered(self) -> dict[int, Region]:
        panes = self.panes.items()
        return {i: place for i, place in panes if not (self.panel and self.panel.overlaps(place))}


def arrange(
    session: Session, size: Size, bottom_rows: int, tool: Panel | None, extra: int, with_maps: bool
) -> Layout:
    """`extra` is how many steps larger than usual the user has made the tool's panel."""
    width, height = size
    body = Region(0, _TOP_ROWS, width, max(0, height - _TOP_ROWS - bottom_rows))
    panel = None
    filled = _filled_rows(tool)
    count, needed = len(_share_out(session, body)), tool.pane_columns() if tool else 0
    is_wide = width >= max(_WIDE, _SIDE_PANEL + _ROOMY_PANE * count)
    left = min(count * needed, width - _NARROWEST_SIDE_PANEL)
    if left >= count * _NARROWEST_PANE:
        body, panel = body.split_vertical(max(_NARROWEST_PANE * count, left - 4 * max(0, extra)))
    elif is_wide and filled >= max(body.height, _TALLEST_CHART + 1):
        columns = max(40, min(_SIDE_PANEL + 4 * extra, width - _NARROWEST_PANE))
        body, panel = body.split_vertical(width - columns)
    elif tool:
        wanted = min(filled, tool.rows + max(0, height - 24) // 3) + extra
        rows = min(max(_SHORTEST_PANEL, min(wanted, body.height - _SHORTEST_PANE)), body.height)
        if tool.covers_panes and body.height - rows < _SHORTEST_USEFUL_PANE:
            panel = body
        else:
            body, panel = body.split_horizontal(body.height - rows)
    bottom = Region(0, height - bottom_rows, width, bottom_rows)
    panes, maps = _share_out(session, body), {}
    if (
        with_maps
        and not needed
        and len(session.text) >= _LEAST_BAND * (body.height - CHROME_ROWS) > 0
    ):
        for index, place in panes.items():
            if place.width >= _NARROWEST_WITH_MAP:
                panes[index], maps[index] = place.split_vertical(place.width - _MAP_WIDTH)
    return Layout(panes, maps, panel, bottom)


def _filled_rows(tool: Panel | None) -> int:
    if tool is None:
        return 0
    return _REFUSAL_ROWS if tool.shell.refusal(tool.opener) else tool.filled_rows()


def _share_out(session: Session, area: Region) -> dict[int, Region]:
    """Side by side, as many panes as fit share the width by their weights."""
    fitting = min(area.width // _NARROWEST_PANE, MAX_VISIBLE_PANES) if session.split else 1
    count = max(1, min(fitting, len(session.panes)))
    first = min(session.active // count * count, len(session.panes) - count)
    indices = range(first, first + count)
    weight = sum(session.panes[index].width for index in indices)
    regions, x = {}, 0
    for index in indices:
        room = area.width - x
        share = round(room * session.panes[index].width / weight)
        share = min(max(share, _NARROWEST_PANE), room - _NARROWEST_PANE * (indices[-1] - index))
        regions[index] = Region(x, area.y, share, area.height)
        x += share
        weight -= session.panes[index].width
    return regions
