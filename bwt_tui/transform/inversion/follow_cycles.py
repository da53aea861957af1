"""Following the cycles of a large permutation of rows, many walks at once.

One walk waits for memory at every step. So every 128th row starts a *segment*, which ends just
before the next such row, and dozens of segments are walked in turn while their rows are fetched.
Cycles that hold no such row are left over, and are followed one at a time.
"""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s
from bwt_tui.base.compiling import inline, kernel, pointer
from bwt_tui.base.intrinsics import prefetch

CYCLE_END = ord("\n")

_GAP_BITS = 7
_WITHIN_GAP = (1 << _GAP_BITS) - 1
_WALKS = 48
# A table with an entry for this many rows finds a row's section at once.
_GUIDE_BITS = 12

FirstColumn = tuple[Bytes, Int64s, Int32s]
"""Each section's symbol, each section's end, and the section of every 4,096th row."""


def first_column(symbols: bytes, counts: Int64s) -> FirstColumn:
    """The column that holds these symbols from the top, each as often as its count says."""
    ends = np.cumsum(counts)
    guide = np.searchsorted(ends, np.arange(0, ends[-1], 1 << _GUIDE_BITS), side="right")
    return np.array(list(symbols), np.uint8), ends, guide.astype(np.int32)


@kernel
def fill_successors(last: Bytes, marker_row: int, next_row: Int64s, successor: Int32s) -> None:
    """Write the inverse of LF. `next_row` starts as the top row of each byte's section."""
    for row in range(len(last)):
        if row == marker_row:
            successor[0] = row
        else:
            successor[next_row[last[row]]] = row
            next_row[last[row]] += 1


def spell_cycles(successor: Int32s, first: FirstColumn, most_cycles: int) -> Bytes | None:
    """Each cycle's symbols from its least row, then `CYCLE_END`. Uses `successor` up.

    The cycles come in order of their least rows. If there are too many, the answer is None.
    """
    following, lengths, least = _segments(successor, keep=True)
    _unmark_least_rows(successor, following, least)
    spelled = np.empty(len(successor) + most_cycles, np.uint8)
    places = np.empty(len(lengths), np.int64)
    cycles = _lay_out(successor, first, following, lengths, places, spelled)
    if cycles > most_cycles:
        return None
    _spell_segments(successor, first, lengths, places, spelled)
    return spelled[: len(successor) + cycles]


def label_cycles(successor: Int32s) -> int:
    """Replace each entry by its cycle's number, in order of least rows, and count the cycles."""
    following, _, _ = _segments(successor, keep=False)
    return _label(successor, following, np.full(len(following), -1, np.int32))


def _segments(successor: Int32s, *, keep: bool) -> tuple[Int32s, Int32s, Int32s]:
    """For each segment: the one that follows it, its length and its least row."""
    least = np.arange(0, len(successor), 1 << _GAP_BITS, dtype=np.int32)
    following, lengths = np.empty_like(least), np.zeros_like(least)
    _measure(successor, keep, following, lengths, least, np.empty((_WALKS, 2), np.int64))
    return following, lengths, least


@inline
def _unmarked(entry: int) -> int:
    return entry if entry >= 0 else ~entry


@inline
def _symbol_at(symbols: Bytes, ends: Int64s, guide: Int32s, row: int) -> int:
    section = guide[row >> _GUIDE_BITS]
    while row >= ends[section]:
        section += 1
    return int(symbols[section])


