"""Long walks by LF, many at once. They give text positions, and the text itself.

Walkers step in turn, so that their waits for memory overlap, and neighbours in one run share a
query. Where the walks are long beside the column, and there is room, a table of every run's move
stands in for the blocks. It is like that of Nishimoto and Tabei (2021), but a directory by row
takes the place of their balancing: over a walk that meets every row, a step scans few runs.
Where the runs are short, a rank table of the rows is smaller than that, and stands in instead.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int64s, Structs, chunks, structs
from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.base.progress import Report
from bwt_tui.base.resources import available_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.blocks import compiled  # noqa: F401  (lets kernels call steps.py)
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import Blocks
from bwt_tui.columns.blocks.steps import Jumps, Mapping, Move, jump, move_back, move_forward
from bwt_tui.columns.rank_table import (
    RankTable,
    build_table,
    code_at,
    lf,
    prefetch_row,
    table_bytes,
)

NO_TEXT = "it is not the transform of any text"

_RUN = {"top": np.int64, "shift": np.int64, "code": np.int16}
_TABLE_BYTES_A_RUN = 40
# A table pays for itself after this many steps for each word of the blocks.
_STEPS_A_WORD = 2
_WALKERS = 1 << 9
_BUDGET = 1 << 18
_LOOKAHEAD = 8


class Route(NamedTuple):
    """Which way walkers go, and where they stop. A marker always stops them."""

    forwards: bool = False
    first_stop: int = -1
    stop_mask: int = -1
    """A row is a stop if its distance from the first has none of these bits."""


class Walked(NamedTuple):
    rows: Int64s
    """Where each stopped. A walker that met a marker in L is left at that marker's rank."""
    steps: Int64s
    """The symbols that each passed, markers not counted."""


class Page(NamedTuple):
    """Where walkers write the symbols that they pass, leftwards."""

    text: Bytes
    ends: Int64s


class _Table(NamedTuple):
    runs: Structs
    directory: Int64s
    """The run that holds row i << `directory_bits`."""
    directory_bits: int
    ranks: RankTable
    """If it has rows, it takes the place of all the above."""


class _Party(NamedTuple):
    """Walkers that set out together, and so have all taken as many steps."""

    going: Structs
    """Those that have not stopped come first. A `landmark` is a row that one has passed: to meet it
    again is to go round in a circle (Brent, 1980). `code` is the last that it passed."""
    walked: Walked
    page: Page
    byte_of: Bytes
    budget: int
    """The steps between two reports."""


_NO_RANKS = RankTable(
    np.zeros(0, np.int64), np.zeros(0, np.uint16), 0, 0, np.zeros((0, 0), np.int64), 0, 0
)
_NO_TABLE = _Table(structs(0, **_RUN), np.zeros(0, np.int64), 0, _NO_RANKS)
_NO_PAGE = Page(np.zeros(0, np.uint8), np.zeros(0, np.int64))


