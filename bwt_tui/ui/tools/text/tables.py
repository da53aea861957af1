"""What the text view works out once, so that drawing never passes over the text."""

import numpy as np

from bwt_tui.base.arrays import Bytes, chunks
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.text.model import Source

_BLOCK = 1 << 15


class LineNumbers:
    def __init__(self, text: Source) -> None:
        self._text = text
        counts = [self._newlines(part.start, part.stop) for part in chunks(len(text), _BLOCK)]
        self._above = np.cumsum([0, *counts])

    def at(self, position: int) -> int:
        """The line that holds a position, from 1 as in an editor."""
        block = position // _BLOCK
        return 1 + int(self._above[block]) + self._newlines(block * _BLOCK, position)

    def _newlines(self, start: int, stop: int) -> int:
        return self._text.extract(start, stop).count(b"\n")


class RunStarts:
    """A bit for each text position: whether its row starts a run in L."""

    def __init__(self, matrix: Matrix) -> None:
        require_memory(len(matrix.text) * 9 // 8, "finding where runs start")
        starts = np.zeros(len(matrix.text) + 1, np.bool_)
        for part in chunks(len(matrix)):
            rows = part.start + np.flatnonzero(matrix.last.landmarks("run", part.start, part.stop))
            starts[matrix.positions_of(rows)] = True
        self._bits = np.packbits(starts)
        self.share = np.count_nonzero(starts) / len(matrix)

    def among(self, positions: range) -> Bytes:
        bits = np.unpackbits(self._bits[positions.start // 8 : positions.stop // 8 + 1])
        return bits[positions.start % 8 :][: len(positions)]
