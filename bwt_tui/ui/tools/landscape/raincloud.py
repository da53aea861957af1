"""A distribution as density, box and points, with named values on the same axis."""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.charts import Scale, axis, columns
from bwt_tui.ui.draw.lines import Line, Span, join, quiet, safe
from bwt_tui.ui.draw.numbers import percent

Values = NDArray[np.float64]

_MARGIN = 8
_DROPS_PER_ROW = 60
_DROPS = " ·:∴∷"
_MOST_STACKED = 3


class Reference(NamedTuple):
    glyph: Span
    name: str
    value: float
    is_comparable: bool = True
    """Whether the axis should stretch to reach it."""


def raincloud(
    values: Values, groups: Mapping[str, Sequence[Reference]], width: int, height: int
) -> list[Line]:
    """Each group of references gets lines between the points and the axis."""
    every = [mark for marks in groups.values() for mark in marks]
    known = [mark.value for mark in every if mark.is_comparable]
    low, high = min([values.min(), *known]), max([values.max(), *known])
    padding = 1 if math.isclose(low, high) else (high - low) / 50
    scale = Scale(low - padding, high + padding, max(8, width - _MARGIN))
    depth = max(1, min(height // 5, _MOST_STACKED))
    stacks = []
    for name, marks in groups.items():
        lines = _references([mark for mark in marks if low <= mark.value <= high], scale, depth)
        stacks += [("" if y else name, line) for y, line in enumerate(lines)]
    if far := [_far(mark, low) for mark in every if not low <= mark.value <= high]:
        stacks.append(("beyond", join(far, Span("  "), scale.cells)))
    spare = max(2, height - len(stacks) - 3)
    rain_rows = max(1, spare // 3)
    rule, labels = axis(scale, lambda value: f"{value:g}%".replace("-", "−"))
    rows = [
        *_labelled("density", _density(values, scale, spare - rain_rows), styles.CHART),
        *_labelled("box", [_box(values, scale)], styles.STRONG),
        *_labelled("points", _rain(values, scale, rain_rows), styles.CHART),
        *stacks,
        ("", rule),
        ("change", labels),
    ]
    return [[quiet(name.ljust(_MARGIN)), *line] for name, line in rows]


def _far(mark: Reference, low: float) -> Line:
    arrow = quiet("← " if mark.value < low else "→ ")
    return [arrow, mark.glyph, safe(f" {mark.name} {percent(mark.value)}")]


def _labelled(name: str, rows: list[str], style: str) -> list[tuple[str, Line]]:
    return [(name if y == len(rows) - 1 else "", [Span(row, style)]) for y, row in enumerate(rows)]


def _density(values: Values, scale: Scale, height: int) -> list[str]:
    # Rounded as `Scale.cell` rounds, so that a value on a cell's edge stands over its own box.
    cells = ((values - scale.low) / (scale.high - scale.low) * scale.cells).astype(np.intp)
    counts = np.bincount(cells, minlength=scale.cells)
    return columns([count / counts.max() if count else None for count in counts], height)


def _box(values: Values, scale: Scale) -> str:
    """Whiskers reach the extremes; the box spans the quartiles."""
    least, lower, median, upper, most = map(scale.cell, np.percentile(values, [0, 25, 50, 75, 100]))
    cells = [" "] * least + ["─"] * (most - least + 1)
    cells[least], cells[most] = "├", "┤"
    cells[lower : upper + 1] = "▓" * (upper - lower + 1)
    cells[median] = "┃"
    return "".join(cells)


def _rain(values: Values, scale: Scale, height: int) -> list[str]:
    """The first draws, which stay put as more arrive, and the two extremes."""
    drops = np.append(values[: _DROPS_PER_ROW * height], (values.min(), values.max()))
    counts = np.zeros((height, scale.cells), np.intp)
    for number, drop in enumerate(drops):
        counts[number % height, scale.cell(drop)] += 1
    return ["".join(_DROPS[count] for count in row) for row in counts.clip(max=4).tolist()]


def _references(marks: Sequence[Reference], scale: Scale, depth: int) -> list[Line]:
    """Glyphs that share a cell are stacked. Past `depth`, they go to the nearest free cell."""
    stacks: list[list[Span]] = [[] for _ in range(scale.cells)]
    for mark in sorted(marks, key=lambda mark: mark.value):
        if free := [cell for cell, stack in enumerate(stacks) if len(stack) < depth]:
            wanted = scale.cell(mark.value)
            stacks[min(free, key=lambda cell: abs(cell - wanted - 0.1))].append(mark.glyph)
    return [list(line) for line in zip_longest(*stacks, fillvalue=Span(" "))] or [[]]
