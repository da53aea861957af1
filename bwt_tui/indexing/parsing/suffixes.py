"""The dictionary's sorted suffixes, in groups of equal ones.

No suffix that starts at an owned position is a proper prefix of another. So the text's rows sort as
those suffixes do, and the rows of one *group* sort as the rest of the parse does.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Structs, chunks, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.base.threads import map_ahead
from bwt_tui.indexing.parsing.phrases import Dictionary, same_bytes

WHOLE_PHRASE = -1
"""In place of the byte before a suffix, which then depends on the occurrence."""

_BLOCK_BITS = 5
_AHEAD = 16


class Groups(NamedTuple):
    suffixes: Structs
    """Each one's phrase, how many of its positions are owned, and the byte before it."""
    bounds: Int64s
    starts: Int64s
    """Where each group starts among the positions that were looked up."""


class SortedSuffixes:
    def __init__(self, dictionary: Dictionary, positions: Int32s) -> None:
        self._dictionary, self.positions = dictionary, positions
        first_blocks = (dictionary.starts + (1 << _BLOCK_BITS) - 1) >> _BLOCK_BITS
        phrases = np.arange(len(dictionary.owned), dtype=np.int32)
        self._phrase_at_block = phrases.repeat(np.diff(first_blocks))

    def _group_of(self, positions: Int32s) -> Groups:
        """The groups of the owned ones among these sorted suffixes."""
        room = len(positions) + 1
        suffixes = structs(room, phrase=np.int32, owned=np.int16, before=np.int16)
        found = Groups(suffixes, np.empty(room, np.int64), np.empty(room, np.int64))
        count = _group(self._dictionary, self._phrase_at_block, positions, found)
        return Groups(suffixes, found.bounds[: count + 1], found.starts[: count + 1])

    def all_groups(self, batch_size: int) -> Iterator[Groups]:
        """Another thread looks up the next batch while the caller uses this one."""
        start = 0

        def group_up_to(part: slice) -> Groups:
            nonlocal start
            suffixes, bounds, starts = self._group_of(self.positions[start : part.stop])
            starts += start
            if part.stop < len(self.positions) and len(bounds) > 1:
                bounds, starts = bounds[:-1], starts[:-1]  # the last group may go on
            start = int(starts[-1])
            return Groups(suffixes, bounds, starts)

        return map_ahead(group_up_to, list(chunks(len(self.positions), batch_size)))


@lean_kernel
def _group(
    dictionary: Dictionary, phrase_at_block: Int32s, positions: Int32s, found: Groups
) -> int:
    """Fill `found`, and say how many groups there are."""
    text, starts = pointer(dictionary.text), pointer(dictionary.starts)
    owned, blocks = pointer(dictionary.owned), pointer(phrase_at_block)
    groups = count = previous = previous_length = previous_own = 0
    for row in range(len(positions)):
        if row + 2 * _AHEAD < len(positions):
            prefetch(blocks, positions[row + 2 * _AHEAD] >> _BLOCK_BITS)
            soon = positions[row + _AHEAD]
            prefetch(text, soon - 1)
            prefetch(text, soon + 63)
            prefetch(starts, blocks[soon >> _BLOCK_BITS])
            prefetch(owned, blocks[soon >> _BLOCK_BITS])
        position = int(positions[row])
        phrase = _phrase_at(position, starts, blocks)
        length, own = starts[phrase + 1] - position, starts[phrase] + owned[phrase] - position
        if own <= 0:
            continue
        # A single text's marker looks like a byte, but only its phrase owns all that is left.
        is_alike = length == previous_length and own == previous_own
        if not (is_alike and same_bytes(text, previous, position, length)):
            found.bounds[groups], found.starts[groups] = count, row
            groups += 1
        suffix = found.suffixes[count]
        suffix.phrase, suffix.owned = phrase, own
        suffix.before = WHOLE_PHRASE if position == starts[phrase] else text[position - 1]
        previous, previous_length, previous_own = position, length, own
        count += 1
    found.bounds[groups], found.starts[groups] = count, len(positions)
    return groups


@helper
def _phrase_at(position: int, starts: Int64s, phrase_at_block: Int32s) -> int:
    phrase = int(phrase_at_block[position >> _BLOCK_BITS])
    while starts[phrase + 1] <= position:
        phrase += 1
    return phrase
