"""Where in the text a row starts, known for every so many rows. Importing this imports no numba."""

from collections.abc import Callable
from typing import NamedTuple

from bwt_tui.base.arrays import Int64s

_SHORT_RECORD = 1 << 10
WIDEST_GAP_BITS = 14
_FEW_SAMPLES = 1 << 20


class Place(NamedTuple):
    """A place in a text. A record here is all that one marker ends."""

    record: int
    offset: int


Locate = Callable[[Int64s], Int64s]
"""A builder's way from ascending rows to text positions, which count a marker after each record."""


class Places(NamedTuple):
    records: Int64s
    offsets: Int64s


class Samples(NamedTuple):
    """As in ropebwt3's `.ssa`: the place of every 2 ** `gap_bits`-th row after the markers'."""

    gap_bits: int
    record_bits: int
    marker_records: Int64s
    """For each marker in L, from the top, the record that its row starts."""
    packed: Int64s
    """Each offset << `record_bits` | its record."""

    def places(self, numbers: Int64s | slice) -> Places:
        packed = self.packed[numbers]
        return Places(packed & ((1 << self.record_bits) - 1), packed >> self.record_bits)

    def row(self, number: int) -> int:
        return len(self.marker_records) + (number << self.gap_bits)


def sample_count(rows: int, markers: int, gap_bits: int) -> int:
    return (rows - markers + (1 << gap_bits) - 1) >> gap_bits


def record_bits_for(markers: int) -> int:
    return max(markers - 1, 1).bit_length()


def useful_gap_bits(rows: int, block_bytes: int, longest_record: int) -> int | None:
    """Samples that take about a tenth as much as the blocks. Short records need none."""
    if longest_record <= _SHORT_RECORD:
        return None
    widest = max(WIDEST_GAP_BITS, affordable_gap_bits(rows, block_bytes))
    return min((64 * rows // block_bytes).bit_length(), widest)


def affordable_gap_bits(rows: int, block_bytes: int) -> int:
    """Samples whose number follows the size of the file, however many rows it claims."""
    return (rows // max(_FEW_SAMPLES, block_bytes // 512)).bit_length()