@kernel
def _measure(
    successor: Int32s, keep: bool, following: Int32s, lengths: Int32s, least: Int32s, walks: Int64s
) -> None:
    """Walk every segment. Each row is marked: with ~successor if `keep`, else with ~segment."""
    active = started = min(len(walks), len(following))
    for walk in range(active):
        walks[walk, 0], walks[walk, 1] = walk, walk << _GAP_BITS
    while active:
        for walk in range(active - 1, -1, -1):
            segment, row = walks[walk, 0], walks[walk, 1]
            after = successor[row]
            successor[row] = ~after if keep else ~segment
            lengths[segment] += 1
            least[segment] = min(least[segment], row)
            if after & _WITHIN_GAP:
                walks[walk, 1] = after
                prefetch(pointer(successor), after)
                continue
            following[segment] = after >> _GAP_BITS
            if started < len(following):
                walks[walk, 0], walks[walk, 1] = started, started << _GAP_BITS
                prefetch(pointer(successor), started << _GAP_BITS)
                started += 1
            else:
                active -= 1
                walks[walk, 0], walks[walk, 1] = walks[active, 0], walks[active, 1]


@kernel
def _label(marks: Int32s, following: Int32s, cycle_of: Int32s) -> int:
    """Rows of a left-over cycle are marked as if it were a segment past the real ones."""
    cycles, segments = 0, len(following)
    for row in range(len(marks)):
        if marks[row] >= 0:
            member = row
            while marks[member] >= 0:
                after = marks[member]
                marks[member] = ~(segments + cycles)
                member = after
            cycles += 1
        segment = ~marks[row]
        if segment >= segments:
            marks[row] = segment - segments
            continue
        if cycle_of[segment] < 0:
            while cycle_of[segment] < 0:
                cycle_of[segment] = cycles
                segment = following[segment]
            cycles += 1
        marks[row] = cycle_of[segment]
    return cycles


@kernel
def _unmark_least_rows(successor: Int32s, following: Int32s, least: Int32s) -> None:
    """Afterwards a scan for unmarked rows meets every cycle, at its least row."""
    for entry in range(len(following)):
        if least[entry] >= 0:
            row, segment = least[entry], entry
            while least[segment] >= 0:
                row = min(row, least[segment])
                least[segment] = -1
                segment = following[segment]
            successor[row] = ~successor[row]


@kernel
def _lay_out(
    successor: Int32s,
    first: FirstColumn,
    following: Int32s,
    lengths: Int32s,
    places: Int64s,
    spelled: Bytes,
) -> int:
    """Spell each cycle as far as its first segment, and give its segments their places."""
    symbols, ends, guide = first
    place = cycles = 0
    for least in range(len(successor)):
        if successor[least] < 0:
            continue
        cycles += 1
        if len(successor) + cycles > len(spelled):
            break
        row, lead = least, 0
        while row & _WITHIN_GAP and (row != least or lead == 0):
            spelled[place + lead] = _symbol_at(symbols, ends, guide, row)
            lead += 1
            after = _unmarked(successor[row])
            successor[row] = ~after
            row = after
        place += lead
        if row & _WITHIN_GAP == 0:
            segment = entry = row >> _GAP_BITS
            while following[segment] != entry:
                places[segment] = place
                place += lengths[segment]
                segment = following[segment]
            lengths[segment] -= lead  # the last segment ends with the rows just spelled
            places[segment] = place
            place += lengths[segment]
        spelled[place] = CYCLE_END
        place += 1
    return cycles


@kernel
def _spell_segments(
    successor: Int32s, first: FirstColumn, lengths: Int32s, places: Int64s, spelled: Bytes
) -> None:
    symbols, ends, guide = first
    walks = np.zeros((_WALKS, 3), np.int64)
    started, active = 0, _WALKS
    while active:
        for walk in range(active - 1, -1, -1):
            row, place, stop = walks[walk, 0], walks[walk, 1], walks[walk, 2]
            if place < stop:
                spelled[place] = _symbol_at(symbols, ends, guide, row)
                row, place = _unmarked(successor[row]), place + 1
            elif started < len(places):
                row, place = started << _GAP_BITS, places[started]
                walks[walk, 2] = place + lengths[started]
                started += 1
            else:
                active -= 1
                row, place, walks[walk, 2] = walks[active, 0], walks[active, 1], walks[active, 2]
            walks[walk, 0], walks[walk, 1] = row, place
            prefetch(pointer(successor), row)
