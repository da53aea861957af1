"""Finding patterns with mismatches, by backtracking in the bidirectional index.

Each pattern gets several *searches*, which `schemes` plans so that every match belongs to one. A
search reads the pattern from some column leftwards to the start, and then rightwards to the end.
Its bounds say how many mismatches a match may, and must, have after each step.

A *branch* is a string of the text that keeps those bounds so far, known by its rows in the matrices
of the text and of its reverse. A step of backward search in one of the two extends it by each
symbol that occurs there (Lam et al., "High throughput short read alignment via bi-directional
BWT"). Branches wait on a stack. One with few rows is finished by reading the text at each.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.columns.wavelet import list_symbols, symbol_list
from bwt_tui.matrix.lcp import separator_of
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.queries.coded_column import FIRST_CODE, CodedColumn, index_column
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.find.schemes import LEAST, MOST, column_at, plan_search

# Up to this many rows are compared with the text, which is quicker than narrowing them further.
FEW_ROWS = 16

_STEPS = 1 << 17
_BATCH = 1 << 15


class Index(NamedTuple):
    """The text and both transforms, as kernels take them."""

    text: Bytes
    separator: int
    positions: Int32s
    forward: CodedColumn
    backward: CodedColumn


class _Queries(NamedTuple):
    """Each pattern on each strand. Query q is pattern q // strands on strand q % strands."""

    data: Bytes
    starts: Int64s
    lengths: Int64s
    agreement: Bools
    mismatches: int
    few_rows: int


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
    length: int
    leftward: int
    """How many of its steps go leftwards."""


def build_index(matrix: SuffixMatrix, reversed_matrix: SuffixMatrix | None) -> Index:
    """An exact search reads only leftwards, and needs no matrix of the reversed text."""
    text, forward = matrix.text, index_column(matrix)
    backward = forward if reversed_matrix is None else index_column(reversed_matrix)
    return Index(text.array, separator_of(text), matrix.positions, forward, backward)


