"""What every way of finding patterns gives."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Int64s
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.model import Source


class Hits(NamedTuple):
    """A batch of occurrences. They ascend by pattern, then position, the forward strand first."""

    patterns: Int64s
    positions: Int64s
    """The leftmost position that each covers on the forward strand."""
    reverse: Bools


class Placed(NamedTuple):
    """The same batch by record and offset. A plain text is one record."""

    patterns: Int64s
    records: Int64s
    offsets: Int64s
    reverse: Bools
    mismatches: Int64s


def whole_patterns(numbers: Int64s, sizes: Int64s, rows: int) -> Iterator[slice]:
    """Of intervals by pattern, those of as many patterns at a time as have about so many rows."""
    ends, start = sizes.cumsum(), 0
    while start < len(sizes):
        last = min(int(ends.searchsorted(ends[start] + rows)), len(sizes) - 1)
        stop = int(numbers.searchsorted(numbers[last], "right"))
        yield slice(start, stop)
        start = stop


class Finder(ABC):
    """The occurrences of some patterns in a text, overlaps included. None crosses a record."""

    def __init__(self, text: Source, patterns: Patterns, criteria: Criteria) -> None:
        patterns = criteria.accept(patterns, text)
        self.text, self.patterns, self.criteria = text, patterns, criteria
        self._mismatches = int(criteria.mismatches)
        self._agreement = criteria.agreement(text, patterns)

    @abstractmethod
    def hits(self) -> Iterator[Hits]:
        """Every occurrence, in batches of which none is empty."""

    def counts(self) -> Int64s:
        """How often each pattern occurs."""
        counts = np.zeros(len(self.patterns), np.int64)
        for batch in self.hits():
            np.add.at(counts, batch.patterns, 1)
        return counts

    def placed(self, *, with_mismatches: bool = False) -> Iterator[Placed]:
        """`hits`, as a listing shows them. The mismatches may be left at 0 unless asked for."""
        for hits in self.hits():
            mismatches = (
                self.mismatches_of(hits) if with_mismatches else np.zeros_like(hits.positions)
            )
            places = self.text.places_of(hits.positions)
            yield Placed(hits.patterns, *places, hits.reverse, mismatches)

    def mismatches_of(self, hits: Hits) -> Int64s:
        """In how many columns each hit differs from its pattern."""
        differing = np.zeros(len(hits.positions), np.int64)
        if not self._mismatches:
            return differing
        text, (numbers, offsets) = self.text.whole(), self.text.places_of(hits.positions)
        lengths = len(text) if text.records is None else text.records.lengths[numbers]
        firsts, sizes = self.patterns.starts[hits.patterns], self.patterns.lengths[hits.patterns]
        for column in range(sizes.max()):
            own = np.minimum(column, sizes - 1)
            wanted = self.patterns.array[firsts + np.where(hits.reverse, sizes - 1 - own, own)]
            found = text.array[hits.positions - offsets + (offsets + own) % lengths]
            agrees = self._agreement[hits.reverse.view(np.uint8), wanted, found]
            differing += ~agrees & (column < sizes)
        return differing
