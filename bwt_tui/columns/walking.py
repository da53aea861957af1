"""Long walks by LF, many at once. They give text positions, and the text itself.

Walkers step in turn, so that their waits for memory overlap, and neighbours in one run share a
query.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, Structs, chunks, structs
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.progress import Report
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.column import Column, Move, jump
from bwt_tui.columns.move_table import RunList, run_at
from bwt_tui.columns.samples import (
    BUCKET_BITS,
    GAPS_A_WALK,
    SortedKeys,
    Stops,
    affordable_gap_bits,
    regular_cluster,
)
from bwt_tui.text.model import SEPARATOR

NO_TEXT = "it is not the transform of any text"
STEP_BITS = 30

_WALKERS = 1 << 12
_BUDGET = 1 << 20
_LOOKAHEAD = 96
_BYTES_A_STRETCH = 64
# Records that are shorter than this, on average, are inverted without cutting them.
_INVERSION_GAP_BITS = 12
_PIECE_BYTES = 1 << 24
_PIECE_RECORDS = 1 << 14


class Walked(NamedTuple):
    stops: Int64s
    """The number of the stop that each walker met."""
    steps: Int64s
    """The symbols that each passed, markers not counted."""


class Output(NamedTuple):
    """What walkers write down on their way. Each part may be empty."""

    text: Bytes = np.zeros(0, np.uint8)
    """The symbols that they pass, leftwards from each one's entry in `ends`."""
    ends: Int64s = np.zeros(0, np.int64)
    runs: RunList = RunList(np.zeros(0, np.int64), np.zeros(0, np.int32), 0)
    at_tops: Int64s = np.zeros(0, np.int64)
    """For each run, the walker that came to its first row << `STEP_BITS` | its steps till then."""
    at_bottoms: Int64s = np.zeros(0, np.int64)


NO_OUTPUT = Output()
OnLongWalk = Callable[[Int64s, Int64s, int], object]
"""Is told the rows, numbers and steps of the walkers still going, whenever a bound has passed."""


class Stretches(NamedTuple):
    """The text, cut at every stop. Each stretch ends where its stop's row starts."""

    lengths: Int64s
    ends: Int64s
    """As text positions, which count a marker after each record."""
    record_starts: Int64s
    """For each marker in L, from the top, the position of its row."""


class _Walkers(NamedTuple):
    """They set out together, and so have all taken as many steps."""

    going: Structs
    """Those that have not stopped come first. A `checkpoint` is a row that one has passed: to meet
    it again is to go round in a circle (Brent, 1980)."""
    walked: Walked
    output: Output
    budget: int
    """The steps between two reports."""


