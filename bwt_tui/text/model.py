"""A text, the records of a sequence file within it, and the Python values that stand for one."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, chunks, count_bytes
from bwt_tui.base.choices import Variant
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_size

# Joins the records of a sequence file. No sequence can contain it.
SEPARATOR = ord("\n")
REVERSE_SUFFIX = "/rc"
"""Follows a record's name in that of its reverse complement."""

Symbols = bytes | bytearray | memoryview | str | Sequence[int] | NDArray[np.integer[Any]]


def newlines(data: bytes) -> Int64s:
    """The offset of every newline, and the data's length."""
    array = np.frombuffer(data, np.uint8)
    found = [part.start + np.flatnonzero(array[part] == SEPARATOR) for part in chunks(len(data))]
    return np.concatenate([*found, [len(data)]], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Files:
    """The files that records came from. Two may have one name, and one's records may lie apart."""

    names: Sequence[str]
    firsts: Int64s
    """The record that starts each stretch of records from one file."""
    numbers: Int64s
    """Each stretch's file."""

    @classmethod
    def one(cls, name: str) -> "Files":
        return cls([name], np.zeros(1, np.int64), np.zeros(1, np.int64))

    @classmethod
    def joined(cls, parts: Sequence["Files"], sizes: Sequence[int]) -> "Files":
        """Those of several collections in turn, which have these numbers of records."""
        names: list[str] = []
        firsts, numbers = [], []
        for part, first in zip(parts, accumulate(sizes, initial=0), strict=False):
            firsts.append(part.firsts + first)
            numbers.append(part.numbers + len(names))
            names += part.names
        return cls(names, np.concatenate(firsts), np.concatenate(numbers))

    def __len__(self) -> int:
        return len(self.names)

    def of(self, records: Int64s) -> Int64s:
        """The number of each record's file."""
        return self.numbers[self.firsts.searchsorted(records, "right") - 1]

    def paired(self) -> "Files":
        """Once every record is followed by its other strand."""
        return Files(self.names, 2 * self.firsts, self.numbers)


@dataclass(frozen=True, eq=False)
class Records:
    """The names of a sequence file's records, and where each lies in the joined text."""

    names: Sequence[str]
    lengths: Int64s
    circular: Sequence[int] = ()
    """The records that the file declares to be circular."""
    are_lines: bool = False
    """Whether they are a plain file's, and so keep their case."""
    are_paired: bool = False
    """Whether every second one is the reverse complement of the one before."""
    files: Files | None = None
    """None where they all come from their source's own file. Ask `Source.files`."""
    turned: Bools | None = None
    """Where strands were chosen, the records that are held as their reverse complements."""
    are_documents: bool = False
    """Whether each is a whole file, with any bytes."""
    separator: bytes = bytes([SEPARATOR])
    """Between documents that have newlines, it is a byte that none has, or nothing."""

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def starts(self) -> Int64s:
        """The text position at which each record begins."""
        return np.cumsum(self.lengths + 1) - self.lengths - 1

    def locate(self, position: int) -> tuple[int, int]:
        """The record that holds a text position, and the offset into it."""
        record = int(np.searchsorted(self.starts, position, side="right")) - 1
        return record, position - int(self.starts[record])

    def held_name(self, record: int) -> str:
        """Its name, and whether offsets in it are on the other strand."""
        is_turned = self.turned is not None and bool(self.turned[record])
        return self.names[record] + REVERSE_SUFFIX * is_turned

    def describe(self, record: int, offset: int) -> str:
        return f"{self.held_name(record)}:{offset:,}"


class Source(ABC):
    """What a pane or a search stands on: a text, in whatever form it is held."""

    name: str
    records: Records | None
    read_as: str

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    @abstractmethod
    def counts(self) -> Int64s:
        """How often each byte value occurs."""

    @abstractmethod
    def extract(self, start: int, stop: int) -> bytes:
        """The bytes at these positions, as far as there are any."""

    def extract_each(self, starts: Int64s, stops: Int64s) -> list[bytes]:
        """Many stretches at once, none of which leaves its record."""
        return list(map(self.extract, starts.tolist(), stops.tolist()))

    @abstractmethod
    def whole(self) -> "Text":
        """All the bytes, for work that cannot do without them. It refuses what would not fit."""

    def for_matching(self) -> "Text":
        """`whole`, for work that takes any `separator`, and so can take documents too."""
        return self.whole()

    @property
    def has_newlines_in_records(self) -> bool:
        """If so, `whole` is refused: most work on a text takes a newline for a record's end."""
        return self.records is not None and self.separator != bytes([SEPARATOR])

    @property
    def turned(self) -> Bools | None:
        return None if self.records is None else self.records.turned

    @property
    def files(self) -> Files:
        """Which file each record came from. Where that is not known, it is the source itself."""
        known = None if self.records is None else self.records.files
        return Files.one(self.name) if known is None else known

    @property
    def separator(self) -> bytes:
        """The byte between records, if any. It sorts first, and is no part of an ordering."""
        return b"" if self.records is None else self.records.separator

    @cached_property
    def alphabet(self) -> bytes:
        """The bytes that an ordering arranges, in byte order."""
        return bytes(np.flatnonzero(self.counts).tolist()).replace(self.separator, b"")

    @property
    def ignores_case(self) -> bool:
        """Whether it was put in upper case, as a sequence file is."""
        records = self.records
        return not (records is None or records.are_lines) and self.alphabet == self.alphabet.upper()

    @property
    def doubts_case(self) -> bool:
        """Whether `ignores_case` is a guess."""
        return False

    @property
    def has_both_strands(self) -> bool:
        return self.records is not None and self.records.are_paired

    def pieces(self) -> Iterator[bytes]:
        """The text a piece at a time, however large it is."""
        yield self.whole().data

    def holds(self, variant: Variant) -> bool:
        """Whether it brings the last column of this variant."""
        return False

    def verify(self) -> None:  # noqa: B027
        """Refuse damage that no query would come upon, as far as that takes only a moment."""

    def normalise_pattern(self, pattern: bytes) -> bytes | None:
        """The pattern as the text would spell it, or None if it crosses records."""
        if self.separator and self.separator in pattern:
            return None
        return pattern.upper() if self.ignores_case else pattern

    def places_of(self, positions: Int32s | Int64s) -> tuple[Int64s, Int64s]:
        """Each position's record, and its offset there. A plain text is one record."""
        if self.records is None:
            return np.zeros(len(positions), np.int64), positions.astype(np.int64, copy=False)
        numbers = self.records.starts.searchsorted(positions, "right") - 1
        return numbers, positions - self.records.starts[numbers]

    def positions_at(self, records: Int64s, offsets: Int64s) -> Int64s:
        """The inverse of `places_of`."""
        if self.records is None or not records.any():
            return offsets
        return self.records.starts[records] + offsets

    def describe_position(self, position: int) -> str:
        """A position for people: a number, or a record and an offset."""
        if self.records is None:
            return f"{position:,}"
        return self.records.describe(*self.records.locate(position))


@dataclass(frozen=True, eq=False, repr=False)
class Text(Source):
    """Bytes to work on, with a name. A sequence file's records are joined by newlines."""

    data: bytes
    name: str = "text"
    records: Records | None = None
    read_as: str = ""
    """How the file was read, such as `gzip, FASTA, 3 records`; empty for plain bytes."""
    caveat: str = ""
    """Why these plain bytes may not be what was meant, such as `looks like SAM; convert it ...`."""

    def __post_init__(self) -> None:
        if not self.data:
            raise BwtError(f"{self.name} is empty")
        require_size(len(self.data), self.name)

    def __len__(self) -> int:
        return len(self.data)

    def __repr__(self) -> str:
        return f"<Text {self.name!r}, {len(self):,} bytes>"

    @property
    def array(self) -> Bytes:
        """The bytes as a read-only array."""
        return np.frombuffer(self.data, np.uint8)

    @cached_property
    def counts(self) -> Int64s:
        return count_bytes(self.array)

    def extract(self, start: int, stop: int) -> bytes:
        return self.data[start:stop]

    def whole(self) -> "Text":
        return self

    def require_understood(self) -> None:
        """For work that would give nonsense on the bytes of a format that we do not read."""
        if self.caveat:
            raise BwtError(f"{self.name} {self.caveat}; --format raw takes its exact bytes")


def as_bytes(symbols: Symbols) -> bytes:
    """A string's UTF-8 bytes, or a byte for each integer, however wide its type."""
    if isinstance(symbols, bytes):
        return symbols
    if isinstance(symbols, str):
        try:
            return symbols.encode("utf-8", "surrogateescape")
        except UnicodeEncodeError as error:
            raise BwtError(f"character {error.start:,} of the string has no UTF-8 form") from None
    array = _as_array(symbols)
    if not array.size or array.dtype in ("uint8", "bool", "S1"):
        return array.tobytes()
    if array.ndim > 1:
        raise BwtError(f"symbols stand in one dimension, and this array has {array.ndim}")
    if array.dtype.kind not in "iu":
        raise BwtError(f"symbols are integers from 0 to 255, and these are {array.dtype.name}")
    if array.min() < 0 or array.max() > 255:
        place = int(np.argmax((array < 0) | (array > 255)))
        raise BwtError(f"symbols are integers from 0 to 255, and item {place:,} is {array[place]}")
    return array.astype(np.uint8).tobytes()


def _as_array(symbols: object) -> NDArray[Any]:
    with suppress(ValueError):  # rows of unequal lengths
        if (array := np.asarray(symbols)).ndim:
            return array
    hint = "; read_text reads a file" * isinstance(symbols, os.PathLike)
    kind = type(symbols).__name__
    raise BwtError(f"expected bytes, a string or integers from 0 to 255, not this {kind}{hint}")
