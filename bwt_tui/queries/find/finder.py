"""Finding patterns: a few by scanning the text, and many through a column."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int64s, Structs, chunks
from bwt_tui.base.errors import blaming
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import current_report, remembered
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.find.scan import Scanner, Unrolled, columns_in_bulk
from bwt_tui.sources.matrices import source_kind
from bwt_tui.sources.searching import Searchable, searchable
from bwt_tui.text.model import Source

FORWARD, REVERSE = np.uint8(1), np.uint8(2)

# Costs, in comparisons of one column at one position.
_SCAN_START = 2_000_000
_INDEX_START = 8_000_000_000
_INDEX_PER_SYMBOL = 1_000

_HITS = 1 << 18
_BYTES_A_HIT = 120
_BYTES_A_ROW = 4


class Hits(NamedTuple):
    """A batch of occurrences. They ascend by pattern, then place, the forward strand first."""

    patterns: Int64s
    records: Int64s
    """A plain text is one record."""
    offsets: Int64s
    """The leftmost that each covers on the forward strand."""
    reverse: Bools
    mismatches: Int64s

    def at(self, chosen: Int64s | Bools | slice) -> "Hits":
        return Hits._make(column[chosen] for column in self)

    def in_order(self) -> "Hits":
        if not len(self.offsets):
            return self
        columns = self.patterns - self.patterns.min(), self.records, self.offsets, self.reverse
        sizes = [int(column.max()) + 1 for column in columns]
        if np.prod(sizes, dtype=float) < 1 << 62:  # one key sorts several times as quickly
            return self.at(np.ravel_multi_index(columns, sizes).argsort())
        return self.at(np.lexsort(columns[::-1]))


class MatchingRows(NamedTuple):
    """Intervals of one matrix, from the top."""

    starts: Int64s
    stops: Int64s
    strands: Bytes
    """For each interval: `FORWARD`, `REVERSE`, or both."""
    mismatches: Bytes
    """For each interval, a pair: those on the forward strand, and on the reverse."""

    @classmethod
    def of(cls, starts: Int64s, stops: Int64s, tags: Bytes) -> "MatchingRows":
        """Each tag holds the `_tags` of an interval's hits."""
        halves = np.column_stack((tags & 15, tags >> 4))
        strands = (halves[:, 0] > 0) * FORWARD | (halves[:, 1] > 0) * REVERSE
        return cls(starts, stops, strands, np.maximum(halves, 1) - 1)


def _tags(reverse: Bools, mismatches: Int64s) -> Bytes:
    """Half a byte for each strand, with one more than its mismatches."""
    return ((mismatches + 1) << 4 * reverse).astype(np.uint8)


class Finder(ABC):
    """The occurrences of some patterns in a text, overlaps included. None crosses a record."""

    def __init__(self, text: Source, patterns: Patterns, criteria: Criteria) -> None:
        patterns = criteria.accept(patterns, text)
        self.text, self.patterns, self.criteria = text, patterns, criteria
        self._mismatches = int(criteria.mismatches)
        self._agreement = criteria.agreement(text, patterns)

    @property
    def has_strands(self) -> bool:
        """Whether a hit may lie on the reverse strand."""
        return self.criteria.both_strands

    @abstractmethod
    def hits(self) -> Iterator[Hits]:
        """Every occurrence, in batches of which none is empty."""

    def counts(self) -> Int64s:
        """How often each pattern occurs."""
        counts = np.zeros(len(self.patterns), np.int64)
        for batch in self.hits():
            np.add.at(counts, batch.patterns, 1)
        return counts

    def rows_in(self, matrix: Matrix) -> MatchingRows:
        """Those of the first pattern's hits. Only a circular one runs off its string's end."""
        require_memory(_BYTES_A_ROW * len(self.text), f"searching {self.text.name}")
        by_position = np.zeros(len(self.text) + 1, np.uint8)
        for hits in self.hits():
            current_report()(0)
            positions = self.text.positions_at(hits.records, hits.offsets)
            inside = (
                self.patterns.lengths[0] <= matrix.room_after(positions)
            ) | self.criteria.circular
            tags = _tags(hits.reverse, hits.mismatches)
            np.bitwise_or.at(by_position, positions[inside], tags[inside])
        by_row = np.zeros(len(matrix) + 2, np.uint8)
        for part in chunks(len(matrix)):
            by_row[1:][part] = by_position[matrix.positions_of(np.arange(part.start, part.stop))]
        bounds = np.flatnonzero(np.diff(by_row))
        matching = np.flatnonzero(by_row[bounds + 1])
        return MatchingRows.of(bounds[matching], bounds[matching + 1], by_row[bounds[matching] + 1])


