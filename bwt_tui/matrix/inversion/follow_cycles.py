"""Following the cycles of a large permutation of rows, many walks at once.

One walk waits for memory at every step. So the cycles are cut into *segments*: one starts at every
128th row, and ends just before the next such row. Dozens of segments are walked side by side, each
taking a step while the others' rows are fetched. One pass measures the segments, which tells where
each one's symbols belong, and a second writes them there. Cycles that hold no such row are left
over, and are followed one at a time.

A collection's top rows start with its markers. Each of those starts a segment too, so that no
segment crosses from one record into another.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, Structs, chunks, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.base.threads import map_in_threads

CYCLE_END = ord("\n")

_GAP_BITS = 7
_WITHIN_GAP = (1 << _GAP_BITS) - 1
_WALKS = 48
_GUIDE_BITS = 12
_SEGMENTS_A_PIECE = 1 << 13


class FirstColumn(NamedTuple):
    """F, as its sections: the rows that start with one symbol."""

    symbols: Bytes
    ends: Int64s
    guide: Int32s
    """The section of every 4,096th row, from which any row's is a step or two away."""


class _Segments(NamedTuple):
    """The segments in the order of their first rows, so those of the `markers` come first."""

    markers: int
    following: Int32s
    lengths: Int32s
    least_rows: Int32s
    places: Int64s
    """Where each one's symbols go in what is spelled."""


def first_column(symbols: bytes, counts: Int64s) -> FirstColumn:
    """The column that holds these symbols from the top, each as often as its count says."""
    ends = np.cumsum(counts)
    guide = np.searchsorted(ends, np.arange(0, ends[-1], 1 << _GUIDE_BITS), side="right")
    return FirstColumn(np.array(list(symbols), np.uint8), ends, guide.astype(np.int32))


@lean_kernel
def fill_successors(last: Bytes, marker_row: int, next_row: Int64s, successor: Int32s) -> None:
    """Write the inverse of LF. `next_row` starts as the top row of each byte's section."""
    for row in range(len(last)):
        if row == marker_row:
            successor[0] = row
        else:
            successor[next_row[last[row]]] = row
            next_row[last[row]] += 1


@lean_kernel
def fill_lf(last: Bytes, marker_row: int, next_row: Int64s, lf: Int32s) -> None:
    """The same for LF itself. It writes from the top, so `last` may be the last bytes of `lf`."""
    for row in range(len(last)):
        symbol = last[row]
        lf[row] = 0 if row == marker_row else next_row[symbol]
        next_row[symbol] += row != marker_row


def spell_cycles(successor: Int32s, first: FirstColumn, most_cycles: int) -> Bytes | None:
    """Each cycle's symbols from its least row, then `CYCLE_END`. Uses `successor` up.

    The cycles come in order of their least rows. If there are too many, the answer is None.
    """
    segments = _measured(successor, markers=0, keep=True)
    _unmark_least_rows(successor, segments)
    spelled = np.empty(len(successor) + most_cycles, np.uint8)
    cycles = _lay_out_cycles(successor, first, segments, spelled)
    if cycles > most_cycles:
        return None
    _spell(successor, first, segments, _every(segments), spelled, _idle_walks())
    return spelled[: len(successor) + cycles]


def spell_reversed(successor: Int32s, first: FirstColumn) -> Iterator[bytes] | None:
    """The symbols of a single cycle in pieces, from its end back to just after row 0.

    Uses `successor` up, and takes little other memory. If there are more cycles, it gives None.
    """
    segments = _measured(successor, markers=0, keep=True)
    chain = np.empty(len(segments.lengths), np.int32)
    chain = chain[: _follow_segments(segments.following, chain)]
    if segments.lengths[chain].sum(dtype=np.int64) < len(successor):
        return None

    def spell(part: slice) -> bytes:
        lengths = segments.lengths[chain[part]]
        ends = lengths.cumsum(dtype=np.int64)
        segments.places[chain[part]], spelled = ends - lengths, np.empty(ends[-1], np.uint8)
        _spell(successor, first, segments, chain[part], spelled, _idle_walks())
        return spelled[part.start == 0 :][::-1].tobytes()

    parts = [*chunks(len(chain), _SEGMENTS_A_PIECE)][::-1]
    pairs = (map_in_threads(spell, parts[pair]) for pair in chunks(len(parts), 2))
    return (piece for pieces in pairs for piece in pieces)


def spell_records(successor: Int32s, first: FirstColumn, records: int) -> Bytes | None:
    """Each record and then `CYCLE_END`, or None if some row is in none. Uses `successor` up."""
    segments = _measured(successor, markers=records, keep=True)
    if _lay_out_records(segments, np.empty(records, np.int32)) < len(successor):
        return None
    spelled = np.empty(len(successor) + 1, np.uint8)
    _spell(successor, first, segments, _every(segments), spelled, _idle_walks())
    # Each record is spelled after a marker, which ends the line of the record before.
    spelled[segments.places[:records]] = spelled[-1] = CYCLE_END
    return spelled[1:]


def label_cycles(successor: Int32s) -> int:
    """Replace each entry by its cycle's number, in order of least rows, and count the cycles."""
    following = _measured(successor, markers=0, keep=False).following
    return _label(successor, following, np.full(len(following), -1, np.int32))


