"""A last column that is held as blocks of runs."""

import threading
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s
from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.jit.portable import portable
from bwt_tui.base.progress import Report, current_report, unreported
from bwt_tui.base.resources import available_memory
from bwt_tui.columns.blocks import layout as in_blocks
from bwt_tui.columns.blocks.layout import Blocks, move_forward, ranks, run_at
from bwt_tui.columns.blocks.queries import Queries
from bwt_tui.columns.column import (
    NO_JUMPS,
    Backing,
    Column,
    Jumps,
    Move,
    extend,
    jump,
    search,
    spell_backwards,
)
from bwt_tui.columns.last_column import BEYOND, Tally
from bwt_tui.columns.runs import MOST_ROWS, Runs, code_table
from bwt_tui.orderings.model import MARKER

_BATCH_RUNS = 1 << 16
_RUNS_A_WORD = 8
# A table pays for itself after this many steps for each word of the blocks.
_STEPS_A_WORD = 2
_MOVE_FIELDS = len(Move._fields)
_FIRST_STEPS, _QUICK_STEPS, _BATCH_STEPS = 1 << 8, 1 << 12, 1 << 16


class _LastMoves(threading.local):
    """The moves that spelled a thread's last row, and the steps of the search for its like."""

    def __init__(self) -> None:
        self.moves = np.zeros(_MOVE_FIELDS * _FIRST_STEPS, np.int64)
        self.steps = np.zeros((_FIRST_STEPS, 5), np.int64)


