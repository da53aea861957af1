"""Refusing a tree that would not fit."""

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.run_index import RunIndex

# At the peak of building, without contexts and with them.
_BYTES_A_LEAF, _BYTES_A_LABELLED_LEAF = 60, 110
# Entries, and the pieces of the move table, are numbered in 32 bits.
_MOST_LEAVES = 500_000_000
# Most runs take a byte or two, and a tree has one or two leaves for each.
_STORED_BYTES_A_LEAF = 2


def likely_leaves(index: RunIndex) -> int:
    """A low guess from the index's size, since counting its runs would take a pass."""
    return min(len(index), index.column.blocks.words.nbytes // _STORED_BYTES_A_LEAF)


def require_leaves(leaves: int, name: str, with_contexts: bool, held: int = 0) -> None:
    """Refuse a tree that has at least so many leaves. `held` of its bytes are taken already."""
    each = _BYTES_A_LABELLED_LEAF if with_contexts else _BYTES_A_LEAF
    require_memory(each * leaves - held, f"building the repeat tree of {name}")
    if leaves > _MOST_LEAVES:
        raise BwtError(f"the repeat tree of {name} is past the limit of {_MOST_LEAVES:,} leaves")