def _measured(successor: Int32s, *, markers: int, keep: bool) -> _Segments:
    count = markers + len(range(markers, len(successor), 1 << _GAP_BITS))
    following, lengths, least_rows = np.zeros((3, count), np.int32)
    segments = _Segments(markers, following, lengths, least_rows, np.empty(count, np.int64))

    def measure(part: slice) -> None:
        _measure(successor, keep, segments, part.start, part.stop, _idle_walks())

    map_in_threads(measure, [*chunks(count, _SEGMENTS_A_PIECE)])
    return segments


def _every(segments: _Segments) -> Int32s:
    return np.arange(len(segments.lengths), dtype=np.int32)


def _idle_walks() -> Structs:
    return structs(_WALKS, busy=bool, segment=int, row=int, place=int, stop=int)


@helper
def _first_row(segment: int, markers: int) -> int:
    return segment if segment < markers else markers + ((segment - markers) << _GAP_BITS)


@helper
def _unmarked(entry: int) -> int:
    return entry if entry >= 0 else ~entry


@helper
def _symbol_at(first: FirstColumn, row: int) -> int:
    section = first.guide[row >> _GUIDE_BITS]
    while row >= first.ends[section]:
        section += 1
    return int(first.symbols[section])


@lean_kernel
def _measure(
    successor: Int32s, keep: bool, segments: _Segments, started: int, stop: int, walks: Structs
) -> None:
    """Walk some segments. Each row is marked: with ~successor if `keep`, else with ~segment."""
    markers, following, lengths, least_rows, _ = segments
    active = len(walks)
    while active:
        for index in range(active - 1, -1, -1):
            walk = walks[index]
            if walk.busy:
                segment, row, after = walk.segment, walk.row, successor[walk.row]
                successor[row], walk.row = ~after if keep else ~segment, after
                lengths[segment] += 1
                least_rows[segment] = min(least_rows[segment], row)
                if after < markers:
                    following[segment], walk.busy = after, False
                elif not (after - markers) & _WITHIN_GAP:
                    following[segment] = markers + ((after - markers) >> _GAP_BITS)
                    walk.busy = False
            elif started < stop:
                walk.row = least_rows[started] = _first_row(started, markers)
                walk.segment, walk.busy, started = started, True, started + 1
            else:
                active -= 1
                walks[index] = walks[active]
            prefetch(pointer(successor), walk.row)


@lean_kernel
def _spell(
    successor: Int32s,
    first: FirstColumn,
    segments: _Segments,
    chosen: Int32s,
    spelled: Bytes,
    walks: Structs,
) -> None:
    """Walk the chosen segments again, and write the symbols of each at its place."""
    started, active = 0, len(walks)
    while active:
        for index in range(active - 1, -1, -1):
            walk = walks[index]
            if walk.place < walk.stop:
                row, place = walk.row, walk.place
                spelled[place] = _symbol_at(first, row)
                walk.row, walk.place = _unmarked(successor[row]), place + 1
            elif started < len(chosen):
                segment, started = int(chosen[started]), started + 1
                walk.row, walk.place = (
                    _first_row(segment, segments.markers),
                    segments.places[segment],
                )
                walk.stop = walk.place + segments.lengths[segment]
            else:
                active -= 1
                walks[index] = walks[active]
            prefetch(pointer(successor), walk.row)


@lean_kernel
def _follow_segments(following: Int32s, chain: Int32s) -> int:
    """List those of row 0's cycle in turn, and count them."""
    count, chain[0] = 1, 0
    while following[chain[count - 1]]:
        chain[count] = following[chain[count - 1]]
        count += 1
    return count


@lean_kernel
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


@lean_kernel
def _unmark_least_rows(successor: Int32s, segments: _Segments) -> None:
    """Afterwards a scan for unmarked rows meets every cycle, at its least row."""
    least_rows = segments.least_rows
    for entry in range(len(least_rows)):
        if least_rows[entry] >= 0:
            row, segment = least_rows[entry], entry
            while least_rows[segment] >= 0:
                row = min(row, least_rows[segment])
                least_rows[segment] = -1
                segment = segments.following[segment]
            successor[row] = ~successor[row]


@lean_kernel
def _lay_out_cycles(
    successor: Int32s, first: FirstColumn, segments: _Segments, spelled: Bytes
) -> int:
    """Spell each cycle as far as its first segment, and give its segments their places."""
    _, following, lengths, _, places = segments
    place = cycles = 0
    for least in range(len(successor)):
        if successor[least] < 0:
            continue
        cycles += 1
        if len(successor) + cycles > len(spelled):
            break
        row, lead = least, 0
        while row & _WITHIN_GAP and (row != least or lead == 0):
            spelled[place + lead] = _symbol_at(first, row)
            lead += 1
            after = _unmarked(successor[row])
            successor[row] = ~after
            row = after
        place += lead
        if row & _WITHIN_GAP == 0:
            segment = entry = row >> _GAP_BITS
            while following[segment] != entry:
                places[segment], place = place, place + lengths[segment]
                segment = following[segment]
            lengths[segment] -= lead  # the last segment ends with the rows just spelled
            places[segment], place = place, place + lengths[segment]
        spelled[place] = CYCLE_END
        place += 1
    return cycles


@lean_kernel
def _lay_out_records(segments: _Segments, openers: Int32s) -> int:
    """Give the segments their places, and count their rows.

    Row i has the marker that ends record i. Its opener is the marker whose segments lead there.
    """
    records, following, lengths, _, places = segments
    for opener in range(records):
        segment = following[opener]
        while segment >= records:
            segment = following[segment]
        openers[segment] = opener
    place = 0
    for record in range(records):
        segment = openers[record]
        while True:
            places[segment], place = place, place + lengths[segment]
            segment = following[segment]
            if segment == record:
                break
    return place
