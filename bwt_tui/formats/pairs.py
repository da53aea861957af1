"""The formats that list each run as a symbol and a length: BRE, Movi's pair and grlBWT's.

None of them can be queried as it lies, so opening one packs its runs into memory.
"""

import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import CHUNK, Bytes, Int64s, chunks, map_path
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.notes import give_note
from bwt_tui.columns.runs import LENGTH_BITS, Contents, Runs, code_table, joined
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats import fmd
from bwt_tui.formats.writing import Job, require_order, stands_in
from bwt_tui.orderings.model import MARKER, Ordering

BRE_MAGIC = b"BRE\1"
HEADS, LENGTHS = ".bwt.heads", ".bwt.len"

_BYTE_ORDER = bytes(range(1, 256))
_BRE_HEADER, _BRE_FOOTER = struct.Struct("<4sBBBBqq"), struct.Struct("<qqq")
# By their numbers in the header, and as a writer prefers them. The marker is 0 in all.
_BRE_ALPHABETS = {2: fmd.ORDER, 1: _BYTE_ORDER[:127], 3: b"ACMGRSVTWYHKDBN", 0: _BYTE_ORDER}
_BRE_ONE_TEXT = 1
_BRE_LENGTH_BYTES = 2
_MOVI_LENGTH_BYTES = 5
_MOVI_SEPARATOR = b"%"
_GRLBWT_HEADER = struct.Struct("<QQ")


class _Pairs(NamedTuple):
    """Little-endian numbers, one a row."""

    symbols: Bytes
    lengths: Bytes

    @classmethod
    def interleaved(cls, contents: Bytes, symbol_bytes: int, length_bytes: int) -> "_Pairs":
        if not (1 <= symbol_bytes <= 8 and 1 <= length_bytes <= 8):
            raise DamagedError("its header is impossible")
        if len(contents) % (symbol_bytes + length_bytes):
            raise DamagedError("it is cut short")
        rows = contents.reshape(-1, symbol_bytes + length_bytes)
        return cls(rows[:, :symbol_bytes], rows[:, symbol_bytes:])

    def numbers_used(self, limit: int) -> list[int]:
        """The symbols' numbers that occur, ascending."""
        is_used = np.zeros(limit, bool)
        for part in chunks(len(self.symbols)):
            if (numbers := _numbers(self.symbols[part])).view(np.uint64).max() >= limit:
                raise DamagedError(f"it has a symbol past {limit - 1}")
            is_used[numbers] = True
        return list(np.flatnonzero(is_used).tolist())

    def stored(self, symbol_of: dict[int, int], variant: Variant, name: str) -> Stored:
        """Given the symbol for each number, in their order."""
        from bwt_tui.columns.blocks.packing import pack  # imports numba

        if not symbol_of:
            raise BwtError(f"{name} is the index of nothing")
        order = Ordering(bytes(symbol for symbol in symbol_of.values() if symbol != MARKER))
        return Stored(pack(self._runs(symbol_of), order, name), order, variant)

    def _runs(self, symbol_of: dict[int, int]) -> Iterator[Runs]:
        table = np.array([symbol_of.get(number, MARKER) for number in range(256)], np.int16)
        for part in chunks(len(self.symbols)):
            lengths = _numbers(self.lengths[part])
            if lengths.min() < 1 or lengths.max() >> LENGTH_BITS:
                raise DamagedError("it has a run of an impossible length")
            yield Runs(table[_numbers(self.symbols[part])], lengths)


def read_bre(file: IndexFile) -> Stored:
    contents = file.contents
    if len(contents) < _BRE_HEADER.size + _BRE_FOOTER.size:
        raise DamagedError("it is cut short")
    _, symbol_bytes, length_bytes, alphabet, kind, _, extra = _BRE_HEADER.unpack_from(contents.data)
    if extra < 0:
        raise DamagedError("its header is impossible")
    if alphabet not in _BRE_ALPHABETS:
        raise BwtError(
            f"{file.name} is a BRE file with an alphabet, {alphabet}, that we do not know"
        )
    body = contents[_BRE_HEADER.size + extra : -_BRE_FOOTER.size]
    symbols, lengths = _Pairs.interleaved(body, symbol_bytes, length_bytes)
    count, rows, _ = _BRE_FOOTER.unpack(contents[-_BRE_FOOTER.size :].data)
    if count < 0 or count != len(symbols) - 1 or symbols[-1].any() or lengths[-1].any():
        raise DamagedError("it is cut short, or its last bytes are wrong")
    pairs, symbol_of = _Pairs(symbols[:-1], lengths[:-1]), [MARKER, *_BRE_ALPHABETS[alphabet]]
    used = {number: symbol_of[number] for number in pairs.numbers_used(len(symbol_of))}
    stored = pairs.stored(used, "marker" if kind == _BRE_ONE_TEXT else "multi", file.name)
    if len(stored.column) != rows:
        raise DamagedError("its runs do not add up to its length")
    is_dna = _BRE_ALPHABETS[alphabet] == fmd.ORDER
    return stored._replace(both_strands=is_dna and fmd.has_both_strands(stored.column))


def check_bre(contents: Contents) -> None:
    _bre_alphabet(contents)


