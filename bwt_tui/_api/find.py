"""Asking a collection: its records, where patterns occur, and what queries share with it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bwt_tui._api.inputs import TextLike, as_source
from bwt_tui.base.arrays import Bools, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import using_threads
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import Hits, choose_finder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.find.reports import surroundings, tallies
from bwt_tui.queries.records import Catalogue, Grouping, RecordTable
from bwt_tui.queries.smems import SmemFinder
from bwt_tui.text.model import Records, Text, as_bytes

_Pattern = bytes | bytearray | memoryview | str
_NO_HITS = Hits._make(np.zeros(0, kind) for kind in (int, int, int, bool, int))


class Occurrence(NamedTuple):
    """Where a pattern occurs. Positions count from 0, in the joined text of a sequence file."""

    pattern: int
    """Which of the patterns it is, from 0."""
    position: int
    """The leftmost position that it covers on the forward strand."""
    reverse: bool
    """Whether it is the reverse complement of that stretch that matches."""


def find(
    text: TextLike,
    patterns: _Pattern | Iterable[_Pattern] | Text,
    *,
    both_strands: bool = False,
    iupac: bool = False,
    mismatches: int = 0,
    circular: bool = False,
) -> Iterator[Occurrence]:
    """Every occurrence of one pattern, of several, or of the records of a sequence file.

    They ascend by pattern, then by position. With `iupac`, codes such as N in a pattern stand for
    their bases, and U for T. `mismatches` allows up to that many substitutions. With `circular`, a
    match may go on from the end of a record, or of a plain text, to its start. A pattern for a
    sequence file loses the blanks round it, and is refused if it cannot be a sequence.

    >>> [found.position for found in find("banana", "ana")]
    [1, 3]
    >>> [tuple(found) for found in find("GATTACA", ["AYT", "TGT"], both_strands=True, iupac=True)]
    [(0, 1, False), (1, 4, True)]
    >>> [found.position for found in find("banana", "bana", mismatches=1)]
    [0, 2]
    >>> [found.position for found in find("TTCAAAAGGGGCCGAA", "GAATTC", circular=True)]
    [13]
    """
    criteria = Criteria(both_strands, iupac, mismatches, circular)
    finder = choose_finder(as_source(text), _as_patterns(patterns), criteria)
    batches = (
        (hits.patterns, finder.text.positions_at(hits.records, hits.offsets), hits.reverse)
        for hits in finder.hits()
    )
    return (
        Occurrence(*fields)
        for columns in batches
        for fields in zip(*(column.tolist() for column in columns), strict=True)
    )


def count(
    text: TextLike,
    patterns: _Pattern | Iterable[_Pattern] | Text,
    *,
    by: Grouping | None = None,
    both_strands: bool = False,
    iupac: bool = False,
    mismatches: int = 0,
    circular: bool = False,
) -> Int64s:
    """How often each pattern occurs. The patterns and the options are those of `find`.

    With `by`, each pattern has a row, with a column for each item of `records(text, by=by)`.

    >>> count("banana", ["ana", "n", "x"]).tolist()
    [2, 2, 0]
    """
    source, criteria = as_source(text), Criteria(both_strands, iupac, mismatches, circular)
    finder = choose_finder(source, _as_patterns(patterns), criteria, as_given=by is not None)
    if by is None:
        return finder.counts()
    shape = len(finder.patterns), len(Catalogue(source).group_names(by))
    require_memory(8 * shape[0] * shape[1], f"counting each pattern in each {by}")
    counts = np.zeros(shape, np.int64)
    for found in tallies(finder, by):
        counts[found.patterns, found.groups] = found.counts
    return counts


@dataclass(frozen=True, eq=False)
class Locations:
    """Arrays with an item for each hit, by pattern and then by place. Offsets count from 0."""

    pattern: Int64s
    """Its number, which `pattern_names` turns into a name."""
    record: Int64s
    """Its number in `records(text)`, and in `record_names`."""
    offset: Int64s
    """The leftmost that it covers on the forward strand."""
    reverse: Bools
    mismatches: Int64s
    pattern_names: Sequence[str]
    record_names: Sequence[str]
    around: list[tuple[bytes, bytes, bytes]] | None
    """If it was asked for: the text before each hit, the hit and the text after, on its strand."""

    def __len__(self) -> int:
        return len(self.pattern)


def locate(
    text: TextLike,
    patterns: _Pattern | Iterable[_Pattern] | Text,
    *,
    around: int | None = None,
    both_strands: bool = False,
    iupac: bool = False,
    mismatches: int = 0,
    circular: bool = False,
) -> Locations:
    """All that `find` gives, as arrays of records and offsets, and `around` symbols on each side.

    Where an index holds both strands, the hits on both are given, on the records as they were.

    >>> found = locate("banana", ["ana", "b"], around=2)
    >>> found.pattern.tolist(), found.offset.tolist(), found.around[1]
    ([0, 0, 1], [1, 3, 0], (b'an', b'ana', b''))
    """
    if around is not None and (around < 0 or circular):
        raise BwtError("around cannot be negative, or go with circular")
    source, criteria = as_source(text), Criteria(both_strands, iupac, mismatches, circular)
    finder = choose_finder(source, _as_patterns(patterns), criteria, as_given=True)
    catalogue, batches = Catalogue(source), [_NO_HITS]
    spelled: list[tuple[bytes, bytes, bytes]] | None = None
    if around is None:
        batches += finder.hits()
    else:
        spelled = []
        for own, *parts in surroundings(finder, around):
            batches.append(own)
            spelled += zip(*parts, strict=True)
    hits = Hits._make(map(np.concatenate, zip(*batches, strict=True)))
    hits = hits._replace(records=catalogue.groups_of(hits.records, "record"))
    return Locations(*hits, finder.patterns.records.names, catalogue.names, spelled)


def records(text: TextLike, *, by: Grouping = "record", own_runs: bool = False) -> RecordTable:
    """A table of the records, or of their files. Both strands of a record are one.

    A record's `own_runs` are r, less the r of the collection without it.

    >>> from bwt_tui import both_strands
    >>> table = records(both_strands(["GATTACA", "TTGG"]))
    >>> list(table.names), table.lengths.tolist()
    (['1', '2'], [7, 4])
    """
    return Catalogue(as_source(text)).table(by, with_runs=own_runs)


def extract(text: TextLike, region: str, *, file: str | None = None) -> bytes:
    """The record `NAME`, or its stretch `NAME:FROM-TO`, which counts from 1 and is inclusive.

    `file` says which file's record is meant, where several have that name.

    >>> from bwt_tui import both_strands
    >>> extract(both_strands(["GATTACA", "TTGG"]), "1:2-4")
    b'ATT'
    """
    catalogue = Catalogue(as_source(text))
    return b"".join(piece for _, piece in catalogue.spell(catalogue.regions([region], file)))


@dataclass(frozen=True, eq=False)
class Smems:
    """Arrays with an item for each SMEM, by query and then from the left. Offsets count from 0."""

    query: Int64s
    """Its number, which `query_names` turns into a name."""
    start: Int64s
    end: Int64s
    count: Int64s
    """Its occurrences; in DNA, on both strands."""
    query_names: Sequence[str]
    smem: Int64s
    """This and the next three have an item for each position: which SMEM it belongs to."""
    record: Int64s
    """Its number in `records(text)`, and in `record_names`."""
    offset: Int64s
    """The leftmost that it covers on the forward strand."""
    reverse: Bools
    record_names: Sequence[str]

    def __len__(self) -> int:
        return len(self.query)


def smems(
    text: TextLike,
    queries: _Pattern | Iterable[_Pattern] | Text,
    *,
    min_length: int = 19,
    min_count: int = 1,
    positions: int = 0,
    threads: int | None = None,
) -> Smems:
    """The super-maximal exact matches of one query, of several, or of a sequence file's records.

    Each occurs `min_count` times or more, in DNA on either strand, and lies in no longer stretch of
    its query that does. Up to so many `positions` of each are listed.

    >>> found = smems("the cat sat on the mat", ["a cat on the moon"], min_length=4)
    >>> found.start.tolist(), found.end.tolist(), found.count.tolist()
    ([1, 3], [6, 14], [1, 1])
    """
    source, given = as_source(text), _as_patterns(queries)
    if positions < 0:
        raise BwtError("the number of positions cannot be negative")
    listed = Records(given.records.names, given.lengths, (), not given.any_case)
    if not len(listed):
        listed = Records([""], np.zeros(1, np.int64))
    with using_threads(threads):
        finder = SmemFinder(source, min_length, min_count)
        found = finder.find(Text(given.data + b"\n", "the queries", listed), positions)
    hits, catalogue = found.hits or _NO_HITS, Catalogue(source)
    numbers = catalogue.groups_of(hits.records, "record")
    where = hits.patterns, numbers, hits.offsets, hits.reverse, catalogue.names
    query, start, end = found.smems
    return Smems(query, start, end, found.counts, given.records.names, *where)


def _as_patterns(given: _Pattern | Iterable[_Pattern] | Text) -> Patterns:
    if not isinstance(given, Text):
        return Patterns.of(list(map(as_bytes, [given] if isinstance(given, _Pattern) else given)))
    if (records := given.records) is None:
        return Patterns.of([given.data])
    return Patterns(
        given.data,
        records,
        lambda number: f"the pattern {records.names[number]} of {given.name}",
        any_case=True,
    )
