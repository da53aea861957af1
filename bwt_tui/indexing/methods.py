"""Taking in a text, and choosing the builder for it.

Parsing wins on long repeats, which no sample of a text's start can rule out: the second genome
may be gigabytes away. So any text that could have them is parsed as it comes, and if that does not
pay, the parse spells it out again for the other builders, which read it from disk.
"""

import hashlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import ClassVar, NamedTuple

import numpy as np

from bwt_tui.base.arrays import count_bytes
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import format_size
from bwt_tui.base.threads import in_background
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.merging.builder import merged_column
from bwt_tui.indexing.parsing.builder import OutOfRoom, Parser
from bwt_tui.indexing.resources import Resources
from bwt_tui.indexing.sorting import sort_text, sorting_bytes
from bwt_tui.indexing.stored import StoredArray
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.text.pieces import PIECE, Pieces

# A text that is no longer is sorted sooner than the parser's kernels are loaded.
_SAMPLE_BYTES = 1 << 22
# Phrases end with their records, so shorter ones have too few to share.
_LEAST_MEAN_RECORD = 1000


class Subject(NamedTuple):
    """What is known about a text before it is read."""

    name: str
    variant: Variant
    length: int
    """0 if it is not known."""


class Builder(ExitStack):
    """Holds a text in the form that one of the methods needs."""

    _has_records: ClassVar[bool]

    def __init__(self, subject: Subject, resources: Resources) -> None:
        super().__init__()
        self._subject, self._resources = subject, resources
        self._parser: Parser | None = None
        self._file = self.enter_context(resources.nameless_file())
        self._digest = hashlib.sha256()
        self.counts = np.zeros(256, np.int64)

    def take(self, pieces: Iterable[bytes]) -> None:
        """In a collection each record ends in the separator."""
        sample = (text := Pieces(pieces)).peek(_SAMPLE_BYTES)
        if not (len(sample) == _SAMPLE_BYTES and self._may_repeat(sample) and self._parse(text)):
            self._store(text)

    @property
    def has_parsed(self) -> bool:
        return self._parser is not None

    def text(self) -> Iterator[bytes]:
        if self._parser:
            return self._parser.text()
        self._file.seek(0)
        return iter(partial(self._file.read, PIECE), b"")

    def column(self, symbols: bytes) -> Iterable[Runs]:
        """L under an ordering of the text's symbols, once."""
        if self._parser:
            try:
                report = self._resources.stage("sorting phrases")
                return self._parser.column(symbols, report, self._resources.folder)
            except OutOfRoom:
                self._store([])
        return self._sort_stored(StoredArray(self._file, np.uint8), symbols)

    @abstractmethod
    def _sort_stored(self, text: StoredArray, symbols: bytes) -> Iterable[Runs]: ...

    def _may_repeat(self, sample: bytes) -> bool:
        return True

    def _can_do_without_parse(self, length: int) -> bool:
        return True

    def _require_room(self, length_so_far: int) -> None:
        """Refuse a text that is not parsed, once it is too long for `_sort_stored`."""

    def _parse(self, text: Pieces) -> bool:
        """Whether that has taken the whole text, and pays."""
        self._parser = parser = Parser(collection=self._has_records, memory=self._resources.memory)
        length = 0
        try:
            # Reading holds the GIL, so it overlaps only with a kernel that has started before it.
            for piece in text:
                adding = in_background(partial(parser.add, piece))
                length += len(piece)
                text.peek(len(piece))
                adding.result()
            if not parser.pays and self._can_do_without_parse(length):
                return False
            self.counts = parser.counts
        except OutOfRoom:
            self._require_room(length)
            return False
        return True

    def _store(self, rest: Iterable[bytes]) -> None:
        """Write to disk what the parser has taken, and the rest."""
        parsed, self._parser = self._parser.text() if self._parser else (), None
        self.counts = np.zeros(256, np.int64)
        for piece in chain(parsed, rest):
            self._require_room(self._file.tell() + len(piece))
            self._file.write(piece)
            self._digest.update(piece)
            self.counts += count_bytes(np.frombuffer(piece, np.uint8))
        self._file.flush()


class _TextBuilder(Builder):
    """One text cannot be cut into parts. If it is not parsed, it must be sorted whole."""

    _has_records = False

    def take(self, pieces: Iterable[bytes]) -> None:
        if self._resources.cluster:
            give_note("one text cannot be cut into parts, so it is indexed here")
        super().take(pieces)

    def _sort_stored(self, text: StoredArray, symbols: bytes) -> Iterable[Runs]:
        self._resources.on_progress("sorting", None)
        return map(Runs.of, sort_text(text, symbols))

    def _can_do_without_parse(self, length: int) -> bool:
        return sorting_bytes(length) <= self._resources.memory

    def _require_room(self, length_so_far: int) -> None:
        name, _, length = self._subject
        what = name if length else f"the first {format_size(length_so_far)} of {name}"
        self._resources.require_memory(
            sorting_bytes(length or length_so_far),
            f"with so few repeats, indexing {what} as one text",
        )


class _CollectionBuilder(Builder):
    """A collection that is not parsed is sorted in parts, which are merged."""

    _has_records = True

    def _sort_stored(self, text: StoredArray, symbols: bytes) -> Iterable[Runs]:
        digest, records = self._digest.hexdigest()[:32], kind_of(self._subject.variant).records
        return merged_column(text, digest, symbols, records, self._resources)

    def _may_repeat(self, sample: bytes) -> bool:
        # Only merging gives the other record orders, and only its parts can be sent away.
        must_merge = self._subject.variant != "multi" or self._resources.cluster is not None
        return not must_merge and sample.count(b"\n") * _LEAST_MEAN_RECORD <= len(sample)


def builder_for(subject: Subject, resources: Resources) -> Builder:
    return (_CollectionBuilder if is_multi(subject.variant) else _TextBuilder)(subject, resources)
