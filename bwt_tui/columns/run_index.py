"""An open index: a text that is known by its runs alone."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import filterfalse

import numpy as np

from bwt_tui.base.arrays import Bools, Int64s
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError, blaming
from bwt_tui.base.progress import remembered, start_long_work
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.columns.positions import Positions
from bwt_tui.columns.runs import Contents
from bwt_tui.columns.samples import Place, Places
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.text.model import REVERSE_SUFFIX, SEPARATOR, Files, Records, Source, Text, newlines
from bwt_tui.text.names import LazyNames
from bwt_tui.text.sequences import RESIDUES
from bwt_tui.text.strands import is_nucleotides, is_rna, turn_records

_QUICKLY_READ_BYTES, _QUICKLY_WALKED = 1 << 25, 1 << 21


class RunIndex(Source):
    """A run-length index. It stands for its text, in which records are joined by newlines."""

    def __init__(self, stored: Stored, title: str, file: IndexFile) -> None:
        self.column, self.variant = stored.column, stored.variant
        self.file, self.path = file, file.path
        self.name, self.records, self.read_as = stored.column.name, None, title
        self.positions = Positions(stored.column, stored.read_samples)
        self._stored = stored
        self._rebuilt: Text | None = None
        self.are_documents, self.is_oriented = stored.are_documents, bool(stored.read_turned)
        if is_multi(stored.variant) or stored.separator:
            self.records = _IndexRecords(self)
            unit = "document" if self.are_documents else "record"
            self.read_as += f", {counted(len(self.records), unit)}"
            self.read_as += ", with strands turned to agree" * self.is_oriented
        self.order = stored.order.restricted_to(self.alphabet)

    def __len__(self) -> int:
        return len(self.column) - 1

    def __repr__(self) -> str:
        return f"<Index {self.name!r}, {len(self):,} symbols>"

    @remembered
    def counts(self) -> Int64s:
        counts = self.column.counts.copy()
        counts[list(self.separator)] += self.column.markers - 1
        return counts

    @property
    def ignores_case(self) -> bool:
        known = self._stored.are_sequences
        is_likely = is_nucleotides(self) if known is None else known
        return self.records is not None and is_likely and self.alphabet == self.alphabet.upper()

    @property
    def doubts_case(self) -> bool:
        could_be_sequences = not self.alphabet.translate(None, RESIDUES.upper())
        is_known = self._stored.are_sequences or self.are_documents
        return self.records is not None and not is_known and could_be_sequences

    @property
    def has_both_strands(self) -> bool:
        return self.contents.both_strands

    @remembered
    def contents(self) -> Contents:
        """What `write_index` needs beside the runs."""
        start_long_work()
        with blaming(self.name):
            records, files = self._stored.read_records(), self._stored.read_files()
            turned = self._stored.read_turned() if self._stored.read_turned else None
        both_strands = self._stored.both_strands
        if records is not None:  # an .fmd's counts only suggest both strands
            both_strands = int(records.lengths.sum()) + len(records) < len(self.column)
        return Contents(
            self.order, self.variant, records, both_strands, files, turned, self.are_documents
        )

    @remembered
    def record_lengths(self) -> Int64s:
        """Where the file does not list them, they take a walk through the whole text."""
        if (listed := self.contents.records) is not None:
            return listed.lengths.repeat(1 + self.contents.both_strands)
        with blaming(self.name):
            stored = self._stored.read_lengths()
        return self.positions.lengths if stored is None else stored

    def holds(self, variant: Variant) -> bool:
        """Whatever order its records were put in, that is their input order now."""
        return variant == self.variant or (variant == "multi" and is_multi(self.variant))

    def verify(self) -> None:
        _ = self._is_sound

    # The class is public, and was released with these two.
    check_if_short = verify

    def position_of(self, places: Places) -> Int64s:
        return self.positions_at(*places)

    def locate(self, lows: Int64s, sizes: Int64s) -> Places:
        """The record and offset of each row of some intervals. It needs no record's length."""
        places = self.positions.places(lows, sizes)
        return Places(*self.places_of(places.offsets)) if self.column.markers == 1 else places

    def place_of(self, position: int) -> Place:
        position = min(max(position, 0), len(self))
        if self.records is None or self.column.markers == 1:
            return Place(0, position)
        return Place(*self.records.locate(position))

    def describe_place(self, place: Place) -> str:
        """As `describe_position`, but it needs no record's length."""
        if self.records is None or not is_multi(self.variant):
            return self.describe_position(place.offset)
        return self.records.describe(*place)

    def extract(self, start: int, stop: int) -> bytes:
        if self._rebuilt is not None:
            return self._rebuilt.extract(start, stop)
        pieces, stop, between = [], min(stop, len(self)), self.separator or b"\n"
        while start < stop:
            row = self.positions.row_at(self.place_of(start))
            symbols, _ = self.column.spell(row, stop - start)
            start += len(symbols) + 1
            pieces.append(symbols.astype(np.uint8).tobytes() + between * (start <= stop))
        return b"".join(pieces)

    def extract_each(self, starts: Int64s, stops: Int64s) -> list[bytes]:
        if self._rebuilt is not None:
            return self._rebuilt.extract_each(starts, stops)
        is_one = self.column.markers == 1
        lengths = np.array([len(self)]) if is_one else self.record_lengths
        return self.positions.spell(starts, stops, lengths)

    def pieces(self) -> Iterator[bytes]:
        """The text, or the records as they were given, with a newline after each."""
        if (turned := self.turned) is None:
            return self._stored_pieces()
        return turn_records(self._stored_pieces(), turned, rna=is_rna(self.alphabet))

    def _stored_pieces(self) -> Iterator[bytes]:
        report = start_long_work()
        from bwt_tui.columns.walking import spell_text

        left = len(self) + is_multi(self.variant)
        for piece in spell_text(self.column, report):
            yield piece[:left]
            left -= len(piece)

    def describe_position(self, position: int) -> str:
        return Source.describe_position(self._rebuilt or self, position)

    def whole(self) -> Text:
        if self.has_newlines_in_records:
            raise BwtError(
                f"this needs one record a line, and the documents of {self.name} have newlines"
            )
        return self.for_matching()

    def for_matching(self) -> Text:
        """It is kept, so that what a tool has found in it can be shown at once."""
        if self.records is not None and not self.separator:
            raise BwtError(
                f"this needs a byte to put between the documents of {self.name}, and they leave "
                "none; `find` and `smems` need none"
            )
        if self._rebuilt is None:
            self._rebuilt = self._rebuild()
        return self._rebuilt

    def _rebuild(self) -> Text:
        require_size(len(self), f"the text of {self.name}")
        require_memory(2 * len(self), f"rebuilding the text of {self.name}")
        data = b"".join(self._stored_pieces())[: len(self)]
        if (own := self.records) is None:
            return Text(data, self.name, read_as=self.read_as)
        if self.has_newlines_in_records:
            symbols, lengths = np.frombuffer(data, np.uint8).copy(), own.lengths
            symbols[own.starts[1:] - 1], data = own.separator[0], b""
            data = symbols.tobytes()
        else:
            lengths = np.diff(newlines(data), prepend=-1) - 1
        facts = own.circular, not self.ignores_case, own.are_paired, own.files, own.turned
        records = Records(own.names, lengths, *facts, own.are_documents, own.separator)
        return Text(data, self.name, records, self.read_as)

    @remembered
    def _is_sound(self) -> bool:
        start_long_work()
        from bwt_tui.columns.blocks.checking import check_structure  # imports numba

        if self.column.blocks.words.nbytes <= _QUICKLY_READ_BYTES:
            check_structure(self.column)
        # Only a walk through all the rows shows that they spell a text.
        if len(self) <= _QUICKLY_WALKED:
            _ = self.positions.lengths
        return True


