"""Finding patterns: on either strand, with IUPAC codes, and with mismatches."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bwt_tui._api.inputs import TextLike, as_source
from bwt_tui.base.arrays import Bools, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import using_threads
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import choose_finder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.queries.smems import SmemFinder
from bwt_tui.text.model import Records, Text, as_bytes

_Pattern = bytes | bytearray | memoryview | str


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
    """Its number, which `record_names` turns into a name."""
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
    records = Records(given.records.names, given.lengths, (), not given.any_case)
    if not len(records):
        records = Records([""], np.zeros(1, np.int64))
    with using_threads(threads):
        finder = SmemFinder(source, min_length, min_count)
        found = finder.find(Text(given.data + b"\n", "the queries", records), positions)
    none = np.zeros(0, np.int64)
    places = found.hits[:4] if found.hits else (none, none, none, none.astype(bool))
    names = [source.name] if source.records is None else source.records.names
    return Smems(*found.smems, found.counts, given.records.names, *places, names)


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
