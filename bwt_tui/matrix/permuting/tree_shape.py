"""A matrix's mismatches, kept so that no later permutation has to compare rows again."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, chunks
from bwt_tui.base.parallel_map import map_in_threads
from bwt_tui.matrix.permuting.compare import Mismatches
from bwt_tui.matrix.permuting.mismatches import MismatchReader, find_mismatches
from bwt_tui.matrix.suffix_array import SuffixMatrix

BLOCK = 1 << 15
"""Rows that are worked on together. A shift within a block must fit 16 bits."""

# LCPs take one byte unless more than one in this many is too long for it.
_RARE = 32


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
