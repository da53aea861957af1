"""Between the rows of a column and places in its text.

All of it is long work, since it walks by LF: to a sample where there are any, and otherwise to the
ends of a record.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import DamagedError, blaming
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import Report, current_report, remembered, start_long_work
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import Forwards
from bwt_tui.columns.samples import (
    SHORT_RECORD,
    WIDEST_GAP_BITS,
    Place,
    Places,
    RowSamples,
    Samples,
    Stops,
    TextSamples,
    regular_row,
)

if TYPE_CHECKING:
    from bwt_tui.columns.walking import Walks

# A step of a walk through the whole text is this many times as quick as one on the blocks.
_WHOLE_WALK_SPEEDUP = 16
_ROWS_WORTH_A_NOTE = 1 << 25
# φ goes up this many rows from one that walks to its position.
_ROWS_BY_PHI = 1 << 8
# With fewer, each further row by φ costs more than a long walk does.
_MANY_INTERVALS = 64
_SPOT_CHECKS = 64
_SPELLED_AT_ONCE = 1 << 25
_MOST_REMEMBERED = 1 << 20
# A longer stretch has a sample near enough.
_SHORT_STRETCH = 1 << 10


class _TooFar(Exception):
    """Walks have cost as much as sampling the whole text would."""


class _Pieces(NamedTuple):
    """The text, cut at every sample and marker, in text order."""

    rows: Int64s
    """Each starts where its piece ends."""
    ends: Int64s
    sizes: Int64s


class Positions:
    def __init__(self, column: RunColumn, read_samples: Callable[[], Samples | None]) -> None:
        self._column, self._read_samples = column, read_samples
        self._mean_length = len(column) // column.markers
        self._walked_samples: TextSamples | None = None
        self._spent = 0
        """On walks to samples that bound nothing, in steps of a walk through the whole text."""
        self._known: dict[int, Place] = {}
        """The rows that were asked about, and a few from each walk without samples."""
        self._rows: dict[Place, int] = {}
        self._by_place: tuple[Samples, Int64s, Places] | None = None
        self._pieces: tuple[Samples | None, _Pieces] | None = None
        self._located: deque[tuple[Int64s, Places]] = deque(maxlen=2)
        """The last rows that were placed, since the text round them is often wanted next."""

    @property
    def samples(self) -> Samples | None:
        return self._walked_samples or self._stored_samples

    def place(self, row: int) -> Place:
        """Where one row starts. Without samples, it takes no memory to speak of."""
        if row not in self._known:
            report = start_long_work()
            if self.samples is None:
                self._known |= self._walk_to_ends(row, report)
            else:
                self._known[row] = Place(*(int(own[0]) for own in self.places(np.array([row]))))
        return self._known[row]

    def places(self, lows: Int64s, sizes: Int64s | None = None) -> Places:
        """Where the rows of some intervals start, in turn. By default each has one row.

        It never costs much more than a walk through the whole text, which gives better samples.
        """
        sizes = np.ones_like(lows) if sizes is None else sizes
        places = self._find_places(lows, sizes)
        if len(places.offsets) <= _MOST_REMEMBERED:
            self._located.append((rows_in(lows, sizes), Places(*map(np.copy, places))))
        return places

    def _find_places(self, lows: Int64s, sizes: Int64s) -> Places:
        report, column = start_long_work(), self._column
        samples, count = self.samples, int(sizes.sum())
        if samples is None and self._mean_length <= SHORT_RECORD:
            return self._by_both_ends(rows_in(lows, sizes), report)
        if not isinstance(samples, TextSamples):
            with suppress(_TooFar):
                return self._unbounded(rows_in(lows, sizes), samples, report)
            if samples is None and len(column) > _ROWS_WORTH_A_NOTE:
                give_note(
                    f"{column.name} has no position samples, so they take a walk through its "
                    "text; `bwt-tui index` can write a .bwtx, which keeps them"
                )
            samples = self._sampled
        if not len(samples.segments.lows):
            walks = self._walks(count << samples.stops.gap_bits, report)
            return self._by_samples(rows_in(lows, sizes), samples, walks)
        return self._checked(samples.places_at(self._by_phi(lows, sizes, samples, report)))

    def row_at(self, place: Place) -> int:
        """The row that starts at a place, or at its record's marker if it lies beyond that."""
        if place not in self._rows:
            start_long_work()
            offset, row = min(self._known_from(place), default=(None, place.record))
            offset = self.place(row).offset if offset is None else offset
            self._rows[place] = self._column.step(row, offset - place.offset, backwards=True)
        return self._rows[place]

    def spell(self, starts: Int64s, stops: Int64s, lengths: Int64s) -> list[bytes]:
        """The text between these positions, within records that have these lengths.

        A short one is read both ways from a row in it that has just been placed, if there is one.
        """
        report, spelled = start_long_work(), [b""] * len(starts)
        left = starts < stops
        if self._located and len(self._column.on_blocks.jumps.starts) == 1:
            rows, known = self._located_in(starts, lengths)
            near = np.flatnonzero(left & (known < stops) & (stops - starts <= _SHORT_STRETCH))
            near, left[near] = near[rows[near].argsort()], False
            spans = (starts - known)[near], (stops - known)[near]
            for number, own in zip(near.tolist(), self._round(rows[near], *spans), strict=True):
                spelled[number] = own
        order = np.flatnonzero(left)
        order = order[starts[order].argsort()]
        from_samples = self._from_samples(starts[order], stops[order], lengths, report)
        for number, own in zip(order.tolist(), from_samples if len(order) else (), strict=True):
            spelled[number] = own
        return spelled

    def _located_in(self, starts: Int64s, lengths: Int64s) -> tuple[Int64s, Int64s]:
        """The first remembered row from each position on, and its position: else the text's end."""
        record_starts, located = np.cumsum(lengths + 1) - lengths - 1, self._located.copy()
        rows = np.concatenate([*(own for own, _ in located), [0]])
        known = [record_starts[records] + offsets for _, (records, offsets) in located]
        positions = np.concatenate([*known, [len(self._column)]])
        order = positions.argsort()
        nearest = order[positions[order].searchsorted(starts)]
        return rows[nearest], positions[nearest]

    def _round(self, rows: Int64s, starts: Int64s, stops: Int64s) -> Iterator[bytes]:
        """The text between these distances from where some rows start."""
        before, after = -int(starts.min(initial=0)), int(stops.max(initial=0))
        for part in chunks(len(rows), _SPELLED_AT_ONCE // (before + after + 1) + 1):
            own, report = rows[part], current_report()
            earlier = self._walks(len(own) * before, report).spell(own, before)
            later = self._walks(len(own) * after, report, forwards=True).spell(own, after)
            text = np.hstack((earlier, later[:, ::-1])).tobytes()
            middles = before + (before + after) * np.arange(len(own))
            spans = map(slice, (middles + starts[part]).tolist(), (middles + stops[part]).tolist())
            yield from map(text.__getitem__, spans)

    def _from_samples(
        self, starts: Int64s, stops: Int64s, lengths: Int64s, report: Report
    ) -> Iterator[bytes]:
        """Each, in text order, from the sample after it. What several share is walked once."""
        from bwt_tui.columns.walking import NO_TEXT, Output

        samples, name = self.samples, self._column.name
        walk_ends = Stops(len(lengths)) if samples is None else samples.stops
        if self._pieces is None or self._pieces[0] is not samples:
            with blaming(name):
                self._pieces = samples, _cut_at_samples(samples, lengths)
        rows, ends, sizes = self._pieces[1]
        firsts, lasts = ends.searchsorted(starts, "right"), ends.searchsorted(stops)
        reach = np.maximum.accumulate(ends[lasts])
        costs = reach - np.maximum(ends[firsts] - sizes[firsts], np.append(0, reach[:-1]))
        walks = self._walks(int(costs.sum()), report)
        cuts = np.flatnonzero(np.diff(costs.cumsum() // _SPELLED_AT_ONCE)) + 1
        for part in np.split(np.arange(len(starts)), cuts):
            pieces = np.unique(rows_in(firsts[part], lasts[part] + 1 - firsts[part]))
            require_memory(2 * int(sizes[pieces].sum()), f"reading the text of {name}")
            text = np.empty((placed := sizes[pieces].cumsum())[-1], np.uint8)
            steps = walks.walk(rows[pieces], walk_ends, Output(text, placed)).steps
            with blaming(name):
                if not np.array_equal(steps, sizes[pieces]):
                    raise DamagedError(NO_TEXT)
            shifts = placed[pieces.searchsorted(firsts[part])] - ends[firsts[part]]
            spans = map(slice, (starts[part] + shifts).tolist(), (stops[part] + shifts).tolist())
            yield from map(text.tobytes().__getitem__, spans)

    @property
    def lengths(self) -> Int64s:
        """The symbols before each marker, from a walk through the whole text."""
        return self._sampled.lengths(len(self._column))

    @remembered
    def _sampled(self) -> TextSamples:
        report = start_long_work()
        from bwt_tui.columns.sampling import find_samples

        self._walked_samples = find_samples(self._column, report)
        return self._walked_samples

    @remembered
    def _stored_samples(self) -> Samples | None:
        start_long_work()
        with blaming(self._column.name):
            return self._read_samples()

    def _walks(self, steps: int, report: Report, *, forwards: bool = False) -> "Walks":
        from bwt_tui.columns.walking import Walks

        runs = self._column
        if forwards:  # only a collection needs it, and that has no contexts
            backing: Any = Forwards(runs.blocks)
            return Walks(runs.on_blocks._replace(backing=backing), runs.name, steps, report)
        return Walks(runs.for_steps(steps, report), runs.name, steps, report)

    def _unbounded(self, rows: Int64s, samples: Samples | None, report: Report) -> Places:
        """Row samples may miss a long stretch, such as one of two equal records."""
        column, spent = self._column, self._spent
        steps = len(rows) * self._mean_length
        if samples is None:
            self._spent += steps * _WHOLE_WALK_SPEEDUP
            if self._spent > len(column):
                raise _TooFar
            return self._by_both_ends(rows, report)
        if spent + (steps := min(steps, len(rows) << samples.stops.gap_bits)) > len(column):
            raise _TooFar

        def within_budget(share: float) -> None:
            report(share)
            cost = _WHOLE_WALK_SPEEDUP if walks.column is column.on_blocks else 1
            self._spent = spent + walks.steps_taken * cost
            if self._spent > len(column):
                raise _TooFar

        walks = self._walks(steps, report)
        walks.report = within_budget
        return self._by_samples(rows, samples, walks)

    def _by_samples(self, rows: Int64s, samples: Samples, walks: "Walks") -> Places:
        stops, steps = walks.to_nearest_stop(rows, samples.stops)
        records, offsets = samples.places(stops)
        return self._checked(Places(records, offsets + steps))

    def _by_phi(self, lows: Int64s, sizes: Int64s, samples: TextSamples, report: Report) -> Int64s:
        """Text positions. All intervals go up a row at a time, and walk where φ is left out."""
        from bwt_tui.columns.walking import last_keys, run_bottoms

        wanted, rows = sizes, len(self._column)
        if len(lows) >= _MANY_INTERVALS:  # a run's last row is mostly close after a stop
            with blaming(self._column.name):
                last_rows = np.maximum(lows + sizes - 1, 0)
                run_bottoms(self._column.on_blocks, last_rows, bottoms := np.empty_like(last_rows))
            is_near = (sizes > 0) & (bottoms - last_rows <= _ROWS_BY_PHI // 2)
            sizes = np.where(is_near, np.minimum(bottoms, rows) - lows, sizes)
        positions = np.empty(sizes.sum(), np.int64)
        parts = -(-sizes // _ROWS_BY_PHI)
        below = _ROWS_BY_PHI * rows_in(np.zeros_like(parts), parts)
        left = np.minimum(sizes.repeat(parts) - below, _ROWS_BY_PHI)
        at, slots = (lows + sizes).repeat(parts) - below, sizes.cumsum().repeat(parts) - below
        walks, found, done = self._walks(0, lambda _: report(0)), np.zeros_like(at), 0
        shifts = np.zeros_like(at)
        while len(at):
            at, slots, left, found = at - 1, slots - 1, left - 1, (found + shifts) % rows
            if len(walking := np.flatnonzero(shifts == 0)):
                stops, steps = walks.to_nearest_stop(at[walking], samples.stops)
                found[walking] = (samples.positions.take(stops) + steps) % rows
            positions[slots], done = found, done + len(found)
            report(done / len(positions))
            at, slots, left, found = (own[left > 0] for own in (at, slots, left, found))
            last_keys(samples.segments, found, segments := np.empty_like(found))
            shifts = samples.shifts.take(segments)
        return positions[rows_in(sizes.cumsum() - sizes, wanted)]

    def _by_both_ends(self, rows: Int64s, report: Report) -> Places:
        """Only the row of its own marker tells which record a row lies in."""
        markers, steps = self._column.markers, len(rows) * self._mean_length
        records = rows.copy() if markers > 1 else np.zeros_like(rows)
        if (inside := records >= markers).any():
            walks = self._walks(steps, report, forwards=True)
            records[inside] = walks.walk(rows[inside], Stops(markers)).stops
        return Places(records, self._walks(steps, report).walk(rows, Stops(markers)).steps)

    def _walk_to_ends(self, row: int, report: Report) -> dict[int, Place]:
        """The place of a row, and of the rows that would be samples on the way to finding it.

        The walk ends at a known row, so no part of a record is walked more than once.
        """
        from bwt_tui.columns.walking import NO_TEXT

        markers, known, distances = self._column.markers, self._known, {row: 0}
        stops = Stops.every(WIDEST_GAP_BITS, len(self._column), markers)

        def follow(forwards: bool) -> tuple[int, int]:
            """The row at which the walk ends, and how far after `row` that starts."""
            walks, at, distance = self._walks(0, report, forwards=forwards), row, 0
            walks.expected_steps = self._mean_length
            while True:
                stop, steps = (int(own[0]) for own in walks.walk(np.array([at]), stops))
                at = stop if stop < markers else regular_row(stops, stop - markers)
                distance += steps if forwards else -steps
                if at < markers or at in known:
                    return at, distance
                with blaming(self._column.name):
                    if at in distances:
                        raise DamagedError(NO_TEXT)
                distances[at] = distance

        earlier, distance = follow(forwards=False)
        if earlier >= markers:
            record, offset = known[earlier]
        elif markers == 1:
            record, offset = 0, 0
        else:
            later = row if row < markers else follow(forwards=True)[0]
            record, offset = later if later < markers else known[later].record, 0
        return {at: Place(record, offset - distance + own) for at, own in distances.items()}

    def _checked(self, places: Places) -> Places:
        records, offsets = places
        with blaming(self._column.name):
            if len(records) and not (
                min(records.min(), offsets.min()) >= 0
                and records.max() < self._column.markers
                and offsets.max() < len(self._column)
            ):
                raise DamagedError("its samples do not belong to its runs")
        return places

    def _known_from(self, place: Place) -> list[tuple[int, int]]:
        """The offsets and rows of some known places in this one's record, from it on."""
        found = [
            (offset, row)
            for row, (record, offset) in self._known.copy().items()
            if record == place.record and offset >= place.offset
        ]
        if (samples := self.samples) is None:
            return found
        if self._by_place is None or self._by_place[0] is not samples:
            self._by_place = samples, *_in_text_order(samples)
        _, rows, (records, offsets) = self._by_place
        first, stop = records.searchsorted([place.record, place.record + 1])
        if (nearest := first + offsets[first:stop].searchsorted(place.offset)) < stop:
            found.append((int(offsets[nearest]), int(rows[nearest])))
        return found


def rows_in(lows: Int64s, sizes: Int64s) -> Int64s:
    """The rows of some intervals, in turn."""
    rows: Int64s = (lows + sizes - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
    return rows


def samples_agree(column: RunColumn, samples: RowSamples, most: int = _SPOT_CHECKS) -> bool:
    """Whether so many samples, spread over the rows, follow from the ones before them in the text.

    That also holds for the same records in another order, so records are asked for their numbers.
    """
    from bwt_tui.columns.walking import Walks

    stops, report = samples.stops, current_report()
    steps = min(most << stops.gap_bits, len(column))
    walks = Walks(column.for_steps(steps, report), column.name, steps, report)
    counts = stops.markers, stops.regular
    records, numbers = (np.arange(0, count, count // most + 1) for count in counts)
    if not np.array_equal(samples.places(walks.walk(records, stops).stops).records, records):
        return False
    walked = walks.walk(regular_row(stops, numbers), stops)
    before, own = samples.places(walked.stops), samples.places(stops.markers + numbers)
    return all(map(np.array_equal, (before.records, before.offsets + walked.steps), own))


def _in_text_order(samples: Samples) -> tuple[Int64s, Places]:
    """The samples' rows and places."""
    markers, rows = samples.stops.markers, samples.stops.rows()
    records, offsets = samples.places(np.arange(markers, len(rows)))
    order = (records * (offsets.max(initial=0) + 1) + offsets).argsort()
    return rows[markers:][order], Places(records[order], offsets[order])


def _cut_at_samples(samples: Samples | None, lengths: Int64s) -> _Pieces:
    ends, rows = np.cumsum(lengths + 1) - 1, np.arange(len(lengths))
    if samples is not None:
        rows = samples.stops.rows()
        records, offsets = samples.places(np.arange(len(lengths), len(rows)))
        if (records >= len(lengths)).any() or (offsets > lengths[records]).any():
            raise DamagedError("its samples do not belong to its records")
        ends = np.append(ends, (ends - lengths)[records] + offsets)
    ends, firsts = np.unique(ends, return_index=True)
    follows_marker = np.append(False, firsts[:-1] < len(lengths))
    return _Pieces(rows[firsts], ends, np.diff(ends, prepend=0) - follows_marker)
