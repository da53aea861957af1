"""The gap array of Ferragina, Gagie and Manzini (2012), by which two columns are interleaved.

Gap i is the rows of the later column that come just before row i of the earlier one.
"""

import threading
from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bools, Int64s, Symbols, chunks
from bwt_tui.base.jit.compiling import lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.indexing.stored import Array

GAP_BYTES = 2

_OVERFLOW = 1 << 15
_PLACES_AHEAD = 48
_ROWS_A_WINDOW = 1 << 17


class Gaps:
    def __init__(self, rows: int, coding: Coding) -> None:
        self._tie = coding.tie
        self._entries = np.zeros(rows + 1, np.uint16)
        """Twice a gap's size modulo `_OVERFLOW`, plus 1 if it opens with a tie."""
        self._overflows = [np.empty(0, np.int64)]
        self._lock = threading.Lock()

    def add(self, places: Int64s) -> None:
        """Count suffixes by their places, from any thread."""
        overflows = np.empty_like(places)
        with self._lock:
            if count := _tally(self._entries, places, overflows):
                self._overflows.append(overflows[:count].copy())

    def are_empty(self) -> Bools:
        empty: Bools = self._entries == 0
        empty[np.concatenate(self._overflows)] = False
        return empty

    def interleave(self, earlier: Array, later: Array) -> Iterator[Cells]:
        """The merged column, a window at a time."""
        overflows, taken = np.sort(np.concatenate(self._overflows)), 0
        for part in chunks(len(self._entries), _ROWS_A_WINDOW):
            entries = self._entries[part]
            sizes = (entries >> 1).astype(np.int64)
            first, stop = overflows.searchsorted([part.start, part.stop])
            np.add.at(sizes, overflows[first:stop] - part.start, _OVERFLOW)
            size = int(sizes.sum())
            yield from self._weave(
                part, sizes, np.asarray(earlier[part]), later[taken : taken + size]
            )
            taken += size

    def _weave(self, part: slice, sizes: Int64s, earlier: Cells, later: Array) -> Iterator[Cells]:
        """Some rows with their gaps. A gap may have any size, so they come in windows too."""
        rows = np.cumsum(sizes + 1) - 1
        ties = np.flatnonzero((self._entries[part] & 1).astype(bool))
        tied_rows = rows[ties] - sizes[ties]
        for window in chunks(len(earlier) + len(later), 8 * _ROWS_A_WINDOW):
            first, stop = rows.searchsorted([window.start, window.stop])
            own = earlier[first:stop]
            others = np.asarray(later[window.start - first : window.stop - first - len(own)])
            cells = np.zeros(len(own) + len(others), earlier.dtype)
            _fill(cells, rows[first:stop][: len(own)], window.start, np.append(own, others))
            first, stop = tied_rows.searchsorted([window.start, window.stop])
            cells[tied_rows[first:stop] - window.start] |= self._tie
            yield cells


@lean_kernel
def _tally(entries: Symbols, places: Int64s, overflows: Int64s) -> int:
    """Returns how many gaps it has listed in `overflows`."""
    count = 0
    for index in range(len(places)):
        soon = pointer(places)[min(index + _PLACES_AHEAD, len(places) - 1)]
        prefetch(pointer(entries), soon >> 1)
        gap, is_tie = pointer(places)[index] >> 1, pointer(places)[index] & 1
        entry = (int(pointer(entries)[gap]) + 2) | is_tie
        if entry >= 2 * _OVERFLOW:
            entry -= 2 * _OVERFLOW
            overflows[count] = gap
            count += 1
        pointer(entries)[gap] = entry
    return count


@lean_kernel
def _fill(cells: Cells, rows: Int64s, first_row: int, sources: Cells) -> None:
    """Put the first sources at `rows` and the others between them, with no branch to mispredict."""
    for index in range(len(rows)):
        pointer(cells)[pointer(rows)[index] - first_row] = 1
    earlier, later = 0, len(rows)
    for row in range(len(cells)):
        is_earlier = int(pointer(cells)[row])
        pointer(cells)[row] = pointer(sources)[later + is_earlier * (earlier - later)]
        earlier += is_earlier
        later += 1 - is_earlier
