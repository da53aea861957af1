"""Prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, 2019).

The text is cut into phrases where a hash of a few bytes says so, which cuts repeats alike. Only the
distinct phrases and the sequence of their numbers are kept and sorted, and the column comes out
of those in runs.
"""

import hashlib
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.progress import Report, unreported
from bwt_tui.base.resources import return_freed_memory
from bwt_tui.base.suffix_sorting import divsufsort
from bwt_tui.base.threads import in_background
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.parsing.column import Phrases, parsed_column
from bwt_tui.indexing.parsing.copies import RequireRoom
from bwt_tui.indexing.parsing.parse import Parse, Tuning, count_occurrences
from bwt_tui.indexing.parsing.parse_column import ParseColumn, Unsorted, sort_parse
from bwt_tui.indexing.parsing.phrases import NO_SEPARATOR, Dictionary, count_symbols
from bwt_tui.indexing.parsing.suffixes import SortedSuffixes
from bwt_tui.orderings.model import rank_table
from bwt_tui.text.model import SEPARATOR

_BYTES_PER_ENTRY = 20
_BYTES_PER_PHRASE = 100
_BYTES_PER_REPEAT = 80
_WORST_BYTES_PER_ENTRY = 40  # more, if the parse has no repeats of its own
_MOST_ENTRIES = 1 << 30
_SHARE_OF_PARSE, _SHARE_OF_SORTS = 0.3, 0.65  # of the time, roughly
_ENTRY_COST = 2  # in the time that a byte of the dictionary takes
_CHECKPOINT_VERSION = 1  # raise it when a step gives other arrays for the same inputs

Arrays = Sequence[NDArray[Any]]


class OutOfRoom(Exception):
    """The text is not repetitive enough for the memory, so another builder must take over."""


class Parser:
    """Takes a text block by block, and then gives its column, once.

    In a `collection` every record ends in `SEPARATOR`, which is its marker.
    """

    def __init__(self, *, collection: bool, memory: int, tuning: Tuning | None = None) -> None:
        self._tuning = tuning or Tuning()
        self._is_collection, self._memory = collection, memory
        self._parse = Parse(self._tuning, SEPARATOR if collection else NO_SEPARATOR)
        self._length = 0
        return_freed_memory()

    def add(self, block: Bytes | bytes) -> None:
        """Take the whole block, and raise `OutOfRoom` if the text no longer fits the memory."""
        symbols = np.frombuffer(block, np.uint8)
        self._parse.add(symbols)
        self._length += len(symbols)
        self._require_room(_needed(self._parse))

    def text(self) -> Iterator[bytes]:
        """What was added, for another builder to take over, in place of `column`."""
        left = self._length  # without a single text's marker
        for piece in self._parse.text():
            yield piece[:left].tobytes()
            left -= len(piece)

    @property
    def pays(self) -> bool:
        """Whether finishing the text so far is clearly less work than sorting it."""
        return len(self._parse.dictionary.text) + _ENTRY_COST * len(self._parse) < self._length / 2

    @cached_property
    def counts(self) -> Int64s:
        """How often each byte occurs. Nothing can be added after asking."""
        counts = np.zeros(256, np.int64)
        occurrences = self._occurrences
        count_symbols(self._parse.dictionary, occurrences, counts)
        counts[0] -= not self._is_collection
        return counts

    def column(
        self, order: bytes, report: Report = unreported, folder: Path | None = None
    ) -> Iterator[Runs]:
        """L under a plain ordering. The sorting is done, or `OutOfRoom` raised, before it returns.

        What has been sorted is kept in `folder`, for the next build of the same text to find.
        """
        occurrences, _ = self._occurrences, self.counts
        rank_of = rank_table(bytes([SEPARATOR]) * self._is_collection + order)
        report(0)
        dictionary = _translated(self._parse.dictionary, rank_of, self._is_collection)
        keys = dictionary.text[: dictionary.starts[-1]]
        entries, needed = self._parse.entries(), _needed(self._parse)
        require_room = partial(self._require_room, needed)

        def sort_suffixes() -> Int32s:
            return _checkpointed(folder, "suffixes", [keys], lambda: [divsufsort(keys)])[0]

        # With room for the worst, both sorts run at once, and the text will not be asked back.
        sorting = None
        if 2 * needed + len(self._parse) * _WORST_BYTES_PER_ENTRY <= self._memory:
            del self._parse
            return_freed_memory()
            sorting = in_background(sort_suffixes)
        ranks = _rank_phrases(dictionary, self._is_collection)
        unsorted = Unsorted.of(entries, ranks)
        del entries
        return_freed_memory()
        parse_column = _sorted(unsorted, require_room, folder)
        del unsorted
        if not sorting:
            del self._parse
        return_freed_memory()
        report(_SHARE_OF_PARSE)
        suffix_array = sorting.result() if sorting else sort_suffixes()
        report(_SHARE_OF_SORTS)
        return parsed_column(
            SortedSuffixes(dictionary, suffix_array),
            Phrases.of(dictionary, rank_of, ranks, occurrences),
            parse_column,
            self._tuning.suffixes,
            lambda share: report(_SHARE_OF_SORTS + (1 - _SHARE_OF_SORTS) * share),
        )

    @cached_property
    def _occurrences(self) -> Int64s:
        """How often each phrase occurs. This ends the text."""
        if self._parse.has_new_triggers:
            again = self._parse.restarted()
            for piece in self._parse.text():
                again.add(piece)
                self._require_room(_needed(again))
            self._parse = again
        if not self._is_collection:
            self._parse.end_text()
        return count_occurrences(self._parse.entries(), len(self._parse.dictionary.owned))

    def _require_room(self, needed: int, besides: int = 0) -> None:
        if needed + besides > self._memory:
            raise OutOfRoom


