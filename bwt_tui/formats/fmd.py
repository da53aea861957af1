"""ropebwt3's `.fmd`, and the names and samples that may lie beside it."""

import gzip
import struct
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

from bwt_tui.base.arrays import map_path
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.notes import give_note
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import Blocks
from bwt_tui.columns.runs import MOST_ROWS, Contents, Runs
from bwt_tui.columns.samples import Samples, sample_count
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats.writing import (
    Job,
    name_lines,
    packed_on_disk,
    require_order,
    write_array,
)
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.compression import expand
from bwt_tui.text.model import Records
from bwt_tui.text.names import NameLines
from bwt_tui.text.strands import reverse_complement

MAGIC = b"RLD\3"
ORDER = b"ACGTN"

# Six symbols, in blocks of 2 ** 3 words.
_SHAPE = 6 << 16 | 3
_HEADER = struct.Struct("<4sIQQQ6Q")
_SAMPLES_MAGIC = b"SSA\1"
_SAMPLES_HEADER = struct.Struct("<4sIIQQ")
_SPOT_CHECKS, _LONGEST_CHECKED = 8, 4_000
_NAMES, _SAMPLES = (".len.gz", ".len"), ".ssa"


def read(file: IndexFile) -> Stored:
    """Only the header is read."""
    if len(file.contents) < _HEADER.size:
        raise DamagedError("it is cut short")
    _, shape, _, block_bytes, frames, *counts = _HEADER.unpack_from(file.contents.data)
    if shape != _SHAPE:
        raise BwtError(
            f"{file.name} is an .fmd with another alphabet or block size than ropebwt3's"
        )
    file.require_end_at(_HEADER.size + block_bytes + 8 * (len(counts) + 1) * frames)
    if not any(counts):
        raise BwtError(f"{file.name} is the index of nothing")
    if block_bytes % 8:
        raise DamagedError("its header is impossible")
    blocks = Blocks.over(file.contents[_HEADER.size :], block_bytes // 8, counts)
    if not blocks.is_whole:
        raise DamagedError("its header is impossible")
    column = RunColumn(blocks, ORDER, file.name)
    column.check_counts()
    stored = Stored(column, Ordering(ORDER), "multi", both_strands=has_both_strands(column))
    if file.path is None:
        return stored
    return stored._replace(
        read_records=partial(_read_records, file.path, column),
        read_samples=partial(_read_samples, file.path, column),
    )


def has_both_strands(column: RunColumn) -> bool:
    """As ropebwt3 tells: by the counts alone."""
    a, c, g, t = column.counts[list(b"ACGT")]
    return bool(column.markers % 2 == 0 and a == t and c == g)


def check(contents: Contents) -> None:
    require_order(contents.order, ORDER, "an .fmd")


def write(job: Job, column: Iterable[Runs]) -> None:
    records = job.contents.records
    with packed_on_disk(job, column, Ordering(ORDER)) as packed, atomic_write(job.path) as file:
        blocks = packed.blocks
        sizes = 8 * blocks.first_frame, blocks.frame_count
        file.write(_HEADER.pack(MAGIC, _SHAPE, 0, *sizes, *np.diff(blocks.tops)))
        write_array(file, blocks.words)
        file.flush()
        if records is not None:  # if this fails, the old index stays with its names
            _write_records(names_path(job.path), records)
    older = [*_NAMES, _SAMPLES] if records is None else [_SAMPLES]
    for path in filter(Path.exists, (_beside(job.path, suffix) for suffix in older)):
        if job.contents.variant in ("marker", "multi"):
            give_note(f"{path} is older than this index; remove it unless it is for these records")
        else:  # its totals may well agree, and it would be believed
            path.replace(_beside(path, ".old"))
            give_note(f"{path} does not hold for this record order, and is now {path.name}.old")


def names_path(index: Path) -> Path:
    return _beside(index, _NAMES[0])


def _write_records(path: Path, records: Records) -> None:
    lines = map("{}\t{}".format, records.names, records.lengths.data)
    with atomic_write(path) as file, gzip.GzipFile("", "wb", 6, file, 0) as zipped:
        zipped.writelines(name_lines(lines))


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def _read_records(index: Path, column: RunColumn) -> Records | None:
    """A line for each input, with its name and its length."""
    path = next(filter(Path.exists, (_beside(index, suffix) for suffix in _NAMES)), None)
    if path is None:
        return None
    lines = expand(path.read_bytes(), path.name)[0].splitlines()
    names, lengths = bytearray(), []
    for number, line in enumerate(lines, start=1):
        if fields := line.split(b"\t") if b"\t" in line else line.split():
            length = fields[1].strip() if len(fields) > 1 else b""
            if not length.isdigit() or len(length) > len(str(MOST_ROWS)):
                raise BwtError(f"{path.name}, line {number}: expected a name, a tab and a length")
            names += fields[0] + b"\n"
            lengths.append(int(length))
    if not _fit(lengths, column):
        give_note(f"{path.name} does not list the records of {index.name}, which go by number")
        return None
    return Records(NameLines(bytes(names), len(lengths)), np.array(lengths, np.int64))


def _fit(lengths: list[int], column: RunColumn) -> bool:
    """Whether these are the inputs' lengths. `ropebwt3 build -r` and `-s` put them out of order."""
    strands, rows = column.markers // max(len(lengths), 1), sum(lengths) + len(lengths)
    if strands > 2 or (strands * len(lengths), strands * rows) != (column.markers, len(column)):
        return False
    for number in range(0, len(lengths), len(lengths) // _SPOT_CHECKS + 1):
        if (length := lengths[number]) <= _LONGEST_CHECKED:
            own = range(strands * number, strands * (number + 1))
            first, *other = (
                column.spell(row, length + 1, backwards=True)[0].astype(np.uint8).tobytes()
                for row in own
            )
            if len(first) != length or other not in ([], [reverse_complement(first)]):
                return False
    return True


def _read_samples(index: Path, column: RunColumn) -> Samples | None:
    if not (path := _beside(index, _SAMPLES)).is_file():
        return None
    contents = map_path(path)
    if len(contents) >= _SAMPLES_HEADER.size:
        magic, gap_bits, record_bits, markers, count = _SAMPLES_HEADER.unpack_from(contents.data)
        if (
            magic == _SAMPLES_MAGIC
            and max(gap_bits, record_bits) < MOST_ROWS.bit_length()
            and (markers, count) == (column.markers, sample_count(len(column), markers, gap_bits))
            and len(contents) == _SAMPLES_HEADER.size + 8 * (markers + count)
        ):
            numbers = contents[_SAMPLES_HEADER.size :].view(np.int64)
            samples = Samples(gap_bits, record_bits, numbers[:markers], numbers[markers:])
            from bwt_tui.columns.locating import samples_agree  # imports numba

            if samples_agree(column, samples):
                return samples
    give_note(f"{path.name} does not hold the samples of {index.name}; positions will take longer")
    return None
