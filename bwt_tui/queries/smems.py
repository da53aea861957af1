"""Super-maximal exact matches: the stretches of a query that occur, and lie in no longer one.

In DNA a stretch occurs on either strand, whether the text holds one or both.
"""

import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int64s, Structs
from bwt_tui.base.errors import BwtError, blaming
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import current_report
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.column import Column
from bwt_tui.queries.find.finder import Hits, on_given_strands
from bwt_tui.sources.searching import searchable
from bwt_tui.text.model import Source, Text
from bwt_tui.text.strands import complement_table, is_nucleotides

if TYPE_CHECKING:
    from bwt_tui.queries.smem_lanes import KmerTable

_SYMBOLS_A_JOB = 1 << 21
# A table of 4 MB. Longer k-mers gain no more.
_LONGEST_KMER = 9
_BYTES_A_HIT = 120
_EVERY_BYTE = bytes(range(256))


class Stretches(NamedTuple):
    """Of some queries, by query and then from the left."""

    queries: Int64s
    starts: Int64s
    ends: Int64s


class Found(NamedTuple):
    smems: Stretches
    counts: Int64s
    hits: Hits | None
    """Some of their occurrences, if any were asked for. The SMEMs stand for patterns."""


class SmemFinder:
    """A text or an index, ready for any number of batches of queries, from any threads."""

    def __init__(self, text: Source, min_length: int = 19, min_count: int = 1) -> None:
        if min(min_length, min_count) < 1:
            raise BwtError("the least length and the least count must be at least 1")
        self.text, self.is_dna = text, is_nucleotides(text)
        self._least = min(min_length, len(text) + 1), min(min_count, 2 * len(text) + 1)
        self._target, self._lock = searchable(text), threading.Lock()
        """Tables and samples are built as they are first needed, and only once."""
        self._has_both_strands = self.is_dna and text.has_both_strands
        self._searches_twice = self.is_dna and not self._has_both_strands
        self._kmers: KmerTable | None = None

    def find(self, queries: Text, positions: int = 0) -> Found:
        """Those of each record, or of a plain text, each with up to so many positions."""
        starts, lengths = query_bounds(queries)
        with self._lock:
            column = self._target.for_steps(len(queries) * (2 + 2 * self._searches_twice))
        require_memory(8 * len(queries), f"matching {queries.name}")
        codes = self._codes(column, queries)
        with blaming(self.text.name):
            found = self._search(column, codes, starts, starts + lengths)
            hits = self._locate(column, codes, found, positions) if positions else None
        numbers, offsets = queries.places_of(found.start)
        return Found(
            Stretches(numbers, offsets, offsets + found.end - found.start), found.rows, hits
        )

    def _codes(self, column: Column, queries: Text) -> Int16s:
        """The queries, and for DNA their reverse complement after them."""
        read_as, alphabet = self._read_as(queries), self.text.alphabet
        codes = np.empty(len(queries) * (1 + self.is_dna), np.int16)
        column.code_of[list(read_as)].take(queries.array, out=codes[: len(queries)], mode="wrap")
        if self.is_dna:
            others = column.code_of[list(read_as.translate(complement_table(alphabet)))]
            others.take(queries.array[::-1], out=codes[len(queries) :], mode="wrap")
        return codes

    def _read_as(self, queries: Text) -> bytes:
        """The byte that each byte of a query stands for."""
        alphabet, read_as = self.text.alphabet, _EVERY_BYTE
        if self.text.ignores_case or (queries.ignores_case and alphabet == alphabet.upper()):
            read_as = read_as.upper()
        elif queries.ignores_case and alphabet == alphabet.lower():
            read_as = read_as.lower()
        elif queries.ignores_case:
            give_note(f"sequences are read in upper case, and {self.text.name} has both cases")
        if not self.is_dna:
            return read_as
        symbols = queries.alphabet.translate(read_as)
        for own, other in (b"TU", b"UT"):
            if own in alphabet and other in symbols and other not in alphabet:
                give_note(f"{queries.name} has {chr(other)}, which does not match {chr(own)}")
        if b"N" in alphabet and not alphabet.translate(None, b"ACGTN"):
            if symbols.translate(None, b"ACGTN\r\n"):
                give_note(f"{self.text.name} has only ACGTN, so a query's other letters match N")
            return bytes(byte if byte in b"ACGT\r\n" else ord("N") for byte in read_as)
        return read_as

    def _search(self, column: Column, codes: Int16s, starts: Int64s, ends: Int64s) -> Structs:
        from bwt_tui.queries.smem_lanes import Queries, Settings, find_smems

        adds_strands, mirror = self._searches_twice and self._least[1] > 1, len(codes)
        settings = Settings(*self._least, self._has_both_strands, adds_strands)
        report, kmers = current_report(), self._kmer_table(column, len(codes))

        def search(part: slice) -> Structs:
            bounds = starts[part], ends[part]
            if merges := self._searches_twice and not adds_strands:
                bounds = (
                    np.append(bounds[0], mirror - bounds[1]),
                    np.append(bounds[1], mirror - bounds[0]),
                )
            found = find_smems(column, Queries(codes, *bounds, settings, kmers), lambda: report(0))
            return _of_either_strand(found, mirror) if merges else found[found.start.argsort()]

        return np.concatenate(map_in_threads(search, list(_jobs(starts)))).view(np.recarray)

    def _kmer_table(self, column: Column, symbols: int) -> "KmerTable":
        """It has fewer entries than the text or the queries have symbols."""
        from bwt_tui.queries.smem_lanes import tabulate_kmers

        alphabet = self.text.alphabet
        bases = bytes(base for base in b"ACGTUacgtu" if base in alphabet)[:4]
        most = (min(symbols, len(self.text)).bit_length() - 1) // 2
        k = min(_LONGEST_KMER, self._least[0], most) if self.is_dna else 0
        with self._lock:
            if self._kmers is None or self._kmers.k < k:
                self._kmers = tabulate_kmers(column, bases, k)
            return self._kmers

    def _locate(self, column: Column, codes: Int16s, found: Structs, most: int) -> Hits:
        from bwt_tui.queries.smem_lanes import find_rows

        strands = 1 + self._searches_twice
        starts = np.column_stack((found.start, len(codes) - found.end))[:, :strands].ravel()
        ends = starts + (lengths := found.end - found.start).repeat(strands)
        lows, highs = rows = np.empty((2, len(starts)), np.int64)
        find_rows(column, codes, starts, ends, rows)
        sizes = np.minimum(highs - lows, most := min(most, 2 * len(self.text)))
        if self._searches_twice:
            sizes[1::2] = np.minimum(sizes[1::2], most - sizes[::2])
        require_memory(_BYTES_A_HIT * int(sizes.sum()), "listing so many positions")
        # An interval's last row is the quickest to locate.
        with self._lock:
            places = self._target.locate(highs - sizes, sizes)
        numbers, reverse = np.divmod(np.arange(len(starts)).repeat(sizes), strands)
        hits = Hits(numbers, *places, reverse == 1, np.zeros_like(numbers))
        return on_given_strands(self.text, hits, lengths).in_order()


