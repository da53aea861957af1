"""Finding the SMEMs of a batch of queries, by Gagie's "How to find long maximal exact matches".

It needs only backward search. From a `start` that no unreported SMEM lies before, look backwards
from the least `end` that one could have. On failing, start after the failure; otherwise find where
the match ends. With both strands in the column, a backward search for the reverse complement tells.
With one, *probes* do: searches from ends that are guessed, the next one from where the last failed.

Each step waits for memory, so several queries take turns, each in a *lane*. A search's first steps
have the widest intervals and cost most, so in DNA they come from a table of k-mers.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s, Struct, Structs, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.columns.column import Column, extend, search

_LANES, _LOOKAHEAD = 32, 12
_STEPS = 1 << 19
_ROOM = 1 << 14
_FIRST_PROBE = 256

_IDLE, _FINDING_START, _PROBING, _PROBING_AT_FAILURE, _ON_OTHER_STRAND = range(5)


class Settings(NamedTuple):
    min_length: int
    min_count: int
    has_both_strands: bool
    """Whether the column has."""
    adds_strands: bool
    """Whether a count must take in the reverse complement's, by a search of its own."""


class KmerTable(NamedTuple):
    k: int
    digit_of: Int64s
    """From 0 to 3 for the code of a base, and otherwise −1."""
    rows: Int64s
    """The first row and the row after the last of each k-mer. Its last base is the lowest digit."""


class Queries(NamedTuple):
    codes: Int16s
    """For DNA the second half is the first's reverse complement, so `len(codes) − p` mirrors p."""
    starts: Int64s
    ends: Int64s
    settings: Settings
    kmers: KmerTable


def tabulate_kmers(column: Column, bases: bytes, k: int) -> KmerTable:
    """`bases` has up to four symbols of the column."""
    digit_of, rows = np.full(len(column.symbol_of), -1), np.zeros((4**k, 2), np.int64)
    digit_of[codes := column.code_of[list(bases)]] = range(len(bases))
    rows[0] = 0, column.rows
    for length in range(k):
        for digit, code in reversed(list(enumerate(codes.tolist()))):
            _extend_each(column, code, rows[: 4**length], rows[digit * 4**length :])
    return KmerTable(k, digit_of, rows)


def find_smems(column: Column, queries: Queries, pause: Callable[[], object]) -> Structs:
    """The `start`, `end` and `rows` of each, in no order."""
    fields = "phase query_end start end absent_end probed rows at stop low high"
    lanes = structs(_LANES, **dict.fromkeys(fields.split(), int))
    batches: list[Structs] = []
    taken = 0
    while not batches or taken < len(queries.starts) or lanes.phase.any():
        found = structs(_ROOM + _LANES, start=int, end=int, rows=int)
        taken, count = _take_turns(column, queries, lanes, taken, found)
        batches.append(found[:count])
        pause()
    return np.concatenate(batches).view(np.recarray)


@lean_kernel
def find_rows(column: Column, codes: Int16s, starts: Int64s, ends: Int64s, rows: Int64s) -> None:
    """The first row, and the row after the last, that start with each of these stretches."""
    for number in range(len(starts)):
        stretch = codes[starts[number] : ends[number]]
        rows[0, number], rows[1, number] = search(column, stretch, 0, column.tops[-1])


@lean_kernel
def _extend_each(column: Column, code: int, shorter: Int64s, longer: Int64s) -> None:
    for kmer in range(len(shorter)):
        low, high = shorter[kmer, 0], shorter[kmer, 1]
        if low < high:
            longer[kmer, 0], longer[kmer, 1] = extend(column, code, low, high)


@lean_kernel
def _take_turns(
    column: Column, queries: Queries, lanes: Structs, taken: int, found: Structs
) -> tuple[int, int]:
    """Go on until time or room runs out. Returns the queries taken, and the SMEMs found.

    A lane's search has read back to `at`, where it has the rows from `low` to `high`.
    """
    codes, backing, count, spent, busy = pointer(queries.codes), column.backing, 0, 0, _LANES
    while busy and spent < _STEPS and count < _ROOM:
        width = _LANES if taken < len(queries.starts) else busy
        busy = 0
        for number in range(width):
            soon = lanes[(number + _LOOKAHEAD) & (_LANES - 1)]
            backing.prefetch(soon.low, True)
            backing.prefetch(soon.high, True)
            lane = lanes[number]
            if lane.at > lane.stop and codes[lane.at - 1] >= column.first_code:
                low, high = extend(column, int(codes[lane.at - 1]), lane.low, lane.high)
                if high - low >= queries.settings.min_count:
                    lane.at, lane.low, lane.high = lane.at - 1, low, high
                    backing.prefetch(low, False)
                    backing.prefetch(high, False)
                    busy = number + 1
                    continue
            if lane.phase != _IDLE:
                count = _after_search(queries, lane, found, count)
            while lane.phase == _IDLE and taken < len(queries.starts):
                lane.start, lane.query_end = queries.starts[taken], queries.ends[taken]
                _look_for_start(lane, lane.start + queries.settings.min_length)
                taken += 1
            lane.low, lane.high = 0, column.tops[-1]
            if lane.phase != _IDLE:
                busy = number + 1
                if queries.settings.adds_strands:
                    spent += _search_both_strands(column, queries, lane)
                else:
                    _start_from_table(queries, lane)
                    backing.prefetch(lane.low, False)
                    backing.prefetch(lane.high, False)
        spent += width
    return taken, count


