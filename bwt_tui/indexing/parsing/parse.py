"""The parse: a text as the sequence of its phrases' numbers, made as the text streams by."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, chunks
from bwt_tui.base.jit.intrinsics import WIDTH
from bwt_tui.indexing.parsing import phrases
from bwt_tui.indexing.parsing.phrases import END, Cursor, Cut, Dictionary, Lookup, Rule


@dataclass(frozen=True)
class Tuning:
    """What a build costs depends on these. The column does not."""

    window: int = 10
    """From 1 to 10 bytes."""
    spacing: int = 60
    """One window in this many is a trigger."""
    longest: int = 2048
    piece: int = 1 << 20
    """How many bytes are cut at a call."""
    suffixes: int = 1 << 17
    """How many are looked up at a call."""
    hash_mask: int = -1


class Entries(NamedTuple):
    """A whole parse. Copies of a phrase in a row are one entry, so a long run costs nothing."""

    phrases: Int32s
    repeated: Int64s
    """The entries that have several copies, ascending."""
    copies: Int64s
    """How many each of those has."""


class _Piece(NamedTuple):
    """The entries that one call of the kernel added."""

    first: int
    more_copies: NDArray[np.unsignedinteger[Any]]
    """For the entry before the first, and for each new one, how many copies to add."""


class Parse:
    """Takes a text block by block. It ends in `separator`, or else with a call of `end_text`."""

    def __init__(self, tuning: Tuning, separator: int, triggers: Bools | None = None) -> None:
        if triggers is None:
            triggers = np.arange(phrases.TRIGGER_HASHES) % tuning.spacing == tuning.spacing - 1
        self._tuning, self._first_triggers = tuning, triggers
        self._rule = Rule(triggers.copy(), tuning.window, tuning.longest, separator)
        self._dictionary = Dictionary(
            np.zeros(0, np.uint8), np.zeros(2, np.int64), np.zeros(1, np.int32)
        )
        self._lookup = Lookup(np.zeros(0, np.int32), tuning.hash_mask, np.zeros(1, np.int32))
        self._cursor = Cursor(position=0, previous=END, distinct=1)
        self._unfinished: Bytes = np.zeros(0, np.uint8)
        most = 2 * (tuning.piece + tuning.longest)  # a phrase and an `END` for every byte
        self._cut = Cut(np.empty(most, np.int32), np.empty(most + 1, np.int32))
        self._entries = bytearray()  # it grows without being copied
        self._pieces: list[_Piece] = []
        self.repeats = 0
        """About how many entries have several copies."""

    def __len__(self) -> int:
        return len(self._entries) // 4

    @property
    def dictionary(self) -> Dictionary:
        """The phrases so far."""
        text, starts, owned = self._dictionary
        count = self._cursor.distinct
        return Dictionary(text[: starts[count] + WIDTH], starts[: count + 1], owned[:count])

    def add(self, block: Bytes) -> None:
        for part in chunks(len(block), self._tuning.piece):
            self._add_piece(block[part])

    def _add_piece(self, piece: Bytes) -> None:
        size = len(self._unfinished) + len(piece)
        # Every byte could end a new phrase. The bytes to cut go beyond the room for those.
        start = int(self.dictionary.starts[-1]) + size * (self._rule.window + 1)
        self._reserve(start + size + WIDTH, self._cursor.distinct + size)
        uncut = self._dictionary.text[start : start + size]
        # Unlike numpy's copies, these keep the GIL, so the kernel starts before a reader takes it.
        uncut.data[: len(self._unfinished)] = self._unfinished.data
        uncut.data[len(self._unfinished) :] = piece.data
        before, cut = self._cursor._replace(position=start), self._cut
        self._cursor, count = phrases.cut_phrases(
            start + size, before, self._rule, self._dictionary, self._lookup, cut
        )
        self._unfinished = uncut[self._cursor.position - start :].copy()
        self._append(Cut(cut.phrases[:count], cut.more_copies[: count + 1]))

    def end_text(self) -> None:
        """End a single text. Its last phrase is like no other, and a 0 stands for its marker."""
        last_phrase, number = np.append(self._unfinished, np.uint8(0)), self._cursor.distinct
        start = int(self.dictionary.starts[-1])
        self._reserve(start + len(last_phrase) + WIDTH, number + 1)
        text, starts, owned = self._dictionary
        starts[number + 1], owned[number] = start + len(last_phrase), len(last_phrase)
        text[start : starts[number + 1]] = last_phrase
        self._append(Cut(np.array([number, END], np.int32), np.zeros(3, np.int32)))
        self._cursor = Cursor(position=0, previous=END, distinct=number + 1)
        self._unfinished = last_phrase[:0]

    @property
    def has_new_triggers(self) -> bool:
        """Earlier phrases may then hold a trigger inside them, and the text must be cut again."""
        return not np.array_equal(self._rule.triggers, self._first_triggers)

    def restarted(self) -> "Parse":
        """An empty parse with all the triggers. The same text adds no more to them."""
        return Parse(self._tuning, self._rule.separator, self._rule.triggers)

    def text(self) -> Iterator[Bytes]:
        """The text so far, in pieces."""
        entries, previous = np.frombuffer(self._entries, np.int32), END
        for first, more_copies in self._pieces:
            distinct = np.insert(entries[first : first + len(more_copies) - 1], 0, previous)
            numbers, previous = distinct.repeat(more_copies.astype(np.int64) + 1)[1:], distinct[-1]
            text = np.empty(self._dictionary.owned[numbers].sum(), np.uint8)
            phrases.spell(self._dictionary, numbers, text)
            yield text
        yield self._unfinished

    def entries(self) -> Entries:
        # Copies of one entry may have come in several pieces.
        places = [first - 1 + np.flatnonzero(more) for first, more in self._pieces]
        repeated, which = np.unique(np.concatenate(places), return_inverse=True)
        copies = np.ones(len(repeated), np.int64)
        np.add.at(copies, which, np.concatenate([more[more > 0] for _, more in self._pieces]))
        return Entries(np.frombuffer(self._entries, np.int32), repeated, copies)

    def _append(self, cut: Cut) -> None:
        narrow = np.min_scalar_type(cut.more_copies.max())
        self._pieces.append(_Piece(len(self), cut.more_copies.astype(narrow)))
        self.repeats += int(np.count_nonzero(cut.more_copies))
        self._entries += cut.phrases.data

    def _reserve(self, text_bytes: int, phrase_count: int) -> None:
        text, starts, owned = self._dictionary
        if len(text) < text_bytes:
            text = _lengthened(self.dictionary.text, 2 * text_bytes)
            self._dictionary = Dictionary(text, starts, owned)
        if len(owned) <= phrase_count:
            room, used = 1 << phrase_count.bit_length(), self.dictionary
            self._dictionary = Dictionary(
                text, _lengthened(used.starts, room + 1), _lengthened(used.owned, room)
            )
            followers = _lengthened(self._lookup.followers[: len(used.owned)], room)
            self._lookup = Lookup(np.zeros(2 * room, np.int32), self._tuning.hash_mask, followers)
            phrases.fill_slots(self._dictionary, self._lookup, len(used.owned))


def _lengthened(array: NDArray[Any], length: int) -> NDArray[Any]:
    """A copy with zeros after it, which take no memory until they are written to."""
    longer = np.zeros(length, array.dtype)
    longer[: len(array)] = array
    return longer


def count_entries(entries: Entries, distinct: int) -> Int64s:
    """How many entries each phrase has."""
    counts = np.zeros(distinct, np.int64)
    for part in chunks(len(entries.phrases)):
        np.add.at(counts, entries.phrases[part], 1)
    return counts


def count_occurrences(entries: Entries, distinct: int) -> Int64s:
    """How often each phrase occurs."""
    occurrences = count_entries(entries, distinct)
    np.add.at(occurrences, entries.phrases[entries.repeated], entries.copies - 1)
    return occurrences
