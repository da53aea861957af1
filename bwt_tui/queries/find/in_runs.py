"""Finding patterns in a run-length index, without its text."""

from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bools, Int64s, Structs, chunks
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.samples import Places
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.hits import Finder, Hits, Placed, whole_patterns
from bwt_tui.queries.find.patterns import Patterns

_HITS = 1 << 16
_BYTES_A_HIT = 120


class RunFinder(Finder):
    """Counting reads no position. Listing walks from every hit to a sample."""

    text: RunIndex

    def __init__(self, text: RunIndex, patterns: Patterns, criteria: Criteria) -> None:
        super().__init__(text, patterns, criteria)
        text.check_if_short()
        # Where each record's other strand is known, its hits are those of the reverse complement.
        self._folds = criteria.both_strands and _has_paired_strands(text)

    def counts(self) -> Int64s:
        counts = np.zeros(len(self.patterns), np.int64)
        for found in self._intervals():
            np.add.at(counts, found.pattern, found.high - found.low)
        return counts

    def hits(self) -> Iterator[Hits]:
        for hits in self._by_marker():
            positions = self.text.position_of(Places(hits.records, hits.offsets))
            yield Hits(hits.patterns, positions, hits.reverse)

    def placed(self, *, with_mismatches: bool = False) -> Iterator[Placed]:
        for hits in self._by_marker():
            if self.text.column.markers == 1:
                records, offsets = self.text.places_of(hits.offsets)
                hits = hits._replace(records=records, offsets=offsets)
            yield hits

    def rows_in(self, column: RunColumn) -> Structs:
        """The intervals of the hits on either strand, in any ordering's column of this index."""
        batches = self._search(column, self._agreement)
        return np.concatenate([batch.copy() for batch in batches]).view(np.recarray)

    def _intervals(self) -> Iterator[Structs]:
        agreement = self._agreement[:1] if self._folds else self._agreement
        return self._search(self.text.column, agreement)

    def _search(self, column: RunColumn, agreement: Bools) -> Iterator[Structs]:
        start_long_work()
        from bwt_tui.queries.find.run_search import matching_intervals  # imports numba

        return matching_intervals(column, self.patterns, agreement, self._mismatches)

    def _by_marker(self) -> Iterator[Placed]:
        """The hits in order, where a record is all that one marker ends."""
        for batch in self._intervals():
            for group in whole_patterns(batch.pattern, batch.high - batch.low, _HITS):
                hits = self._locate(batch[group].view(np.recarray))
                order = np.lexsort((hits.reverse, hits.offsets, hits.records, hits.patterns))
                for part in chunks(len(order), _HITS):
                    yield Placed._make(column[order[part]] for column in hits)

    def _locate(self, found: Structs) -> Placed:
        sizes = found.high - found.low
        total = int(sizes.sum())
        require_memory(_BYTES_A_HIT * total, f"listing {counted(total, 'occurrence')} in order")
        rows = (found.high - sizes.cumsum()).repeat(sizes) + np.arange(total)
        numbers, reverse = found.pattern.repeat(sizes), found.reverse.repeat(sizes)
        records, offsets = self.text.positions.places(rows)
        if self._folds:
            reverse = records % 2 == 1
            mirrored = self.text.record_lengths[records] - offsets - self.patterns.lengths[numbers]
            records, offsets = records - reverse, np.where(reverse, mirrored, offsets)
        return Placed(numbers, records, offsets, reverse, found.mismatches.repeat(sizes))


def note_doubled_strands(index: RunIndex, criteria: Criteria) -> None:
    is_doubled = criteria.both_strands and index.contents.both_strands
    if is_doubled and (criteria.circular or not _has_paired_strands(index)):
        give_note(f"{index.name} seems to hold both strands, so --both-strands finds all twice")


def _has_paired_strands(index: RunIndex) -> bool:
    return index.contents.both_strands and index.contents.records is not None
