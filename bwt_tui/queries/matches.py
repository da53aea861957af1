"""Maximal exact matches and maximal unique matches of two texts, on one strand or both."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from heapq import merge
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import in_background
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from bwt_tui.text.strands import (
    U_TO_T,
    complement_table,
    has_u,
    is_rna,
    mixes_rna_and_dna,
    reverse_complement,
)

if TYPE_CHECKING:
    from bwt_tui.queries.matching_statistics import Reference

Strands = Literal["forward", "reverse", "both"]
Unique = Literal["both", "reference", "neither"]

# Short records are matched together, about this many bytes at a time.
_GROUP_BYTES = 1 << 20
# The memory for a symbol of the reference, and for one of a query record's strand.
_MUM_BYTES, _MEM_BYTES = (15, 1), (20, 10)


@dataclass(frozen=True)
class MatchSettings:
    """Which matches to report."""

    unique: Unique = "both"
    """Where a match's string must occur only once: `both` gives MUMs, `neither` MEMs.

    In the query, each record and each strand counts on its own.
    """
    min_length: int = 20
    strands: Strands = "forward"
    acgt_only: bool = False
    u_as_t: bool = False

    def __post_init__(self) -> None:
        if self.min_length < 1:
            raise BwtError("the least length must be at least 1")
        if self.strands not in get_args(Strands):
            raise BwtError(f"strands must be one of {', '.join(get_args(Strands))}")

    @property
    def reversals(self) -> tuple[bool, ...]:
        return (False, True) if self.strands == "both" else (self.strands == "reverse",)


class Matches(NamedTuple):
    """A batch of matches from one strand of one query record. Positions are in the joined texts."""

    reference: Int32s
    query: Int32s
    """The leftmost position that the match covers on the query's forward strand."""
    lengths: Int32s
    reverse: bool
    record: int


def find_matches(reference: Text, query: Text, settings: MatchSettings) -> Iterator[Matches]:
    """Batches of matches, by query record and then by strand. None is empty."""
    return Matcher(reference, settings, [query]).matches(query)


def record_boundaries(text: Text) -> Int64s:
    """Where each record starts, and where one more would. A plain text is one record."""
    return np.append(0 if text.records is None else text.records.starts, len(text) + 1)


