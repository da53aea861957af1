"""Matching statistics by backward search, and the maximal matches that they lead to.

A *gap* lies between two rows, and has the number of the lower one. The LCP array has an entry
for each gap, with 0 at both ends.
"""

from collections.abc import Iterator
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int16s, Int32s, chunks
from bwt_tui.base.compiling import kernel
from bwt_tui.index.coded_column import FIRST_CODE, Column, build_column, code_table, encode_last
from bwt_tui.index.lcp import common_prefixes
from bwt_tui.index.query_filter import QueryFilter
from bwt_tui.index.rank import descend
from bwt_tui.text.model import Text
from bwt_tui.transform.matrix import Matrix

_BLOCK = 32
_STEPS = 1 << 18
_BATCH = 1 << 14
# A unique match this long is no accident, and is likely to go on.
_LONG_MATCH = 16


class Gaps(NamedTuple):
    """The LCP array and L, under a binary heap of blocks that lets a scan skip ahead."""

    shared: Int32s
    last: Int16s
    least: Int32s
    """For each node of the heap, the least LCP below it."""
    mixed: Bools
    """For each node of the heap, whether a run of L ends below it."""


class Statistics(NamedTuple):
    """For each query position, the longest match that starts there, and its first row.

    A match that is shorter than the least length wanted may be understated.
    """

    lengths: Int32s
    rows: Int32s


class Reference:
    """A text indexed for matching. Queries come with a table from their bytes to its codes."""

    def __init__(self, text: Text, sorting: Future[Matrix], min_length: int) -> None:
        """`sorting` gives the text's matrix in byte order; what needs no matrix is done first."""
        self.codes = code_table(text, text.alphabet)
        self._min_length = min(min_length, len(text) + 1)
        self._filter = QueryFilter(text.array, self.codes, self._min_length)
        matrix = sorting.result()
        self._positions = matrix.positions
        shared = common_prefixes(matrix)
        last = encode_last(matrix, self.codes)
        self._column = build_column(last, FIRST_CODE + len(matrix.order))
        self._gaps = _summarise(shared, last)
        self._rows = np.empty(len(matrix), np.int32)
        for part in chunks(len(matrix)):
            self._rows[matrix.positions[part]] = np.arange(part.start, part.stop, dtype=np.int32)

    def statistics(self, query: Bytes, codes: Int16s) -> Statistics:
        found = Statistics(np.empty(len(query), np.int32), np.empty(len(query), np.int32))
        index = self._column, self._gaps, self._positions, self._rows
        match = 0, len(self._positions), 0
        for part in reversed(list(chunks(len(query), _STEPS))):
            piece = Statistics(found.lengths[part], found.rows[part])
            match = _match_backwards(*index, self._filter.sift(query, codes, part), piece, *match)
        return found

    def unique_matches(self, found: Statistics) -> Int32s:
        """The maximal matches that occur once in the reference, by query position.

        Each row has a reference position, a query position and a length.
        """
        batches = [np.empty((0, 3), np.int32)]
        for part in chunks(len(found.lengths)):
            lengths = found.lengths[part]
            before = np.append(found.lengths[part.start - 1] if part.start else 0, lengths[:-1])
            starts = part.start + np.flatnonzero(
                (lengths >= self._min_length) & (before <= lengths)
            )
            starts = starts[self._gaps.shared[found.rows[starts] + 1] < found.lengths[starts]]
            fields = self._positions[found.rows[starts]], starts, found.lengths[starts]
            batches.append(np.stack(fields, axis=1, dtype=np.int32))
        return np.concatenate(batches)

    def all_matches(self, query: Bytes, codes: Int16s, found: Statistics) -> Iterator[Int32s]:
        """Every maximal match, in batches that are laid out like `unique_matches`."""
        start, room = 0, _BATCH
        while start < len(query):
            batch = np.empty((room, 3), np.int32)
            reached, count = _list_matches(
                self._gaps, self._positions, query, codes, found, self._min_length, start, batch
            )
            if reached == start:  # one position has more matches than a batch holds
                room *= 4
            start = reached
            yield batch[:count]


