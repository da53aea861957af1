"""The text's column, from the groups of the dictionary's suffixes and the parse's column.

In most groups one symbol precedes every suffix, and then the group is a single run, however often
its phrases occur. In the others the parse's runs are merged, so the cost follows runs there too.
"""

from array import array
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s, Structs, chunks, structs
from bwt_tui.base.jit.compiling import helper, kernel
from bwt_tui.base.progress import Report, unreported
from bwt_tui.base.resources import return_freed_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.parsing.parse_column import ParseColumn, ParseWalk
from bwt_tui.indexing.parsing.phrases import Dictionary
from bwt_tui.indexing.parsing.suffixes import WHOLE_PHRASE, Groups, SortedSuffixes
from bwt_tui.orderings.model import MARKER

_SYMBOL_BITS = 9
_BATCH = 1 << 17
_PAGE_GROUPS = 16
_ROWS_AT_ONCE = 1 << 12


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


class ParsedColumn:
    """Gives the column's runs when it is iterated over, and after that can `locate` rows."""

    def __init__(
        self,
        suffixes: SortedSuffixes,
        phrases: Phrases,
        parse: ParseColumn,
        batch_size: int,
        report: Report,
    ) -> None:
        self._suffixes, self._phrases, self._parse = suffixes, phrases, parse
        self._batch_size, self._report = batch_size, report
        # Every few groups make a *page*. These are its first suffix and its first row.
        self._page_starts, self._page_tops = array("q"), array("q")

    def __iter__(self) -> Iterator[Runs]:
        room = _BATCH + len(self._parse.lengths)  # no group has more runs than the parse
        runs = Runs(np.empty(room, np.int16), np.empty(room, np.int64))
        self._page_starts, self._page_tops = array("q"), array("q")
        top, total = 0, len(self._suffixes.positions)
        for groups in self._suffixes.all_groups(self._batch_size):
            tops, done = np.full(len(groups.bounds), top), 0
            while done < len(tops) - 1:
                done, count = _write_runs(groups, done, self._phrases, self._parse, runs, tops)
                yield Runs(runs.symbols[:count].copy(), runs.lengths[:count].copy())
            self._page_starts.frombytes(groups.starts[:-1:_PAGE_GROUPS].tobytes())
            self._page_tops.frombytes(tops[:-1:_PAGE_GROUPS].tobytes())
            top = int(tops[-1])
            self._report(groups.starts[-1] / total)
        self._page_starts.append(total)
        self._page_tops.append(top)

    def locate(self, rows: Int64s, report: Report = unreported) -> Int64s:
        """The text positions of these ascending rows."""
        return_freed_memory()
        walk, positions = ParseWalk(self._parse), np.empty_like(rows)

        def locate_part(part: slice) -> None:
            report(part.start / len(rows))
            groups, wanted = self._pages_with(rows[part])
            places = structs(len(wanted), run=np.int64, offset=np.int64, back=np.int64)
            _find_rows(groups, self._phrases, self._parse, wanted, places)
            positions[part] = walk.positions(places.run, places.offset) - places.back

        map_in_threads(locate_part, list(chunks(len(rows), _ROWS_AT_ONCE)))
        return positions

    def _pages_with(self, rows: Int64s) -> tuple[Groups, Int64s]:
        """The pages that hold these rows, closed up, and the rows' numbers among theirs."""
        starts, tops = np.asarray(self._page_starts), np.asarray(self._page_tops)
        pages, which = np.unique(tops.searchsorted(rows, "right") - 1, return_inverse=True)
        sizes, heights = starts[pages + 1] - starts[pages], tops[pages + 1] - tops[pages]
        suffixes = (starts[pages + 1] - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
        rows_left_out = tops[pages + 1] - heights.cumsum()
        return self._suffixes.group(self._suffixes.positions[suffixes]), rows - rows_left_out[which]


@kernel
def _write_runs(
    groups: Groups, first: int, phrases: Phrases, parse: ParseColumn, runs: Runs, tops: Int64s
) -> tuple[int, int]:
    """Take groups from `first` while there is room, and note each one's first row in `tops`.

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
        tops[group + 1] = tops[group] + rows
        group += 1
    return group, count


@kernel
def _find_rows(
    groups: Groups, phrases: Phrases, parse: ParseColumn, wanted: Int64s, places: Structs
) -> None:
    """For each wanted row of these groups, find the parse's row that starts at the next phrase.

    That is given as a run and an offset in it, with how far `back` the wanted row starts.
    """
    suffixes, bounds, _ = groups
    keys = np.empty(len(parse.lengths), np.int64)
    top = found = 0
    for group in range(len(bounds) - 1):
        start, stop, bottom = bounds[group], bounds[group + 1], top
        for member in range(start, stop):
            bottom += phrases.occurrences[suffixes[member].phrase]
        if found < len(wanted) and wanted[found] < bottom:
            for key in _merged(suffixes[start:stop], phrases, parse, keys):
                run = key >> _SYMBOL_BITS
                while found < len(wanted) and wanted[found] < top + parse.lengths[run]:
                    places[found].run, places[found].offset = run, wanted[found] - top
                    places[found].back = suffixes[start].owned
                    found += 1
                top += parse.lengths[run]
        top = bottom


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