class Matcher:
    """A reference, indexed once for several queries."""

    def __init__(self, reference: Text, settings: MatchSettings, queries: list[Text]) -> None:
        for text in (reference, *queries):
            text.require_understood()
        longest = max(int(np.diff(record_boundaries(query)).max()) for query in queries)
        a_symbol, a_strand_symbol = _MEM_BYTES if settings.unique == "neither" else _MUM_BYTES
        require_memory(
            a_symbol * len(reference) + a_strand_symbol * longest * len(settings.reversals),
            f"matching against {reference.name}",
        )
        # Sequence files are read in upper case, and a plain text must follow to match them.
        self._upper = any(text.ignores_case for text in (reference, *queries))
        if self._upper and reference.alphabet != reference.alphabet.upper():
            reference = replace(reference, data=reference.data.upper())
        if settings.u_as_t:
            reference = replace(reference, data=reference.data.translate(U_TO_T))
        elif mixes_rna_and_dna([reference, *queries]):
            give_note("these sequences mix RNA and DNA, and U does not match T; --u-as-t lets it")
        self._rna = is_rna(reference.alphabet)
        self._settings = settings
        self._reference = _index(reference, settings)

    def matches(self, query: Text) -> Iterator[Matches]:
        codes = self._query_codes(query)
        bounds = record_boundaries(query)
        first = 0
        while first < len(bounds) - 1:
            stop = max(int(bounds.searchsorted(bounds[first] + _GROUP_BYTES)) - 1, first + 1)
            for batch in self._match_group(query, codes, bounds[first : stop + 1]):
                yield batch._replace(record=first + batch.record)
            first = stop

    def _query_codes(self, query: Text) -> Int16s:
        """The reference's code for each byte of the query; negative if it matches nothing."""
        every = bytes(range(256))
        read = every.upper() if self._upper else every
        read = read.translate(U_TO_T) if self._settings.u_as_t else read
        codes = self._reference.codes[list(read)]
        if self._settings.acgt_only:
            bases = b"ACGUacgu" if self._rna else b"ACGTacgt"
            codes[[byte not in bases for byte in read]] = -1
        codes[list(query.separator)] = -1
        return codes

    def _match_group(self, query: Text, codes: Int16s, bounds: Int64s) -> Iterator[Matches]:
        """Some consecutive records, with a thread for each strand."""
        data = query.data[bounds[0] : bounds[-1] - 1]
        streams = []
        for reverse in self._settings.reversals:
            strand, its_codes = np.frombuffer(data, np.uint8), codes
            if reverse and len(bounds) > 2:
                strand = np.frombuffer(_other_strands(data, query.separator, self._rna), np.uint8)
            elif reverse:  # one record may be long, so it is not copied
                strand, its_codes = strand[::-1], codes[list(complement_table(data, rna=self._rna))]
            work = partial(self._match_strand, strand, its_codes, bounds)
            streams.append((in_background(work), reverse))
        by_record = [_by_record(future.result(), bounds, reverse) for future, reverse in streams]
        return merge(*by_record, key=lambda batch: batch.record)

    def _match_strand(self, strand: Bytes, codes: Int16s, bounds: Int64s) -> Iterator[Int32s]:
        if self._settings.unique == "neither":
            return self._reference.all_matches(strand, codes)
        matches = self._reference.unique_matches(strand, codes)
        if self._settings.unique == "both":
            matches = _unique_in_query(matches, bounds - bounds[0])
        return iter([matches])


def _index(reference: Text, settings: MatchSettings) -> "Reference":
    # The sort needs no numba, whose import takes about as long as sorting a bacterial genome.
    sorting = in_background(partial(sort_rotations, reference, Ordering(reference.alphabet)))
    from bwt_tui.queries.matching_statistics import Reference

    return Reference(sorting.result(), settings.min_length, unique=settings.unique != "neither")


def _other_strands(data: bytes, separator: bytes, rna: bool) -> bytes:
    """Each record's other strand, in its own place. `rna` decides for those with no T and no U."""
    if rna or has_u(data):
        return separator.join(reverse_complement(each, rna=rna) for each in data.split(separator))
    return separator.join(reverse_complement(data).split(separator)[::-1])


def _unique_in_query(matches: Int32s, bounds: Int64s) -> Int32s:
    """Sort by record and reference position, and drop the matches that a record has twice.

    A second copy lies in another match, which covers this one's place in the reference.
    """
    records = bounds.searchsorted(matches[:, 1], side="right").astype(np.int64)
    starts = (records << 32) + matches[:, 0]
    order = np.lexsort((-matches[:, 2], starts))
    starts, stops = starts[order], starts[order] + matches[order, 2]
    unique = np.ones(len(order), np.bool_)
    unique[1:] = stops[1:] > np.maximum.accumulate(stops)[:-1]
    unique[:-1] &= (starts[:-1] != starts[1:]) | (stops[:-1] != stops[1:])
    return matches[order[unique]]


def _by_record(batches: Iterator[Int32s], bounds: Int64s, reverse: bool) -> Iterator[Matches]:
    """Cut a strand's batches at the records, and move them to the query's own positions."""
    for batch in batches:
        reference, query, lengths = batch.T
        query += bounds[0]
        records = bounds.searchsorted(query, side="right") - 1
        if reverse:
            query[:] = bounds[records] + (bounds[records + 1] - 1 - query - lengths)
        cuts = np.flatnonzero(np.diff(records, prepend=-1, append=-1)).tolist()
        for start, stop in pairwise(cuts):
            fields = reference[start:stop], query[start:stop], lengths[start:stop]
            yield Matches(*fields, reverse, int(records[start]))