class Walks:
    """Walks over one column that take about `steps` steps in all."""

    def __init__(self, column: Column, name: str, steps: int, report: Report) -> None:
        self.column, self.name, self.report = column, name, report
        self.expected_steps, self.steps_taken = steps, 0

    def walk(
        self,
        rows: Int64s,
        stops: Stops,
        output: Output = NO_OUTPUT,
        on_long_walk: OnLongWalk | None = None,
        most: int = 1 << 62,
    ) -> Walked:
        """From each row to the next stop. Neighbours are quickest when given together."""
        walked = Walked(*np.zeros((2, len(rows)), np.int64))
        bound = GAPS_A_WALK << stops.gap_bits if on_long_walk else 1 << 62

        def walk_some(part: slice) -> None:
            count, passed = part.stop - part.start, 0
            going = structs(count, row=int, number=int, checkpoint=int)
            going.row, going.checkpoint = rows[part], rows[part]
            going.number = np.arange(part.start, part.stop)
            walkers = _Walkers(going, walked, output, _BUDGET)
            while count and passed < most:
                last = min(passed + bound - passed % bound, most)
                count, passed, steps = _advance(self.column, stops, walkers, count, passed, last)
                if on_long_walk and count and passed == last:
                    on_long_walk(going.row[:count], going.number[:count], passed)
                self.steps_taken += steps
                self.report(min(self.steps_taken / max(self.expected_steps, 1), 1))

        with blaming(self.name):
            map_in_threads(walk_some, list(chunks(len(rows), min(_WALKERS, len(rows) // 2 + 256))))
        return walked

    def spell(self, rows: Int64s, width: int) -> Bytes:
        """A line for each row, with the symbols that it passes: the first at the right end."""
        text = np.zeros(len(rows) * width, np.uint8)
        output = Output(text, width * np.arange(1, len(rows) + 1))
        self.walk(rows, Stops(self.column.markers), output, most=width)
        return text.reshape(len(rows), width)

    def to_nearest_stop(self, rows: Int64s, stops: Stops) -> Walked:
        """`walk`, but a row that is a sample stays where it is."""
        walked = Walked(np.empty_like(rows), np.zeros_like(rows))
        _number_stops(stops, rows, walked.stops)
        away = np.flatnonzero(walked.stops < stops.markers)
        walked.stops[away], walked.steps[away] = self.walk(rows[away], stops)
        return walked

    def cut(
        self, stops: Stops, output: Output = NO_OUTPUT, on_long_walk: OnLongWalk | None = None
    ) -> Stretches:
        """Walk through the whole text, which also proves that the column is a transform."""
        needed = _BYTES_A_STRETCH * (stops.markers + stops.regular)
        require_memory(needed, f"walking through {self.name}")
        earlier, lengths = self.walk(stops.rows(), stops, output, on_long_walk)
        if lengths.max() >> STEP_BITS:
            raise BwtError(f"{self.name} has a stretch of over a billion symbols with no sample")
        found = Stretches(lengths, np.full(len(lengths), -1), np.zeros(stops.markers, np.int64))
        with blaming(self.name):
            if _chain(earlier, found) != self.column.rows:
                raise DamagedError(NO_TEXT)
        return found


def spell_text(runs: RunColumn, report: Report, memory: int | None = None) -> Iterator[bytes]:
    """The text in pieces, with a newline for each marker.

    Every stretch is walked twice: to measure it, and then to write it in its place.
    """
    rows_left, markers, steps = len(runs), runs.markers, 2 * len(runs)
    walks = Walks(runs.for_steps(steps, report, memory), runs.name, steps, report)
    runs.forget_table()
    stops, pieces = Stops(markers), _pieces_of_records(walks)
    gap_bits = max(_INVERSION_GAP_BITS, affordable_gap_bits(len(runs), runs.stored_bytes))
    if len(runs) // markers >= 1 << gap_bits:
        stops = Stops.every(gap_bits, len(runs), markers)
        pieces = _pieces_of_stretches(walks, stops)
    for rows, lengths in pieces:
        has_marker = rows < markers
        ends = (lengths + has_marker).cumsum()
        require_memory(2 * int(ends[-1]), f"inverting {runs.name}")
        text = np.full(ends[-1], SEPARATOR, np.uint8)
        walks.walk(rows, stops, Output(text, ends - has_marker))
        rows_left -= len(text)
        with blaming(runs.name):
            if rows_left and rows[-1] == markers - 1:
                raise DamagedError(NO_TEXT)
        yield text.tobytes()


def _pieces_of_records(walks: Walks) -> Iterator[tuple[Int64s, Int64s]]:
    """The rows at which a piece's stretches end, and their lengths."""
    markers = walks.column.markers
    at_once = min(_PIECE_RECORDS, _PIECE_BYTES // (walks.column.rows // markers) + 1)
    for part in chunks(markers, at_once):
        rows = np.arange(part.start, part.stop)
        yield rows, walks.walk(rows, Stops(markers)).steps


def _pieces_of_stretches(walks: Walks, stops: Stops) -> Iterator[tuple[Int64s, Int64s]]:
    stretches, rows = walks.cut(stops), stops.rows()
    order = stretches.ends.argsort()
    for piece in np.split(
        order, np.flatnonzero(np.diff(stretches.ends[order] // _PIECE_BYTES)) + 1
    ):
        yield rows[piece], stretches.lengths[piece]


@helper
def _last_key(keys: SortedKeys, key: int) -> tuple[int, bool]:
    """The index of the last key that does not pass this one, and whether the two are equal."""
    bucket, wanted = key >> BUCKET_BITS, key & ((1 << BUCKET_BITS) - 1)
    first, lows = pointer(keys.firsts)[bucket], pointer(keys.lows)
    low, high = first - 1, pointer(keys.firsts)[bucket + 1]
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if lows[middle] <= wanted else (low, middle)
    return low, low >= first and lows[low] == wanted


@lean_kernel
def last_keys(keys: SortedKeys, wanted: Int64s, found: Int64s) -> None:
    for place in range(len(wanted)):
        found[place] = _last_key(keys, wanted[place])[0]


@lean_kernel
def run_bottoms(column: Column, rows: Int64s, bottoms: Int64s) -> None:
    for place in range(len(rows)):
        bottoms[place] = column.backing.move(rows[place]).bottom


@helper
def _stop_at(stops: Stops, row: int) -> int:
    """Its number, or −1."""
    if row < stops.markers:
        return row
    cluster = (row - stops.markers) >> stops.cluster_bits
    if cluster == regular_cluster(stops, cluster >> stops.gap_bits) and stops.regular:
        first = cluster >> stops.gap_bits << stops.cluster_bits
        return row + first - (cluster << stops.cluster_bits)
    if len(stops.listed.lows):
        number, is_listed = _last_key(stops.listed, row)
        if is_listed:
            return stops.markers + stops.regular + number
    return -1


@lean_kernel
def _number_stops(stops: Stops, rows: Int64s, numbers: Int64s) -> None:
    for place in range(len(rows)):
        numbers[place] = _stop_at(stops, rows[place])


@helper
def _write(output: Output, symbol: int, move: Move, row: int, number: int, passed: int) -> None:
    if len(output.text) and move.code:
        if output.ends[number] <= passed:
            raise DamagedError(NO_TEXT)
        output.text[output.ends[number] - passed - 1] = symbol
    if len(output.at_tops) and (row == move.top or row == move.bottom - 1):
        run = run_at(output.runs, row)
        if row == move.top:
            output.at_tops[run] = number << STEP_BITS | passed
        if row == move.bottom - 1:
            output.at_bottoms[run] = number << STEP_BITS | passed


@lean_kernel
def _advance(
    column: Column, stops: Stops, walkers: _Walkers, count: int, passed: int, last: int
) -> tuple[int, int, int]:
    """Step `count` walkers for a while, and at most until each has passed `last` symbols.

    Returns how many go on, how far they are, and the steps in all.
    """
    going, backing, output, spent = walkers.going, column.backing, walkers.output, 0
    while count and spent < walkers.budget and passed < last:
        move, kept = Move(0, 0, 0, 0), 0
        for ahead in range(min(_LOOKAHEAD, count)):
            backing.prefetch(going[ahead].row, True)
        for member in range(count):
            backing.prefetch(going[min(member + _LOOKAHEAD, count - 1)].row, True)
            walker = going[member]
            row, number = walker.row, walker.number
            if not move.top < row < move.bottom - 1 or len(output.text):  # seldom, in a cluster
                if not move.top <= row < move.bottom:
                    move = backing.move(row)
                    backing.prefetch(row + move.shift, False)
                _write(output, pointer(column.symbol_of)[move.code], move, row, number, passed)
            row = jump(column.jumps, row + move.shift)
            stop = _stop_at(stops, row)
            if stop >= 0:
                walkers.walked.stops[number] = stop
                walkers.walked.steps[number] = passed + (move.code != 0)
            elif row == walker.checkpoint:
                raise DamagedError(NO_TEXT)
            else:
                walker.row = row
                if kept < member:
                    going[kept] = walker
                kept += 1
        count, passed, spent = kept, passed + 1, spent + count
        for member in range(count if passed & (passed - 1) == 0 else 0):
            going[member].checkpoint = going[member].row
    return count, passed, spent


@lean_kernel
def _chain(earlier: Int64s, found: Stretches) -> int:
    """Follow each record's stretches from its end, to place them. Returns the rows in them all.

    `earlier` has the stretch before each one, or the rank of the marker that comes before it.
    """
    lengths, ends, record_starts = found
    markers, start = len(record_starts), 0
    for record in range(markers):
        stretch, end = record, start
        while True:
            if ends[stretch] >= 0:
                raise DamagedError(NO_TEXT)
            ends[stretch], end = 0, end + lengths[stretch]
            if earlier[stretch] < markers:
                break
            stretch = earlier[stretch]
        record_starts[earlier[stretch]], stretch, start = start, record, end + 1
        while True:
            ends[stretch], end = end, end - lengths[stretch]
            if earlier[stretch] < markers:
                break
            stretch = earlier[stretch]
    return start