class RunColumn:
    """L with rank and select, and so LF. Rows are 64-bit."""

    def __init__(self, blocks: Blocks, order: bytes, name: str, jumps: Jumps = NO_JUMPS) -> None:
        self.blocks, self.name = blocks, name
        self.symbol_of = np.array([MARKER, *order], np.int16)
        """Each code's symbol."""
        self.code_of = code_table(order)
        self.on_blocks = Column(blocks, blocks.tops, self.symbol_of, jumps)
        self._jumps_back = jumps.inverse()
        self._on_table: Column | None = None
        self._steps_foreseen = 0
        self.markers = int(blocks.tops[1])
        self._queries = Queries(name, blocks.layout.block_words)
        self._block_words = blocks.layout.block_words
        self._last = _LastMoves()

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

    @property
    def stored_bytes(self) -> int:
        return self.blocks.words.nbytes

    def for_steps(self, steps: int, report: Report, memory: int | None = None) -> Column:
        """For so many steps more: on a table, once one pays and if it fits in this memory.

        None stands for half of what is available.
        """
        self._steps_foreseen += steps
        if not self._on_table and self._steps_foreseen > _STEPS_A_WORD * len(self.blocks.words):
            memory = available_memory() // 2 if memory is None else memory
            self._on_table = self.on_blocks._replace(backing=self._smaller_table(memory, report))
        return self._on_table or self.on_blocks

    def forget_table(self) -> None:
        self._on_table, self._steps_foreseen = None, 0

    def _smaller_table(self, memory: int, report: Report) -> Backing:
        """Or the blocks, if neither kind fits."""
        from bwt_tui.columns import move_table, rank_table

        def read_codes(rows: slice) -> Int16s:
            report(0)
            batches = self.runs_in(rows.start, rows.stop)
            return np.concatenate(
                [self.code_of[symbols].repeat(sizes) for symbols, sizes in batches]
            )

        rank_bytes = rank_table.table_bytes(len(self), len(self.symbol_of))
        runs = len(self.blocks.words)  # a word holds one or more
        if move_table.table_bytes(runs) <= min(memory, rank_bytes):
            batches = self.runs(lambda _: report(0))
            runs = self.markers + sum(int((own != MARKER).sum()) for own, _ in batches)
        if move_table.table_bytes(runs) <= min(memory, rank_bytes) and runs <= move_table.MOST_RUNS:
            coded = ((self.code_of[own], sizes) for own, sizes in self.runs(lambda _: report(0)))
            return move_table.build_table(self.on_blocks, coded, runs)
        if rank_bytes <= memory:
            return rank_table.build_table(read_codes, len(self), len(self.symbol_of))
        return self.blocks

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
        return jump(self.on_blocks.jumps, int(row) + self._move_back(row).shift)

    def inverse_lf(self, row: int) -> int:
        """The row from which `lf` leads to this one."""
        return self._forward(jump(self._jumps_back, row))

    def spell(self, row: int, most: int, *, backwards: bool = False) -> tuple[Int16s, int]:
        """The symbols from a row on, or those before it from the nearest, and the row reached.

        There are fewer than `most` if a marker comes first.
        """
        pieces = [(np.empty(0, np.int16), row), *self._steps(row, most, backwards)]
        return self.symbol_of[np.concatenate([codes for codes, _ in pieces])], pieces[-1][1]

    def alike(self, row: int, most: int) -> tuple[Int16s, range, Tally]:
        """The symbols that `spell` gives, all the rows for which it gives those, and their L."""
        if not self._queries.can_draw_plainly:
            self._queries.expect(MOST_ROWS)
        codes, counts = np.empty(most, np.int16), np.zeros(len(self.symbol_of), np.int64)
        kept, words = self._last, (2 * most + len(counts)) * self._block_words
        arguments = self._jumps_back, _within(row, len(self)), codes, counts, kept.moves, kept.steps
        count, low, high, *ends = self._queries.call(_fold, words, self.on_blocks, *arguments)
        return self.symbol_of.take(codes[:count]), range(low, high), self._tally(counts, *ends)

    def tally(self, rows: range) -> Tally:
        low, high = _within(rows.start, len(self)), _within(rows.stop, len(self) + 1)
        counts = np.zeros(len(self.symbol_of), np.int64)
        words = len(counts) * self._block_words
        ends = self._queries.call(_count_codes, words, self.blocks, low, high, counts)
        return self._tally(counts, *ends)

    def _tally(self, counts: Int64s, above: int, below: int) -> Tally:
        symbols = [*self.symbol_of.tolist(), BEYOND]
        return Tally.of(zip(symbols, counts.tolist(), strict=False), symbols[above], symbols[below])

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
        words = 2 * len(codes) * self._block_words + len(self._jumps_back.starts)
        return range(*self._queries.call(search, words, self.on_blocks, codes, 0, len(self)))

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
        return self._queries.runs_plainly(_spell_forwards) or self._queries.runs_plainly(_fold)

    def load_kernels(self) -> None:
        """Have every query run compiled from now on."""
        self._queries.expect(MOST_ROWS)
        self.rank(MARKER, self.inverse_lf(self.lf(0)))
        for backwards in (False, True):
            self.spell(len(self) - 1, 1, backwards=backwards)
        self.tally(self.alike(0, 1)[1])
        self.search(b"")
        next(self.runs_in(0, 1))

    def _steps(self, row: int, most: int, backwards: bool) -> Iterator[tuple[Int16s, int]]:
        row, done = _within(row, len(self)), 0
        if not self._queries.can_draw_plainly:
            self._queries.expect(MOST_ROWS)
        while done < most:
            if done > _QUICK_STEPS:
                current_report()(done / most)
            codes = np.empty(min(most - done, 3 * done + _FIRST_STEPS, _BATCH_STEPS), np.int16)
            words = len(codes) * self._block_words
            if backwards:
                count, row = self._queries.call(spell_backwards, words, self.on_blocks, row, codes)
            else:
                arguments = self.blocks, self._jumps_back, row, codes, self._last.moves
                count, row = self._queries.call(_spell_forwards, words, *arguments)
            yield codes[:count], row
            done = done + count if count == len(codes) else most

    def _forward(self, row: int) -> int:
        row = _within(row, len(self))
        move = self._queries.call(move_forward, self._block_words, self.blocks, row)
        return row + move.shift

    def _move_back(self, row: int) -> Move:
        return self._queries.call(
            Blocks.move, 2 * self._block_words, self.blocks, _within(row, len(self))
        )


def _within(row: int, rows: int) -> int:
    """Kernels check what they read from a file, but not what they are asked."""
    if not 0 <= row < rows:
        raise IndexError(f"row {row} is not among {rows}")
    return int(row)