def _summarise(shared: Int32s, last: Int16s) -> Gaps:
    leaves = 1 << (len(shared) // _BLOCK).bit_length()
    least, mixed = np.zeros(2 * leaves, np.int32), np.ones(2 * leaves, np.bool_)
    # The first and the last block hold a 0, and are never skipped.
    blocks = len(last) // _BLOCK
    for part in chunks(blocks - 1):
        start, stop = (part.start + 1) * _BLOCK, (part.stop + 1) * _BLOCK
        changes = last[start:stop] != last[start - 1 : stop - 1]
        least[leaves + 1 :][part] = shared[start:stop].reshape(-1, _BLOCK).min(axis=1)
        mixed[leaves + 1 :][part] = changes.reshape(-1, _BLOCK).any(axis=1)
    while leaves := leaves // 2:
        left, right = slice(2 * leaves, 4 * leaves, 2), slice(2 * leaves + 1, 4 * leaves, 2)
        least[leaves : 2 * leaves] = np.minimum(least[left], least[right])
        mixed[leaves : 2 * leaves] = mixed[left] | mixed[right]
    return Gaps(shared, last, least, mixed)


@kernel
def _scan(gaps: Gaps, gap: int, step: int, floor: int, within_run: bool) -> tuple[int, int]:
    """The first gap from `gap` on with an LCP under `floor`, or else that ends the run of L.

    Also returns the least LCP on the way.
    """
    shared, last, least, mixed = gaps
    upwards = int(step < 0)
    leaves = len(least) // 2
    lowest = shared[gap]
    while lowest >= floor and not (within_run and last[gap] != last[gap - 1]):
        gap += step
        if (gap + upwards) % _BLOCK == 0:
            node = leaves + gap // _BLOCK
            while True:
                if least[node] >= floor and not (within_run and mixed[node]):
                    lowest = min(lowest, least[node])
                    node += step
                    if node & 1 == upwards:
                        node >>= 1
                elif node < leaves:
                    node = 2 * node + upwards
                else:
                    break
            gap = (node - leaves) * _BLOCK + upwards * (_BLOCK - 1)
        lowest = min(lowest, shared[gap])
    return gap, lowest


@kernel
def _match_backwards(
    column: Column,
    gaps: Gaps,
    positions: Int32s,
    rows: Int32s,
    query: Int16s,
    found: Statistics,
    low: int,
    high: int,
    length: int,
) -> tuple[int, int, int]:
    """Extend the match to the left; where that fails, shorten it to its parent in the tree."""
    shared, last = gaps.shared, gaps.last
    place = -1  # where a unique match lies in the reference, once that is known
    for position in range(len(query) - 1, -1, -1):
        code = query[position]
        if code < FIRST_CODE:
            low, high, length, place = 0, len(rows), 0, -1
        elif length >= _LONG_MATCH and high - low == 1 and last[low] == code:
            # Each rank waits for memory, whereas the inverse suffix array is read in order.
            place = (positions[low] if place < 0 else place) - 1
            low, high, length = rows[place], rows[place] + 1, length + 1
        else:
            place = -1
            new_low, new_high, _ = descend(column.levels, code, low, high)
            while new_low == new_high:
                length = max(shared[low], shared[high])
                if length:
                    low = _scan(gaps, low, -1, length, False)[0]
                    high = _scan(gaps, high, 1, length, False)[0]
                else:
                    low, high = 0, len(rows)
                new_low, new_high, _ = descend(column.levels, code, low, high)
            low, high = new_low + column.shifts[code], new_high + column.shifts[code]
            length += 1
        found.lengths[position], found.rows[position] = length, low
    return low, high, length


@kernel
def _list_matches(
    gaps: Gaps,
    positions: Int32s,
    query: Bytes,
    codes: Int16s,
    found: Statistics,
    min_length: int,
    start: int,
    batch: Int32s,
) -> tuple[int, int]:
    """List whole query positions' matches. Returns the next position, and the number listed.

    Rows whose L is the query's previous symbol extend to the left, and are skipped a run at a
    time, so the work follows the number of matches rather than of rows.
    """
    count, stop = 0, min(start + _STEPS, len(query))
    for position in range(start, stop):
        if found.lengths[position] < min_length:
            continue
        previous = codes[query[position - 1]] if position else -1
        complete = count
        for step in (1, -1):
            upwards = int(step < 0)
            row = found.rows[position] - upwards
            length = gaps.shared[row + 1] if upwards else found.lengths[position]
            while length >= min_length:
                extends = previous >= FIRST_CODE and gaps.last[row] == previous
                if not extends:
                    if count == len(batch):
                        return position, complete
                    batch[count, 0], batch[count, 1] = positions[row], position
                    batch[count, 2] = length
                    count += 1
                gap, lowest = row + 1 - upwards, gaps.shared[row + 1 - upwards]
                if extends:
                    gap, lowest = _scan(gaps, gap, step, min_length, extends)
                row, length = gap - upwards, min(length, lowest)
    return stop, count