def matching_rows(
    index: Index, patterns: Patterns, agreement: Bools, mismatches: int
) -> Iterator[Structs]:
    """Batches of intervals, by query. No pattern is split between batches, and no match repeats.

    Each has a `query`, a first `row`, a number of `rows`, and its columns `unread` before them.
    """
    queries = _Queries(
        patterns.array, patterns.starts, patterns.lengths, agreement, mismatches, FEW_ROWS
    )
    longest, strands = int(patterns.lengths.max()), len(agreement)
    codes = len(index.forward.symbols)
    stack = structs(codes, row=int, reverse_row=int, rows=int, steps=int, total=int, on_right=int)
    state = structs(1, task=int, height=int)[0]
    wanted, bounds = np.empty(longest, np.uint8), np.empty((longest + 1, 2), np.int64)
    found = structs(_BATCH + FEW_ROWS, query=int, row=int, rows=int, unread=int)
    held: list[Structs] = []
    tasks = strands * (mismatches + 1)
    while (pattern := state.task // tasks) < len(patterns):
        if state.height + codes > len(stack):
            stack = np.concatenate([stack, stack]).view(np.recarray)
        work = _Work(stack, state, wanted, bounds, symbol_list(codes))
        held.append(found[: _run_searches(index, queries, work, found)].copy())
        if state.task // tasks > pattern:
            intervals = np.concatenate(held).view(np.recarray)
            whole = intervals.query.searchsorted(state.task // tasks * strands)
            held = [intervals[whole:]]
            yield intervals[:whole]


@lean_kernel
def _run_searches(index: Index, queries: _Queries, work: _Work, found: Structs) -> int:
    """Go on until time or room runs out, and count the intervals found."""
    stack, state, wanted, bounds, _ = work
    strands, searches = len(queries.agreement), queries.mismatches + 1
    count = effort = 0
    while state.task < len(queries.lengths) * strands * searches:
        query, number = state.task // searches, state.task % searches
        pattern, strand = query // strands, query % strands
        start, length = queries.starts[pattern], queries.lengths[pattern]
        for column in range(length):
            wanted[column] = queries.data[start + (length - 1 - column if strand else column)]
        leftward = plan_search(length, queries.mismatches, number, bounds)
        search = _Search(queries.agreement[strand], length, leftward)
        if not state.height and not bounds[0, LEAST]:  # a new search starts from the empty string
            _push(work, 0, 0, len(index.positions), 0)
            stack[0].total = stack[0].on_right = 0
        while state.height:
            is_full = count >= _BATCH or state.height + len(index.forward.symbols) > len(stack)
            if is_full or effort >= _STEPS:
                return count
            state.height -= 1
            branch, effort = stack[state.height], effort + 1
            if branch.steps == length:
                count = _note(found, count, query, branch.row, branch.rows, 0)
            elif branch.rows > queries.few_rows:
                _extend(index, search, work, branch)
            else:
                unread = max(leftward - branch.steps, 0)
                for row in range(branch.row, branch.row + branch.rows):
                    if _verify(index, search, work, branch, index.positions[row] - unread):
                        count = _note(found, count, query, row, 1, unread)
                effort += (branch.rows * length) >> 6
        state.task += 1
    return count


@helper
def _extend(index: Index, search: _Search, work: _Work, branch: Struct) -> None:
    """Push, over the branch itself, its extensions by one symbol that stay within the bounds."""
    steps, old_total, old_on_right = branch.steps, branch.total, branch.on_right
    rightward, wanted = steps >= search.leftward, work.wanted[column_at(steps, search.leftward)]
    column = index.backward if rightward else index.forward
    row = branch.reverse_row if rightward else branch.row
    mirrored = branch.row if rightward else branch.reverse_row
    for entry in range(list_symbols(column.levels, row, row + branch.rows, work.children)):
        child = work.children[entry]
        differs = not search.agreement[wanted, column.symbols[child.symbol]]
        total, on_right = old_total + differs, old_on_right + (differs and rightward)
        if child.symbol >= FIRST_CODE and _within(work.bounds, steps + 1, total, on_right):
            moved = child.low + column.shifts[child.symbol]
            row, reverse_row = (mirrored, moved) if rightward else (moved, mirrored)
            _push(work, row, reverse_row, child.high - child.low, steps + 1)
            pushed = work.stack[work.state.height - 1]
            pushed.total, pushed.on_right = total, on_right
        mirrored += child.high - child.low  # in the other matrix, smaller extensions come first


@helper
def _verify(index: Index, search: _Search, work: _Work, branch: Struct, position: int) -> bool:
    """Finish the search at one position, by reading the text."""
    if position < 0 or position + search.length > len(index.text):
        return False
    total, on_right = branch.total, branch.on_right
    for step in range(branch.steps, search.length):
        column = column_at(step, search.leftward)
        symbol = index.text[position + column]
        differs = not search.agreement[work.wanted[column], symbol]
        total += differs
        on_right += differs and step >= search.leftward
        if symbol == index.separator or not _within(work.bounds, step + 1, total, on_right):
            return False
    return True


@helper
def _within(bounds: Int64s, steps: int, total: int, on_right: int) -> bool:
    """A branch counts its mismatches in `total`, and those of its rightward steps `on_right`."""
    return bool(total <= bounds[steps, MOST] and on_right >= bounds[steps, LEAST])


@helper
def _push(work: _Work, row: int, reverse_row: int, rows: int, steps: int) -> None:
    branch = work.stack[work.state.height]
    branch.row, branch.reverse_row, branch.rows, branch.steps = row, reverse_row, rows, steps
    work.state.height += 1


@helper
def _note(found: Structs, count: int, query: int, row: int, rows: int, unread: int) -> int:
    interval = found[count]
    interval.query, interval.row, interval.rows, interval.unread = query, row, rows, unread
    return count + 1
