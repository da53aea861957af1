"""Sorting a parse in which an entry may stand for many copies of its phrase.

Only the entries are sorted, which gives a row to the first copy in each. The rows of the *inner*
copies are counted afterwards.

An entry *rises* if the next phrase is greater. The entries of one phrase that all rise, or all
fall, are a *family*. Of suffixes that start with copies of a phrase and then fall, those with fewer
copies sort first; of those that rise, last. So an entry's key is its family and then its copies.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.indexing.parsing.parse import Entries
from bwt_tui.indexing.parsing.phrases import END

RequireRoom = Callable[[int], None]
"""Is told of a need, in bytes, that the number of entries does not foretell. It may raise."""

_BYTES_PER_MEMBER = 40


class Keys(NamedTuple):
    """What each sort key stands for. The first keys are those of `END`, one for each record."""

    families: Int32s
    """Twice the phrase's rank, plus 1 if it rises."""
    copies: Int64s


class InnerRuns(NamedTuple):
    """Rows of inner copies, which start and end with one phrase."""

    rows: Int64s
    """The row of the sorted entries that each run goes above."""
    ranks: Int64s
    lengths: Int64s


def sort_keys(entries: Entries, ranks: Int32s) -> tuple[Int32s, Keys]:
    """A key for each entry, and what the keys mean. `ranks` has the phrases' places in order."""
    keys = np.zeros(len(entries.phrases), np.int32)
    for part in chunks(len(keys) - 1):
        own = ranks[entries.phrases[part.start : part.stop + 1]]
        keys[part] = 2 * own[:-1] + (own[1:] > own[:-1])
    # Every family with one copy, and then every repeated entry.
    families = np.append(np.arange(2 * len(ranks), dtype=np.int32), keys[entries.repeated])
    copies = np.append(np.ones(2 * len(ranks), np.int64), entries.copies)
    order = np.lexsort((np.where(families & 1, -copies, copies), families))
    families, copies = families[order], copies[order]
    is_new = np.append(True, (families[1:] != families[:-1]) | (copies[1:] != copies[:-1]))
    ends = np.flatnonzero(entries.phrases == END)
    key_of = np.empty(len(order), np.int32)
    key_of[order] = len(ends) + is_new.cumsum() - 1
    for part in chunks(len(keys)):
        keys[part] = key_of[keys[part]]
    keys[entries.repeated] = key_of[2 * len(ranks) :]
    keys[ends] = np.arange(len(ends))
    padding = len(ends), 0
    return keys, Keys(np.pad(families[is_new], padding), np.pad(copies[is_new], padding))


def inner_runs(last: Int32s, keys: Keys, tops: Int64s, require_room: RequireRoom) -> InnerRuns:
    """`last` has the key before each sorted entry, and `tops` the first row of each rank."""
    key_ranks, sizes = keys.families >> 1, np.diff(tops)
    is_repeated = np.zeros(len(sizes), bool)
    is_repeated[key_ranks[keys.copies > 1]] = True
    require_room(_BYTES_PER_MEMBER * int(sizes[is_repeated].sum()))
    rows = np.flatnonzero(is_repeated.repeat(sizes))
    # The last column lists a family's entries in the order of what follows them.
    members = last[is_repeated[key_ranks][last]]
    members = members[keys.families[members].argsort(kind="stable")]
    families = keys.families[members].astype(np.int64)
    family_bounds = np.flatnonzero(np.diff(families, prepend=-1, append=-1))
    gaps = np.zeros(len(members), np.int64)
    _count_gaps(families, family_bounds, keys.copies[members], gaps)
    found = np.flatnonzero(gaps)
    return InnerRuns(rows[found] + (families[found] & 1), families[found] >> 1, gaps[found])


@lean_kernel
def _count_gaps(families: Int64s, family_bounds: Int64s, copies: Int64s, gaps: Int64s) -> None:
    """How many inner copies sort just above each falling entry's row, or below a rising one's.

    The suffixes with j copies left come from the entries that have at least j, in the order of
    `copies`, which is used up. A rising family is the mirror image of a falling one.
    """
    for family in range(len(family_bounds) - 1):
        start, stop = family_bounds[family], family_bounds[family + 1]
        first, step = (stop - 1, -1) if families[start] & 1 else (start, 1)
        row, left, level, inner = first, stop - start, 0, 0
        while left:
            fewest = copies[first]
            for member in range(left):
                fewest = min(fewest, copies[first + step * member])
            inner += (fewest - level - 1) * left
            kept = 0
            for member in range(left):
                if copies[first + step * member] == fewest:
                    gaps[row], inner = inner, 0
                    row += step
                else:
                    copies[first + step * kept] = copies[first + step * member]
                    kept += 1
                    inner += 1
            left, level = kept, fewest
