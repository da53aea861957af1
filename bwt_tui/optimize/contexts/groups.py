"""The repeat tree's nodes grouped by context at one depth, and the ordering that they stand in."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, Words
from bwt_tui.base.compiling import helper, lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.optimize.contexts.anneal import Floats, Prices
from bwt_tui.optimize.contexts.moves import (
    AFTER,
    BEFORE,
    FIRST,
    LAST,
    NONE,
    PARENT,
    SLOT,
    Tree,
    refresh,
)
from bwt_tui.optimize.contexts.tree import ContextTree, backwards
from bwt_tui.optimize.kernels.build import ENTRY_BRANCH_SHIFT, LEAF
from bwt_tui.optimize.kernels.packing import MARKER, SYMBOL
from bwt_tui.transform.orderings.contexts import Contexts
from bwt_tui.transform.orderings.model import Ordering, rank_table

_BYTES_AN_EDGE = 44
_BYTES_A_GROUP = 64
# A group of many nodes sits in deeper valleys than one of few.
_NODES_AT_UNIT_WARMTH = 8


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
        self.tree, self.symbols = _lay_out(source, node_starts, base)
        self.of_slot = np.arange(count, dtype=np.int32).repeat(np.diff(self.tree.slot_starts))
        self._followers, copies = self._find_followers()
        followers = np.bitwise_count(self._followers).sum(axis=1, dtype=np.int16)
        followers[0] = len(base)
        warmth = np.maximum(np.diff(node_starts) / _NODES_AT_UNIT_WARMTH, 1) ** 0.4
        self.prices = Prices(_table_bits(), followers, copies, warmth.astype(np.float32))

    def count_runs(self) -> int:
        """Call this while no thread is moving slots. It also mends what their races left."""
        return refresh(self.tree.links, self.tree.ends) + len(self._source.texts)

    def shares(self, threads: int, *, with_base: bool) -> list[tuple[int, int]]:
        """Ranges of slots with about equal work. No group is divided."""
        starts = self.tree.slot_starts[int(not with_base) :]
        work = self.tree.edge_starts[starts]
        cuts = work.searchsorted(np.linspace(work[0], work[-1], threads + 1)[:-1])
        bounds = np.unique([*starts[cuts], starts[-1]]).tolist()
        return list(pairwise(bounds))

    def ordering(self) -> Ordering:
        """As the groups stand now. It lists only contexts that leave the base order."""
        base = self.symbols[self.tree.standing[: len(self._base)]]
        sizes = np.zeros(len(self.labels), np.int64)
        lists = np.empty(self.prices.followers.sum(dtype=np.int64), np.uint8)
        by_label = np.lexsort((self.labels, self.lengths))[1:]
        slots = self.tree.slot_starts, self.symbols, self.tree.places
        space = np.zeros((3, 257), np.int64)
        _list_followers(by_label, *slots, self._followers, base, space, sizes, lists)
        listed = by_label[sizes[by_label] > 0]
        starts = np.append(0, sizes[listed].cumsum())
        table = (self.labels[listed], self.lengths[listed], starts, lists[: starts[-1]].copy())
        return Ordering(base.tobytes(), Contexts(self.depth, *table))

    def _find_followers(self) -> tuple[Words, Int16s]:
        """Each group's followers in any text, as 256 bits, and the texts in which it forks."""
        sets = np.zeros((len(self.labels), 4), np.uint64)
        copies = np.zeros(len(self.labels), np.int16)
        for length in range(1, self.depth + 1):
            groups = np.flatnonzero(self.lengths == length)
            keys = backwards(self.labels[groups])
            for text, levels in zip(self._source.texts, self._source.forks, strict=True):
                forks = levels[length - 1]
                if len(groups):
                    found = groups[keys[:-1].searchsorted(backwards(forks.labels))]
                    found[self.labels[found] != forks.labels] = NONE
                    separator = text.separator[0] if text.separator else NONE
                    _add_followers(found, forks.starts, forks.symbols, separator, sets, copies)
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


def _lay_out(source: ContextTree, node_starts: Int64s, base: bytes) -> tuple[Tree, Bytes]:
    """The tree, and each slot's symbol."""
    entries, first_edges = source.forest.entries, source.first_edges
    links, ends = np.full((len(entries), 4), NONE, np.int32), np.empty((len(entries), 2), np.int16)
    keys = np.concatenate((rank_table(base).astype(np.int16), np.array([-2, -1], np.int16)))
    waiting, row = np.empty(source.forest.stack_height + 1, np.int32), np.empty(258, np.int64)
    for start, stop in pairwise(source.first_nodes):
        _link(entries, first_edges[start : stop + 1], keys, waiting, row, links, ends)
    refresh(links, ends)
    slot_starts = np.zeros(len(node_starts), np.int32)
    edge_starts, slot_edges = np.zeros(len(entries) + 1, np.int32), np.empty(len(entries), np.int32)
    symbols = np.empty(len(entries), np.uint8)
    nodes = (entries, first_edges, source.by_context, node_starts)
    slots = (slot_starts, edge_starts, slot_edges, symbols)
    count = _make_slots(nodes, keys, np.zeros((3, 256), np.int64), links, slots)
    places = (np.arange(count) - slot_starts[:-1].repeat(np.diff(slot_starts))).astype(np.int16)
    tree = Tree(
        links, ends, slot_starts, edge_starts[: count + 1], slot_edges, places, places.copy()
    )
    return tree, symbols[:count]


