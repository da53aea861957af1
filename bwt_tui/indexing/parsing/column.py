"""The text's column, from the groups of the dictionary's suffixes and the parse's column.

In most groups one symbol precedes every suffix, and then the group is a single run, however often
its phrases occur. In the others the parse's runs are merged, so the cost follows runs there too.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s
from bwt_tui.base.jit.compiling import helper, kernel
from bwt_tui.base.progress import Report
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.parsing.parse_column import ParseColumn
from bwt_tui.indexing.parsing.phrases import Dictionary
from bwt_tui.indexing.parsing.suffixes import WHOLE_PHRASE, Groups, SortedSuffixes
from bwt_tui.orderings.model import MARKER

_SYMBOL_BITS = 9
_BATCH = 1 << 17


class Phrases(NamedTuple):
    """What the rows need to know of the dictionary."""

    ranks: Int32s
    occurrences: Int64s
    symbol_of: Int16s
    """The symbol that each byte of the dictionary stands for, and last that of `WHOLE_PHRASE`.

    A whole phrase that is also a suffix of one starts with no trigger, and so follows a marker.
    """
    last_symbols: Int16s
    """By the phrases' ranks, the last symbol that each owns, which precedes the next phrase."""

    @classmethod
    def of(cls, keys: Dictionary, rank_of: Bytes, ranks: Int32s, occurrences: Int64s) -> "Phrases":
        symbol_of = np.append(rank_of.argsort(), MARKER).astype(np.int16)
        last_symbols = np.full(len(ranks), MARKER, np.int16)  # `END` stands for a marker
        last_symbols[ranks[1:]] = symbol_of[keys.text[keys.starts[1:-1] + keys.owned[1:] - 1]]
        return cls(ranks, occurrences, symbol_of, last_symbols)


def parsed_column(
    suffixes: SortedSuffixes, phrases: Phrases, parse: ParseColumn, batch_size: int, report: Report
) -> Iterator[Runs]:
    room = _BATCH + len(parse.lengths)  # no group has more runs than the parse
    runs = Runs(np.empty(room, np.int16), np.empty(room, np.int64))
    for groups in suffixes.all_groups(batch_size):
        done = 0
        while done < len(groups.bounds) - 1:
            done, count = _write_runs(groups, done, phrases, parse, runs)
            yield Runs(runs.symbols[:count].copy(), runs.lengths[:count].copy())
        report(groups.starts[-1] / len(suffixes.positions))


@kernel
def _write_runs(
    groups: Groups, first: int, phrases: Phrases, parse: ParseColumn, runs: Runs
) -> tuple[int, int]:
    """Take groups from `first` while there is room.

    Returns the next group, and how many runs were made.
    """
    suffixes, bounds, _ = groups
    group, count = first, 0
    while group < len(bounds) - 1 and count <= _BATCH:
        start, stop = bounds[group], bounds[group + 1]
        before, rows, is_mixed = suffixes[start].before, 0, False
        for member in range(start, stop):
            rows += phrases.occurrences[suffixes[member].phrase]
            is_mixed |= suffixes[member].before != before
        if is_mixed:
            # The keys borrow the free end of the runs: each is read before its place is needed.
            for key in _merged(suffixes[start:stop], phrases, parse, runs.lengths[count:]):
                run, code = divmod(key, 1 << _SYMBOL_BITS)
                count = _extend(runs, count, code + MARKER, parse.lengths[run])
        elif before == WHOLE_PHRASE:
            rank = phrases.ranks[suffixes[start].phrase]
            for run in range(parse.starting_with[rank], parse.starting_with[rank + 1]):
                symbol = phrases.last_symbols[parse.before[run]]
                count = _extend(runs, count, symbol, parse.lengths[run])
        else:
            count = _extend(runs, count, phrases.symbol_of[before], rows)
        group += 1
    return group, count


@kernel
def _merged(group: Any, phrases: Phrases, parse: ParseColumn, keys: Int64s) -> Int64s:
    """The parse's runs that end with the group's phrases, in order, each with the symbol of L."""
    size = 0
    for suffix in group:
        code, rank = phrases.symbol_of[suffix.before] - MARKER, phrases.ranks[suffix.phrase]
        for place in range(parse.ending_with[rank], parse.ending_with[rank + 1]):
            keys[size] = int(parse.by_before[place]) << _SYMBOL_BITS | int(code)
            size += 1
    keys[:size].sort()
    return keys[:size]


@helper
def _extend(runs: Runs, count: int, symbol: int, length: int) -> int:
    """Add rows to the first `count` runs, and say how many runs there are then."""
    if count and runs.symbols[count - 1] == symbol:
        runs.lengths[count - 1] += length
        return count
    runs.symbols[count], runs.lengths[count] = symbol, length
    return count + 1
