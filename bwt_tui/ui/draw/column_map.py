"""The map beside a pane: the whole last column, a band of rows to each line."""

from functools import lru_cache
from typing import NamedTuple

from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Line, Span, fit, quiet

_EIGHTHS = " ▏▎▍▌▋▊▉█"
# A difference of at least this share of the largest one gets the double arrow; below the
# smaller share it gets none.
_LARGE, _SLIGHT = 1 / 2, 1 / 10
_SLIVER = 0.01


class Band(NamedTuple):
    rows: range
    runs: int
    has_mark: bool
    has_match: bool
    saved: int | None
    """How many fewer of its rotations start a run here than in the pane to the right."""


@lru_cache(maxsize=16)
def draw_map(bands: tuple[Band, ...], width: int, rows: int, frame: str) -> list[Line]:
    """A heading, and for each of the pane's rows a sign, a bar and the frame's right edge."""
    edge = Span("│", frame)
    if not bands:
        return [[*fit([], width - 1), edge]] * (rows + 1)
    # A genome's bands differ by a few percent, which bars from 0 would not show.
    densities = [band.runs / len(band.rows) for band in bands]
    sparsest, spread = min(densities), max(densities) - min(densities)
    widest_gap = max(abs(band.saved or 0) for band in bands)
    lines = [[*fit([quiet("map")], width - 1), edge]]
    for band, density in zip(bands, densities, strict=True):
        share = max((density - sparsest) / spread if spread else 0, _SLIVER * bool(band.runs))
        runs = Span(bar(share, width - 2), styles.RUN)
        winner = _winner(band.saved or 0, widest_gap)
        lines.append([sign(band.has_mark, band.has_match), runs, winner or edge])
    return lines


def bar(share: float, cells: int) -> str:
    """Any run at all shows."""
    eighths = max(1, round(8 * cells * share)) if share else 0
    return "".join(_EIGHTHS[max(0, min(eighths - 8 * cell, 8))] for cell in range(cells))


def sign(has_mark: bool, has_match: bool) -> Span:
    if has_mark:
        return Span("◈" if has_match else "◆", styles.MARK)
    return Span("•", styles.MATCH) if has_match else Span(" ")


def _winner(saved: int, widest_gap: int) -> Span | None:
    """An arrow to the pane with fewer runs."""
    if abs(saved) <= _SLIGHT * widest_gap:
        return None
    if abs(saved) >= _LARGE * widest_gap:
        return Span("«" if saved > 0 else "»", styles.KEY)
    return Span("<" if saved > 0 else ">")
