"""L as a byte for each row. Plain numpy, so the first screen needs no JIT."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from bwt_tui.base.arrays import CHUNK, Bytes, Int16s, Int32s, Int64s, chunks
from bwt_tui.columns.last_column import BEYOND, Boundary, LastColumn, Tally
from bwt_tui.orderings.model import MARKER
from bwt_tui.orderings.stats import LONGEST_RUN

# Rows between two entries of the tables that let a query skip ahead.
_BLOCK = 1 << 15
_WORD = 64


class ByteColumn(LastColumn):
    """L as bytes. The marker is virtual: the byte stored at `marker_row` means nothing."""

    def __init__(self, data: Bytes, marker_row: int | None) -> None:
        self.data = data
        self.marker_row = marker_row

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, row: int) -> int:
        return MARKER if row == self.marker_row else int(self.data[row])

    def symbols(self, start: int, stop: int) -> Int16s:
        inside = self.data[max(start, 0) : max(stop, 0)]
        if len(inside) == stop - start:
            window = inside.astype(np.int16)
        else:
            window = np.full(stop - start, BEYOND, np.int16)
            window[max(-start, 0) :][: len(inside)] = inside
        if self.marker_row is not None and start <= self.marker_row < stop:
            window[self.marker_row - start] = MARKER
        return window

    def tally(self, rows: range) -> Tally:
        first, last = -(-rows.start // _BLOCK), rows.stop // _BLOCK
        counts, ends = np.zeros(257, np.int64), [(rows.start, rows.stop)]
        if first < last:
            counts[:256] = self._counts_above[last] - self._counts_above[first]
            ends = [(rows.start, first * _BLOCK), (last * _BLOCK, rows.stop)]
        for start, stop in ends:
            counts[:256] += np.bincount(self.data[start:stop], minlength=256)
        self._move_markers(counts, rows)
        present = np.flatnonzero(counts).tolist()
        entries = ((byte if byte < 256 else MARKER, int(counts[byte])) for byte in present)
        above = self[rows.start - 1] if rows.start else BEYOND
        return Tally.of(entries, above, self[rows.stop] if rows.stop < len(self) else BEYOND)

    def _move_markers(self, counts: Int64s, rows: range) -> None:
        """In the counts of these rows' stored bytes, from the bytes that stand for them."""
        if self.marker_row is not None and self.marker_row in rows:
            counts[self.data[self.marker_row]] -= 1
            counts[MARKER] = 1

    def next_boundary(self, kind: Boundary, row: int, step: int) -> int | None:
        blocks = np.flatnonzero(self._boundaries_in_block[kind])
        ahead = blocks[(blocks - row // _BLOCK) * step >= 0][::step]
        for start in (ahead[:2] * _BLOCK).tolist():
            stop = min(start + _BLOCK, len(self))
            rows = start + np.flatnonzero(self.boundaries(kind, start, stop))
            rows = rows[(rows - row) * step > 0][::step]
            if len(rows):
                return int(rows[0])
        return None

    def runs_above(self, rows: Int64s) -> Int64s:
        """It reads only the rows' own blocks."""
        blocks = np.maximum(rows - 1, 0) // _BLOCK
        runs: Int64s = np.append(0, self._boundaries_in_block["run"].cumsum())[blocks]
        for block in set(blocks.tolist()):
            inside = np.flatnonzero(blocks == block)
            offsets = rows[inside] - block * _BLOCK
            begins = self.boundaries("run", block * _BLOCK, int(rows[inside].max()))
            runs[inside] += np.flatnonzero(begins).searchsorted(offsets)
        return runs

    def run_batches(self) -> Iterator[tuple[Int64s, Int64s]]:
        open_run = 0
        for part in chunks(len(self)):
            begins = self.boundaries("run", part.start + 1, part.stop + 1)
            bounds = np.concatenate(([open_run], part.start + 1 + np.flatnonzero(begins)))
            open_run = int(bounds[-1])
            yield bounds[:-1], np.diff(bounds)

    @cached_property
    def size(self) -> tuple[int, int]:
        # A bit for each row that starts a run, and one past the end to close the last.
        words = np.zeros((len(self) // _WORD + 1, _WORD // 8), np.uint8)
        runs = -1
        for part in chunks(len(words), CHUNK // _WORD):
            begins = self.boundaries("run", part.start * _WORD, part.stop * _WORD)
            runs += int(np.count_nonzero(begins))
            words[part] = np.packbits(begins).reshape(-1, _WORD // 8)
        splits = int(((_long_gaps(words) - 1) // LONGEST_RUN).sum())
        return runs, 2 * (runs + splits)

    def rank(self, symbol: int, row: int) -> int:
        block = row // _BLOCK
        count = self._counts_above[block, symbol]
        count += np.count_nonzero(self.data[block * _BLOCK : row] == symbol)
        if self.marker_row is not None and self.marker_row < row:
            count -= self.data[self.marker_row] == symbol
        return int(count)

    def select(self, symbol: int, rank: int) -> int:
        marker = self.marker_row
        if marker is not None and self.data[marker] == symbol:
            rank += rank >= self.rank(symbol, marker)
        block = int(np.searchsorted(self._counts_above[:, symbol], rank, side="right")) - 1
        rows = np.flatnonzero(self.data[block * _BLOCK : (block + 1) * _BLOCK] == symbol)
        return block * _BLOCK + int(rows[rank - self._counts_above[block, symbol]])

    @cached_property
    def counts(self) -> Int64s:
        counts: Int64s = self._counts_above[-(-len(self) // _BLOCK)].astype(np.int64)
        if self.marker_row is not None:
            counts[self.data[self.marker_row]] -= 1
        return counts

    def prepare(self) -> None:
        _ = self.size, self.counts, self._boundaries_in_block

    @cached_property
    def _counts_above(self) -> Int32s:
        table = np.zeros((len(self) // _BLOCK + 2, 256), np.int32)
        for block, part in enumerate(chunks(len(self), _BLOCK), start=1):
            table[block] = np.bincount(self.data[part], minlength=256)
        return np.cumsum(table, axis=0, out=table)

    @cached_property
    def _boundaries_in_block(self) -> dict[Boundary, Int32s]:
        kinds: tuple[Boundary, ...] = ("run", "breaker")
        blocks = -(-len(self) // _BLOCK)
        found = {kind: np.empty(blocks, np.int32) for kind in kinds}
        for part, kind in product(chunks(blocks, 2), kinds):
            rows = self.boundaries(kind, part.start * _BLOCK, part.stop * _BLOCK)
            found[kind][part] = list(map(np.count_nonzero, rows.reshape(-1, _BLOCK)))
        return found


def _long_gaps(words: Bytes) -> Int64s:
    """The distances between neighbouring set bits that may pass `LONGEST_RUN`.

    Whole empty words lie in each, so the many short runs are never listed.
    """
    used = np.flatnonzero(words.view(np.uint64) != 0)
    wide = np.flatnonzero(np.diff(used) > LONGEST_RUN // _WORD)
    before, after = used[wide], used[wide + 1]
    last_bit = _WORD - 1 - np.unpackbits(words[before], axis=1)[:, ::-1].argmax(axis=1)
    first_bit = np.unpackbits(words[after], axis=1).argmax(axis=1)
    gaps: Int64s = (after - before) * _WORD + first_bit - last_bit
    return gaps
