"""The formats that list each run as a symbol and a length: BRE, Movi's pair and grlBWT's.

None of them can be queried as it lies, so opening one packs its runs into memory.
"""

import struct
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import CHUNK, Bytes, Int64s, chunks, map_path
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError, DamagedError, TooLarge
from bwt_tui.base.files import MOVI_PAIR, atomic_write, link_ends
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import current_report
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.positions import Positions
from bwt_tui.columns.runs import LENGTH_BITS, Contents, Runs, code_table, joined
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats import fmd
from bwt_tui.formats.writing import Job, require_order, set_aside_companions, stands_in
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import SEPARATOR, Records
from bwt_tui.text.names import JoinedNames
from bwt_tui.text.sequences import RESIDUES

BRE_MAGIC = b"BRE\1"
HEADS, LENGTHS = MOVI_PAIR

_BYTE_ORDER = bytes(range(1, 256))
_BRE_HEADER, _BRE_FOOTER = struct.Struct("<4sBBBBqq"), struct.Struct("<qqq")
# By their numbers in the header, and as a writer prefers them. The marker is 0 in all.
_BRE_ALPHABETS = {2: fmd.ORDER, 1: _BYTE_ORDER[:127], 3: b"ACMGRSVTWYHKDBN", 0: _BYTE_ORDER}
_BRE_ONE_TEXT, _BRE_LAST_TYPE = 1, 4
# Equal markers sort by what follows them, which is an order of the records like any other.
_BRE_OTHER_ORDERS = {2: "with markers that are all alike", 4: "in an order of its own"}
_BRE_LENGTH_BYTES = 2
_MOVI_LENGTH_BYTES = 5
_MOVI_SEPARATOR = b"%"
_GRLBWT_HEADER = struct.Struct("<QQ")
# A column with fewer rows is walked through by any command that relies on it.
_ROWS_TO_PROVE = 1 << 21
_RUNS_QUICKLY_PROVED, _ROWS_A_SUSPECT_RUN = 1 << 20, 1 << 10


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

    def numbers_used(self, name: str, limit: int = 1 << 64) -> list[int]:
        """The symbols' numbers that occur, ascending. The file's own alphabet ends at `limit`."""
        is_used = np.zeros(256, bool)
        for part in chunks(len(self.symbols)):
            numbers = _numbers(self.symbols[part])
            if (most := int(numbers.view(np.uint64).max())) >= limit:
                raise DamagedError(f"it has a symbol past {limit - 1}")
            if most >= len(is_used):
                raise BwtError(f"{name} has the symbol {most:,}, and we read only those up to 255")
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
    _, symbol_bytes, length_bytes, alphabet, kind, size, extra = _BRE_HEADER.unpack_from(
        contents.data
    )
    if extra < 0:
        raise DamagedError("its header is impossible")
    if alphabet not in _BRE_ALPHABETS:
        raise BwtError(
            f"{file.name} is a BRE file with an alphabet, {alphabet}, that we do not know"
        )
    if kind > _BRE_LAST_TYPE:
        raise BwtError(f"{file.name} is a BRE file of a type, {kind}, that we do not know")
    body = contents[_BRE_HEADER.size + extra : -_BRE_FOOTER.size]
    symbols, lengths = _Pairs.interleaved(body, symbol_bytes, length_bytes)
    count, rows, _ = _BRE_FOOTER.unpack(contents[-_BRE_FOOTER.size :].data)
    if count < 0 or count != len(symbols) - 1 or symbols[-1].any() or lengths[-1].any():
        raise DamagedError("it is cut short, or its last bytes are wrong")
    pairs, symbol_of = _Pairs(symbols[:-1], lengths[:-1]), [MARKER, *_BRE_ALPHABETS[alphabet]]
    numbers = pairs.numbers_used(file.name, len(symbol_of) if alphabet else max(size, 256))
    used = {number: symbol_of[number] for number in numbers}
    stored = pairs.stored(used, "marker" if kind == _BRE_ONE_TEXT else "multi", file.name)
    if len(stored.column) != rows:
        raise DamagedError("its runs do not add up to its length")
    if how := _BRE_OTHER_ORDERS.get(kind):
        give_note(f"{file.name} was built {how}, so its records' numbers are not the input's")
    return _with_strands_told(stored)


def check_bre(contents: Contents) -> None:
    _bre_alphabet(contents)


def write_bre(job: Job, column: Iterable[Runs]) -> int:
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
    if _BRE_ALPHABETS[alphabet] != fmd.ORDER and _is_dna(job.contents):
        give_note(
            f"ropebwt3 cannot read {job.path.name}: it needs a collection of A,C,G,T,N in that "
            "order, as --both-strands makes it, or an .fmd"
        )
    if job.contents.separator and len(job.contents.records or ()) > 1:
        give_note(f"{job.path.name} is one text, in which newlines are symbols like any other")
    _note_lost_names(job)
    return _BRE_HEADER.size + (count + 1) * (1 + _BRE_LENGTH_BYTES) + _BRE_FOOTER.size


