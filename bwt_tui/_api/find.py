"""Finding patterns: on either strand, with IUPAC codes, and with mismatches."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bwt_tui._api.inputs import TextLike, as_source
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.queries.find.finder import choose_finder
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.model import Text, as_bytes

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
