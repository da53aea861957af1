"""The repeat tree's nodes grouped by context at one depth, and the ordering that they stand in.

A **group** is the nodes whose strings end in one context, and its **slots** are the symbols that
they branch on. Only the order of the slots changes any runs. A table, though, lists the context's
**followers**: all that follow it in the text, even where the tree has cut the rows to a leaf.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Floats, Int16s, Int32s, Int64s, Words
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.optimize.contexts.anneal import Prices
from bwt_tui.optimize.contexts.layout import lay_out
from bwt_tui.optimize.contexts.moves import NONE, Tree, refresh
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.repeat_tree.contexts import ContextTree, backwards
from bwt_tui.repeat_tree.packing import insert_sorted

_BYTES_AN_EDGE = 44
_BYTES_A_GROUP = 64
# A group of many nodes sits in deeper valleys than one of few.
_NODES_AT_UNIT_WARMTH = 8


class _Room(NamedTuple):
    base: Bytes
    ranks: Bytes
    places: Int64s
    """Each symbol's place in the group in hand, or `NONE`."""
    keys: Int64s


class Groups:
    """Begins in the base ordering, which the first group holds: that of the roots."""

    def __init__(self, source: ContextTree, depth: int, base: bytes) -> None:
        self.depth, self._source, self._base = depth, source, base
        lengths = np.minimum(source.lengths, depth)
        labels = source.labels & np.uint64(256**depth - 1)
        changes = (labels[1:] != labels[:-1]) | (lengths[1:] != lengths[:-1])
        node_starts = np.concatenate(([0], np.flatnonzero(changes) + 1, [len(labels)]))
        self.labels, self.lengths = labels[node_starts[:-1]], lengths[node_starts[:-1]]
        edges, count = len(source.forest.entries), len(self.labels)
        require_memory(_BYTES_AN_EDGE * edges + _BYTES_A_GROUP * count, "searching the contexts")
        self.tree = lay_out(source, node_starts, base)
        self._followers, copies = self._find_followers()
        followers = np.bitwise_count(self._followers).sum(axis=1, dtype=np.int16)
        followers[0] = len(base)
        warmth = np.maximum(np.diff(node_starts) / _NODES_AT_UNIT_WARMTH, 1) ** 0.4
        self.prices = Prices(_table_bits(), followers, copies, warmth.astype(np.float32))

    def count_runs(self) -> int:
        """Call this while no thread is moving slots. It also mends what their races left."""
        return refresh(self.tree.links, self.tree.ends) + len(self._source.texts)

    def shares(self, threads: int, *, with_base: bool) -> list[range]:
        """Ranges of slots with about equal work. No group is divided."""
        starts = self.tree.slot_starts[int(not with_base) :]
        work = self.tree.edge_starts[starts]
        cuts = work.searchsorted(np.linspace(work[0], work[-1], threads + 1)[:-1])
        bounds = np.unique([*starts[cuts], starts[-1]]).tolist()
        return [range(start, stop) for start, stop in pairwise(bounds)]

    def ordering(self) -> Ordering:
        """As the groups stand now. It lists only contexts that leave the base order."""
        base = self.tree.symbols[self.tree.standing[: len(self._base)]]
        sizes = np.zeros(len(self.labels), np.int64)
        lists = np.empty(self.prices.followers.sum(dtype=np.int64), np.uint8)
        by_label = np.lexsort((self.labels, self.lengths))[1:]
        room = _Room(base, rank_table(base.tobytes()), *np.full((2, 256), NONE, np.int64))
        _list_followers(self.tree, by_label, self._followers, room, sizes, lists)
        listed = by_label[sizes[by_label] > 0]
        starts = np.append(0, sizes[listed].cumsum())
        table = (self.labels[listed], self.lengths[listed], starts, lists[: starts[-1]].copy())
        return Ordering(base.tobytes(), Contexts(self.depth, *table))

    def _find_followers(self) -> tuple[Words, Int16s]:
        """Each group's followers in any text, as 256 bits, and how many texts list it."""
        sets = np.zeros((len(self.labels), 4), np.uint64)
        copies = np.zeros(len(self.labels), np.int16)
        for length in range(1, self.depth + 1):
            groups = np.flatnonzero(self.lengths == length)
            keys = backwards(self.labels[groups])
            for text, levels in zip(self._source.texts, self._source.kmers, strict=True):
                kmers = levels[length - 1]
                if len(groups):
                    found = groups[keys[:-1].searchsorted(backwards(kmers.labels))]
                    found[self.labels[found] != kmers.labels] = NONE
                    separator = text.separator[0] if text.separator else NONE
                    _add_followers(found, kmers.starts, kmers.symbols, separator, sets, copies)
        return sets, copies


@cache
def _table_bits() -> Floats:
    """About what the table's coder spends, by a context's followers and then by its segments."""
    bits = np.zeros((257, 257))
    for followers in range(2, 257):
        for segments in range(2, followers + 1):
            cuts = math.comb(followers - 1, segments - 1)
            # About (m + 1)! / (m e) orders of m segments keep every cut.
            orders = (math.lgamma(segments + 2) - math.log(segments) - 1) / math.log(2)
            bits[followers, segments] = math.log2(cuts * segments) + orders - 0.5
    return bits


@lean_kernel
def _add_followers(
    groups: Int64s, starts: Int32s, symbols: Int16s, separator: int, sets: Words, copies: Int16s
) -> None:
    for kmer in range(len(groups)):
        if groups[kmer] != NONE:
            copies[groups[kmer]] += 1
            for symbol in symbols[starts[kmer] : starts[kmer + 1]]:
                if symbol >= 0 and symbol != separator:
                    sets[groups[kmer], symbol >> 6] |= np.uint64(1) << np.uint64(symbol & 63)


@lean_kernel
def _list_followers(
    tree: Tree, groups: Int64s, followers: Words, room: _Room, sizes: Int64s, lists: Bytes
) -> None:
    """Write the lists of the groups that leave the base order, one after another.

    A follower that is no slot changes no run, so it stays with the slot before it in base order,
    which adds no segment. Those before every slot stay with the first.
    """
    written = 0
    for group in groups:
        start, stop = tree.slot_starts[group], tree.slot_starts[group + 1]
        for slot in range(start, stop):
            room.keys[tree.places[slot]] = room.ranks[tree.symbols[slot]]
        place, is_changed = 0, False
        for index in range(1, stop - start):
            is_changed |= room.keys[index] < room.keys[index - 1]
            place = index if room.keys[index] < room.keys[place] else place
        if not is_changed:
            continue
        for slot in range(start, stop):
            room.places[tree.symbols[slot]] = tree.places[slot]
        for rank, symbol in enumerate(room.base):
            if followers[group, symbol >> 6] >> np.uint64(symbol & 63) & np.uint64(1):
                place = place if room.places[symbol] == NONE else room.places[symbol]
                room.places[symbol] = NONE
                insert_sorted(room.keys, sizes[group], place << 8 | rank)
                sizes[group] += 1
        for index in range(sizes[group]):
            lists[written + index] = room.base[room.keys[index] & 255]
        written += sizes[group]