class _IndexRecords(Records):
    """Only their number is known at once."""

    def __init__(self, index: RunIndex) -> None:
        self._index = index

    def __repr__(self) -> str:
        return f"<the records of {self._index.name}>"

    @property
    def names(self) -> Sequence[str]:
        return _IndexNames(self._index)

    @property
    def lengths(self) -> Int64s:
        return self._index.record_lengths

    @property
    def circular(self) -> Sequence[int]:
        contents = self._index.contents
        listed = () if contents.records is None else contents.records.circular
        strands = range(1 + contents.both_strands)
        return [number * len(strands) + strand for number in listed for strand in strands]

    @property
    def are_paired(self) -> bool:
        return self._index.contents.both_strands and self._index.contents.records is not None

    @property
    def files(self) -> Files | None:
        return self._index.contents.files

    @property
    def turned(self) -> Bools | None:
        return self._index.contents.turned if self._index.is_oriented else None

    @property
    def are_documents(self) -> bool:
        return self._index.are_documents

    @remembered
    def separator(self) -> bytes:
        """Never a letter, which a change of case or of strand would mix up with another."""
        if not self.are_documents:
            return bytes([SEPARATOR])
        counts = self._index.column.counts
        spare = (bytes([byte]) for byte in (SEPARATOR, *range(256)) if not counts[byte])
        return next(filterfalse(bytes.isalpha, spare), b"")

    @remembered
    def starts(self) -> Int64s:
        return np.cumsum(self.lengths + 1) - self.lengths - 1


class _IndexNames(LazyNames):
    """Records without names go by number, from 1 in each file."""

    def __init__(self, index: RunIndex) -> None:
        self._index = index

    def __len__(self) -> int:
        column, is_collection = self._index.column, is_multi(self._index.variant)
        return column.markers if is_collection else int(column.counts[SEPARATOR]) + 1

    @cached_property
    def _firsts(self) -> list[int]:
        """Where the numbers start again. Records that have been reordered are counted through."""
        files, is_as_given = self._index.contents.files, self._index.variant == "multi"
        if files is None or not is_as_given or (np.diff(files.numbers) <= 0).any():
            return [0]
        return list(files.firsts.tolist())

    def _name(self, index: int) -> str:
        contents = self._index.contents
        if contents.records is None:
            return str(index + 1 - self._firsts[bisect_right(self._firsts, index) - 1])
        record, is_reverse = divmod(index, 1 + contents.both_strands)
        return contents.records.names[record] + REVERSE_SUFFIX * is_reverse
