"""A last column that is held as blocks of runs. Importing this imports no numba."""

import threading
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s
from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.progress import Report, current_report, unreported
from bwt_tui.columns.blocks import layout as in_blocks
from bwt_tui.columns.blocks import steps
from bwt_tui.columns.blocks.layout import Blocks
from bwt_tui.columns.blocks.queries import Queries
from bwt_tui.columns.blocks.steps import Jumps, Mapping
from bwt_tui.columns.runs import MOST_ROWS, Runs, code_table
from bwt_tui.orderings.model import MARKER

NO_JUMPS = Jumps(np.zeros(1, np.int64), np.zeros(1, np.int64))

_BATCH_RUNS = 1 << 16
_RUNS_A_WORD = 8
_FIRST_STEPS, _QUICK_STEPS, _BATCH_STEPS = 1 << 8, 1 << 12, 1 << 16


class _Trail(threading.local):
    """The moves that spelled a thread's last row."""

    def __init__(self) -> None:
        self.moves = np.zeros(steps.MOVE_FIELDS * _FIRST_STEPS, np.int64)


class RunColumn:
    """L with rank and select, and so LF. Rows are 64-bit."""

    def __init__(self, blocks: Blocks, order: bytes, name: str, jumps: Jumps = NO_JUMPS) -> None:
        self.blocks, self.name = blocks, name
        self.symbol_of = np.array([MARKER, *order], np.int16)
        """Each code's symbol."""
        self.code_of = code_table(order)
        self.mapping = Mapping(blocks, jumps, _undoing(jumps))
        self.markers = int(blocks.tops[1])
        self._queries = Queries(name, blocks.layout.block_words)
        self._block_words = blocks.layout.block_words
        self._trail = _Trail()

    def __len__(self) -> int:
        return int(self.blocks.tops[-1])

    def __getitem__(self, row: int) -> int:
        return int(self.symbol_of[self._move_back(row).code])

    @cached_property
    def counts(self) -> Int64s:
        """How often each byte value occurs."""
        counts = np.zeros(256, np.int64)
        counts[self.symbol_of[1:]] = np.diff(self.blocks.tops[1:])
        return counts

    def check_counts(self) -> None:
        """Every answer rests on the counts, so compare them with what the blocks come to."""
        blocks = self.blocks
        frame = in_blocks.frame_at(blocks, blocks.frame_count - 1)
        in_blocks.check_words(blocks.pages, frame, len(blocks.words))
        block, *counts = blocks.words[frame:].tolist()
        # The last frame is at the closing header, or at the last block if that fills it exactly.
        if block == blocks.closing_header - self._block_words:
            in_blocks.check_blocks(blocks, block, block)
            block = blocks.closing_header
            counts = [
                above + in_blocks.header_count(blocks, block, entry)
                for entry, above in enumerate(counts, start=1)
            ]
        if block != blocks.closing_header or counts != np.diff(blocks.tops).tolist():
            raise DamagedError("its blocks do not agree with its counts")

    def rank(self, symbol: int, row: int) -> int:
        """How many of the rows above `row` end in this symbol."""
        if (code := int(self.code_of[symbol])) < 0:
            return 0
        row = _within(row, len(self) + 1)
        return self._queries.call(in_blocks.rank, self._block_words, self.blocks, code, row)

    def select(self, symbol: int, rank: int) -> int:
        """The row that ends in this symbol and has `rank` such rows above it."""
        return self._forward(int(self.blocks.tops[self.code_of[symbol]]) + rank)

    def lf(self, row: int) -> int:
        """The row one text position earlier. From a marker it gives that marker's rank in L."""
        return steps.jump(self.mapping.jumps, int(row) + self._move_back(row).shift)

    def inverse_lf(self, row: int) -> int:
        """The row from which `lf` leads to this one."""
        return self._forward(steps.jump(self.mapping.jumps_back, row))

    def spell(self, row: int, most: int, *, backwards: bool = False) -> tuple[Int16s, int]:
        """The symbols from a row on, or those before it from the nearest, and the row reached.

        There are fewer than `most` if a marker comes first.
        """
        pieces = [(np.empty(0, np.int16), row), *self._steps(row, most, backwards)]
        return self.symbol_of[np.concatenate([codes for codes, _ in pieces])], pieces[-1][1]

    def step(self, row: int, most: int, *, backwards: bool = False) -> int:
        """The row that `spell` reaches."""
        for _, reached in self._steps(row, most, backwards):
            row = reached
        return row

    def run_top(self, row: int) -> int:
        """The first row of the run that holds this one."""
        return self._move_back(row).top

    def search(self, pattern: bytes) -> range:
        """The rows that start with a pattern, by backward search."""
        codes = self.code_of[np.frombuffer(pattern, np.uint8)]
        words = 2 * len(codes) * self._block_words + len(self.mapping.jumps.starts)
        return range(*self._queries.call(steps.search, words, self.mapping, codes, 0, len(self)))

    def runs(self, report: Report = unreported) -> Iterator[Runs]:
        """The whole column. If it does not add up, that is an error after the last batch."""
        counts = np.zeros(257, np.int64)
        self._queries.expect(_RUNS_A_WORD * len(self.blocks.words) // 2)
        for runs in self.runs_in(0, len(self)):
            np.add.at(counts, runs.symbols, runs.lengths)
            report(int(counts.sum()) / len(self))
            yield runs
        with blaming(self.name):
            if not np.array_equal(counts[self.symbol_of], np.diff(self.blocks.tops)):
                raise DamagedError("its runs do not add up to its counts")

    def runs_in(self, start: int, stop: int) -> Iterator[Runs]:
        """The runs of these rows, cut at both ends, in batches that start small."""
        start, stop, size = _within(start, len(self) + 1), _within(stop, len(self) + 1), 64
        while start < stop:
            room = min(size, stop - start)
            codes, lengths = np.empty(room, np.int16), np.empty(room, np.int64)
            words = room // 2 + self._block_words
            count = self._queries.call(
                in_blocks.decode, words, self.blocks, start, stop, codes, lengths
            )
            start, size = start + int(lengths[:count].sum()), min(4 * size, _BATCH_RUNS)
            yield Runs(self.symbol_of[codes[:count]], lengths[:count])

    @property
    def spells_plainly(self) -> bool:
        return self._queries.runs_plainly(steps.spell_forwards)

    def load_kernels(self) -> None:
        """Have every query run compiled from now on."""
        self._queries.expect(MOST_ROWS)
        self.rank(MARKER, self.inverse_lf(self.lf(0)))
        for backwards in (False, True):
            self.spell(len(self) - 1, 1, backwards=backwards)
        self.search(b"")
        next(self.runs_in(0, 1))

    def _steps(self, row: int, most: int, backwards: bool) -> Iterator[tuple[Int16s, int]]:
        function: Callable[..., tuple[int, int]]
        function = steps.spell_backwards if backwards else steps.spell_forwards
        trail = () if backwards else (self._trail.moves,)
        row, done = _within(row, len(self)), 0
        if not self._queries.can_draw_plainly:
            self._queries.expect(MOST_ROWS)
        while done < most:
            if done > _QUICK_STEPS:
                current_report()(done / most)
            codes = np.empty(min(most - done, 3 * done + _FIRST_STEPS, _BATCH_STEPS), np.int16)
            words = len(codes) * self._block_words
            count, row = self._queries.call(function, words, self.mapping, row, codes, *trail)
            yield codes[:count], row
            done = done + count if count == len(codes) else most

    def _forward(self, row: int) -> int:
        row = _within(row, len(self))
        move = self._queries.call(steps.move_forward, self._block_words, self.blocks, row)
        return row + move.shift

    def _move_back(self, row: int) -> steps.Move:
        return self._queries.call(
            steps.move_back, 2 * self._block_words, self.blocks, _within(row, len(self))
        )


def _within(row: int, rows: int) -> int:
    """Kernels check what they read from a file, but not what they are asked."""
    if not 0 <= row < rows:
        raise IndexError(f"row {row} is not among {rows}")
    return int(row)


def _undoing(jumps: Jumps) -> Jumps:
    landings = jumps.starts + jumps.shifts
    order = landings.argsort()
    return Jumps(landings[order], -jumps.shifts[order])