def choose_finder(
    text: Source, patterns: Patterns, criteria: Criteria, *, as_given: bool = False
) -> Finder:
    """Whichever is quicker. They give the same result.

    Hits on a stored reverse complement go to its record, on both strands or `as_given`.
    Where strands were chosen, both are always searched.
    """
    if text.turned is not None and not criteria.both_strands:
        give_note(f"{text.name} holds each record on a chosen strand, so both strands are searched")
        criteria = replace(criteria, both_strands=True)
    are_paired = text.records is not None and text.records.are_paired
    if text.turned is not None or (are_paired and (criteria.both_strands or as_given)):
        finder: Finder = GivenStrandsFinder(text, patterns, criteria)
    else:
        if criteria.both_strands and text.has_both_strands:
            give_note(f"{text.name} seems to hold both strands, so --both-strands finds all twice")
        finder = _quickest(text, patterns, criteria)
    criteria.note_surprises(text, finder.patterns)
    return finder


def rows_of_pattern(matrix: Matrix, pattern: bytes, criteria: Criteria) -> MatchingRows:
    """A pane's rows that start with a hit. A plain text's circles are what the pane rotates."""
    text, patterns = matrix.text, Patterns.of([pattern])
    if criteria.circular:
        circles = matrix.string_bounds() if text.records is None else None
        return CircularFinder(ScanFinder, text, patterns, criteria, circles).rows_in(matrix)
    kind = IndexFinder if matrix.kind.has_markers else ScanFinder
    return kind(text, patterns, criteria).rows_in(matrix)


def _quickest(text: Source, patterns: Patterns, criteria: Criteria) -> Finder:
    scans = len(patterns) * (1 + criteria.both_strands)
    scanning = scans * (_SCAN_START + len(text) * columns_in_bulk(criteria.mismatches))
    indexing = _INDEX_START + len(text) * _INDEX_PER_SYMBOL * (1 + bool(criteria.mismatches))
    kind = ScanFinder if scanning < indexing else IndexFinder
    if criteria.circular:  # a column does not know which end of a record belongs to which start
        return CircularFinder(kind, text, patterns, criteria)
    return (kind if source_kind(text).has_text else IndexFinder)(text, patterns, criteria)


class ScanFinder(Finder):
    def hits(self) -> Iterator[Hits]:
        text = self.text.whole()
        for number in range(len(self.patterns)):
            pattern = self.patterns[number]
            scanners = [
                Scanner(text, pattern[:: -1 if strand else 1], table, self._mismatches)
                for strand, table in enumerate(self._agreement)
            ]
            for part in scanners[0].parts():
                found = [scanner.positions(part) for scanner in scanners]
                positions, mismatches = np.hstack(found)
                if len(positions):
                    reverse = np.arange(len(positions)) >= len(found[0][0])
                    numbers, places = np.full_like(positions, number), text.places_of(positions)
                    hits = Hits(numbers, *places, reverse, mismatches)
                    yield hits.in_order() if reverse[-1] else hits


