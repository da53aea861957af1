"""How neighbouring rows of a matrix differ: all that the shape of its suffix tree depends on."""

from collections.abc import Callable

import numpy as np

from bwt_tui.base.arrays import Bytes, chunks
from bwt_tui.base.jit.intrinsics import WIDTH
from bwt_tui.base.parallel_map import map_in_threads
from bwt_tui.matrix.permuting import compare
from bwt_tui.matrix.permuting.compare import Mismatches
from bwt_tui.matrix.suffix_array import SuffixMatrix

# One text position in 2 to this power is sampled.
_SAMPLE_SHIFT = 6
_ROWS_A_CALL = 1 << 20

MismatchReader = Callable[[slice], Mismatches]
"""Gives the mismatches of some rows, and of the next. The caller may change their LCPs."""


def find_mismatches(matrix: SuffixMatrix) -> MismatchReader:
    """Ready a matrix for giving its mismatches a block at a time, to any thread.

    That takes 1.2 bytes a row, where an LCP array would take 4.
    """
    rotations = _sample(matrix)

    def read(rows: slice) -> Mismatches:
        count = rows.stop - rows.start + 1
        found = Mismatches(np.full(count, -1, np.int32), *np.zeros((2, count), np.uint8))
        inside = slice(int(rows.start == 0), len(matrix) - rows.start)
        space = np.zeros(count + compare.LOOKAHEAD, np.int32)
        compare.compare_rows(rotations, rows.start + inside.start, found.at(inside), space)
        return found

    return read


def padded(text: Bytes) -> Bytes:
    """A copy with room to read `WIDTH` bytes from any position.

    numpy asks for huge pages, so the copy is also read at random far quicker than the original.
    """
    return np.append(text, np.zeros(WIDTH, np.uint8))


def _sample(matrix: SuffixMatrix) -> compare.Rotations:
    length, circles = len(matrix.text), matrix.circles
    circle_shift = (length // len(circles.starts)).bit_length()
    stretches = np.arange((length >> circle_shift) + 2) << circle_shift
    rotations = compare.Rotations(
        text=padded(matrix.text.array),
        positions=matrix.positions,
        starts=circles.starts,
        lengths=circles.lengths,
        markers=int(matrix.kind.has_markers),
        circle_at=np.maximum(circles.starts.searchsorted(stretches, "right") - 1, 0),
        circle_shift=circle_shift,
        samples=np.full((length >> _SAMPLE_SHIFT) + 2, -1, np.int64),
        sample_shift=_SAMPLE_SHIFT,
        context_depth=matrix.order.depth,
    )
    map_in_threads(
        lambda rows: compare.note_neighbours(rotations, rows.start, rows.stop),
        list(chunks(len(matrix), _ROWS_A_CALL)),
    )
    for part in chunks(len(rotations.samples), _ROWS_A_CALL):
        compare.take_samples(rotations, part.start, part.stop)
    sampled = np.arange(len(rotations.samples)) << _SAMPLE_SHIFT
    lcps = (rotations.samples >> compare.END_SHIFT) - sampled
    if lcps.clip(0, compare.TIE).mean() < WIDTH:
        # Comparisons are short, so a sample would cost a cache miss and save nothing.
        return rotations._replace(samples=np.zeros(2, np.int64), sample_shift=31)
    return rotations
