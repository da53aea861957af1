"""The **own runs** of some records: r, less the r of the collection without them.

Taking records out leaves the other rows in their order. So the runs that go are those with no other
rows, and their neighbours may then join. One walk through the text finds whose rows each run has.
"""

import threading
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Structs, chunks, structs
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.progress import Report
from bwt_tui.base.resources import available_cpus, require_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.column import Move
from bwt_tui.columns.move_table import MOST_RUNS, MoveTable, build_table, run_at, table_bytes
from bwt_tui.columns.walking import NO_TEXT
from bwt_tui.orderings.model import MARKER

_UNSEEN, _SHARED = -1, -2
_ABOVE_ALL, _BELOW_ALL = -1, -2
_WALKERS, _BUDGET, _LOOKAHEAD = 1 << 10, 1 << 20, 12


class _Records(NamedTuple):
    groups: Int64s
    unknown: Int64s


def own_runs(
    column: RunColumn, groups: Int64s, count: int, report: Report, unknown: Int64s | None = None
) -> Int64s:
    """Those of `count` groups, given the group of each record. The column has no contexts.

    On its way, the walk adds each record's number of N to `unknown`.
    """
    table, own = _move_table(column, report), np.zeros(count, np.int64)
    unknown = np.zeros_like(groups) if unknown is None else unknown
    _count_lost_runs(table, _owners(column, table, _Records(groups, unknown), report), own)
    return own


def _move_table(column: RunColumn, report: Report) -> MoveTable:
    batches = column.runs(lambda _: report(0))
    runs = column.markers + sum(int((symbols != MARKER).sum()) for symbols, _ in batches)
    work = f"finding the own runs in {column.name}"
    require_memory(table_bytes(runs) + 4 * runs * available_cpus(), work)
    if runs > MOST_RUNS:
        raise BwtError(f"{work} is for up to {MOST_RUNS:,} runs")
    coded = (
        (column.code_of[symbols], sizes) for symbols, sizes in column.runs(lambda _: report(0))
    )
    return build_table(column.on_blocks, coded, runs)


def _owners(column: RunColumn, table: MoveTable, records: _Records, report: Report) -> Int32s:
    """For each run of the table, the group that has all its rows, or `_SHARED`."""
    runs, steps = len(table.runs.tops) - 1, dict[int, int]()
    by_thread: dict[int, Int32s] = defaultdict(lambda: np.full(runs, _UNSEEN, np.int32))

    def walk(part: slice) -> None:
        walkers = structs(going := part.stop - part.start, row=int, record=int)
        walkers.row = walkers.record = np.arange(part.start, part.stop)
        owners, code_of_n = by_thread[thread := threading.get_ident()], column.code_of[ord("N")]
        while going:
            going, taken = _claim_runs(table, walkers[:going], records, owners, int(code_of_n))
            steps[thread] = steps.get(thread, 0) + taken
            report(sum(steps.copy().values()) / len(column))

    at_once = min(_WALKERS, -(-column.markers // available_cpus()))
    map_in_threads(walk, list(chunks(column.markers, at_once)))
    with blaming(column.name):
        if sum(steps.values()) != len(column):
            raise DamagedError(NO_TEXT)
    owners, *others = by_thread.values()
    for other in others:
        for part in chunks(runs):
            ours, theirs = owners[part], other[part]
            np.copyto(ours, theirs, where=ours == _UNSEEN)
            ours[(theirs != ours) & (theirs != _UNSEEN)] = _SHARED
    return owners


@lean_kernel
def _claim_runs(
    table: MoveTable, walkers: Structs, records: _Records, owners: Int32s, code_of_n: int
) -> tuple[int, int]:
    """Step these walkers in turn for a while. Those that go on come first.

    Returns how many they are, and the steps in all.
    """
    count, spent, run, move = len(walkers), 0, 0, Move(0, 0, 0, 0)
    while count and spent < _BUDGET:
        kept = 0
        for member in range(count):
            if member + _LOOKAHEAD < count:
                table.prefetch(walkers[member + _LOOKAHEAD].row, True)
            row, record = walkers[member].row, walkers[member].record
            if not move.top <= row < move.bottom:
                run, move = run_at(table.runs, row), table.move(row)
            if owners[run] != records.groups[record]:
                owners[run] = records.groups[record] if owners[run] == _UNSEEN else _SHARED
            if move.code == code_of_n:
                records.unknown[record] += 1
            if move.code:
                walkers[kept].row, walkers[kept].record = row + move.shift, record
                table.prefetch(row + move.shift, False)
                kept += 1
        count, spent = kept, spent + count
    return count, spent


@lean_kernel
def _count_lost_runs(table: MoveTable, owners: Int32s, own: Int64s) -> None:
    """Neighbours with one owner take the changes of symbol round them away, and may leave one."""
    above, before_owner, move = _ABOVE_ALL, _ABOVE_ALL, table.move(0)
    for run in range(len(owners)):
        owner, code, is_last = owners[run], move.code, run + 1 == len(owners)
        if not is_last:
            move = table.move(move.bottom)
        below = _BELOW_ALL if is_last else move.code
        if owner >= 0:
            own[owner] += int(code != above)
        if is_last or owners[run + 1] != owner:
            if owner >= 0:
                own[owner] += int(code != below) - int(before_owner != below)
            before_owner = code
        above = code
