"""What LF needs under contexts, beside rank, found from the runs alone.

Under any ordering, C[c] + rank(c, row) numbers the rows that start with c by the rows that follow
c. Call that a row's **plain** number. With contexts of k symbols it is the true one only up to a
shift, which all the rows that share k + 1 symbols have in common (Giancarlo, Manzini, Restivo,
Rosone and Sciortino, 2023). So the strings of each length are placed in turn, within those one
shorter. A text has at most r strings of a length for each symbol of that length.
"""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s, Words
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.column import Jumps
from bwt_tui.orderings.context_table.table import arrange_children
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering

_BYTES_A_CUT = 120


class _Strings(NamedTuple):
    """All the strings of one length that start a row, by their plain numbers."""

    plain_tops: Int64s
    tops: Int64s
    labels: Words
    """As in `Contexts`."""
    last_codes: Int16s


class _Column(NamedTuple):
    tops: Int64s
    codes: Int16s
    rows: int


def find_jumps(column: RunColumn, order: Ordering) -> Jumps:
    """The shifts that take plain numbers to true rows."""
    contexts, batches = order.contexts, list(column.runs())
    lengths = np.concatenate([runs.lengths for runs in batches])
    codes = column.code_of[np.concatenate([runs.symbols for runs in batches])]
    runs = _Column(lengths.cumsum() - lengths, codes, len(column))
    present = np.flatnonzero(np.diff(column.blocks.tops)).astype(np.int16)
    tops = column.blocks.tops[present]
    strings = _Strings(tops, tops, _label(column.symbol_of[present]), present)
    for length in range(1, contexts.depth + 1):
        require_memory(_BYTES_A_CUT * (len(codes) + len(strings.tops)), "following the contexts")
        plain_tops, last_codes = _extended(strings, runs)
        parents = strings.plain_tops.searchsorted(plain_tops, "right") - 1
        symbols = column.symbol_of[last_codes]
        downwards = np.lexsort((last_codes, strings.tops[parents]))
        downwards = downwards[
            _arranged(contexts, strings.labels, length, parents[downwards], symbols[downwards])
        ]
        sizes, tops = np.diff(plain_tops, append=runs.rows)[downwards], np.empty_like(plain_tops)
        tops[downwards] = sizes.cumsum() - sizes
        labels = strings.labels[parents] << np.uint64(8) | _label(symbols)
        strings = _Strings(plain_tops, tops, labels, last_codes)
    shifts = strings.tops - strings.plain_tops
    changes = np.append(True, shifts[1:] != shifts[:-1])
    return Jumps(strings.plain_tops[changes], shifts[changes])


def _extended(strings: _Strings, runs: _Column) -> tuple[Int64s, Int16s]:
    """The plain tops and the last codes of the strings with one more symbol in front."""
    downwards = strings.tops.argsort()
    # Between two cuts, the rows lie in one run and start with one string.
    cuts = np.sort(np.concatenate((runs.tops, strings.tops)), kind="stable")
    cuts = cuts[np.append(True, cuts[1:] != cuts[:-1])]
    codes = runs.codes[runs.tops.searchsorted(cuts, "right") - 1]
    owners = downwards[strings.tops[downwards].searchsorted(cuts, "right") - 1]
    by_code = codes.argsort(kind="stable")
    codes, owners, sizes = codes[by_code], owners[by_code], np.diff(cuts, append=runs.rows)[by_code]
    is_first = np.append(True, (codes[1:] != codes[:-1]) | (owners[1:] != owners[:-1]))
    return (sizes.cumsum() - sizes)[is_first], strings.last_codes[owners[is_first]]


def _arranged(
    contexts: Contexts, labels: Words, length: int, parents: Int64s, symbols: Int16s
) -> Int64s:
    """Where to take each string from, so that siblings go from base order to their context's."""
    firsts = np.flatnonzero(np.append(True, parents[1:] != parents[:-1]))
    starts = np.append(firsts, len(parents))
    places = contexts.places(labels[parents[firsts]], length)
    arrangement = arrange_children(contexts, places, starts.astype(np.int32), symbols)
    return firsts.repeat(np.diff(starts)) + arrangement


def _label(symbols: Int16s) -> Words:
    """A string with the marker in it has no sibling, so any byte will do for the marker."""
    return symbols.astype(np.uint8).astype(np.uint64)