class Walks:
    """Walks over one column that take about `steps` steps in all."""

    def __init__(self, column: RunColumn, steps: int, report: Report, memory: int | None = None):
        self._column, self._report = column, report
        self._expected, self._done = max(steps, 1), 0
        self._table = _NO_TABLE
        if steps > _STEPS_A_WORD * len(column.blocks.words):
            self._table = _table_of(
                column, available_memory() // 2 if memory is None else memory, lambda _: report(0)
            )

    def walk(self, rows: Int64s, route: Route, page: Page = _NO_PAGE) -> Walked:
        """Walk from each of these rows. Neighbours are quickest when given together."""
        walked = Walked(rows.astype(np.int64), np.zeros(len(rows), np.int64))

        def walk_party(part: slice) -> None:
            own = Walked(walked.rows[part], walked.steps[part])
            self._finish(own, route, page._replace(ends=page.ends[part]))

        with blaming(self._column.name):
            map_in_threads(walk_party, list(chunks(len(rows), min(_WALKERS, len(rows) // 2 + 32))))
        return walked

    def _finish(self, walked: Walked, route: Route, page: Page) -> None:
        count, passed = len(walked.rows), 0
        going = structs(count, row=int, landmark=int, number=int, code=int)
        going.row, going.landmark, going.number = walked.rows, walked.rows, np.arange(count)
        party = _Party(going, walked, page, self._column.symbol_of.astype(np.uint8), _BUDGET)
        table = _NO_TABLE if route.forwards else self._table
        while count:
            count, passed, steps = _advance(
                self._column.mapping, table, route, party, count, passed
            )
            self._done += steps
            self._report(min(self._done / self._expected, 1))


def _table_of(column: RunColumn, memory: int, report: Report) -> _Table:
    """None of any use, if it would take more than this memory."""
    codes, least_runs = len(column.symbol_of), len(column.blocks.words)  # a word holds one or more

    def read_codes(rows: slice) -> Int16s:
        report(0)
        batches = column.runs_in(rows.start, rows.stop)
        return np.concatenate(
            [column.code_of[runs.symbols].repeat(runs.lengths) for runs in batches]
        )

    if table_bytes(len(column), codes) <= min(memory, least_runs * _TABLE_BYTES_A_RUN):
        return _NO_TABLE._replace(ranks=build_table(read_codes, len(column), codes))
    if least_runs * _TABLE_BYTES_A_RUN > memory:
        return _NO_TABLE
    count = sum(len(runs.symbols) for runs in column.runs(report))
    if count * _TABLE_BYTES_A_RUN > memory:
        return _NO_TABLE
    bits = (len(column) // count).bit_length() - 1
    directory = np.empty((len(column) >> bits) + 1, np.int64)
    table = _Table(structs(count + 1, **_RUN), directory, bits, _NO_RANKS)
    targets, filled = column.blocks.tops.copy(), 0
    for symbols, lengths in column.runs(report):
        _add_runs(table, filled, column.code_of[symbols], lengths, targets)
        filled += len(symbols)
    return table


@lean_kernel
def _add_runs(table: _Table, first: int, codes: Int16s, lengths: Int64s, targets: Int64s) -> None:
    """`targets` has the row to which the next of each code moves."""
    for index in range(len(codes)):
        run, code = table.runs[first + index], codes[index]
        run.shift, run.code = targets[code] - run.top, code
        bottom = table.runs[first + index + 1].top = run.top + lengths[index]
        targets[code] += lengths[index]
        bits = table.directory_bits
        for entry in range(((run.top - 1) >> bits) + 1, ((bottom - 1) >> bits) + 1):
            table.directory[entry] = first + index


@helper
def _step_by_table(table: _Table, going: Structs, count: int) -> None:
    runs, directory, bits = table.runs, pointer(table.directory), table.directory_bits
    for member in range(count):
        if member + _LOOKAHEAD < count:
            prefetch(pointer(runs), directory[going[member + _LOOKAHEAD].row >> bits] + 1)
        walker = going[member]
        index = directory[walker.row >> bits]
        while runs[index + 1].top <= walker.row:
            index += 1
        walker.row, walker.code = walker.row + runs[index].shift, runs[index].code
        prefetch(directory, walker.row >> bits)


@helper
def _step_by_ranks(ranks: RankTable, going: Structs, count: int) -> None:
    for member in range(count):
        walker = going[member]
        walker.code = code_at(ranks, int(walker.row))
        walker.row = lf(ranks, int(walker.code), int(walker.row))
        prefetch_row(ranks, walker.row)


@helper
def _step_by_blocks(blocks: Blocks, forwards: bool, going: Structs, count: int) -> None:
    move = Move(0, 0, 0, 0)
    for member in range(count):
        walker = going[member]
        if not move.top <= walker.row < move.bottom:
            move = move_forward(blocks, walker.row) if forwards else move_back(blocks, walker.row)
        walker.row, walker.code = walker.row + move.shift, move.code


@helper
def _jump_all(jumps: Jumps, going: Structs, count: int) -> None:
    for member in range(count if len(jumps.starts) > 1 else 0):
        going[member].row = jump(jumps, going[member].row)


@helper
def _write_symbols(party: _Party, count: int, passed: int) -> None:
    for member in range(count if len(party.page.text) else 0):
        walker = party.going[member]
        if walker.code:
            place = party.page.ends[walker.number] - passed
            if place < 0:
                raise DamagedError(NO_TEXT)
            party.page.text[place] = party.byte_of[walker.code]


@helper
def _drop_stopped(party: _Party, route: Route, markers: int, count: int, passed: int) -> int:
    going, kept = party.going, 0
    for member in range(count):
        walker = going[member]
        if walker.row < markers or (walker.row - route.first_stop) & route.stop_mask == 0:
            party.walked.rows[walker.number] = walker.row
            party.walked.steps[walker.number] = passed - (walker.code == 0)
            continue
        if walker.row == walker.landmark:
            raise DamagedError(NO_TEXT)
        if passed & (passed - 1) == 0:
            walker.landmark = walker.row
        going[kept], kept = walker, kept + 1
    return kept


@lean_kernel
def _advance(
    mapping: Mapping, table: _Table, route: Route, party: _Party, count: int, passed: int
) -> tuple[int, int, int]:
    """Step `count` walkers for a while. Returns how many go on, how far they are, and the steps."""
    going, spent = party.going, 0
    while count and spent < party.budget:
        _jump_all(mapping.jumps_back, going, count * route.forwards)
        if table.ranks.rows:
            _step_by_ranks(table.ranks, going, count)
        elif len(table.runs):
            _step_by_table(table, going, count)
        else:
            _step_by_blocks(mapping.blocks, route.forwards, going, count)
        _jump_all(mapping.jumps, going, count * (not route.forwards))
        passed, spent = passed + 1, spent + count
        _write_symbols(party, count, passed)
        count = _drop_stopped(party, route, mapping.blocks.tops[1], count, passed)
    return count, passed, spent
