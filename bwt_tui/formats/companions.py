"""The names and the position samples that lie beside an `.fmd`, in ropebwt3's formats.

Nothing in them says which index they are for, and an index is often built again without them. So
they are compared with it, as far as walks of a bounded length can tell.
"""

import re
import struct
import zlib
from pathlib import Path

import numpy as np

from bwt_tui.base.arrays import Int64s, map_path, sampled_checksum
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import FMD_NAMES, FMD_SAMPLES, atomic_write, beside
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import remembered
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.positions import Positions, samples_agree
from bwt_tui.columns.runs import MOST_ROWS
from bwt_tui.columns.samples import Places, RowSamples
from bwt_tui.formats.writing import name_lines
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.compression import expand
from bwt_tui.text.model import Records
from bwt_tui.text.names import NameLines
from bwt_tui.text.strands import reverse_complement

_SAMPLES_MAGIC = b"SSA\1"
_SAMPLES_HEADER = struct.Struct("<4sIIQQ")
# ropebwt3 skips a name whose length is 0, and then finds too few. A third field is not read.
_EMPTY = "1\tempty"
# How many steps of LF a check may take: at any time, and when there is reason for doubt.
_QUICK_STEPS, _THOROUGH_STEPS = 1 << 18, 1 << 26
_RECORDS_CHECKED, _PAIRS_CHECKED, _LONGEST_PAIR = 1 << 11, 8, 4_000


