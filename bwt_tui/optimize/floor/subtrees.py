"""What a parent needs to know of a subtree, beside its least cost: how it can begin and end.

That is its **pairs**: the first and last symbols in L of the orders that cost the least, or one
more. An order that costs two more can never win them back, since it has only two ends. A pair is
packed as `first << 10 | last << 1 | excess`.
"""

from typing import NamedTuple

from bwt_tui.base.arrays import Int32s, Int64s
from bwt_tui.base.jit.compiling import helper
from bwt_tui.repeat_tree.packing import SYMBOL

SET_WORDS = 5
"""A set of symbols is this many words of bits."""


class Subtrees(NamedTuple):
    """A stack of the subtrees that await their parents."""

    pairs: Int32s
    pair_starts: Int64s
    """Subtree i has the pairs from `pair_starts[i]` to `pair_starts[i + 1]`: none if unsolved."""
    firsts: Int64s
    lasts: Int64s
    """A row for each subtree: the sets of symbols with which it may begin, and end."""


class Node(NamedTuple):
    children: Int64s
    """Their places on the stack."""
    degree: int
    pinned: int
    """So many come first in every ordering: the marker's child, and the separator's."""


@helper
def pair_of(first: int, last: int, excess: int) -> int:
    return first << 10 | last << 1 | excess


@helper
def unpack(pair: int) -> tuple[int, int, int]:
    return int(pair) >> 10, int(pair) >> 1 & SYMBOL, int(pair) & 1
