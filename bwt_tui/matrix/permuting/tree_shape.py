"""How neighbouring rows of a matrix differ: all that the shape of its suffix tree depends on.

These mismatches are kept, so that no later permutation has to compare rows again.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, chunks
from bwt_tui.base.jit.intrinsics import WIDTH
from bwt_tui.base.threads import map_in_threads
from bwt_tui.matrix.permuting import compare
from bwt_tui.matrix.permuting.compare import Mismatches
from bwt_tui.matrix.suffix_array import SuffixMatrix

# One text position in 2 to this power is sampled.
_SAMPLE_SHIFT = 6
_ROWS_A_CALL = 1 << 20

MismatchReader = Callable[[slice], Mismatches]
"""Gives the mismatches of some rows, and of the next. The caller may change their LCPs."""

BLOCK = 1 << 15
"""Rows that are worked on together. A shift within a block must fit 16 bits."""

# LCPs take one byte unless more than one in this many is too long for it.
_RARE = 32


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


class _Narrowed(NamedTuple):
    """Mismatches in three or four bytes each."""

    lcps: NDArray[np.uint8 | np.uint16]
    """The type's largest value stands for the next of the `outliers`."""
    outliers: Int32s
    upper: Bytes
    lower: Bytes

    @classmethod
    def of(cls, found: Mismatches) -> "_Narrowed":
        lcps = found.lcps.view(np.uint32)  # which makes −1 an outlier
        kind = np.uint8 if np.count_nonzero(lcps >= 255) * _RARE < len(lcps) else np.uint16
        limit = np.iinfo(kind).max
        outliers = found.lcps[lcps >= limit]
        return cls(np.minimum(lcps, limit).astype(kind), outliers, found.upper, found.lower)

    def widen(self) -> Mismatches:
        lcps = self.lcps.astype(np.int32)
        if len(self.outliers):
            lcps[self.lcps == np.iinfo(self.lcps.dtype).max] = self.outliers
        return Mismatches(lcps, self.upper, self.lower)


class Shape:
    """Keeps as many blocks' mismatches as fit in `room` bytes. Threads may share it."""

    def __init__(self, source: SuffixMatrix, room: int = 0) -> None:
        self.source = source
        self.blocks = list(chunks(len(source), BLOCK))
        self._room = room
        self._kept: dict[int, _Narrowed] = {}
        self._lock = threading.Lock()

    def prepare(self) -> None:
        """Fill the room now."""
        read = self.reader()

        def visit(rows: slice) -> None:
            if self._room > 0 and rows.start not in self._kept:
                read(rows)

        map_in_threads(visit, self.blocks)

    def reader(self) -> MismatchReader:
        """Gives the mismatches of any of the `blocks`."""
        if len(self._kept) == len(self.blocks):
            return lambda rows: self._kept[rows.start].widen()
        find = find_mismatches(self.source)

        def read(rows: slice) -> Mismatches:
            if narrowed := self._kept.get(rows.start):
                return narrowed.widen()
            found = find(rows)
            if self._room > 0:
                self._keep(rows, _Narrowed.of(found))
            return found

        return read

    def _keep(self, rows: slice, narrowed: _Narrowed) -> None:
        with self._lock:
            if self._room > 0 and rows.start not in self._kept:
                self._room -= sum(array.nbytes for array in narrowed)
                self._kept[rows.start] = narrowed
