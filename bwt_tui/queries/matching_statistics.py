"""Matching statistics by backward search, and the maximal matches that they lead to.

The method is from Ohlebusch, Gog and Kügel, "Computing matching statistics and maximal exact
matches on compressed full-text indexes". The query is read from its end, keeping the rows of the
longest match that starts at each position. Where the next symbol precedes none of those rows, the
match is shortened to its parent in the suffix tree, which the LCP array gives, and tried again.

Shorter matches at a position are in the rows round the longest: each matches as far as the least
LCP on the way to it. Such a match is maximal unless its row ends in the query's previous symbol.

A *gap* lies between two rows, and has the number of the lower one. The LCP array has an entry
for each gap, with 0 at both ends.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bools, Bytes, Int16s, Int32s, chunks
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.columns.column import Column, extend, lf
from bwt_tui.matrix.lcp import common_prefixes
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.queries.query_filter import QueryFilter

Lengths = NDArray[np.int16 | np.int32]

_BLOCK = 32
_STEPS = 1 << 16
_BATCH = 1 << 14
# A unique match this long is no accident, and is likely to go on.
_LONG_MATCH = 16
_SAMPLING_SHIFT = 4
_LONGEST = 2**31 - 1


class _Gaps(NamedTuple):
    """The LCP array and L, under a binary heap of blocks that lets a scan skip ahead."""

    lcps: Lengths
    last: Int16s
    """Empty if runs are of no interest."""
    least: Lengths
    """For each node of the heap, the least LCP below it."""
    mixed: Bools
    """For each node of the heap, whether a run of L ends below it."""


class Statistics(NamedTuple):
    """For each query position, the longest match that starts there, and its first row.

    A match that is shorter than the least length wanted may be understated. Where rows are
    sampled, that of a unique match is right only if the match cannot be extended to the left.
    """

    lengths: Int32s
    rows: Int32s


class _Index(NamedTuple):
    """The reference, as kernels take it."""

    column: Column
    codes: Int16s
    """Each byte's. The separator has none, and so matches nothing."""
    gaps: _Gaps
    text: Bytes
    positions: Int32s
    rows: Int32s
    """The row of every 2^shift-th position, and then of the text's end."""
    shift: int
    min_length: int


class Reference:
    """A text indexed for matching. Queries come with a table from their bytes to its codes."""

    def __init__(self, matrix: SuffixMatrix, min_length: int, *, unique: bool) -> None:
        """For `unique_matches`, or else for `all_matches`, which takes more memory.

        The parts that need working space are built first, while there is room.
        """
        text, positions = matrix.text, matrix.positions
        min_length = min(min_length, len(text) + 1)
        column = matrix.column
        self.codes, lcps = column.code_of, common_prefixes(matrix, narrow=True)
        last = np.empty(0, np.int16) if unique else matrix.last_codes(slice(0, len(matrix)))
        gaps, shift = _summarise(lcps, last), _SAMPLING_SHIFT if unique else 0
        rows = matrix.sampled_rows(1 << shift)
        self._index = _Index(
            column, self.codes, gaps, text.array, positions, rows, shift, min_length
        )
        self._filter = QueryFilter(text.array, self.codes, min_length)

    def unique_matches(self, query: Bytes, codes: Int16s) -> Int32s:
        """The maximal matches that occur once in the reference, by query position.

        Each row has a reference position, a query position and a length.
        """
        index, batches = self._index, [np.empty((0, 3), np.int32)]
        for part, (lengths, rows) in self._statistics(query, codes):
            # A match is maximal unless the one before it is longer. The part before settles that
            # for this part's first position.
            before = np.append(index.min_length if part.start == 0 else _LONGEST, lengths[:-1])
            starts = np.flatnonzero((lengths >= index.min_length) & (before <= lengths))
            starts = starts[index.gaps.lcps[rows[starts] + 1] < lengths[starts]]
            fields = index.positions[rows[starts]], part.start + starts, lengths[starts]
            batches.append(np.stack(fields, axis=1, dtype=np.int32))
        return np.concatenate(batches[::-1])

    def all_matches(self, query: Bytes, codes: Int16s) -> Iterator[Int32s]:
        """Every maximal match, in batches that are laid out like `unique_matches`."""
        found = Statistics(*np.empty((2, len(query) + 1), np.int32))
        for part, some in self._statistics(query, codes):
            found.lengths[part], found.rows[part] = some
        return self._batches(np.array(query), codes, found)

    def _statistics(self, query: Bytes, codes: Int16s) -> Iterator[tuple[slice, Statistics]]:
        """Part by part from the end, each with the first position of the part after it."""
        low, high, length = 0, len(self._index.positions), 0
        for part in reversed(list(chunks(len(query), _STEPS))):
            symbols = self._filter.sift(query, codes, part)
            found = Statistics(*np.empty((2, len(symbols) + 1), np.int32))
            found.rows[-1], found.lengths[-1] = low, length
            low, high, length = _match_backwards(self._index, symbols, found, low, high, length)
            yield slice(part.start, part.stop + 1), found

    def _batches(self, query: Bytes, codes: Int16s, found: Statistics) -> Iterator[Int32s]:
        start, room = 0, _BATCH
        while start < len(query):
            batch = np.empty((room, 3), np.int32)
            reached, count = _list_matches(self._index, query, codes, found, start, batch)
            if reached == start:  # one position has more matches than a batch holds
                room *= 4
            start = reached
            yield batch[:count]