class IndexFinder(Finder):
    """Counting reads no position."""

    def hits(self) -> Iterator[Hits]:
        for intervals in self._search(self._target):
            numbers = intervals.query // len(self._agreement)
            for part in _whole_patterns(numbers, intervals.rows):
                yield from _in_batches(self._located(intervals[part]))

    def counts(self) -> Int64s:
        counts = np.zeros(len(self.patterns), np.int64)
        for intervals in self._search(self._target):
            np.add.at(counts, intervals.query // len(self._agreement), intervals.rows)
        return counts

    def rows_in(self, matrix: Matrix) -> MatchingRows:
        """Two strings of one length have the same rows, or none in common."""
        found = np.concatenate(list(self._search(Searchable(matrix))))
        starts, firsts, owners = np.unique(found["row"], return_index=True, return_inverse=True)
        tags = np.zeros(len(starts), np.uint8)
        np.bitwise_or.at(tags, owners, _tags(found["query"] > 0, found["mismatches"]))
        return MatchingRows.of(starts, starts + found["rows"][firsts], tags)

    @remembered
    def _target(self) -> Searchable:
        return searchable(self.text, both_ways=self._mismatches > 0)

    def _search(self, target: Searchable) -> Iterator[Structs]:
        from bwt_tui.queries.find.backtrack import matching_rows

        with blaming(self.text.name):
            yield from matching_rows(target, self.patterns, self._agreement, self._mismatches)

    def _located(self, intervals: Structs) -> Hits:
        sizes = intervals.rows
        total = int(sizes.sum())
        require_memory(_BYTES_A_HIT * total, f"listing {counted(total, 'occurrence')} in order")
        records, offsets = self._target.locate(intervals.row, sizes)
        numbers, strands = np.divmod(intervals.query.repeat(sizes), len(self._agreement))
        offsets, mismatches = offsets - intervals.unread.repeat(sizes), intervals.mismatches
        return Hits(numbers, records, offsets, strands == 1, mismatches.repeat(sizes))


class CircularFinder(Finder):
    """Another kind's hits in the unrolled circles, as far as they start in the first lap."""

    def __init__(
        self,
        kind: Callable[[Source, Patterns, Criteria], Finder],
        text: Source,
        patterns: Patterns,
        criteria: Criteria,
        circles: tuple[Int64s, Int64s] | None = None,
    ) -> None:
        """`circles` are starts and lengths, if not those of the records or the whole text."""
        super().__init__(text.whole(), patterns, criteria)
        reach = int(self.patterns.lengths.max(initial=1)) - 1
        self._unrolled = Unrolled.of(text.whole(), reach, circles)
        self._inner = kind(self._unrolled.text, self.patterns, replace(criteria, circular=False))

    def hits(self) -> Iterator[Hits]:
        for hits in self._inner.hits():
            flat = self._unrolled.text.positions_at(hits.records, hits.offsets)
            positions, is_first = self._unrolled.roll_up(flat)
            if is_first.any():
                records, offsets = self.text.places_of(positions)
                yield hits._replace(records=records, offsets=offsets).at(is_first)


class GivenStrandsFinder(Finder):
    """For a text that holds reverse complements. If it has every record's, one search finds all."""

    def __init__(self, text: Source, patterns: Patterns, criteria: Criteria) -> None:
        super().__init__(text, patterns, criteria)
        searched = replace(criteria, both_strands=text.turned is not None)
        self._inner = _quickest(text, self.patterns, searched)

    @property
    def has_strands(self) -> bool:
        return True

    def counts(self) -> Int64s:
        return self._inner.counts()

    def hits(self) -> Iterator[Hits]:
        for hits in _by_whole_patterns(self._inner.hits()):
            yield from _in_batches(on_given_strands(self.text, hits, self.patterns.lengths))


def on_given_strands(text: Source, hits: Hits, pattern_lengths: Int64s) -> Hits:
    """Move the hits on a stored reverse complement to the record that it was made from."""
    if text.records is None or (text.turned is None and not text.records.are_paired):
        return hits
    if text.turned is None:
        is_turned = hits.records % 2 == 1
        hits = hits._replace(records=hits.records - is_turned)
    else:
        is_turned = text.turned[hits.records]
    lengths = text.records.lengths[hits.records]
    mirrored = (lengths - hits.offsets - pattern_lengths[hits.patterns]) % lengths
    offsets = np.where(is_turned, mirrored, hits.offsets)
    return hits._replace(offsets=offsets, reverse=hits.reverse ^ is_turned)


def _in_batches(hits: Hits) -> Iterator[Hits]:
    """In order."""
    return map(hits.in_order().at, chunks(len(hits.offsets), _HITS))


def _whole_patterns(numbers: Int64s, sizes: Int64s) -> Iterator[slice]:
    """Of intervals by pattern, those of as many patterns at a time as about fill a batch."""
    ends, start = sizes.cumsum(), 0
    while start < len(sizes):
        last = min(int(ends.searchsorted(ends[start] + _HITS)), len(sizes) - 1)
        stop = int(numbers.searchsorted(numbers[last], "right"))
        yield slice(start, stop)
        start = stop


def _by_whole_patterns(batches: Iterable[Hits]) -> Iterator[Hits]:
    """The same hits, with no pattern split between batches."""
    held: list[Hits] = []
    for hits in batches:
        whole = int(hits.patterns.searchsorted(hits.patterns[-1]))
        if whole or (held and held[-1].patterns[-1] < hits.patterns[-1]):
            yield Hits._make(map(np.concatenate, zip(*held, hits.at(slice(whole)), strict=True)))
            held = []
        held.append(hits.at(slice(whole, None)))
    if held:
        yield Hits._make(map(np.concatenate, zip(*held, strict=True)))
