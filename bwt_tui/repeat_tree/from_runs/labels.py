"""What context orderings need of a tree, read from the labelled gaps of its walk."""

import numpy as np

from bwt_tui.base.arrays import Int32s, Structs
from bwt_tui.base.choices import MAX_CONTEXT
from bwt_tui.orderings.context_table.kmers import Kmers
from bwt_tui.repeat_tree.contexts import backwards
from bwt_tui.repeat_tree.forest import NodeContexts

# The table's coder tells apart only counts far below this.
_MOST_COUNTED = 1 << 30


def find_kmers(gaps: Structs) -> list[Kmers]:
    """The right-maximal k-mers for each k from 1, with their children in the column's order."""
    short = gaps[gaps.length <= MAX_CONTEXT]
    return [_kmers(short[short.length == length], length) for length in range(1, MAX_CONTEXT + 1)]


def node_contexts(gaps: Structs, node_gaps: Int32s, kmers: list[Kmers]) -> NodeContexts:
    lengths = np.minimum(gaps.length[node_gaps], MAX_CONTEXT)
    return NodeContexts(gaps.label[node_gaps], lengths, [kmers])


def _kmers(gaps: Structs, length: int) -> Kmers:
    gaps = gaps[np.lexsort((gaps.row, backwards(gaps.label)))]
    is_first = np.ones(len(gaps), bool)
    is_first[1:] = gaps.label[1:] != gaps.label[:-1]
    places, firsts = np.flatnonzero(is_first), gaps[is_first]
    # A k-mer has one child more than it has gaps.
    starts = np.append(places, len(gaps)) + np.arange(len(places) + 1)
    return Kmers(
        length,
        firsts.label.copy(),
        np.minimum(firsts.rows, _MOST_COUNTED).astype(np.int32),
        firsts.is_repeat.copy(),
        starts.astype(np.int32),
        np.insert(gaps.lower, places, firsts.upper),
    )
