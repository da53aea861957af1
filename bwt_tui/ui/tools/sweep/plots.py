"""Box plots of a sweep's results and evaluations, by start, moves or scan."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.ui.draw import charts, styles
from bwt_tui.ui.draw.lines import Line, Span, beside, brief, ending, fit, percent, quiet
from bwt_tui.ui.tools.sweep.rows import Rows

GROUPINGS = ("start", "moves", "scan")
CHROME_ROWS = 3
"""A heading, an axis and its labels."""

_WIDTH_FOR_BOTH = 64
_SPREAD_FOR_A_LOG_AXIS = 30


class Group(NamedTuple):
    """The least, the quartiles and the most."""

    name: str
    size: int
    result: list[float]
    evaluations: list[float]


def groups_of(rows: Rows, among: NDArray[np.intp], by: str, result: str) -> list[Group]:
    """The best median first."""
    among = among[np.isfinite(rows.values["evaluations"][among])]
    among = among[np.argsort(rows.values[by][among], kind="stable")]
    groups = []
    for own in np.split(among, np.flatnonzero(np.diff(rows.values[by][among])) + 1):
        if len(own):
            figures = (charts.quartiles(rows.values[name][own]) for name in (result, "evaluations"))
            groups.append(Group(rows.word(by, own[0]), len(own), *figures))
    return sorted(groups, key=lambda group: (group.result[2], group.name))


def box_plots(
    title: str,
    footnotes: Sequence[str],
    sections: Sequence[Sequence[Group]],
    result: str,
    width: int,
) -> list[Line]:
    """A blank line parts the sections, which share their axes. Two footnotes stand by those."""
    lines: list[Group | None] = [group for own in sections for group in (None, *own)][1:]
    groups = [group for group in lines if group]
    cells = min(max(map(len, (title, *footnotes, *(group.name for group in groups)))), width // 4)
    counts = 1 + max(len(f"{group.size:,}") for group in groups)
    names: list[Line] = [[quiet(ending(title, cells).ljust(cells) + "n".rjust(counts))]]
    for group in lines:
        name = fit([Span(ending(group.name, cells))], cells) if group else []
        names.append([*name, quiet(f"{group.size:>{counts},}")] if group else [])
    names += [[quiet(ending(footnote, cells + counts))] for footnote in footnotes]
    room = width - cells - counts
    is_varied = len({count for group in groups for count in group.evaluations}) > 1
    half = room // 2 if is_varied and width >= _WIDTH_FOR_BOTH else room
    results = [group.result if group else None for group in lines]
    if result == "runs":
        plot = _plot("median runs", results, half, "{:,.0f}".format, "{:,.0f}".format)
    else:
        plot = _plot("median change", results, half, percent, lambda v: f"{v:g}%".replace("-", "−"))
    if half < room:
        work = [group.evaluations if group else None for group in lines]
        plot = beside(plot, half, _plot("median evaluations", work, room - half, brief, brief))
    return beside(names, cells + counts, plot)


def _plot(
    heading: str,
    boxes: Sequence[list[float] | None],
    width: int,
    median: Callable[[float], str],
    tick: Callable[[float], str],
) -> list[Line]:
    low, high = min(box[0] for box in boxes if box), max(box[-1] for box in boxes if box)
    is_log = high > _SPREAD_FOR_A_LOG_AXIS * low > 0
    place: Callable[[float], float] = math.log10 if is_log else float
    margin = 3 + max(len(median(box[2])) for box in boxes if box)
    scale = charts.Scale(place(low), place(high), max(4, width - margin))
    lines: list[Line] = [[quiet(f"  {heading}{', log scale' * is_log}")]]
    for box in boxes:
        drawn = Span(charts.box_plot(list(map(place, box)), scale), styles.CHART) if box else None
        lines.append([Span(f"{median(box[2])} ".rjust(margin)), drawn] if box and drawn else [])
    axis = charts.axis(scale, (lambda value: tick(10**value)) if is_log else tick)
    return [*lines, *([Span(" " * margin), *line] for line in axis)]
