"""Where neighbouring rows of a matrix part: all that the shape of its suffix tree depends on."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Symbols, chunks
from bwt_tui.base.intrinsics import WIDTH
from bwt_tui.base.sharing import map_in_threads
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.orderings.model import Ordering
from bwt_tui.transform.permuting import compare

# One text position in 2 to this power is sampled.
_SAMPLE_SHIFT = 6
_ROWS_A_CALL = 1 << 20


class Partings(NamedTuple):
    """For each of some rows, where it parts from the row above."""

    depths: Int32s
    """The symbols that they share, or `TIE`. It is −1 at the top row, and below the last."""
    symbols: Symbols
    """The upper row's next symbol, and the lower row's."""


class PartingFinder:
    """Finds a matrix's partings a block at a time, in 1.2 bytes a row. Threads may share it."""

    def __init__(self, matrix: Matrix) -> None:
        length, circles = len(matrix.text), matrix.circles
        # numpy asks for huge pages, so a copy is read at random far quicker than the original.
        text = np.zeros(length + WIDTH, np.uint8)
        text[:length] = matrix.text.array
        circle_shift = (length // len(circles.starts)).bit_length()
        stretches = np.arange((length >> circle_shift) + 2) << circle_shift
        self.rotations = rotations = compare.Rotations(
            text=text,
            positions=matrix.positions,
            starts=circles.starts,
            lengths=circles.lengths,
            markers=int(matrix.variant == "marker"),
            circle_at=np.maximum(circles.starts.searchsorted(stretches, "right") - 1, 0),
            circle_shift=circle_shift,
            samples=np.full((length >> _SAMPLE_SHIFT) + 2, -1, np.int64),
            sample_shift=_SAMPLE_SHIFT,
            context_depth=Ordering(matrix.order).contexts.depth,
        )
        map_in_threads(
            lambda rows: compare.note_neighbours(rotations, rows.start, rows.stop),
            list(chunks(len(matrix), _ROWS_A_CALL)),
        )
        for part in chunks(len(rotations.samples), _ROWS_A_CALL):
            compare.take_samples(rotations, part.start, part.stop)
        sampled = np.arange(len(rotations.samples)) << _SAMPLE_SHIFT
        depths = (rotations.samples >> compare.DEPTH_SHIFT) - sampled
        if depths.clip(0, compare.TIE).mean() < WIDTH:
            # Comparisons are short, so a sample would cost a cache miss and save nothing.
            self.rotations = rotations._replace(samples=np.zeros(2, np.int64), sample_shift=31)

    def around(self, rows: slice) -> Partings:
        """The partings of these rows, and of the next."""
        count = rows.stop - rows.start + 1
        depths, symbols = np.full(count, -1, np.int32), np.zeros((count, 2), np.uint16)
        inside = slice(int(rows.start == 0), len(self.rotations.positions) - rows.start)
        space = np.zeros(count + compare.LOOKAHEAD, np.int32)
        start = rows.start + inside.start
        compare.part_rows(self.rotations, start, depths[inside], symbols[inside].ravel(), space)
        return Partings(depths, symbols)
