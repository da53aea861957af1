"""Choosing a strand for each record, so that what records share is stored on one strand only.

Each record, the longest first, votes with a sample of the k-mers that it shares with those before.
Records whose strands have been tied together form a **group**. One that shares k-mers with several
groups joins them, so reads that start far apart on a genome still end up on one strand.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import BinaryIO, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, Int32s, Int64s, Struct, Structs, chunks, structs
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer
from bwt_tui.indexing.resources import Resources
from bwt_tui.indexing.stored import StoredArray
from bwt_tui.text.model import SEPARATOR, Text
from bwt_tui.text.pieces import PIECE
from bwt_tui.text.strands import has_t, has_u, is_nucleotides, turn_records

_K = 21
_NO_BASE = 4
# Shorter records vote in their input order, which takes no sort and no seeking.
_LONG_RECORD = 1000
# A small input votes with all its k-mers. A large one needs only some for each record.
_FEW_KMERS, _KMERS_A_RECORD, _WIDEST_SPACING = 1 << 22, 32, 64
_BYTES_A_RECORD, _BYTES_A_KMER, _LEAST_KMERS = 6, 12, 1 << 16
_MOST_GROUPS = 16
_HASH_BITS, _OWNER_BITS = 62, 38
_HASH_MASK, _OWNER_MASK = (1 << _HASH_BITS) - 1, (1 << _OWNER_BITS) - 1
_MULTIPLIER = 0x2545F4914F6CDD1D


class _Election(NamedTuple):
    kmers: Int64s
    """A hash table. An entry has part of a hash, then its first record plus 1, then the strand."""
    links: Int32s
    """Twice each record's parent in its group, plus 1 if their strands must differ."""
    tallies: Structs
    """For the record in hand, by how many `votes` it agrees with each `group` that it has met."""
    highest_hash: int
    """That of a k-mer in the sample."""