@helper
def _start_from_table(queries: Queries, lane: Struct) -> None:
    """Take a search's first k steps at once, if none of them would fail."""
    (k, digit_of, rows), codes, kmer = queries.kmers, pointer(queries.codes), 0
    if lane.at - k < lane.stop:
        return
    for place in range(lane.at - k, lane.at):
        if codes[place] < 0 or pointer(digit_of)[codes[place]] < 0:
            return
        kmer = 4 * kmer + pointer(digit_of)[codes[place]]
    low, high = pointer(rows)[2 * kmer], pointer(rows)[2 * kmer + 1]
    if high - low >= queries.settings.min_count:
        lane.at, lane.low, lane.high = lane.at - k, low, high


@helper
def _after_search(queries: Queries, lane: Struct, found: Structs, count: int) -> int:
    """Take in how far a search came, and set up the next.

    Once the start is known, the match reaches `end`, with so many `rows`, but not `absent_end`.
    """
    mirror, has_failed = len(queries.codes), lane.at > lane.start
    if lane.phase == _ON_OTHER_STRAND:
        lane.end, lane.rows = mirror - lane.at, lane.high - lane.low
        lane.absent_end = lane.end + 1
    elif lane.phase == _FINDING_START:
        lane.start = lane.at
        if lane.end - lane.start < queries.settings.min_length:
            _look_for_start(lane, lane.start + queries.settings.min_length)
            return count
        lane.absent_end, lane.rows = lane.query_end + 1, lane.high - lane.low
    elif has_failed:
        lane.absent_end = lane.probed
    else:
        lane.end, lane.rows = lane.probed, lane.high - lane.low

    if lane.end + 1 == lane.absent_end:
        found[count].start, found[count].end, found[count].rows = lane.start, lane.end, lane.rows
        lane.start += 1
        _look_for_start(lane, max(lane.end + 1, lane.start + queries.settings.min_length))
        return count + 1
    if queries.settings.has_both_strands:
        lane.phase, lane.at = _ON_OTHER_STRAND, mirror - lane.start
        lane.stop = mirror - lane.query_end
    else:
        _probe(lane, has_failed)
    return count


@helper
def _look_for_start(lane: Struct, end: int) -> None:
    if end > lane.query_end:
        lane.phase, lane.at, lane.stop = _IDLE, 0, 0
    else:
        lane.phase, lane.end, lane.at, lane.stop = _FINDING_START, end, end, lane.start


@helper
def _probe(lane: Struct, has_failed: bool) -> None:
    """A match mostly ends at the symbol on which a search from further on failed."""
    phase, end = _PROBING, (lane.end + lane.absent_end) >> 1
    if lane.absent_end > lane.query_end:
        end = min(lane.query_end, lane.end + max(lane.end - lane.start, _FIRST_PROBE))
    elif has_failed and lane.at - 1 > lane.end:
        phase, end = _PROBING_AT_FAILURE, lane.at - 1
    elif not has_failed and lane.phase == _PROBING_AT_FAILURE:
        end = lane.end + 1
    lane.phase, lane.probed, lane.at, lane.stop = phase, end, end, lane.start


@helper
def _search_both_strands(column: Column, queries: Queries, lane: Struct) -> int:
    """Do all of a lane's search now, by halving: the other strand cannot grow at that end.

    Returns about the steps that it took.
    """
    codes, mirror, end, too_far, spent = (
        queries.codes,
        len(queries.codes),
        lane.at,
        lane.stop - 1,
        0,
    )
    while lane.at - too_far > 1:
        start = max(
            lane.at - max(end - lane.at, queries.settings.min_length), (lane.at + too_far) >> 1
        )
        rows = 0
        for first in (start, mirror - end):
            low, high = search(column, codes[first : first + end - start], 0, column.tops[-1])
            rows, spent = rows + high - low, spent + end - start
        if rows >= queries.settings.min_count:
            lane.at, lane.high = start, rows
        else:
            too_far = start
    lane.stop = lane.at
    return spent
