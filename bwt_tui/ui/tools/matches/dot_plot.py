"""Matches between two texts as diagonals: the reference across, the query up."""

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.charts import quadrants
from bwt_tui.ui.draw.lines import Line, Span, brief, quiet, spread

_MARGIN = 6
_MATCHES_AT_ONCE = 1000


class DotPlot:
    """`matches` has a row for each: reference, length, query, and 1 if it is reversed."""

    def __init__(self, matches: Int64s, sizes: tuple[int, int], width: int, height: int) -> None:
        matches = matches[:, [0, 2, 1, 3]]
        self._matches, self._sizes = matches, sizes
        self._columns, self._rows = max(2, width - _MARGIN), max(1, height - 2)
        forward, reverse = (self._dots(matches[matches[:, 3] == strand]) for strand in (0, 1))
        self._cells = quadrants(forward | reverse)
        self._is_reverse = [[cell != " " for cell in row] for row in quadrants(reverse)]

    def draw(self, selected: int) -> list[Line]:
        reference, query, length, _ = self._matches[selected]
        x, y = self._place(reference + length / 2, query + length / 2)
        lines = []
        for row, cells in enumerate(self._cells):
            label = {self._rows - 1: "0", 0: brief(self._sizes[1])}.get(row, "")
            line = [
                Span(cell, styles.series(int(is_reverse)))
                for cell, is_reverse in zip(cells, self._is_reverse[row], strict=True)
            ]
            if row == y // 2:
                line[int(x) // 2] = Span("◆", styles.MARK)
            lines.append([Span(label.rjust(_MARGIN - 1)), quiet("┤" if label else "│"), *line])
        indent = Span(" " * (_MARGIN - 1))
        legend = [Span("0 "), quiet("→ here ↑ there")]
        return [
            *lines,
            [indent, quiet("└" + "─" * self._columns)],
            [indent, *spread(legend, [Span(brief(self._sizes[0]))], self._columns + 1)],
        ]

    def _dots(self, matches: Int64s) -> NDArray[np.bool_]:
        dots = np.zeros((2 * self._rows, 2 * self._columns), np.bool_)
        # Each match gets a sample for every dot that it can cross; like matches are drawn once.
        finest = min(self._sizes[0] / dots.shape[1], self._sizes[1] / dots.shape[0])
        x, y = self._place(*matches[:, :2].T.astype(np.float64))
        coarse = ((matches[:, 2] / finest).astype(np.int64) * dots.shape[0] + y) * dots.shape[1] + x
        matches = matches[np.unique(coarse, return_index=True)[1]]
        for part in chunks(len(matches), _MATCHES_AT_ONCE):
            counts = np.minimum(matches[part, 2] / finest, sum(dots.shape)).astype(np.int64) + 1
            reference, query, length, reverse = np.repeat(matches[part], counts, axis=0).T
            step = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
            along = length * (step + 0.5) / np.repeat(counts, counts)
            x, y = self._place(reference + along, query + np.where(reverse, length - along, along))
            dots[y, x] = True
        return dots

    def _place(
        self, reference: NDArray[np.float64], query: NDArray[np.float64]
    ) -> tuple[Int64s, Int64s]:
        x = (reference * 2 * self._columns / self._sizes[0]).astype(np.int64)
        y = (query * 2 * self._rows / self._sizes[1]).astype(np.int64)
        return x, 2 * self._rows - 1 - y
