"""Charts in text cells. Every series has a glyph of its own, so none needs colour."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, flow, quiet, safe

Points = Sequence[tuple[float, float]]

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_SERIES_GLYPHS = "●×■▲+◆"
_QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
_QUADRANT_BITS = np.array([[1, 2], [4, 8]])


@dataclass(frozen=True)
class Scale:
    """Spreads the values from `low` to `high` over a number of cells."""

    low: float
    high: float
    cells: int

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5

    def cell(self, value: float) -> int:
        return max(0, min(int(self.share(value) * self.cells), self.cells - 1))


def columns(shares: Sequence[float | None], height: int) -> list[str]:
    """Upright bars from 0 to 1. Even 0 shows a sliver; None shows nothing."""
    levels = [0 if share is None else 1 + round(share * (8 * height - 1)) for share in shares]
    return [
        "".join(_EIGHTHS[max(0, min(level - 8 * row, 8))] for level in levels)
        for row in reversed(range(height))
    ]


def bar(share: float, width: int) -> str:
    """A lying bar; anything above zero shows."""
    return "█" * (max(1, round(share * width)) if share > 0 else 0)


def progress_bar(fraction: float, width: int) -> Line:
    filled = round(width * min(fraction, 1))
    return [Span("━" * filled, styles.GOOD), quiet("─" * (width - filled))]


def quartiles(values: NDArray[np.float64]) -> list[float]:
    """With the least before them and the most after."""
    return list(map(float, np.percentile(values, [0, 25, 50, 75, 100])))


def box_plot(quartiles: Sequence[float], scale: Scale) -> str:
    """Whiskers reach the extremes; the box spans the quartiles."""
    least, lower, median, upper, most = map(scale.cell, quartiles)
    cells = [" "] * least + ["─"] * (most - least + 1)
    cells[least], cells[most] = "├", "┤"
    cells[lower : upper + 1] = "▓" * (upper - lower + 1)
    cells[median] = "┃"
    return "".join(cells)


def axis(scale: Scale, label: Callable[[float], str]) -> list[Line]:
    """A rule with ticks at round values, and a line with their labels."""
    rule, labels = ["─"] * scale.cells, ""
    for value in _round_values(scale.low, scale.high, max(2, scale.cells // 12)):
        cell, text = scale.cell(value), label(value)
        start = max(0, min(cell - len(text) // 2, scale.cells - len(text)))
        if not labels or start > len(labels):
            rule[cell], labels = "┬", labels.ljust(start) + text
    return [[quiet("".join(rule))], [Span(labels)]]


def value_at(points: Points, x: float) -> float:
    """A best-so-far curve is a staircase."""
    return points[max(0, bisect_right(points, (x, math.inf)) - 1)][1]


def descent(points: Points, width: int, height: int) -> list[str]:
    """A best-so-far curve as bars, from its start at the left edge to its end at the right."""
    width, scale = max(2, width), Scale(points[-1][1], max(value for _, value in points), 1)
    later = (value_at(points, points[-1][0] * (x / (width - 1))) for x in range(1, width))
    return columns([scale.share(value) for value in (points[0][1], *later)], height)


def curves(named: Sequence[tuple[str, Points]], unit: str, width: int, height: int) -> list[Line]:
    """Best-so-far curves over seconds, with both axes and a legend."""
    values = [value for _, points in named for _, value in points]
    glyphs = [
        Span(_SERIES_GLYPHS[n % len(_SERIES_GLYPHS)], styles.series(n)) for n in range(len(named))
    ]
    entries = ([glyph, safe(f" {name}")] for glyph, (name, _) in zip(glyphs, named, strict=True))
    legend = flow(entries, Span("   "), width)
    rows = Scale(min(values), max(values), max(2, height - 2 - len(legend)))
    margin = max(len(f"{rows.high:,.0f}"), len(unit))
    seconds = Scale(0, max(1e-3, *(points[-1][0] for _, points in named)), width - margin - 1)
    grid = [[Span(" ")] * seconds.cells for _ in range(rows.cells)]
    for index, (glyph, (_, points)) in enumerate(zip(glyphs, named, strict=True)):
        for x in range(seconds.cell(points[-1][0]) + 1):
            row = grid[rows.cell(value_at(points, seconds.high * (x + 1) / seconds.cells))]
            # Curves that share a cell take turns in it.
            if row[x].text == " " or x % len(named) == index:
                row[x] = glyph
    ticks = {0: rows.low, rows.cells - 1: rows.high}
    if rows.cells > 4:
        ticks[rows.cells // 2] = (rows.low + rows.high) / 2
    lines = []
    for y in reversed(range(rows.cells)):
        label, edge = (f"{ticks[y]:,.0f}", "┤") if y in ticks else ("", "│")
        lines.append([Span(label.rjust(margin)), quiet(edge), *grid[y]])
    rule, labels = axis(seconds, lambda value: f"{value:g} s")
    lines.append([quiet(unit.rjust(margin) + "└"), *rule])
    lines.append([Span(" " * (margin + 1)), *labels])
    return [*lines, *legend]


def quadrants(dots: NDArray[np.bool_]) -> list[str]:
    """Dots, two by two to a cell."""
    rows, columns = dots.shape[0] // 2, dots.shape[1] // 2
    cells = (dots.reshape(rows, 2, columns, 2) * _QUADRANT_BITS[:, None, :]).sum(axis=(1, 3))
    return ["".join(_QUADRANTS[cell] for cell in row) for row in cells.tolist()]


def _round_values(low: float, high: float, about: int) -> list[float]:
    if high <= low:
        return [low]
    rough = (high - low) / about
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.8)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