class Companions:
    """Each is read when it is first needed, and is None if it is missing or does not fit."""

    def __init__(self, index: Path, column: RunColumn) -> None:
        self._index, self._column = index, column
        self._modified = index.stat().st_mtime_ns
        self._sampled_ends: tuple[Int64s, Places] | None = None

    @remembered
    def records(self) -> Records | None:
        if (path := self._find(*FMD_NAMES)) is None:
            return None
        stored, column = path.read_bytes(), self._column
        records = _parse_records(expand(stored, path.name)[0], path.name)
        if not self._add_up(records.lengths):
            fits = False
        elif (checksum := _stamped_checksum(stored, len(column))) is not None:
            fits = checksum == _checksum(column)
        elif fits := self._are_lengths(records.lengths, self._is_older(path)):
            self._note_if_older(path, "names")
        if fits:
            return records
        give_note(f"{path.name} does not list the records of {column.name}, which go by number")
        return None

    @remembered
    def samples(self) -> RowSamples | None:
        if (path := self._find(FMD_SAMPLES)) is None:
            return None
        samples = _parse_samples(path, self._column)
        if samples is not None and self._are_samples(samples, path):
            return samples
        name = self._column.name
        give_note(f"{path.name} does not hold the samples of {name}; positions will take longer")
        return None

    def _find(self, *suffixes: str) -> Path | None:
        return next(filter(Path.is_file, beside(self._index, *suffixes)), None)

    def _is_older(self, path: Path) -> bool:
        return path.stat().st_mtime_ns < self._modified

    def _note_if_older(self, path: Path, what: str) -> None:
        if self._is_older(path):
            give_note(
                f"{path.name} is older than {self._column.name}, so its {what} may be another "
                "index's; if they are right, `touch` it"
            )

    def _add_up(self, lengths: Int64s) -> bool:
        markers, rows = self._column.markers, len(self._column)
        own = len(lengths), int(lengths.sum(dtype=float)) + len(lengths)
        return (markers, rows) in (own, (2 * own[0], 2 * own[1]))

    def _are_lengths(self, listed: Int64s, is_older: bool) -> bool:
        column, strands = self._column, self._column.markers // len(listed)
        if strands == 2 and not self._are_paired(listed):
            return False
        lengths = listed.repeat(strands)
        if self.samples is not None and self._sampled_ends is not None:
            rows, places = self._sampled_ends
            return np.array_equal(places.offsets, lengths[rows])
        steps = _THOROUGH_STEPS if is_older or self._may_be_sorted() else _QUICK_STEPS
        if len(column) <= steps:
            return np.array_equal(Positions(column, lambda: None).lengths, lengths)
        # The shortest first, and that one however long it is.
        rows = _spread(column.markers, _RECORDS_CHECKED)
        rows = rows[lengths[rows].argsort(kind="stable")]
        rows = rows[: max(1, int(lengths[rows].cumsum().searchsorted(steps // 8)))]
        return all(self._has_length(row, int(lengths[row])) for row in rows.tolist())

    def _has_length(self, record: int, length: int) -> bool:
        if not length:
            return self._column[record] == MARKER
        second = self._column.step(record, length - 1, backwards=True)
        return self._column[second] != MARKER and self._column[self._column.lf(second)] == MARKER

    def _are_paired(self, lengths: Int64s) -> bool:
        """Reads have one length, so only their strands show that they are out of order."""

        def spelled(record: int) -> bytes:
            symbols, _ = self._column.spell(record, _LONGEST_PAIR, backwards=True)
            return symbols.astype(np.uint8).tobytes()

        return all(
            spelled(2 * number + 1) == reverse_complement(spelled(2 * number))
            for number in _spread(len(lengths), _PAIRS_CHECKED).tolist()
            if lengths[number] <= _LONGEST_PAIR
        )

    def _may_be_sorted(self) -> bool:
        """After `ropebwt3 build -r` or `-s`, records that end alike stand together."""
        ends = [self._column[row] for row in _spread(self._column.markers, 32).tolist()]
        return len(set(ends)) == 1 + np.count_nonzero(np.diff(ends))

    def _are_samples(self, samples: RowSamples, path: Path) -> bool:
        column = self._column
        if not samples_agree(column, samples):
            return False
        rows, positions = (
            _spread(column.markers, _RECORDS_CHECKED),
            Positions(column, lambda: samples),
        )
        try:
            places = positions.places(rows)
        except BwtError:  # they lie outside the text
            return False
        if not np.array_equal(places.records, rows):
            return False
        if len(column) > (_THOROUGH_STEPS if self._is_older(path) else _QUICK_STEPS):
            self._note_if_older(path, "positions")
        elif not samples_agree(column, samples, len(column)):
            return False
        self._sampled_ends = rows, places
        return True


def write_records(path: Path, records: Records, column: RunColumn) -> None:
    """A line for each input, with its name and its length, and then the index's stamp."""
    lengths = (length or _EMPTY for length in records.lengths.data)
    stream, size = zlib.compressobj(6, wbits=zlib.MAX_WBITS | 16), 0
    with atomic_write(path) as file:
        for lines in name_lines(map("{}\t{}".format, records.names, lengths)):
            size += file.write(stream.compress(lines))
        size += file.write(stream.flush())
        file.write(_stamp(size, len(column), _checksum(column)))


def _stamp(size: int, rows: int, checksum: int) -> bytes:
    """An empty gzip member, whose comment says which index the `size` bytes before it are for."""
    comment = b"bwt-tui 1 %016x %016x %08x" % (size, rows, checksum)
    return b"\x1f\x8b\x08\x10\0\0\0\0\0\xff" + comment + b"\0\x03\0" + bytes(8)


def _stamped_checksum(stored: bytes, rows: int) -> int | None:
    """None unless the names are as we wrote them, for an index of so many rows."""
    size = len(stored) - len(_stamp(0, 0, 0))
    found = re.search(rb" ([0-9a-f]{8})\0", stored[size:])
    checksum = int(found[1], 16) if found else 0
    return checksum if stored[size:] == _stamp(size, rows, checksum) else None


def _checksum(column: RunColumn) -> int:
    return sampled_checksum(column.blocks.words.view(np.uint8))


def _parse_records(lines: bytes, name: str) -> Records:
    names, lengths, empty = bytearray(), [], _EMPTY.encode().split()
    for number, line in enumerate(lines.splitlines(), start=1):
        if fields := line.split(b"\t") if b"\t" in line else line.split():
            length = fields[1].strip() if len(fields) > 1 else b""
            if not length.isdigit() or len(length) > len(str(MOST_ROWS)):
                raise BwtError(f"{name}, line {number}: expected a name, a tab and a length")
            names += fields[0] + b"\n"
            lengths.append(0 if fields[1:] == empty else int(length))
    return Records(NameLines(bytes(names), len(lengths)), np.array(lengths, np.int64))


def _parse_samples(path: Path, column: RunColumn) -> RowSamples | None:
    contents = map_path(path)
    if len(contents) < _SAMPLES_HEADER.size:
        return None
    magic, gap_bits, record_bits, markers, count = _SAMPLES_HEADER.unpack_from(contents.data)
    if (
        magic != _SAMPLES_MAGIC
        or max(gap_bits, record_bits) >= MOST_ROWS.bit_length()
        or markers != column.markers
        or len(contents) != _SAMPLES_HEADER.size + 8 * (markers + count)
    ):
        return None
    numbers = contents[_SAMPLES_HEADER.size :].view(np.int64)
    return RowSamples.over(numbers, len(column), markers, gap_bits, record_bits)


def _spread(count: int, most: int) -> Int64s:
    return np.arange(0, count, -(-count // most))