def write_bre(job: Job, column: Iterable[Runs]) -> None:
    """A collection of DNA comes out as `ropebwt3 build -e` writes it."""
    alphabet = _bre_alphabet(job.contents)
    codes, size = code_table(_BRE_ALPHABETS[alphabet]), len(_BRE_ALPHABETS[alphabet]) + 1
    kind = 0 if is_multi(job.contents.variant) else _BRE_ONE_TEXT
    count = rows = runs = 0
    with atomic_write(job.path) as file:
        file.write(_BRE_HEADER.pack(BRE_MAGIC, 1, _BRE_LENGTH_BYTES, alphabet, kind, size, 0))
        for batch in joined(column):
            rows, runs = rows + int(batch.lengths.sum()), runs + len(batch.lengths)
            for symbols, lengths in _split(batch, _BRE_LENGTH_BYTES):
                fields = codes[symbols].astype(np.uint8), _digits(lengths, _BRE_LENGTH_BYTES)
                file.write(np.column_stack(fields).tobytes())
                count += len(symbols)
        file.write(bytes(1 + _BRE_LENGTH_BYTES) + _BRE_FOOTER.pack(count, rows, runs))
    _note_lost_names(job)


def read_movi(file: IndexFile) -> Stored:
    """Given either file of the pair."""
    if file.path is None:
        raise BwtError(f"{file.name} is one of a pair, which cannot come through a pipe")
    heads, lengths = (map_path(path, ", one of a pair") for path in movi_paths(file.path))
    if len(lengths) != _MOVI_LENGTH_BYTES * len(heads):
        raise DamagedError(f"{LENGTHS} must have {_MOVI_LENGTH_BYTES} bytes for each in {HEADS}")
    pairs = _Pairs(heads.reshape(-1, 1), lengths.reshape(-1, _MOVI_LENGTH_BYTES))
    used = {number: number or MARKER for number in pairs.numbers_used(256)}
    return pairs.stored(used, "marker", file.name)


def check_movi(contents: Contents) -> None:
    require_order(contents.order, _BYTE_ORDER, f"a {HEADS}")
    if contents.separator and contents.order.symbols[:1] <= _MOVI_SEPARATOR:
        raise BwtError(f"a {HEADS} parts records by %, which must sort before all their symbols")


def write_movi(job: Job, column: Iterable[Runs]) -> None:
    byte_of = np.arange(257).astype(np.uint8)  # `MARKER` indexes the last, which is 0
    byte_of[list(job.contents.separator)] = ord(_MOVI_SEPARATOR)
    heads_path, lengths_path = movi_paths(job.path)
    with atomic_write(heads_path) as heads, atomic_write(lengths_path) as length_file:
        for batch in joined(column):
            for symbols, lengths in _split(batch, _MOVI_LENGTH_BYTES):
                heads.write(byte_of[symbols].tobytes())
                length_file.write(_digits(lengths, _MOVI_LENGTH_BYTES).tobytes())
    if job.contents.separator and len(job.contents.records or ()) > 1:
        give_note(f"in {heads_path.name} the records are parted by %, as by Movi's --separators")
    _note_lost_names(job)


def read_grlbwt(file: IndexFile) -> Stored:
    """The least symbol ends the records, whichever it is."""
    if len(file.contents) < _GRLBWT_HEADER.size:
        raise DamagedError("it is cut short")
    widths = _GRLBWT_HEADER.unpack_from(file.contents.data)
    pairs = _Pairs.interleaved(file.contents[_GRLBWT_HEADER.size :], *widths)
    used = pairs.numbers_used(256)
    return pairs.stored(
        {number: MARKER if number == used[0] else number for number in used}, "multi", file.name
    )


def _bre_alphabet(contents: Contents) -> int:
    order = contents.column_order
    for alphabet, fixed in _BRE_ALPHABETS.items():
        if stands_in(order, fixed):
            return alphabet
    require_order(order, _BYTE_ORDER, "a .bre of anything but DNA")
    raise AssertionError("byte order is one of the alphabets")


def _note_lost_names(job: Job) -> None:
    if job.contents.records is not None:
        give_note(f"{job.path.name} has no place for the records' names; a .bwtx keeps them")


def movi_paths(either: Path) -> tuple[Path, Path]:
    return either.with_suffix(".heads"), either.with_suffix(".len")


def _numbers(digits: Bytes) -> Int64s:
    words = np.zeros((len(digits), 8), np.uint8)
    words[:, : digits.shape[1]] = digits
    return words.view(np.int64).ravel()


def _digits(numbers: Int64s, width: int) -> Bytes:
    return numbers.view(np.uint8).reshape(-1, 8)[:, :width]


def _split(runs: Runs, width: int) -> Iterator[Runs]:
    """The runs, with those too long for this many bytes in pieces: full ones, and then the rest."""
    longest = 256**width - 1
    ends = ((runs.lengths - 1) // longest + 1).cumsum()
    for part in chunks(int(ends[-1]), CHUNK):
        pieces = np.arange(part.start, part.stop)
        owners = ends.searchsorted(pieces, "right")
        rests = (runs.lengths[owners] - 1) % longest + 1
        yield Runs(runs.symbols[owners], np.where(pieces + 1 < ends[owners], longest, rests))
