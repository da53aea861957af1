"""Where in the text some rows start. Any other row walks by LF until it meets one of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int64s, read_only
from bwt_tui.base.jit.portable import portable

SHORT_RECORD = 1 << 10
"""Up to this length, a walk to a record's ends is as short as one to a sample."""
WIDEST_GAP_BITS = 14
BUCKET_BITS = 16
CLUSTER_BITS = 8
SCATTER = 0x9E3779B9
"""2³² over the golden ratio, whose multiples fall evenly and in no short pattern."""
GAPS_A_WALK = 8
"""In `TextSamples`, no walk is longer than this many mean gaps."""

_FEW_SAMPLES = 1 << 20


class Place(NamedTuple):
    """A place in a text. A record here is all that one marker ends."""

    record: int
    offset: int


class Places(NamedTuple):
    records: Int64s
    offsets: Int64s


class Numbers(NamedTuple):
    """Little-endian numbers of `width` bytes each, and then eight bytes more."""

    contents: Bytes
    width: int

    @classmethod
    def of(cls, values: Int64s, width: int) -> "Numbers":
        contents = np.zeros(len(values) * width + 8, np.uint8)
        contents[:-8].reshape(-1, width)[:] = values.view(np.uint8).reshape(-1, 8)[:, :width]
        return cls(contents, width)

    def take(self, indexes: Int64s | slice) -> Int64s:
        count = (len(self.contents) - 8) // self.width
        words: Int64s = np.ndarray(count, np.int64, self.contents.data, strides=self.width)
        return words[indexes] & ((1 << 8 * self.width) - 1)


class SortedKeys(NamedTuple):
    """Ascending numbers in two bytes each: their upper bits are the number of their **bucket**."""

    firsts: Int64s
    """For each bucket, the keys before it; then all of them."""
    lows: NDArray[np.uint16]

    @classmethod
    def of(cls, keys: Int64s, limit: int) -> "SortedKeys":
        bounds = np.arange(bucket_count(limit) + 1 if len(keys) else 0) << BUCKET_BITS
        return cls(read_only(keys.searchsorted(bounds)), read_only(keys.astype(np.uint16)))

    def listed(self) -> Int64s:
        buckets = np.arange(max(len(self.firsts) - 1, 0)).repeat(np.diff(self.firsts))
        return buckets << BUCKET_BITS | self.lows


NO_KEYS = SortedKeys.of(np.zeros(0, np.int64), 0)


class Stops(NamedTuple):
    """Where walks end, by number: at the markers, at the regular rows, and at the listed ones.

    After the markers' rows come **clusters** of 2 ** `cluster_bits` rows, and one cluster in every
    2 ** `gap_bits` is **regular**: the first, or with `scatter` one that varies. The first alone
    could miss a whole copy of a repeat. Walkers from one cluster mostly go through copies of one
    stretch, and share their queries.
    """

    markers: int
    regular: int = 0
    """How many."""
    gap_bits: int = 0
    cluster_bits: int = 0
    scatter: int = 0
    listed: SortedKeys = NO_KEYS

    @classmethod
    def every(cls, gap_bits: int, rows: int, markers: int, *, is_plain: bool = False) -> "Stops":
        """Plain ones are single rows, with no scatter."""
        stops = cls(markers, 0, gap_bits, *((0, 0) if is_plain else (CLUSTER_BITS, SCATTER)))
        whole = (rows - markers) >> (gap_bits + stops.cluster_bits) << stops.cluster_bits
        in_last = min(max(rows - regular_row(stops, whole), 0), 1 << stops.cluster_bits)
        return stops._replace(regular=whole + in_last)

    def rows(self) -> Int64s:
        """A marker stands for the row that starts with it."""
        regular = regular_row(self, np.arange(self.regular))
        return np.concatenate((np.arange(self.markers), regular, self.listed.listed()))


class Samples(ABC):
    stops: Stops

    @abstractmethod
    def places(self, stops: Int64s) -> Places:
        """Those of these stops. A marker's is the start of the record that follows it in L."""


@dataclass(frozen=True, eq=False)
class RowSamples(Samples):
    """As in ropebwt3's `.ssa`, and in version 1 of `.bwtx`."""

    stops: Stops
    record_bits: int
    numbers: Int64s
    """For each stop, its offset << `record_bits` | its record."""

    @classmethod
    def over(
        cls, numbers: Int64s, rows: int, markers: int, gap_bits: int, record_bits: int
    ) -> "RowSamples | None":
        """None unless there is a number for each stop."""
        stops = Stops.every(gap_bits, rows, markers, is_plain=True)
        return cls(stops, record_bits, numbers) if len(numbers) == markers + stops.regular else None

    def places(self, stops: Int64s) -> Places:
        packed = self.numbers[stops]
        return Places(packed & ((1 << self.record_bits) - 1), packed >> self.record_bits)


@dataclass(frozen=True, eq=False)
class TextSamples(Samples):
    """Samples with a bound on their distance in the text, and a part of the r-index's φ.

    φ takes a row's position to that of the row above. It adds one amount throughout each
    **segment** of the text, which starts where a run does (Gagie, Navarro and Prezza, 2020). As in
    the sr-index (Cobas, Gagie and Navarro, 2021), short segments are left out, and a listed stop
    lies close before the rows that they lead to.
    """

    stops: Stops
    positions: Numbers
    """Of each stop. They count a marker after each record."""
    segments: SortedKeys
    shifts: Numbers
    """What φ adds in each segment, modulo the rows; 0 where that is left out."""

    def places(self, stops: Int64s) -> Places:
        return self.places_at(self.positions.take(stops))

    def lengths(self, rows: int) -> Int64s:
        """Those of the records, in a column of so many rows."""
        return np.diff(self._starts, append=rows) - 1

    def places_at(self, positions: Int64s) -> Places:
        records = self._starts.searchsorted(positions, "right") - 1
        return Places(records, positions - self._starts[records])

    @cached_property
    def _starts(self) -> Int64s:
        return np.sort(self.positions.take(slice(self.stops.markers)))


@portable
def regular_row(stops: Stops, number: Any) -> Any:
    """That of one regular stop, or of each in an array."""
    cluster = regular_cluster(stops, number >> stops.cluster_bits)
    return stops.markers + (
        cluster << stops.cluster_bits | number & ((1 << stops.cluster_bits) - 1)
    )


@portable
def regular_cluster(stops: Stops, number: Any) -> Any:
    return (
        number << stops.gap_bits | ((number * stops.scatter & 0xFFFFFFFF) << stops.gap_bits) >> 32
    )


def bucket_count(limit: int) -> int:
    return (limit >> BUCKET_BITS) + 1


def number_width(limit: int) -> int:
    return (limit.bit_length() + 7) // 8


def record_bits_for(markers: int) -> int:
    return max(markers - 1, 1).bit_length()


def affordable_gap_bits(rows: int, block_bytes: int) -> int:
    """Samples whose number follows the size of the file, however many rows it claims."""
    return (rows // max(_FEW_SAMPLES, block_bytes // 512)).bit_length()