@helper
def _branch(entry: int) -> int:
    return entry >> ENTRY_BRANCH_SHIFT & SYMBOL


@helper
def _insert_sorted(row: Int64s, count: int, value: int) -> None:
    while count and row[count - 1] > value:
        row[count] = row[count - 1]
        count -= 1
    row[count] = value


@lean_kernel
def _link(
    entries: Int32s,
    first_edges: Int32s,
    keys: Int16s,
    waiting: Int32s,
    row: Int64s,
    links: Int32s,
    ends: Int16s,
) -> None:
    """Link one text's edges to their parents, and to their siblings in the order of `keys`."""
    top = 0
    for node in range(len(first_edges) - 1):
        start, stop = first_edges[node], first_edges[node + 1]
        for edge in range(stop - 1, start - 1, -1):
            ends[edge, FIRST] = ends[edge, LAST] = entries[edge] >> 8 & SYMBOL
            if not entries[edge] & LEAF:
                top -= 1
                for below in range(first_edges[waiting[top]], first_edges[waiting[top] + 1]):
                    links[below, PARENT] = edge
            _insert_sorted(
                row, stop - 1 - edge, (int(keys[_branch(entries[edge])]) << 9) + edge - start
            )
        for place in range(1, stop - start):
            left, right = start + (row[place - 1] & SYMBOL), start + (row[place] & SYMBOL)
            links[left, AFTER], links[right, BEFORE] = right, left
        waiting[top] = node
        top += 1


@lean_kernel
def _make_slots(
    nodes: tuple[Int32s, Int32s, Int32s, Int64s],
    keys: Int16s,
    space: Int64s,
    links: Int32s,
    slots: tuple[Int32s, Int32s, Int32s, Bytes],
) -> int:
    """Give each group its slots and each slot its edges, and return how many slots there are."""
    entries, first_edges, by_context, node_starts = nodes
    slot_starts, edge_starts, slot_edges, symbols = slots
    tally, met, slot_of = space[0], space[1], space[2]
    count = 0
    for group in range(len(node_starts) - 1):
        size = 0
        for node in by_context[node_starts[group] : node_starts[group + 1]]:
            for edge in range(first_edges[node], first_edges[node + 1]):
                branch = _branch(entries[edge])
                if branch < MARKER:
                    if tally[branch] == 0:
                        _insert_sorted(met, size, int(keys[branch]) << 8 | branch)
                        size += 1
                    tally[branch] += 1
        for place in range(size):
            symbols[count] = branch = met[place] & 255
            edge_starts[count + 1] = edge_starts[count] + tally[branch]
            slot_of[branch] = count
            count += 1
        slot_starts[group + 1] = count
        for node in by_context[node_starts[group] : node_starts[group + 1]]:
            for edge in range(first_edges[node], first_edges[node + 1]):
                branch = _branch(entries[edge])
                if branch < MARKER:
                    links[edge, SLOT] = slot_of[branch]
                    slot_edges[edge_starts[slot_of[branch] + 1] - tally[branch]] = edge
                    tally[branch] -= 1
    return count


@lean_kernel
def _add_followers(
    groups: Int64s, starts: Int32s, symbols: Int16s, separator: int, sets: Words, copies: Int16s
) -> None:
    for fork in range(len(groups)):
        if groups[fork] != NONE:
            copies[groups[fork]] += 1
            for symbol in symbols[starts[fork] : starts[fork + 1]]:
                if symbol >= 0 and symbol != separator:
                    sets[groups[fork], symbol >> 6] |= np.uint64(1) << np.uint64(symbol & 63)


@lean_kernel
def _list_followers(
    groups: Int64s,
    slot_starts: Int32s,
    symbols: Bytes,
    places: Int16s,
    followers: Words,
    base: Bytes,
    space: Int64s,
    sizes: Int64s,
    lists: Bytes,
) -> None:
    """Write the lists of the groups that leave the base order, one after another.

    A follower that is no slot changes no run, so it stays with the one before it: that adds no cut.
    """
    ranks, place_of, row = space[0], space[1], space[2]
    for rank in range(len(base)):
        ranks[base[rank]], place_of[base[rank]] = rank, NONE
    written = 0
    for group in groups:
        start, stop = slot_starts[group], slot_starts[group + 1]
        for slot in range(start, stop):
            row[places[slot]] = ranks[symbols[slot]]
        place, is_changed = 0, False
        for index in range(1, stop - start):
            is_changed |= row[index] < row[index - 1]
            place = index if row[index] < row[place] else place
        if not is_changed:
            continue
        for slot in range(start, stop):
            place_of[symbols[slot]] = places[slot]
        for symbol in base:
            if followers[group, symbol >> 6] >> np.uint64(symbol & 63) & np.uint64(1):
                place = place if place_of[symbol] == NONE else place_of[symbol]
                place_of[symbol] = NONE
                _insert_sorted(row, sizes[group], place << 8 | ranks[symbol])
                sizes[group] += 1
        for index in range(sizes[group]):
            lists[written + index] = base[row[index] & 255]
        written += sizes[group]
