"""Backward search over blocks of runs, which backtracks for IUPAC codes and mismatches.

It is the plain method of Li and Durbin (2009): an index of one direction allows no search scheme.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int64s, Structs, chunks, structs
from bwt_tui.base.errors import blaming
from bwt_tui.base.jit.compiling import helper, lean_kernel
from bwt_tui.base.progress import current_report
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.blocks import compiled  # noqa: F401  (lets kernels call steps.py)
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import run_at
from bwt_tui.columns.blocks.steps import Mapping, extend
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.model import SEPARATOR

_PATTERNS_A_JOB, _JOBS_AT_ONCE = 1 << 10, 16
_BUDGET = 1 << 16
_ROOM = 1 << 12


class _Queries(NamedTuple):
    """Each pattern on each strand is a query."""

    symbols: Bytes
    starts: Int64s
    lengths: Int64s
    agrees: Bools
    """By strand, a pattern's byte and a code."""
    is_sought: Bools
    """By code: whether it may be part of a match at all."""
    most_mismatches: int


def matching_intervals(
    column: RunColumn, patterns: Patterns, agreement: Bools, mismatches: int
) -> Iterator[Structs]:
    """The rows of every string that matches, in batches of whole patterns, by pattern.

    The fields are `pattern`, `reverse`, `low`, `high` and `mismatches`.
    """
    agrees = np.ascontiguousarray(agreement[:, :, column.symbol_of])
    # No match holds a marker, nor a separator, which is the one byte that nothing agrees with.
    is_sought = (column.symbol_of != SEPARATOR) | agreement[0, SEPARATOR, SEPARATOR]
    is_sought[0] = False
    queries = _Queries(
        patterns.array, patterns.starts, patterns.lengths, agrees, is_sought, mismatches
    )
    jobs, report = list(chunks(len(patterns), _PATTERNS_A_JOB)), current_report()
    for some in chunks(len(jobs), _JOBS_AT_ONCE):
        search = partial(_search_all, column, queries, partial(report, some.start / len(jobs)))
        yield np.concatenate(map_in_threads(search, jobs[some])).view(np.recarray)


def _search_all(
    column: RunColumn, queries: _Queries, report: Callable[[], object], part: slice
) -> Structs:
    queries = queries._replace(starts=queries.starts[part], lengths=queries.lengths[part])
    # An entry for each symbol of the string so far. `code` is the next to try in front of it.
    stack = structs(
        int(queries.lengths.max()) + 1, low=int, high=int, mismatches=int, code=int, last_code=int
    )
    state, batches = structs(1, query=int, depth=int)[0], []
    state.query = state.depth = -1
    with blaming(column.name):
        while state.query < len(queries.starts) * len(queries.agrees):
            found = structs(_ROOM, pattern=int, reverse=bool, low=int, high=int, mismatches=int)
            batches.append(found[: _search(column.mapping, queries, state, stack, found)].copy())
            report()
    found = np.concatenate(batches)
    found["pattern"] += part.start
    return found


@helper
def _open(mapping: Mapping, queries: _Queries, entry: Any) -> None:
    """Choose the codes to try. Where any might do, rows within one run leave only theirs."""
    entry.code, entry.last_code = 1, mapping.blocks.layout.codes - 1
    if entry.mismatches < queries.most_mismatches:
        run = run_at(mapping.blocks, entry.low)
        if entry.high <= run.top + run.length:
            entry.code = entry.last_code = run.code


@lean_kernel
def _search(mapping: Mapping, queries: _Queries, state: Any, stack: Structs, found: Structs) -> int:
    """Go on, depth first, until `found` is full or the budget is spent. Returns how many it has."""
    strands, count, spent = len(queries.agrees), 0, 0
    while count < len(found) and spent < _BUDGET:
        if state.depth < 0:
            state.query += 1
            if state.query == len(queries.starts) * strands:
                break
            state.depth = stack[0].low = stack[0].mismatches = 0
            stack[0].high = mapping.blocks.tops[-1]
            _open(mapping, queries, stack[0])
        pattern, strand = divmod(state.query, strands)
        entry, length = stack[state.depth], queries.lengths[pattern]
        # The reverse strand has the pattern backwards, under its own table.
        column = state.depth if strand else length - 1 - state.depth
        byte = queries.symbols[queries.starts[pattern] + column]
        code, must_agree = entry.code, entry.mismatches == queries.most_mismatches
        while code <= entry.last_code and (
            not queries.is_sought[code] or (must_agree and not queries.agrees[strand, byte, code])
        ):
            code += 1
        entry.code = code + 1
        if code > entry.last_code:
            state.depth -= 1
            continue
        low, high = extend(mapping, code, entry.low, entry.high)
        mismatches, spent = entry.mismatches + (not queries.agrees[strand, byte, code]), spent + 1
        if low < high and state.depth + 1 == length:
            hit, count = found[count], count + 1
            hit.pattern, hit.reverse = pattern, strand == 1
            hit.low, hit.high, hit.mismatches = low, high, mismatches
        elif low < high:
            state.depth += 1
            entry = stack[state.depth]
            entry.low, entry.high, entry.mismatches = low, high, mismatches
            _open(mapping, queries, entry)
    return count