def _summarise(lcps: Lengths, last: Int16s) -> _Gaps:
    leaves = 1 << (len(lcps) // _BLOCK).bit_length()
    least, mixed = np.zeros(2 * leaves, lcps.dtype), np.ones(2 * leaves, np.bool_)
    # The first and the last block hold a 0, and are never skipped.
    blocks = (len(lcps) - 1) // _BLOCK
    for part in chunks(blocks - 1, 1 + _STEPS // _BLOCK):
        start, stop = (part.start + 1) * _BLOCK, (part.stop + 1) * _BLOCK
        least[leaves + 1 :][part] = lcps[start:stop].reshape(-1, _BLOCK).min(axis=1)
        if len(last):
            changes = last[start:stop] != last[start - 1 : stop - 1]
            mixed[leaves + 1 :][part] = changes.reshape(-1, _BLOCK).any(axis=1)
    while leaves := leaves // 2:
        left, right = slice(2 * leaves, 4 * leaves, 2), slice(2 * leaves + 1, 4 * leaves, 2)
        least[leaves : 2 * leaves] = np.minimum(least[left], least[right])
        mixed[leaves : 2 * leaves] = mixed[left] | mixed[right]
    return _Gaps(lcps, last, least, mixed)


@helper
def _scan(gaps: _Gaps, gap: int, step: int, wanted: int, within_run: bool) -> tuple[int, int]:
    """The first gap from `gap` on with an LCP under `wanted`, or else that ends the run of L.

    Also returns the least LCP on the way. `step` is 1 to go down, and −1 to go up.
    """
    lcps, last, least, mixed = gaps
    upwards, leaves, lowest = int(step < 0), len(least) // 2, lcps[gap]
    while lowest >= wanted and not (within_run and last[gap] != last[gap - 1]):
        gap += step
        if (gap + upwards) % _BLOCK == 0:  # at a new block, find the first that holds the answer
            node = leaves + gap // _BLOCK
            while True:
                if least[node] >= wanted and not (within_run and mixed[node]):
                    lowest = min(lowest, least[node])
                    node += step
                    if node & 1 == upwards:  # all of its parent lies ahead
                        node >>= 1
                elif node < leaves:
                    node = 2 * node + upwards  # the nearer child
                else:
                    break
            gap = (node - leaves) * _BLOCK + upwards * (_BLOCK - 1)
        lowest = min(lowest, lcps[gap])
    return gap, lowest


@helper
def _row_of(index: _Index, place: int) -> int:
    """Walk back from the next sampled position."""
    sample = -(-place >> index.shift)
    row: int = index.rows[sample]
    for _ in range(min(sample << index.shift, len(index.text)) - place):
        _, row = lf(index.column, row)
    return row


@helper
def _extend_left(
    index: _Index, code: int, low: int, high: int, length: int
) -> tuple[int, int, int]:
    """The rows and length of the longest match that is this code and a prefix of the given one."""
    if code < index.column.first_code:
        return 0, len(index.positions), 0
    while True:
        new_low, new_high = extend(index.column, code, low, high)
        if new_low < new_high:
            return new_low, new_high, length + 1
        length = max(index.gaps.lcps[low], index.gaps.lcps[high])  # the parent's
        if length:
            low, _ = _scan(index.gaps, low, -1, length, False)
            high, _ = _scan(index.gaps, high, 1, length, False)
        else:
            low, high = 0, len(index.positions)


@lean_kernel
def _match_backwards(
    index: _Index, query: Int16s, found: Statistics, low: int, high: int, length: int
) -> tuple[int, int, int]:
    """From the rows and length of the match just past `query` to those at its start."""
    position, codes = len(query), index.codes
    while position:
        position -= 1
        low, high, length = _extend_left(index, query[position], low, high, length)
        if length >= _LONG_MATCH and high - low == 1:
            # Each rank waits for memory, whereas the text is read in order.
            place = start = index.positions[low]
            while position and place and codes[index.text[place - 1]] == query[position - 1] >= 0:
                found.lengths[position] = length
                found.rows[position] = index.rows[place >> index.shift]
                position, place, length = position - 1, place - 1, length + 1
            if place != start:
                low = _row_of(index, place)
                high = low + 1
        found.lengths[position], found.rows[position] = length, low
    return low, high, length


@lean_kernel
def _list_matches(
    index: _Index, query: Bytes, codes: Int16s, found: Statistics, start: int, batch: Int32s
) -> tuple[int, int]:
    """List whole query positions' matches. Returns the next position, and the number listed.

    Rows that extend to the left are skipped a run of L at a time, so the work follows the number of
    matches rather than of rows.
    """
    gaps, count, stop = index.gaps, 0, min(start + _STEPS, len(query))
    for position in range(start, stop):
        if found.lengths[position] < index.min_length:
            continue
        previous, complete = codes[query[position - 1]] if position else -1, count
        for step in (1, -1):  # down from the longest match's first row, then up from the row above
            upwards = int(step < 0)
            row = found.rows[position] - upwards
            length = gaps.lcps[row + 1] if upwards else found.lengths[position]
            while length >= index.min_length:
                gap = row + 1 - upwards
                if previous >= 0 and gaps.last[row] == previous:
                    gap, lowest = _scan(gaps, gap, step, index.min_length, True)
                elif count == len(batch):
                    return position, complete
                else:
                    batch[count, 0], batch[count, 1] = index.positions[row], position
                    batch[count, 2] = length
                    count, lowest = count + 1, gaps.lcps[gap]
                row, length = gap - upwards, min(length, lowest)
    return stop, count