def _needed(parse: Parse) -> int:
    """The memory for finishing a parse, if the two sorts take turns."""
    if len(parse) > _MOST_ENTRIES:
        raise BwtError(f"a text of over {_MOST_ENTRIES:,} phrases cannot be indexed")
    text, _, owned = parse.dictionary
    suffix_array = len(text) * (4.25 if len(text) < 1 << 31 else 8.25)  # and a table beside it
    held = len(text) + len(owned) * _BYTES_PER_PHRASE + parse.repeats * _BYTES_PER_REPEAT
    return held + int(max(suffix_array, len(text) + len(parse) * _BYTES_PER_ENTRY))


def _translated(dictionary: Dictionary, rank_of: Bytes, is_collection: bool) -> Dictionary:
    """A copy without spare room, and with the symbols' ranks in their place."""
    text, starts, owned = dictionary
    keys = np.empty_like(text)
    for part in chunks(len(keys)):
        keys[part] = rank_of.take(text[part])
    if not is_collection:
        keys[starts[-1] - 1] = 0  # it sorts as the marker, since nothing follows it
    return Dictionary(keys, starts.copy(), owned.copy())


def _rank_phrases(dictionary: Dictionary, is_collection: bool) -> Int32s:
    """Each phrase's place in sorted order."""
    text = dictionary.text.data
    spellings = [text[start:stop].tobytes() for start, stop in pairwise(dictionary.starts.data)]
    if not is_collection:
        spellings[-1] = spellings[-1][:-1]  # a prefix sorts first, as the marker must
    ranks = np.empty(len(spellings), np.int32)
    ranks[sorted(range(len(ranks)), key=spellings.__getitem__)] = np.arange(len(ranks))
    return ranks


def _sorted(parse: Unsorted, require_room: RequireRoom, folder: Path | None) -> ParseColumn:
    inputs: Arrays = [parse.keys, *parse.meaning, parse.tops]
    return ParseColumn(
        *_checkpointed(folder, "parse", inputs, partial(sort_parse, parse, require_room))
    )


def _checkpointed(
    folder: Path | None, step: str, inputs: Arrays, work: Callable[[], Arrays]
) -> Arrays:
    """What `work` makes of the inputs, kept so that a build that was killed need not do it again.

    The file is named after the inputs, and a torn one fails its CRCs.
    """
    if folder is None:
        return work()
    digest = hashlib.sha256(repr((_CHECKPOINT_VERSION, [len(array) for array in inputs])).encode())
    for array in inputs:
        digest.update(array.data)
    path = folder / f"{step}-{digest.hexdigest()[:32]}.npz"
    with suppress(OSError, ValueError, EOFError, zipfile.BadZipFile), path.open("rb") as file:
        return list(np.load(file).values())
    results = work()
    # An interrupted archive may pass its CRCs and yet lack arrays, so it must be written whole.
    # The index is far smaller, and may fit a disk that this does not.
    with suppress(BwtError), atomic_write(path) as archive:
        np.savez(archive, *results)
    return results
