"""ropebwt3's `.fmd`, and telling whether a column holds both strands, which it does not say."""

import struct
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import FMD_NAMES, atomic_write, beside
from bwt_tui.base.notes import give_note
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.layout import Blocks
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats.companions import Companions, write_records
from bwt_tui.formats.writing import (
    Job,
    packed_on_disk,
    require_order,
    set_aside_companions,
    write_array,
)
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import SEPARATOR
from bwt_tui.text.strands import IUPAC_BASES, complement_table

MAGIC = b"RLD\3"
ORDER = b"ACGTN"

# Six symbols, in blocks of 2 ** 3 words.
_SHAPE = 6 << 16 | 3
_HEADER = struct.Struct("<4sIQQQ6Q")
_STRING_LENGTH = 12
# With fewer rows, counts that suggest both strands may be a coincidence.
_ROWS_BEYOND_CHANCE = 1 << 10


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
    both_strands = has_both_strands(column) and column.markers % 2 == 0
    stored = Stored(column, Ordering(ORDER), "multi", both_strands=both_strands, are_sequences=True)
    if file.path is None:
        return stored
    companions = Companions(file.path, column)
    return stored._replace(
        read_records=lambda: companions.records, read_samples=lambda: companions.samples
    )


def are_nucleotides(symbols: bytes) -> bool:
    return not symbols.upper().translate(None, "".join(IUPAC_BASES).encode() + b"\n")


def has_both_strands(column: RunColumn) -> bool:
    """ropebwt3 goes by the counts alone. Those can agree by chance, so some strings must too.

    That also exposes a column that was sorted in byte order, and then packed as if N came last.
    """
    order = bytes(symbol for symbol in column.symbol_of[1:].tolist() if column.counts[symbol])
    complements = list(order.translate(complement_table(order)))
    if (
        not are_nucleotides(order)
        or (column.counts[list(order)] != column.counts[complements]).any()
    ):
        return False
    if _strings_agree(column, order):
        return True
    if b"TN" in order and len(column) > _ROWS_BEYOND_CHANCE:
        cause = "sorted with N before T, as grlBWT does, and packed as if N came after T"
        if _strings_agree(column, bytes(sorted(order))):
            raise BwtError(f"{column.name} was {cause}; build it again from its sequences")
        give_note(f"{column.name} has both strands' counts but not their strings; was it {cause}?")
    return False


def _strings_agree(column: RunColumn, order: bytes) -> bool:
    """Whether a few strings are as frequent as their reverse complements, if F is in this order."""
    counts, complements = column.counts[list(order)], complement_table(order)
    tops = dict(zip(order, (column.markers + counts.cumsum() - counts).tolist(), strict=True))

    def string_before(row: int) -> bytes:
        string = b""
        while len(string) < _STRING_LENGTH and (symbol := column[row]) not in (MARKER, SEPARATOR):
            string, row = bytes([symbol]) + string, tops[symbol] + column.rank(symbol, row)
        return string

    def count(string: bytes) -> int:
        rows = [0, len(column)]
        for symbol in reversed(string):
            rows = [tops[symbol] + column.rank(symbol, row) for row in rows]
        return rows[1] - rows[0]

    rows = [0, len(column) // 2, *(column.select(symbol, 0) for symbol in order if symbol in b"N")]
    strings = map(string_before, rows)
    return all(count(each) == count(each[::-1].translate(complements)) for each in strings)


def check(contents: Contents) -> None:
    require_order(contents.order, ORDER, "an .fmd")


def write(job: Job, column: Iterable[Runs]) -> int:
    records, written = job.contents.records, []
    with packed_on_disk(job, column, Ordering(ORDER)) as packed, atomic_write(job.path) as file:
        blocks = packed.blocks
        sizes = 8 * blocks.first_frame, blocks.frame_count
        file.write(_HEADER.pack(MAGIC, _SHAPE, 0, *sizes, *np.diff(blocks.tops)))
        write_array(file, blocks.words)
        file.flush()
        if records is not None:  # if this fails, the old index stays with its names
            written.append(names_path(job.path))
            write_records(written[0], records, packed)
        set_aside_companions(job.path, written)
        return _HEADER.size + blocks.words.nbytes


def names_path(index: Path) -> Path:
    return beside(index, *FMD_NAMES)[0]
