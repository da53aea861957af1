"""From rows to places in the text, and to the text itself, by the walks of `walking.py`."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.progress import Report, unreported
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.samples import (
    WIDEST_GAP_BITS,
    Locate,
    Place,
    Places,
    Samples,
    affordable_gap_bits,
    record_bits_for,
    sample_count,
)
from bwt_tui.columns.walking import NO_TEXT, Page, Route, Walked, Walks
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR

_BYTES_A_STRETCH = 64
# Records that are shorter than this, on average, are inverted without samples.
_INVERSION_GAP_BITS = 12
_PAGE_BYTES = 1 << 24
_PAGE_RECORDS = 1 << 14
_SPOT_CHECKS = 64


class _Stretches(NamedTuple):
    """The text, cut at every sample and marker. Each stretch ends where its row starts."""

    rows: Int64s
    lengths: Int64s
    places: Places
    marker_records: Int64s


def find_samples(
    column: RunColumn, gap_bits: int, report: Report, memory: int | None = None
) -> tuple[Samples, Int64s]:
    """Samples and the records' lengths, from a walk through the whole text."""
    stretches = _cut(column, Walks(column, len(column), report, memory), gap_bits)
    return _samples_at(column, gap_bits, stretches.places, stretches.marker_records)


def ask_for_samples(column: RunColumn, gap_bits: int, locate: Locate) -> tuple[Samples, Int64s]:
    """The same, from the builder of the column."""
    marker_rows, top = [], 0
    for symbols, lengths in column.runs(unreported):
        bottoms, is_marker = top + lengths.cumsum(), symbols == MARKER
        counts, top = lengths[is_marker], int(bottoms[-1])
        marker_rows.append(
            (bottoms[is_marker] - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
        )
    wanted = _stretch_rows(column, gap_bits)
    rows, which = np.unique(np.concatenate([wanted, *marker_rows]), return_inverse=True)
    positions = locate(rows)[which]
    ends = positions[: column.markers]
    records = ends.searchsorted(positions)
    offsets = positions - np.append(0, ends + 1)[records]
    places = Places(records[: len(wanted)], offsets[: len(wanted)])
    return _samples_at(column, gap_bits, places, records[len(wanted) :])


def _samples_at(
    column: RunColumn, gap_bits: int, places: Places, marker_records: Int64s
) -> tuple[Samples, Int64s]:
    """`places` are those of `_stretch_rows`."""
    markers, (records, offsets) = column.markers, places
    record_bits = record_bits_for(markers)
    if int(offsets.max()).bit_length() + record_bits > 63:
        raise BwtError(f"{column.name} has too many records beside its longest to sample them")
    packed = offsets[markers:] << record_bits | records[markers:]
    return Samples(gap_bits, record_bits, marker_records, packed), offsets[:markers].copy()


def _stretch_rows(column: RunColumn, gap_bits: int) -> Int64s:
    """The markers' rows, and then the sampled ones."""
    markers, samples = column.markers, sample_count(len(column), column.markers, gap_bits)
    require_memory(_BYTES_A_STRETCH * (markers + samples), f"walking through {column.name}")
    return np.concatenate((np.arange(markers), markers + (np.arange(samples) << gap_bits)))


def locate(column: RunColumn, samples: Samples | None, rows: Int64s, walks: Walks) -> Places:
    """The place at which each row starts. Without samples, that takes a walk to both ends."""
    markers = column.markers
    if samples is None:
        records = rows.copy() if markers > 1 else np.zeros_like(rows)
        inside = records >= markers
        records[inside] = walks.walk(rows[inside], Route(forwards=True)).rows
        return Places(records, walks.walk(rows, Route()).steps)
    route = _to_samples(column, samples.gap_bits)
    ends, offsets = rows.copy(), np.zeros_like(rows)
    unsampled = (rows < markers) | ((rows - markers) & route.stop_mask != 0)
    ends[unsampled], offsets[unsampled] = walks.walk(rows[unsampled], route)
    records, offsets = _places_after(Walked(ends, offsets), samples)
    with blaming(column.name):
        if len(rows) and not (
            min(records.min(), offsets.min()) >= 0
            and records.max() < markers
            and offsets.max() < len(column)
        ):
            raise DamagedError("its samples do not belong to its runs")
    return Places(records, offsets)


def blaze_trail(
    column: RunColumn, row: int, known: Mapping[int, Place], report: Report
) -> dict[int, Place]:
    """The place of a row, and of the rows that would be samples on the way to finding it.

    The walk ends at a known row, so no part of a record is walked more than once.
    """
    walks = Walks(column, len(column) // column.markers, report, memory=0)
    markers, distances = column.markers, {row: 0}

    def follow(forwards: bool) -> tuple[int, int]:
        """The row at which the walk ends, and how far after `row` that starts."""
        route = _to_samples(column, WIDEST_GAP_BITS)._replace(forwards=forwards)
        at, distance = row, 0
        while True:
            walked = walks.walk(np.array([at]), route)
            at, steps = int(walked.rows[0]), int(walked.steps[0])
            distance += steps if forwards else -steps
            if at < markers or at in known:
                return at, distance
            with blaming(column.name):
                if at in distances:
                    raise DamagedError(NO_TEXT)
            distances[at] = distance

    earlier, distance = follow(forwards=False)
    if earlier >= markers:
        record, offset = known[earlier]
    elif markers == 1:
        record, offset = 0, 0
    else:  # only the row of its own marker tells which record this is
        later = row if row < markers else follow(forwards=True)[0]
        record, offset = later if later < markers else known[later].record, 0
    return {at: Place(record, offset - distance + own) for at, own in distances.items()}


def samples_agree(column: RunColumn, samples: Samples) -> bool:
    """Whether a few samples, spread over the rows, follow from the ones before them in the text.

    That also holds for the same records in another order, so a few are asked for their numbers.
    """
    counts = column.markers, len(samples.packed)
    records, numbers = (np.arange(0, count, count // _SPOT_CHECKS + 1) for count in counts)
    route, walks = _to_samples(column, samples.gap_bits), Walks(column, 0, unreported)
    if not np.array_equal(_places_after(walks.walk(records, route), samples).records, records):
        return False
    walked = walks.walk(column.markers + (numbers << samples.gap_bits), route)
    return all(map(np.array_equal, _places_after(walked, samples), samples.places(numbers)))


def spell_text(column: RunColumn, report: Report) -> Iterator[bytes]:
    """The text in pieces, with a newline for each marker.

    Every stretch is walked twice: to measure it, and then to write it in its place.
    """
    walks, rows_left = Walks(column, 2 * len(column), report), len(column)
    route, pages = Route(), _pages_of_records(column, walks)
    gap_bits = max(
        _INVERSION_GAP_BITS, affordable_gap_bits(len(column), column.blocks.words.nbytes)
    )
    if len(column) // column.markers >= 1 << gap_bits:
        route, pages = _to_samples(column, gap_bits), _pages_of_stretches(column, walks, gap_bits)
    for rows, lengths in pages:
        has_marker = rows < column.markers
        ends = (lengths + has_marker).cumsum()
        require_memory(2 * int(ends[-1]), f"inverting {column.name}")
        text = np.full(ends[-1], SEPARATOR, np.uint8)
        walks.walk(rows, route, Page(text, ends - has_marker))
        rows_left -= len(text)
        with blaming(column.name):
            if rows_left and rows[-1] == column.markers - 1:
                raise DamagedError(NO_TEXT)
        yield text.tobytes()


def _places_after(walked: Walked, samples: Samples) -> Places:
    """Where walkers set out from that have stopped at samples and markers."""
    ends, markers = walked.rows, len(samples.marker_records)
    records, offsets, at_sample = np.empty_like(ends), np.zeros_like(ends), ends >= markers
    records[~at_sample] = samples.marker_records[ends[~at_sample]]
    records[at_sample], offsets[at_sample] = samples.places(
        (ends[at_sample] - markers) >> samples.gap_bits
    )
    return Places(records, offsets + walked.steps)


def _pages_of_records(column: RunColumn, walks: Walks) -> Iterator[Walked]:
    mean_length = len(column) // column.markers
    for part in chunks(column.markers, min(_PAGE_RECORDS, _PAGE_BYTES // mean_length + 1)):
        rows = np.arange(part.start, part.stop)
        yield Walked(rows, walks.walk(rows, Route()).steps)


def _pages_of_stretches(column: RunColumn, walks: Walks, gap_bits: int) -> Iterator[Walked]:
    stretches = _cut(column, walks, gap_bits)
    order = np.lexsort((stretches.places.offsets, stretches.places.records))
    pages = stretches.lengths[order].cumsum() // _PAGE_BYTES
    for page in np.split(order, np.flatnonzero(np.diff(pages)) + 1):
        yield Walked(stretches.rows[page], stretches.lengths[page])


def _to_samples(column: RunColumn, gap_bits: int) -> Route:
    return Route(False, column.markers, (1 << gap_bits) - 1)


def _cut(column: RunColumn, walks: Walks, gap_bits: int) -> _Stretches:
    markers, rows = column.markers, _stretch_rows(column, gap_bits)
    ends, lengths = walks.walk(rows, _to_samples(column, gap_bits))
    earlier = np.where(ends < markers, ends, markers + ((ends - markers) >> gap_bits))
    places = Places(np.full(len(rows), -1), np.zeros_like(rows))
    marker_records = np.zeros(markers, np.int64)
    with blaming(column.name):
        if _chain(earlier, lengths, places, marker_records) != len(column):
            raise DamagedError(NO_TEXT)
    return _Stretches(rows, lengths, places, marker_records)


@lean_kernel
def _chain(earlier: Int64s, lengths: Int64s, places: Places, marker_records: Int64s) -> int:
    """Follow each record's stretches from its end, to place them. Returns the rows in them all.

    `earlier` has the stretch before each one, or the rank of the marker that comes before it.
    """
    markers, rows = len(marker_records), 0
    for record in range(markers):
        stretch, length = record, 0
        while True:
            if places.records[stretch] >= 0:
                raise DamagedError(NO_TEXT)
            places.records[stretch], length = record, length + lengths[stretch]
            if earlier[stretch] < markers:
                break
            stretch = earlier[stretch]
        marker_records[earlier[stretch]], rows = record, rows + length + 1
        stretch = record
        while True:
            places.offsets[stretch], length = length, length - lengths[stretch]
            if earlier[stretch] < markers:
                break
            stretch = earlier[stretch]
    return rows
