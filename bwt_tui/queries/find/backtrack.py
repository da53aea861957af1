"""Finding patterns by backward search, which backtracks for IUPAC codes and mismatches.

A *search* reads a pattern from some column leftwards to the start, and then rightwards to the end.
Its bounds say how many mismatches a match may, and must, have after each step. Without a mirror
there is one search, which reads all of it leftwards (Li and Durbin, 2009).

With a mirror, a pattern with k mismatches is cut into k + 1 parts, and search s starts in part s.
It allows 0 mismatches in that part, 1 in that and the next, and so on: some search gets through, as
in the suffix filter of Kärkkäinen and Na, "Faster filters for approximate string matching".
Rightwards it demands 1 mismatch in the first part, 2 in the first two, and so on: only the last
such search does. So every match belongs to one search of this *scheme*.

A *branch* is a string of the text that keeps the bounds so far, known by its rows in the column and
in the mirror. A step in one of the two extends it by each symbol that occurs there (Lam et al.,
"High throughput short read alignment via bi-directional BWT"). Branches wait on a stack. One with
few rows is finished by reading the text at each, if that is at hand.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import (
    Bools,
    Bytes,
    Int16s,
    Int32s,
    Int64s,
    Struct,
    Structs,
    chunks,
    structs,
)
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.base.progress import current_report
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.column import NO_CODE, Column, extend, extend_all, extension_list
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.sources.searching import Searchable

# Up to this many rows are compared with the text, which is quicker than narrowing them further.
FEW_ROWS = 16
MOST, LEAST = 0, 1

_STEPS = 1 << 16
_BATCH = 1 << 13
_PATTERNS_A_JOB, _JOBS_AT_ONCE = 1 << 10, 16
_SEVERAL_CODES = NO_CODE - 1


class _Index(NamedTuple):
    """A `Searchable`, as kernels take it."""

    column: Column
    mirror: Column
    text: Bytes
    suffix_array: Int32s
    separator: int
    few_rows: int


class _Queries(NamedTuple):
    """Each pattern on each strand. Query q is pattern q // strands on strand q % strands."""

    data: Bytes
    starts: Int64s
    lengths: Int64s
    agreement: Bools
    only_codes: Int16s
    """For each strand and each byte of a pattern, the code that agrees, if there is just one."""
    mismatches: int
    searches: int


class _Work(NamedTuple):
    stack: Structs
    state: Struct
    """The stack's `height`, and the `task` in hand: one search of one query."""
    wanted: Bytes
    """That query, in the order of the text's columns."""
    bounds: Int64s
    children: Structs


class _Search(NamedTuple):
    agreement: Bools
    """Whether a byte of the query matches a byte of the text."""
    only_codes: Int16s
    length: int
    leftward: int
    """How many of its steps go leftwards."""


def matching_rows(
    target: Searchable, patterns: Patterns, agreement: Bools, mismatches: int
) -> Iterator[Structs]:
    """Batches of intervals, by query. No pattern is split between batches, and no match repeats.

    Each has a `query`, a first `row`, a number of `rows`, its `mismatches`, and its columns that
    lie `unread` before those rows.
    """
    column, mirror, text, suffix_array = (
        target.column,
        target.mirror,
        target.text,
        target.suffix_array,
    )
    separator = int(column.symbol_of[column.first_code - 1])
    index = _Index(
        column, mirror or column, text, suffix_array, separator, FEW_ROWS * bool(len(text))
    )
    by_code = agreement[:, :, column.byte_of] & (
        np.arange(len(column.symbol_of)) >= column.first_code
    )
    agreeing = by_code.sum(axis=2)
    only = np.select(
        [agreeing == 0, agreeing > 1], [NO_CODE, _SEVERAL_CODES], by_code.argmax(axis=2)
    )
    arrays = patterns.array, patterns.starts, patterns.lengths, agreement, only.astype(np.int16)
    queries = _Queries(*arrays, mismatches, mismatches + 1 if mirror else 1)
    parts, report = list(chunks(len(patterns), _PATTERNS_A_JOB)), current_report()
    for some in chunks(len(parts), _JOBS_AT_ONCE):
        pause = partial(report, some.start / len(parts))
        jobs = [_batches(index, queries, part, pause) for part in parts[some]]
        for first, job in zip(map_in_threads(next, jobs), jobs, strict=True):
            yield first
            yield from job