class Orienter:
    """Keeps records in a file until it knows their strands. Each ends in the separator."""

    def __init__(self, pieces: Iterable[bytes], name: str, file: BinaryIO) -> None:
        self._name, self._file = name, file
        self._first_with_u: int | None = None
        is_dna, records = False, 0
        for piece in pieces:
            if file.tell() == records and piece.strip(b"\n") and not is_nucleotides(Text(piece)):
                raise BwtError(f"{name} is not DNA or RNA, so it has no other strand")
            if self._first_with_u is None and has_u(piece):
                self._first_with_u = records + piece.count(b"\n", 0, piece.upper().find(b"U"))
            if (is_dna := is_dna or has_t(piece)) and self._first_with_u is not None:
                raise BwtError(f"{name} has both T and U, so a record could not be turned back")
            records += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == SEPARATOR))
            file.write(piece)
        file.flush()

    def choose(self, lengths: Int64s, resources: Resources) -> Bools:
        """Which records to turn."""
        text, count = StoredArray(self._file, np.uint8), len(lengths)
        held, purpose = _BYTES_A_RECORD * count, f"choosing the strands of {self._name}"
        resources.require_memory(max(held + _BYTES_A_KMER * _LEAST_KMERS, lengths.max()), purpose)
        spacing = max(
            min(len(text) / _FEW_KMERS, len(text) / count / _KMERS_A_RECORD, _WIDEST_SPACING),
            len(text) * _BYTES_A_KMER / (resources.memory - held),
            1,
        )
        election = _Election(
            np.zeros(int(len(text) / spacing) * _BYTES_A_KMER // 8 + 1, np.int64),
            np.arange(0, 2 * count, 2, dtype="i4" if count < 1 << 30 else "i8"),
            structs(_MOST_GROUPS, group=int, votes=int),
            int(_HASH_MASK / spacing),
        )
        state = structs(1, record=int, groups=int, room=int)[0]
        state.room, codes = len(election.kmers) * 7 // 8, np.full(256, _NO_BASE, np.uint8)
        codes[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2
        advance = resources.meter("choosing strands", len(text))
        for state.record, stretch in _longest_first(lengths):
            for part in chunks(len(text[stretch]), PIECE):
                _vote(np.asarray(text[stretch][part]), codes, election, state)
                advance(part.stop - part.start)
        _read_off(election.links, turned := np.empty(count, np.bool_))
        # Without a U in the index, nothing would say that A pairs with it.
        return turned if self._first_with_u is None else turned ^ turned[self._first_with_u]

    def text(self, turned: Bools) -> Iterator[bytes]:
        self._file.seek(0)
        pieces = iter(partial(self._file.read, PIECE), b"")
        yield from turn_records(pieces, turned, rna=self._first_with_u is not None)
        self._file.truncate(0)


def _longest_first(lengths: Int64s) -> Iterator[tuple[int, slice]]:
    """The long records, and then the stretches between them, each with its first record."""
    long = np.flatnonzero(lengths >= _LONG_RECORD)
    firsts = np.union1d(np.append(0, long), long[long + 1 < len(lengths)] + 1)
    sizes = np.add.reduceat(lengths, firsts) + np.diff(firsts, append=len(lengths))
    stops = sizes.cumsum()
    for at in np.argsort(-np.maximum(lengths[firsts], _LONG_RECORD - 1), kind="stable"):
        yield int(firsts[at]), slice(int(stops[at] - sizes[at]), int(stops[at]))


@lean_kernel
def _vote(text: Bytes, codes: Bytes, election: _Election, state: Struct) -> None:
    """Go on through the records. A k-mer that is cut by the end of `text` just has no vote."""
    forward = reverse = bases = 0
    for byte in text:
        code = int(pointer(codes)[byte])
        if code == _NO_BASE:
            bases = 0
            if byte == SEPARATOR:
                _join_groups(election, int(state.record), int(state.groups))
                state.record, state.groups = state.record + 1, 0
            continue
        forward = (forward << 2 | code) & ((1 << 2 * _K) - 1)
        reverse = reverse >> 2 | (3 - code) << (2 * _K - 2)
        bases += 1
        kmer_hash = min(forward, reverse) * _MULTIPLIER & _HASH_MASK
        if kmer_hash <= election.highest_hash and bases >= _K:
            _meet(election, state, kmer_hash, int(reverse < forward))


@helper
def _meet(election: _Election, state: Struct, kmer_hash: int, strand: int) -> None:
    """Vote with a k-mer if another record has had it, and otherwise enter it."""
    kmers, mixed = election.kmers, (kmer_hash ^ kmer_hash >> 31) * _MULTIPLIER & _HASH_MASK
    slot, check = mixed % len(kmers), mixed >> _OWNER_BITS
    while kmers[slot] and kmers[slot] >> _OWNER_BITS != check:
        slot = slot + 1 if slot + 1 < len(kmers) else 0
    owner = ((int(kmers[slot]) & _OWNER_MASK) >> 1) - 1
    if owner < 0 and state.room:
        kmers[slot] = check << _OWNER_BITS | (int(state.record) + 1) << 1 | strand
        state.room -= 1
    elif owner >= 0 and owner != state.record:
        group, is_turned = _group_of(election.links, owner)
        tallies, at = election.tallies, 0
        while at < state.groups and tallies[at].group != group:
            at += 1
        if at == state.groups < len(tallies):
            tallies[at].group, tallies[at].votes, state.groups = group, 0, at + 1
        if at < state.groups:
            tallies[at].votes += -1 if (int(kmers[slot]) & 1) ^ is_turned ^ strand else 1


@helper
def _join_groups(election: _Election, record: int, groups: int) -> None:
    """The group with the clearest vote takes in the record, and the others that it has met."""
    tallies, clearest = election.tallies, 0
    for at in range(groups):
        if abs(tallies[at].votes) > abs(tallies[clearest].votes):
            clearest = at
    link = 2 * int(tallies[clearest].group) + int(tallies[clearest].votes < 0)
    for at in range(groups):
        if at == clearest:
            election.links[record] = link
        elif tallies[at].votes:
            election.links[tallies[at].group] = link ^ int(tallies[at].votes < 0)


@helper
def _group_of(links: Int32s, record: int) -> tuple[int, int]:
    """The record at its root, and 1 if their strands must differ. The path is halved on the way."""
    is_turned = 0
    while links[record] >> 1 != record:
        links[record] = links[links[record] >> 1] ^ (links[record] & 1)
        record, is_turned = int(links[record]) >> 1, is_turned ^ (int(links[record]) & 1)
    return record, is_turned


@lean_kernel
def _read_off(links: Int32s, turned: Bools) -> None:
    for record in range(len(links)):
        turned[record] = _group_of(links, record)[1]
