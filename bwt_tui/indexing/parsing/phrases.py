"""Cutting a text into phrases, and numbering the distinct ones.

A *trigger* is a window of a few bytes whose hash is among those chosen. A phrase runs from one
trigger, or the start of a record, to the end of the next trigger, or through the record's marker.
So neighbours overlap by a window, and each phrase *owns* the positions before its last window.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import WIDTH, leading_word, matching_bytes

END = 0
"""The empty phrase, which follows each record in the parse."""
TRIGGER_HASHES = 1 << 16
NO_SEPARATOR = -1

_BITS_PER_BYTE = 6  # how far each byte pushes the earlier ones out of the window
_MULTIPLIER = 0x2545F4914F6CDD1D


class Rule(NamedTuple):
    """Where phrases end."""

    triggers: Bools
    """For each hash of a window, whether it ends a phrase."""
    window: int
    longest: int
    """A phrase that gets this long ends there, and its last window becomes a trigger."""
    separator: int


class Dictionary(NamedTuple):
    """The distinct phrases, numbered as they first occur. The arrays may have room for more."""

    text: Bytes
    """The phrases end to end, and `WIDTH` spare bytes."""
    starts: Int64s
    owned: Int32s
    """How many positions each phrase owns."""


class Lookup(NamedTuple):
    """Two ways to a phrase's number. In both, `END` stands for none."""

    slots: Int32s
    """A hash table with linear probing, whose size is a power of two."""
    hash_mask: int
    followers: Int32s
    """The phrase that came after each one last time."""


class Cursor(NamedTuple):
    """How far cutting has come."""

    position: int
    """Where the unfinished phrase starts."""
    previous: int
    """The last phrase that was cut."""
    distinct: int
    """How many phrases the dictionary has."""


class Cut(NamedTuple):
    """Some entries of the parse. An entry is a phrase, and any more copies of it that follow."""

    phrases: Int32s
    more_copies: Int32s
    """For the entry before these, and then for each of them."""


@lean_kernel
def cut_phrases(
    stop: int, cursor: Cursor, rule: Rule, dictionary: Dictionary, lookup: Lookup, cut: Cut
) -> tuple[Cursor, int]:
    """Cut the phrases that end by `stop`, and say how many entries they make.

    The bytes to cut stand in the dictionary's text, beyond where its phrases can grow to.
    """
    text, starts, owned = pointer(dictionary.text), dictionary.starts, dictionary.owned
    position, previous, distinct = cursor
    count = cut.more_copies[0] = 0
    while True:
        # In a repeat, the phrase that followed last time or the first time is likely to follow
        # again, and then needs no hashing.
        phrase = int(lookup.followers[previous])
        if not _is_next(dictionary, phrase, position, stop):
            phrase = previous + 1
        if phrase >= distinct or not _is_next(dictionary, phrase, position, stop):
            length = _phrase_length(text, position, stop, rule)
            if not length:
                return Cursor(position, previous, distinct), count
            slot = _find_slot(dictionary, lookup, position, length)
            if lookup.slots[slot] == END:
                for offset in range(length):
                    text[starts[distinct] + offset] = text[position + offset]
                starts[distinct + 1] = starts[distinct] + length
                ends_record = text[position + length - 1] == rule.separator
                owned[distinct] = length if ends_record else length - rule.window
                lookup.slots[slot] = distinct
                distinct += 1
            phrase = lookup.followers[previous] = int(lookup.slots[slot])
        count, previous = _enter(cut, count, phrase, previous), phrase
        position += int(owned[phrase])
        if owned[phrase] == starts[phrase + 1] - starts[phrase]:
            count, previous = _enter(cut, count, END, previous), END


@lean_kernel
def fill_slots(dictionary: Dictionary, lookup: Lookup, distinct: int) -> None:
    """Enter the phrases in an empty hash table."""
    for phrase in range(END + 1, distinct):
        start, stop = dictionary.starts[phrase], dictionary.starts[phrase + 1]
        lookup.slots[_find_slot(dictionary, lookup, start, stop - start)] = phrase


@lean_kernel
def spell(dictionary: Dictionary, parse: Int32s, text: Bytes) -> None:
    """Write out the positions that these phrases own."""
    position = 0
    for phrase in parse:
        for offset in range(dictionary.owned[phrase]):
            text[position] = dictionary.text[dictionary.starts[phrase] + offset]
            position += 1


@lean_kernel
def count_symbols(dictionary: Dictionary, occurrences: Int64s, counts: Int64s) -> None:
    """Add up how often each byte occurs, given how often each phrase does."""
    for phrase in range(len(occurrences)):
        for offset in range(dictionary.owned[phrase]):
            counts[dictionary.text[dictionary.starts[phrase] + offset]] += occurrences[phrase]


@helper
def same_bytes(text: Bytes, first: int, second: int, length: int) -> bool:
    matched = 0
    while matched < length:
        more = matching_bytes(text, first + matched, second + matched)
        matched += more
        if more < WIDTH:
            break
    return matched >= length


@helper
def _enter(cut: Cut, count: int, phrase: int, previous: int) -> int:
    if phrase == previous:
        cut.more_copies[count] += 1
        return count
    cut.phrases[count], cut.more_copies[count + 1] = phrase, 0
    return count + 1


@helper
def _is_next(dictionary: Dictionary, phrase: int, position: int, stop: int) -> bool:
    start = dictionary.starts[phrase]
    length = dictionary.starts[phrase + 1] - start
    text = pointer(dictionary.text)
    return bool(0 < length <= stop - position) and same_bytes(text, start, position, length)


@helper
def _phrase_length(text: Bytes, start: int, stop: int, rule: Rule) -> int:
    """The length of the phrase from `start`, or 0 if it goes on past `stop`."""
    window, window_mask = 0, (1 << _BITS_PER_BYTE * rule.window) - 1
    for length in range(1, stop - start + 1):
        byte = int(text[start + length - 1])
        if byte == rule.separator:
            return length
        window = ((window << _BITS_PER_BYTE) + byte) & window_mask
        window_hash = (window * _MULTIPLIER >> 48) & (TRIGGER_HASHES - 1)
        if length == rule.longest:
            rule.triggers[window_hash] = True
        if length > rule.window and rule.triggers[window_hash]:
            return length
    return 0


@helper
def _find_slot(dictionary: Dictionary, lookup: Lookup, start: int, length: int) -> int:
    """The slot of the phrase with these very bytes, or else the empty one where it belongs."""
    text, starts, last_slot = pointer(dictionary.text), dictionary.starts, len(lookup.slots) - 1
    phrase_hash = int(length)
    for offset in range(0, length, 8):
        word = leading_word(text, start + offset, min(8, length - offset))
        phrase_hash = (phrase_hash ^ phrase_hash >> 30 ^ word) * _MULTIPLIER & (1 << 62) - 1
    slot = (phrase_hash ^ phrase_hash >> 30) * _MULTIPLIER >> 32 & lookup.hash_mask & last_slot
    while lookup.slots[slot] != END:
        phrase = lookup.slots[slot]
        is_as_long = starts[phrase + 1] - starts[phrase] == length
        if is_as_long and same_bytes(text, starts[phrase], start, length):
            break
        slot = (slot + 1) & last_slot
    return slot
