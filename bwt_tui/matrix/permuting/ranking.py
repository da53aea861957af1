"""The new ranks of the symbols at which rows differ, each under the context that it follows.

The marker has rank 0 and a separator 1. Then come the symbols that the context lists, in its order,
and then the rest in base order, from a rank that no list reaches.

A mismatch's context is the last k symbols before it. Its list is found in a hash table with linear
probing. The text, the table and the lists are all read at random, so each has a pass of its own,
which asks for memory some rows before it needs it.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, Structs, Symbols, chunks, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.base.jit.intrinsics import WIDTH, first_byte, leading_word, prefetch
from bwt_tui.matrix.permuting.compare import LOOKAHEAD, Mismatches
from bwt_tui.matrix.permuting.tree_shape import padded
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.text.model import Text

_FIRST_LISTED = 2
# 2⁶⁴ over the golden ratio, as a signed number: Knuth's multiplicative hash.
_GOLDEN = -0x61C8864680B583EB


class _Table(NamedTuple):
    depth: int
    slots: Structs
    """Entries, at most a quarter of them in use. Their number is a power of two."""
    lists: Bytes
    """With room to read `WIDTH` bytes from any place, as `text` has."""
    text: Bytes


class _Lists(NamedTuple):
    """For each mismatch, its context's list in the table. `LOOKAHEAD` items are to spare."""

    starts: Int64s
    sizes: Int16s


class Ranking:
    """An ordering as the kernels take it. Threads may share it."""

    def __init__(self, order: Ordering, text: Text) -> None:
        contexts = order.contexts
        sizes = np.diff(contexts.starts)
        first_unlisted = _FIRST_LISTED + int(sizes.max(initial=0))
        self._base = rank_table(order.symbols).astype(np.uint16) + first_unlisted
        self._base[list(text.separator)] = 1
        self.count = int(self._base[text.counts > 0].max()) + 1
        """Every rank is less."""
        self._table = None
        if contexts:
            slots = _entries(4 << len(contexts).bit_length())
            for part in chunks(len(contexts), 1 << 20):
                entries = _entries(part.stop - part.start)
                entries.label, entries.length = contexts.labels[part], contexts.lengths[part]
                entries.start, entries.listed = contexts.starts[part], sizes[part]
                _insert(entries, slots)
            self._table = _Table(
                contexts.depth, slots, padded(contexts.symbols), padded(text.array)
            )

    def ranks(self, positions: Int32s, mismatches: Mismatches) -> Mismatches:
        """The mismatches of the rows with these positions, with ranks in place of symbols."""
        ranks = Mismatches(mismatches.lcps, *np.empty((2, len(mismatches.lcps)), np.uint16))
        if self._table is None:
            _rank_by_base(mismatches, self._base, ranks)
        else:
            room = len(mismatches.lcps) + LOOKAHEAD
            found = _Lists(np.zeros(room, np.int64), np.zeros(room, np.int16))
            _find_lists(self._table, positions, mismatches.lcps, found)
            _rank_by_lists(mismatches, self._base, self._table.lists, found, ranks)
        return ranks


def _entries(count: int) -> Structs:
    """Contexts: each one's symbols as a `label`, and its list. An empty entry has `length` 0."""
    return structs(count, label=np.int64, start=np.uint32, listed=np.int16, length=np.int16)


@lean_kernel
def _rank_by_base(symbols: Mismatches, base: Symbols, ranks: Mismatches) -> None:
    for row, upper in enumerate(symbols.upper):  # as one loop, these take twice as long
        ranks.upper[row] = base[upper] * (upper != symbols.lower[row])  # or it is the marker
    for row, lower in enumerate(symbols.lower):
        ranks.lower[row] = base[lower]


@helper
def _home_slot(slots: Structs, label: int) -> int:
    mixed = int(label ^ (label >> 29))
    return ((mixed * _GOLDEN) >> 31) & (len(slots) - 1)


@helper
def _find_slot(slots: Structs, label: int, length: int) -> int:
    """The slot that holds a context, or else the empty one where it belongs."""
    slot = _home_slot(slots, label)
    while True:
        entry = slots[slot]
        differs = (entry.label != label) | (entry.length != length)
        # One test, which rarely fails: whether a context is listed cannot be predicted.
        if differs * entry.length == 0:
            return slot
        slot = (slot + 1) & (len(slots) - 1)


@lean_kernel
def _insert(entries: Structs, slots: Structs) -> None:
    for index in range(len(entries)):
        slots[_find_slot(slots, entries[index].label, entries[index].length)] = entries[index]


@lean_kernel
def _find_lists(table: _Table, row_positions: Int32s, row_lcps: Int32s, found: _Lists) -> None:
    text, positions, lcps = pointer(table.text), pointer(row_positions), pointer(row_lcps)
    rows, starts, sizes = len(row_positions), pointer(found.starts), pointer(found.sizes)
    labels = starts  # each is replaced once it has been looked up
    for row in range(rows):
        soon = min(row + 2 * LOOKAHEAD, rows - 1)
        start = positions[soon] + lcps[soon] - table.depth
        prefetch(text, start)
        prefetch(text, start + 7)  # the word may cross into the next cache line
        length = min(lcps[row], table.depth)
        if length > 0:
            labels[row] = leading_word(text, positions[row] + lcps[row] - length, length)
    for row in range(rows):
        prefetch(pointer(table.slots), _home_slot(table.slots, labels[row + LOOKAHEAD]))
        entry = table.slots[_find_slot(table.slots, labels[row], min(lcps[row], table.depth))]
        starts[row], sizes[row] = entry.start, entry.listed


@helper
def _rank(symbol: int, base: Symbols, lists: Bytes, start: int, listed: int) -> int:
    """The list is searched `WIDTH` bytes at a time. A find past its end is in another's list."""
    place = first_byte(lists, start, symbol)
    for skipped in range(WIDTH, listed, WIDTH):
        place += first_byte(lists, start + skipped, symbol) * (place == skipped)
    rank = int(base[symbol])
    is_listed = (place < listed) & (rank >= _FIRST_LISTED)
    return rank + (_FIRST_LISTED + place - rank) * is_listed  # a branch would be mispredicted


@lean_kernel
def _rank_by_lists(
    symbols: Mismatches, base_ranks: Symbols, all_lists: Bytes, found: _Lists, ranks: Mismatches
) -> None:
    base, lists, starts = pointer(base_ranks), pointer(all_lists), pointer(found.starts)
    for row in range(len(symbols.lcps)):
        prefetch(lists, starts[row + LOOKAHEAD])
        upper, lower = symbols.upper[row], symbols.lower[row]
        start, listed = starts[row], int(found.sizes[row])
        ranks.upper[row] = _rank(upper, base, lists, start, listed) * (upper != lower)
        ranks.lower[row] = _rank(lower, base, lists, start, listed)
