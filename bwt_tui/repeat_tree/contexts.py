"""The nodes of a forest by their contexts, and the forest under a context ordering."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, Words
from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.orderings.context_table.table import table_bytes
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.repeat_tree.forest import BRANCH_SHIFT, CLOSES, Forest, entry_branch
from bwt_tui.repeat_tree.packing import MARKER_CODE
from bwt_tui.text.model import Source

# A node's label, length, first entry and place in order, and the sort that finds the place.
_BYTES_A_NODE = 48


def backwards(labels: Words) -> Words:
    """Keys that sort labels by their last symbols first."""
    return labels.byteswap()


def places_in(table: Contexts, labels: Words, lengths: Bytes) -> Int64s:
    """`Contexts.places` for labels of any lengths."""
    places = np.full(len(labels), -1, np.int64)
    for length in range(1, MAX_CONTEXT + 1):
        alike = np.flatnonzero(lengths == length)
        places[alike] = table.places(labels[alike], length)
    return places


def relabelled(forest: Forest, order: Ordering) -> Forest:
    """The forest with each branch replaced by its place in the order of its node's context."""
    assert forest.contexts is not None
    table, entries = order.contexts, forest.entries.copy()
    places = places_in(table, forest.contexts.labels, forest.contexts.lengths)
    _relabel(entries, places, table.starts, table.symbols, rank_table(order.symbols))
    return replace(forest, entries=entries)


class ContextTree:
    """Threads may share it."""

    def __init__(self, texts: Sequence[Source], forest: Forest) -> None:
        assert forest.contexts is not None
        require_memory(_BYTES_A_NODE * forest.nodes, "finding the contexts")
        self.texts, self.forest = tuple(texts), forest
        labels, lengths, self.kmers = forest.contexts
        self.first_entries: Int32s = forest.first_entries().astype(np.int32)
        self.by_context: Int32s = np.lexsort((lengths, backwards(labels))).astype(np.int32)
        """The nodes, in an order where those of one context stand together at any depth."""
        self.labels, self.lengths = labels[self.by_context], lengths[self.by_context]
        """In that order: the longest context of each."""
        self._rebased = [(b"", levels) for levels in self.kmers]

    def table_sizes(self, order: Ordering) -> list[int]:
        """What the ordering's contexts add to the encoded file of each text."""
        sizes = []
        for number, text in enumerate(self.texts):
            own = order.restricted_to(text.alphabet).led_by(text.separator)
            base, levels = self._rebased[number]
            if base != own.symbols:
                levels = [kmers.rebased(own.symbols) for kmers in self.kmers[number]]
                self._rebased[number] = own.symbols, levels
            sizes.append(table_bytes(levels[: own.depth], own))
        return sizes


@lean_kernel
def _relabel(entries: Int32s, places: Int64s, starts: Int64s, lists: Bytes, ranks: Bytes) -> None:
    """`places` has each node's place in the table, or −1. Unlisted symbols follow in base order."""
    node = 0
    for index in range(len(entries)):
        branch, listed = entry_branch(entries[index]), places[node]
        node += entries[index] & CLOSES != 0
        if branch >= MARKER_CODE:
            continue
        place = int(ranks[branch])
        start, stop = (starts[listed], starts[listed + 1]) if listed >= 0 else (0, 0)
        for at in range(start, stop):
            if lists[at] == branch:
                place = at - start
                break
            place += ranks[lists[at]] > ranks[branch]
        entries[index] ^= (branch ^ place) << BRANCH_SHIFT
