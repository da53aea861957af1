"""The repeat tree: the suffix tree, with each subtree that is a single run of L cut to a leaf.

That leaves a node for each maximal repeat. The shape is the same under every ordering; only the
order of each node's children changes. So a search needs the tree, and neither text nor rows.

Nodes are stored in post-order, as a 32-bit **entry** for each child. From the lowest bit up:

    8 bits   a leaf's rows, reduced to 1..255 as `kernels/packing.py` explains
    9 bits   a leaf's symbol in L
    9 bits   the **branch**: the symbol that follows the node's string in this child's rows
    LEAF     set unless the child is a node
    CLOSES   set on a node's last entry

The marker's child and the separator's come first. No entry points to a node: a reader keeps
finished nodes on a stack, and finds a node's inner children on top, in the order of their entries.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, Words
from bwt_tui.base.jit.compiling import helper
from bwt_tui.orderings.context_table.kmers import Kmers

BRANCH_SHIFT = 17
LEAF = 1 << 26
CLOSES = 1 << 27
_CODE = (1 << 9) - 1
DEEP = 8
"""A forest tells no greater depths apart."""

Entries = TypeVar("Entries", int, Int32s)


class NodeContexts(NamedTuple):
    """What a search for a context ordering needs beside the trees."""

    labels: Words
    """The last `MAX_CONTEXT` symbols of each node's string, the last one lowest."""
    lengths: Bytes
    """How many symbols that is, since a string may be shorter."""
    kmers: list[list[Kmers]]
    """For each text, its right-maximal k-mers for each k from 1: what its table must cover."""


@dataclass(frozen=True, eq=False)
class Forest:
    """The repeat trees of some texts, end to end."""

    entries: Int32s
    bounds: tuple[int, ...]
    """Where each tree's entries start, and where the last one's end."""
    splits: tuple[int, ...]
    """For each tree, how many times 255 rows were taken off a leaf."""
    nodes: int
    stack_height: int
    """The most nodes that await their parents at once."""
    depths: Bytes
    """The length of each node's string, up to `DEEP`. Nodes within an SAP interval have any."""
    contexts: NodeContexts | None = None
    sap_intervals: Bools | None = None
    """Which nodes are SAP intervals, in a collection whose record order is left free."""

    def first_entries(self) -> Int64s:
        """Where each node's entries start, and where the last one's end."""
        return np.append(0, np.flatnonzero(self.entries & CLOSES) + 1)


@helper
def leaf_symbol(entry: int) -> int:
    return entry >> 8 & _CODE


@helper
def entry_branch(entry: Entries) -> Entries:
    return entry >> BRANCH_SHIFT & _CODE


@helper
def measure_node(entries: Int32s, start: int) -> tuple[int, int]:
    """For the node whose entries begin here: its children, and how many of those are nodes."""
    degree = inner = entry = 0
    while not entry & CLOSES:
        entry = entries[start + degree]
        degree, inner = degree + 1, inner + (entry & LEAF == 0)
    return degree, inner