def read_movi(file: IndexFile) -> Stored:
    """Given either file of the pair."""
    if file.path is None:
        raise BwtError(f"{file.name} is one of a pair, which cannot come through a pipe")
    ends = [end for end in link_ends(file.path) if end.name.endswith(MOVI_PAIR)]
    end = next((end for end in ends if all(map(Path.exists, _pair_of(end)))), file.path)
    heads, lengths = (map_path(path, ", one of a pair") for path in _pair_of(end))
    if len(lengths) != _MOVI_LENGTH_BYTES * len(heads):
        raise DamagedError(f"{LENGTHS} must have {_MOVI_LENGTH_BYTES} bytes for each in {HEADS}")
    pairs = _Pairs(heads.reshape(-1, 1), lengths.reshape(-1, _MOVI_LENGTH_BYTES))
    used = {number: number or MARKER for number in pairs.numbers_used(file.name)}
    if has_records := _is_parted(bytes(filter(None, used))):
        used[ord(_MOVI_SEPARATOR)] = SEPARATOR
    stored = pairs.stored(used, "marker", file.name)
    if len(heads) <= max(_RUNS_QUICKLY_PROVED, len(stored.column) // _ROWS_A_SUSPECT_RUN):
        _prove(stored)
    if not has_records or stored.column.markers != 1:
        return stored
    return stored._replace(
        order=Ordering(stored.order.symbols[1:]),
        separator=bytes([SEPARATOR]),
        read_records=partial(_parted_records, stored.column),
    )


def _is_parted(symbols: bytes) -> bool:
    """Whether a text with these symbols, in byte order, is sequences with Movi's separator."""
    first, rest = symbols[:1], symbols[1:]
    are_residues = not rest.translate(None, RESIDUES.upper()) or fmd.are_nucleotides(rest)
    return first == _MOVI_SEPARATOR and bool(rest) and are_residues


def _parted_records(column: RunColumn) -> Records:
    """They go by number, with one for both strands. Their lengths take a walk through the text."""
    end_rows = np.arange(1 + column.counts[SEPARATOR])
    ends = np.sort(Positions(column, lambda: None).places(end_rows).offsets)
    lengths = np.diff(ends, prepend=-1) - 1
    if fmd.has_both_strands(column):
        if np.array_equal(lengths[::2], lengths[1::2]):
            lengths = lengths[::2].copy()
        else:  # Movi's own text also ends in a separator
            give_note(
                f"{column.name} seems to hold both strands, so --both-strands finds all twice"
            )
    return Records(JoinedNames([range(1, len(lengths) + 1)]), lengths)


def check_movi(contents: Contents) -> None:
    symbols = contents.order.symbols
    require_order(contents.order, _BYTE_ORDER, f"a {HEADS}")
    if contents.separator and not _is_parted(_MOVI_SEPARATOR + symbols):
        raise BwtError(
            f"a {HEADS} parts records by %, and they must be sequences; a .bwtx holds any"
        )
    if not contents.separator and _is_parted(symbols):
        raise BwtError(f"in a {HEADS} the % of this text would part records; a .bwtx keeps it")


def write_movi(job: Job, column: Iterable[Runs]) -> int:
    byte_of = np.arange(257).astype(np.uint8)  # `MARKER` indexes the last, which is 0
    byte_of[list(job.contents.separator)] = ord(_MOVI_SEPARATOR)
    paths, size = movi_paths(job.path), 0
    with atomic_write(paths[0]) as heads, atomic_write(paths[1]) as length_file:
        for batch in joined(column):
            for symbols, lengths in _split(batch, _MOVI_LENGTH_BYTES):
                size += heads.write(byte_of[symbols].tobytes())
                size += length_file.write(_digits(lengths, _MOVI_LENGTH_BYTES).tobytes())
        set_aside_companions(job.path, paths)
    if job.contents.separator and len(job.contents.records or ()) > 1:
        give_note(f"in {job.path.name} the records are parted by %, as by Movi's --separators")
    if _is_dna(job.contents) and job.contents.order.symbols != b"ACGT":
        give_note(
            f"Movi would answer wrongly from {job.path.name}: it needs A, C, G and T and no other "
            "letter, as --both-strands makes it"
        )
    _note_lost_names(job)
    return size


def read_grlbwt(file: IndexFile) -> Stored:
    """The least symbol ends the records, whichever it is."""
    if len(file.contents) < _GRLBWT_HEADER.size:
        raise DamagedError("it is cut short")
    widths = _GRLBWT_HEADER.unpack_from(file.contents.data)
    pairs = _Pairs.interleaved(file.contents[_GRLBWT_HEADER.size :], *widths)
    used = pairs.numbers_used(file.name)
    symbol_of = {number: MARKER if number == used[0] else number for number in used}
    _prove(stored := pairs.stored(symbol_of, "multi", file.name))
    return _with_strands_told(stored)


def _prove(stored: Stored) -> None:
    """Where a file has no total, a lost end or a wrong length shows only in being no transform."""
    column = stored.column
    if len(column) > _ROWS_TO_PROVE:
        from bwt_tui.repeat_tree.from_runs.tree import require_transform  # imports numba

        try:
            require_transform(column.runs(), stored.order.symbols, column.name, current_report())
        except TooLarge:
            give_note(f"there is not the memory to check that {column.name} is whole")


def _with_strands_told(stored: Stored) -> Stored:
    both_strands = fmd.has_both_strands(stored.column) and stored.column.markers % 2 == 0
    return stored._replace(both_strands=both_strands)


def _is_dna(contents: Contents) -> bool:
    symbols = contents.order.symbols
    return fmd.are_nucleotides(symbols) and len(set(symbols.upper()) & set(b"ACGT")) > 2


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


def movi_paths(heads: Path) -> tuple[Path, Path]:
    """Where the pair is written. Through a link, it goes where that leads."""
    return heads, _pair_of(next(end for end in link_ends(heads) if end.name.endswith(HEADS)))[1]


def _pair_of(either: Path) -> tuple[Path, Path]:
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