@portable
def _spell_forwards(
    blocks: Blocks, jumps_back: Jumps, row: int, codes: Int16s, moves: Int64s
) -> tuple[int, int]:
    """Write a row's first codes, up to a marker. Returns how many, and the row of the rest.

    `moves` keeps the `Move` of each step, one after another, for as many as it has room. The next
    row mostly takes the same moves, and need not look for them.
    """
    for count in range(len(codes)):
        if row < blocks.tops[1]:
            return count, row
        row = jump(jumps_back, row)
        at = _MOVE_FIELDS * min(count, len(moves) // _MOVE_FIELDS - 1)
        move = Move(moves[at], moves[at + 1], moves[at + 2], moves[at + 3])
        if not move.top <= row < move.bottom:
            move = move_forward(blocks, row)
            moves[at], moves[at + 1], moves[at + 2], moves[at + 3] = move
        codes[count], row = move.code, row + int(move.shift)
    return len(codes), row


@portable
def _fold(
    column: Column,
    jumps_back: Jumps,
    row: int,
    codes: Int16s,
    counts: Int64s,
    moves: Int64s,
    steps: Int64s,
) -> tuple[int, int, int, int, int]:
    """`_spell_forwards`, `_rows_like` and `_count_codes` in one call, as a screen takes dozens."""
    blocks: Blocks = column.backing  # type: ignore[assignment]
    count, _ = _spell_forwards(blocks, jumps_back, row, codes, moves)
    bottom = column.tops[1] if count < len(codes) else column.tops[-1]
    low, high = _rows_like(column, row, codes[:count], int(bottom), moves, steps)
    above, below = _count_codes(blocks, low, high, counts)
    return count, low, high, above, below


@portable
def _rows_like(
    column: Column, row: int, codes: Int16s, bottom: int, moves: Int64s, steps: Int64s
) -> tuple[int, int]:
    """Backward search for the codes that a row has just spelled, from the rows above `bottom`.

    Where the rows all lie in the run that the spelling went through, the search just goes back.
    `steps` keeps its other steps, since the next row mostly ends in the same codes.
    """
    low, high = 0, bottom
    for step in range(len(codes) - 1, -1, -1):
        if high - low == 1:
            break
        at = _MOVE_FIELDS * min(step, len(moves) // _MOVE_FIELDS - 1)
        move = Move(moves[at], moves[at + 1], moves[at + 2], moves[at + 3])
        is_inside = move.top <= low - move.shift and high - move.shift <= move.bottom
        if is_inside and move.code == codes[step] and len(column.jumps.starts) == 1:
            low, high = low - int(move.shift), high - int(move.shift)
        else:
            low, high = _extend_again(column, int(codes[step]), low, high, steps, step % len(steps))
    if high - low == 1:
        return row, row + 1
    if not low <= row < high:
        raise DamagedError("its blocks do not agree with its counts")
    return low, high


@portable
def _extend_again(
    column: Column, code: int, low: int, high: int, steps: Int64s, slot: int
) -> tuple[int, int]:
    """`extend`, unless this slot holds the same arguments and so the answer."""
    if steps[slot, 0] != code or steps[slot, 1] != low or steps[slot, 2] != high:
        steps[slot, 3], steps[slot, 4] = extend(column, code, low, high)
        steps[slot, 0], steps[slot, 1], steps[slot, 2] = code, low, high
    return int(steps[slot, 3]), int(steps[slot, 4])


@portable
def _count_codes(blocks: Blocks, low: int, high: int, counts: Int64s) -> tuple[int, int]:
    """Count the codes of some rows. Returns those of the rows on either side, or −1 for none."""
    run = run_at(blocks, low)
    bottom = run.top + run.length
    if high <= bottom:
        counts[run.code] = high - low
    else:
        for code in range(len(counts)):
            above_low, above_high = ranks(blocks, code, low, high)
            counts[code] = above_high - above_low
    above = below = run.code
    if low == run.top:
        above = run_at(blocks, low - 1).code if low else -1
    if high >= bottom:
        below = run_at(blocks, high).code if high < blocks.tops[-1] else -1
    return above, below