def _batches(
    index: _Index, queries: _Queries, part: slice, pause: Callable[[], object]
) -> Iterator[Structs]:
    """Those of some patterns: as a rule, one."""
    queries = queries._replace(lengths=queries.lengths[: part.stop])
    longest, strands = int(queries.lengths[part].max()), len(queries.agreement)
    codes, tasks = len(index.column.symbol_of), strands * queries.searches
    stack = structs(2 * codes, row=int, mirrored=int, rows=int, steps=int, total=int, on_right=int)
    state = structs(1, task=int, height=int)[0]
    state.task = part.start * tasks
    wanted, bounds = np.empty(longest, np.uint8), np.empty((longest + 1, 2), np.int64)
    found = structs(_BATCH + FEW_ROWS, query=int, row=int, rows=int, mismatches=int, unread=int)
    held: list[Structs] = []
    while (pattern := state.task // tasks) < part.stop:
        if state.height + codes > len(stack):
            stack = np.concatenate([stack, stack]).view(np.recarray)
        work = _Work(stack, state, wanted, bounds, extension_list(codes))
        held.append(found[: _run_searches(index, queries, work, found)].copy())
        pause()
        reached = state.task // tasks
        if reached == part.stop or (reached > pattern and sum(map(len, held)) > 4 * _BATCH):
            intervals = np.concatenate(held).view(np.recarray)
            whole = intervals.query.searchsorted(reached * strands)
            held = [intervals[whole:]]
            yield intervals[:whole]


@lean_kernel
def _run_searches(index: _Index, queries: _Queries, work: _Work, found: Structs) -> int:
    """Go on until time or room runs out, and count the intervals found."""
    stack, state, wanted, bounds, _ = work
    strands, searches = len(queries.agreement), queries.searches
    count = effort = 0
    while state.task < len(queries.lengths) * strands * searches:
        query, number = state.task // searches, state.task % searches
        pattern, strand = query // strands, query % strands
        start, length = queries.starts[pattern], queries.lengths[pattern]
        for column in range(length):
            wanted[column] = queries.data[start + (length - 1 - column if strand else column)]
        leftward = plan_search(length, queries.mismatches, number, searches, bounds)
        search = _Search(queries.agreement[strand], queries.only_codes[strand], length, leftward)
        if not state.height and not bounds[0, LEAST]:  # a new search starts from the empty string
            _push(work, 0, 0, index.column.tops[-1], 0)
            stack[0].total = stack[0].on_right = 0
        while state.height:
            is_full = count >= _BATCH or state.height + len(index.column.symbol_of) > len(stack)
            if is_full or effort >= _STEPS:
                return count
            state.height -= 1
            branch, effort = stack[state.height], effort + 1
            if branch.steps == length:
                count = _add(found, count, query, branch.row, branch.rows, branch.total, 0)
            elif branch.rows > index.few_rows:
                if searches > 1 or not _follow(index, search, work, branch):
                    _branch_out(index, search, work, branch)
            else:
                unread = max(leftward - branch.steps, 0)
                for row in range(branch.row, branch.row + branch.rows):
                    total = _verify(index, search, work, branch, index.suffix_array[row] - unread)
                    if total >= 0:
                        count = _add(found, count, query, row, 1, total, unread)
                effort += (branch.rows * length) >> 6
        state.task += 1
    return count


@helper
def _follow(index: _Index, search: _Search, work: _Work, branch: Struct) -> bool:
    """Take a branch's next step leftwards, if it has no choice of symbol."""
    code = search.only_codes[work.wanted[search.leftward - 1 - branch.steps]]
    if code == _SEVERAL_CODES or branch.total < work.bounds[branch.steps + 1, MOST]:
        return False
    if code != NO_CODE:
        low, high = extend(index.column, int(code), branch.row, branch.row + branch.rows)
        if low < high:
            _push(work, low, 0, high - low, branch.steps + 1)
    return True


@helper
def _branch_out(index: _Index, search: _Search, work: _Work, branch: Struct) -> None:
    """Push, over the branch itself, its extensions by one symbol that stay within the bounds."""
    steps, old_total, old_on_right = branch.steps, branch.total, branch.on_right
    rightward, wanted = steps >= search.leftward, work.wanted[_column_at(steps, search.leftward)]
    column = index.mirror if rightward else index.column
    row = branch.mirrored if rightward else branch.row
    other = branch.row if rightward else branch.mirrored
    for entry in range(extend_all(column, row, row + branch.rows, work.children)):
        child = work.children[entry]
        differs = not search.agreement[wanted, column.symbol_of[child.code]]
        total, on_right = old_total + differs, old_on_right + (differs and rightward)
        if child.code >= column.first_code and _within(work.bounds, steps + 1, total, on_right):
            row, mirrored = (other, child.low) if rightward else (child.low, other)
            _push(work, row, mirrored, child.high - child.low, steps + 1)
            pushed = work.stack[work.state.height - 1]
            pushed.total, pushed.on_right = total, on_right
        other += child.high - child.low  # in the other matrix, smaller extensions come first


@helper
def _verify(index: _Index, search: _Search, work: _Work, branch: Struct, position: int) -> int:
    """Finish the search at one position, by reading the text: its mismatches, or −1."""
    if position < 0 or position + search.length > len(index.text):
        return -1
    total, on_right = int(branch.total), branch.on_right
    for step in range(branch.steps, search.length):
        column = _column_at(step, search.leftward)
        symbol = index.text[position + column]
        differs = not search.agreement[work.wanted[column], symbol]
        total += differs
        on_right += differs and step >= search.leftward
        if symbol == index.separator or not _within(work.bounds, step + 1, total, on_right):
            return -1
    return total


@helper
def _within(bounds: Int64s, steps: int, total: int, on_right: int) -> bool:
    """A branch counts its mismatches in `total`, and those of its rightward steps `on_right`."""
    return bool(total <= bounds[steps, MOST] and on_right >= bounds[steps, LEAST])


@helper
def _push(work: _Work, row: int, mirrored: int, rows: int, steps: int) -> None:
    branch = work.stack[work.state.height]
    branch.row, branch.mirrored, branch.rows, branch.steps = row, mirrored, rows, steps
    work.state.height += 1


@helper
def _add(
    found: Structs, count: int, query: int, row: int, rows: int, mismatches: int, unread: int
) -> int:
    interval = found[count]
    interval.query, interval.row, interval.rows = query, row, rows
    interval.mismatches, interval.unread = mismatches, unread
    return count + 1


@lean_kernel
def plan_search(length: int, mismatches: int, search: int, searches: int, bounds: Int64s) -> int:
    """Fill in the bounds of one search, and return how many columns it reads leftwards.

    After `step` columns, a match has `bounds[step, MOST]` mismatches at most, and
    `bounds[step, LEAST]` at least in the columns that were read rightwards.
    """
    for step in range(length + 1):
        bounds[step, MOST], bounds[step, LEAST] = mismatches, 0
    if searches == 1:
        return length
    leftward = _end_of_part(search, length, mismatches)
    for part in range(search + 1):
        start = _end_of_part(part - 1, length, mismatches) if part else 0
        bounds[leftward - start, MOST] = search - part
    for part in range(search + 1, mismatches + 1):
        bounds[_end_of_part(part, length, mismatches), LEAST] = part - search
    # Give up as soon as a later bound is out of reach.
    for step in range(length - 1, -1, -1):
        bounds[step, MOST] = min(bounds[step, MOST], bounds[step + 1, MOST])
        bounds[step, LEAST] = max(bounds[step, LEAST], bounds[step + 1, LEAST] - 1)
    return leftward


@helper
def _column_at(step: int, leftward: int) -> int:
    """The column of the pattern that a search reads at this step."""
    return leftward - 1 - step if step < leftward else step


@helper
def _end_of_part(part: int, length: int, mismatches: int) -> int:
    """The first part is half as long again: its search allows every mismatch straight after it."""
    return length * (2 * part + 3) // (2 * mismatches + 3)