def gaps(queries: Text, smems: Stretches, least: int) -> Stretches:
    """The stretches of at least this length that no SMEM covers."""
    _, lengths = query_bounds(queries)
    # Each query ends in an empty match, so that a gap is what lies before a match.
    places = smems.queries.searchsorted(numbers := np.arange(len(lengths)), "right")
    owners, starts, ends = map(np.insert, smems, [places] * 3, (numbers, lengths, lengths))
    reached = np.where(np.diff(owners, prepend=-1), 0, np.roll(ends, 1))
    is_gap = starts - reached >= least
    return Stretches(owners[is_gap], reached[is_gap], starts[is_gap])


def covered(queries: Text, smems: Stretches) -> Int64s:
    """How many symbols of each query lie in an SMEM."""
    owners, starts, ends = gaps(queries, smems, 1)
    np.subtract.at(lengths := query_bounds(queries)[1].copy(), owners, ends - starts)
    return lengths


def query_bounds(queries: Text) -> tuple[Int64s, Int64s]:
    """Each query's start and length."""
    if queries.records is None:
        return np.zeros(1, np.int64), np.array([len(queries)])
    return queries.records.starts, queries.records.lengths


def _jobs(starts: Int64s) -> Iterator[slice]:
    cuts = [0, *np.flatnonzero(np.diff(starts // _SYMBOLS_A_JOB)) + 1, len(starts)]
    return map(slice, cuts, cuts[1:])


def _of_either_strand(found: Structs, mirror: int) -> Structs:
    """From the SMEMs of the queries and of their reverse complements, those within no other."""
    other = found.start >= mirror // 2
    found.start[other], found.end[other] = mirror - found.end[other], mirror - found.start[other]
    found = found[np.lexsort((-found.end, found.start))]
    on_both = np.flatnonzero((np.diff(found.start) == 0) & (np.diff(found.end) == 0))
    found.rows[on_both] += found.rows[on_both + 1]
    return found[np.diff(np.maximum.accumulate(found.end), prepend=0) > 0]
