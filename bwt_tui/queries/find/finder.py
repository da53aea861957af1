"""Finding patterns: a few by scanning the text, and many through an index."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, Structs, chunks
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import in_background
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.find.circles import Unrolled
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.hits import Finder, Hits, whole_patterns
from bwt_tui.queries.find.in_runs import RunFinder, note_doubled_strands
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.find.scan import Scanner, columns_in_bulk
from bwt_tui.text.model import Source, Text

# Costs, in comparisons of one column at one position.
_SCAN_START = 2_000_000
_INDEX_START = 8_000_000_000
_INDEX_PER_SYMBOL = 1_000

_INDEX_BYTES_PER_SYMBOL = {False: 12, True: 18}
_HITS = 1 << 16


def choose_finder(text: Source, patterns: Patterns, criteria: Criteria) -> Finder:
    """Whichever is quicker. They give the same result."""
    if isinstance(text, RunIndex):
        note_doubled_strands(text, criteria)
    # An index does not know which end of a record belongs to which start.
    if isinstance(text, RunIndex) and not criteria.circular:
        finder: Finder = RunFinder(text, patterns, criteria)
    else:
        finder = _finder_in(text.whole(), patterns, criteria)
    criteria.note_surprises(finder.text, finder.patterns)
    return finder


def _finder_in(text: Text, patterns: Patterns, criteria: Criteria) -> Finder:
    scans = len(patterns) * (1 + criteria.both_strands)
    scanning = scans * (_SCAN_START + len(text) * columns_in_bulk(criteria.mismatches))
    indexing = _INDEX_START + len(text) * _INDEX_PER_SYMBOL * (1 + bool(criteria.mismatches))
    kind = ScanFinder if scanning < indexing else IndexFinder
    if criteria.circular:
        return CircularFinder(kind, text, patterns, criteria)
    return kind(text, patterns, criteria)


class ScanFinder(Finder):
    text: Text

    def hits(self) -> Iterator[Hits]:
        for number in range(len(self.patterns)):
            pattern = self.patterns[number]
            scanners = [
                Scanner(self.text, pattern[:: -1 if strand else 1], table, self._mismatches)
                for strand, table in enumerate(self._agreement)
            ]
            for part in scanners[0].parts():
                keys = [
                    _pack(0, scanner.positions(part), strand)
                    for strand, scanner in enumerate(scanners)
                ]
                yield from _in_order(np.concatenate(keys), number)


class IndexFinder(Finder):
    text: Text

    def hits(self) -> Iterator[Hits]:
        tables = len(self._agreement)  # one for each strand
        for intervals, suffix_array in self._search():
            for part in whole_patterns(intervals.query // tables, intervals.rows, _HITS):
                group, sizes = intervals[part], intervals.rows[part]
                numbers, strands = np.divmod(group.query, tables)
                rows = np.repeat(group.row - sizes.cumsum() + sizes, sizes)
                rows += np.arange(len(rows))
                keys = np.repeat(_pack(numbers - numbers[0], -group.unread, strands), sizes)
                keys += _pack(0, suffix_array[rows].astype(np.int64), 0)
                yield from _in_order(keys, int(numbers[0]))

    def counts(self) -> Int64s:
        counts = np.zeros(len(self.patterns), np.int64)
        for intervals, _ in self._search():
            np.add.at(counts, intervals.query // len(self._agreement), intervals.rows)
        return counts

    def _search(self) -> Iterator[tuple[Structs, Int32s]]:
        text, both_ways = self.text, self._mismatches > 0
        require_memory(_INDEX_BYTES_PER_SYMBOL[both_ways] * len(text), f"indexing {text.name}")
        texts = [text, replace(text, data=text.data[::-1])] if both_ways else [text]
        # Sorting needs no numba, whose import takes about as long as sorting a bacterial genome.
        order = Ordering(text.alphabet)
        sorts = [in_background(partial(sort_rotations, each, order)) for each in texts]
        from bwt_tui.queries.find.backtrack import build_index, matching_rows

        index = build_index(sorts[0].result(), sorts[1].result() if both_ways else None)
        del texts, sorts
        for intervals in matching_rows(index, self.patterns, self._agreement, self._mismatches):
            yield intervals, index.positions


class CircularFinder(Finder):
    """Another kind's hits in the unrolled circles, as far as they start in the first lap."""

    def __init__(
        self,
        kind: Callable[[Text, Patterns, Criteria], Finder],
        text: Text,
        patterns: Patterns,
        criteria: Criteria,
        circles: tuple[Int64s, Int64s] | None = None,
    ) -> None:
        """`circles` are starts and lengths, if not those of the records or the whole text."""
        super().__init__(text, patterns, criteria)
        self._unrolled = Unrolled.of(text, int(self.patterns.lengths.max(initial=1)) - 1, circles)
        self._inner = kind(self._unrolled.text, self.patterns, replace(criteria, circular=False))

    def hits(self) -> Iterator[Hits]:
        for hits in self._inner.hits():
            positions, is_first = self._unrolled.roll_up(hits.positions)
            if is_first.any():
                yield Hits(hits.patterns[is_first], positions[is_first], hits.reverse[is_first])


def _pack(numbers: Int64s | int, positions: Int64s, strands: Int64s | int) -> Int64s:
    """One number for each hit, which sorts as hits do."""
    return np.asarray((numbers << 32) + (positions << 1) + strands, np.int64)


def _in_order(keys: Int64s, first_pattern: int) -> Iterator[Hits]:
    keys.sort()
    for part in chunks(len(keys), _HITS):
        some = keys[part]
        yield Hits(first_pattern + (some >> 32), (some & 0xFFFFFFFF) >> 1, (some & 1) == 1)
