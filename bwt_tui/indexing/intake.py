"""Making one text of the inputs as it streams by, and noting its records on disk."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.formats.writing import name_lines
from bwt_tui.indexing.inputs import Input, Inputs
from bwt_tui.indexing.resources import Resources
from bwt_tui.indexing.stored import StoredArray
from bwt_tui.text.model import SEPARATOR, Files, Records
from bwt_tui.text.names import LazyNames, NameLines, SharedNames
from bwt_tui.text.pieces import PIECE, Pieces
from bwt_tui.text.strands import both_strands, has_u, reverse_complement

_LEAST_EVIDENCE = 100
_RECORDS_A_PIECE = 1 << 16
_KNOWN = b"ACGTNacgtn\n"
ROPEBWT3_BASES, MOVI_BASES = b"ACGTN", b"CGTA"


class Treatment(NamedTuple):
    as_records: bool
    """Whether the text is records or lines. If so, each comes with a separator after it."""
    both_strands: bool
    bases: bytes = b""
    """The letters that the format's own program takes, if we keep to them. The last stands in for
    all others, once they are in upper case."""
    orient: bool = False


class Intake(ExitStack):
    def __init__(self, inputs: Inputs, treatment: Treatment, resources: Resources) -> None:
        super().__init__()
        self._inputs, self._treatment = inputs, treatment
        self._names = self.enter_context(resources.nameless_file())
        self._lengths = self.enter_context(resources.nameless_file())
        self._circular: list[int] = []
        self._count = 0
        self._shared_names = SharedNames()
        self._files: list[Files] = []
        self._sizes: list[int] = []
        self._plain: list[str] = []
        self.has_names = False
        self.loose_strands = ""
        """The name of an index that has both strands, but does not say which belong together."""

    def text(self) -> Iterator[bytes]:
        """Small files share a piece, since each piece is handed from one thread to another."""
        return iter(Pieces(self._text()))

    def _text(self) -> Iterator[bytes]:
        for each in self._inputs:
            if not self._treatment.as_records:
                yield from (block.text for block in each.blocks(False))
                continue
            if each.are_documents:
                raise BwtError(f"{each.name} holds documents, so joining it needs --documents")
            if each.has_both_strands and not self._treatment.both_strands:
                raise BwtError(f"{each.name} holds both strands, so the new index must too")
            are_paired = each.index is not None and each.index.contents.records is not None
            if is_loose := each.has_both_strands and not are_paired:
                self.loose_strands = each.name
            pieces = self._records_of(each)
            pieces = self._with_lengths_noted(pieces, each.has_both_strands and are_paired)
            # Movi's stand-in has a complement, so it matters which strand is which.
            if (bases := self._treatment.bases) and not (is_loose and bases == MOVI_BASES):
                pieces = _as_dna(pieces, each.name, bases, each.has_both_strands)
            files, first = each.files, self._count
            if self._treatment.both_strands and not each.has_both_strands:
                pieces, files = both_strands(pieces, each.name), files.paired()
            yield from pieces
            strands = 1 + (self._treatment.both_strands and not is_loose)
            self._files.append(files)
            self._sizes.append((self._count - first) * strands)
            self._plain += [each.name] * (not each.has_records)

    def note(self, *, is_bwtx: bool) -> None:
        """What the inputs together may not have been meant as."""
        self._shared_names.note(keeps_files=is_bwtx)
        if is_bwtx and self._plain and len(self._inputs) > 1:
            more = f" and {counted(len(self._plain) - 1, 'more plain file')}" * bool(
                self._plain[1:]
            )
            give_note(
                f"each line of {self._plain[0]}{more} is a record; --documents makes each file one"
            )

    def files(self) -> Files:
        """Of all the strands."""
        return Files.joined(self._files, self._sizes)

    def records(self) -> Records:
        """One for both strands. Those that had no names go by their numbers in their inputs."""
        self._names.flush()
        self._lengths.flush()
        names = _StoredNames(StoredArray(self._names, np.uint8), self._count)
        return Records(names, np.memmap(self._lengths, np.int64, "r"), self._circular)

    def _records_of(self, source: Input) -> Iterator[bytes]:
        first, names_start = self._count, self._names.tell()
        self._shared_names.start(source.name)
        for block in source.blocks(True):
            self._names.write(block.names)
            if len(self._inputs) > 1:
                self._shared_names.add(NameLines(block.names, block.names.count(b"\n")))
            self._circular += [first + record for record in block.circular]
            yield block.text
        yield b"\n"
        if self._names.tell() > names_start:
            self.has_names = True
        else:
            self._names.writelines(name_lines(map(str, range(1, self._count - first + 1))))

    def _with_lengths_noted(self, pieces: Iterable[bytes], are_paired: bool) -> Iterator[bytes]:
        last_end, ended = -1, 0
        for piece in pieces:
            ends = np.flatnonzero(np.frombuffer(piece, np.uint8) == SEPARATOR)
            lengths = np.diff(ends, prepend=last_end) - 1
            if are_paired:
                lengths = lengths[ended % 2 :: 2]
            self._lengths.write(lengths.tobytes())
            self._count, ended = self._count + len(lengths), ended + len(ends)
            last_end = (int(ends[-1]) if len(ends) else last_end) - len(piece)
            # Later steps split a piece into its records, at some 200 bytes each.
            size = len(piece) if len(ends) <= _RECORDS_A_PIECE else _RECORDS_A_PIECE
            yield from (piece[part] for part in chunks(len(piece), size))


def _as_dna(pieces: Iterable[bytes], name: str, bases: bytes, are_paired: bool) -> Iterator[bytes]:
    """If the records `are_paired`, every second one gets the stand-in's complement."""
    kept, stand_in = bases + bases.lower() + b"\n", bases[-1:]
    tables = _folding(kept, stand_in), _folding(kept, reverse_complement(stand_in))
    program = "Movi" if bases == MOVI_BASES else "ropebwt3"
    changed = strange = length = ended = 0
    advice = f"{program} has no other letters, and a .bwtx keeps them"
    for piece in pieces:
        folded = piece.translate(tables[0])
        if folded != piece and (others := piece.translate(None, kept)):
            changed, strange = changed + len(others), strange + len(others.translate(None, _KNOWN))
            if has_u(others):
                advice = f"for {program} even U becomes {stand_in.decode()}, and a .bwtx keeps it"
            if are_paired:
                records = enumerate(piece.split(b"\n"), start=ended)
                folded = b"\n".join(record.translate(tables[at % 2]) for at, record in records)
        length, ended = length + len(piece), ended + (are_paired and piece.count(b"\n"))
        if 4 * strange > length > _LEAST_EVIDENCE:
            raise BwtError(f"{name} is not DNA: {advice}")
        yield folded
    if changed:
        give_note(f"{counted(changed, 'symbol')} of {name} became {stand_in.decode()}: {advice}")


def _folding(kept: bytes, stand_in: bytes) -> bytes:
    return bytes(byte if byte in kept else stand_in[0] for byte in range(256)).upper()


class _StoredNames(LazyNames):
    """A writer goes through them once, and they may be too many to hold."""

    def __init__(self, lines: StoredArray, count: int) -> None:
        self._lines, self._count = lines, count

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        parts = chunks(len(self._lines), PIECE)
        data = Pieces(np.asarray(self._lines[part]).tobytes() for part in parts)
        for lines in data.cut_at(lambda piece: piece.rfind(b"\n") + 1):
            yield from lines.decode("utf-8", "surrogateescape").split("\n")[:-1]

    def _name(self, index: int) -> str:
        return next(islice(self, index, None))
