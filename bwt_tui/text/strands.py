"""DNA and RNA in the IUPAC codes: telling them apart, and adding the other strand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from bwt_tui.base.arrays import Bools, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import REVERSE_SUFFIX, Records, Source, Text
from bwt_tui.text.names import LazyNames
from bwt_tui.text.pieces import PIECE

U_TO_T = bytes.maketrans(b"Uu", b"Tt")

IUPAC_BASES = {
    "A": "A", "C": "C", "G": "G", "T": "TU", "U": "TU",
    "R": "AG", "Y": "CTU", "S": "CG", "W": "ATU", "K": "GTU", "M": "AC",
    "B": "CGTU", "D": "AGTU", "H": "ACTU", "V": "ACG", "N": "ACGTU",
}  # fmt: skip


def _complements(of_a: bytes) -> bytes:
    """S, W and N are their own complements, and so here is every byte that is no code."""
    codes, complements = b"ACGTURYKMBVDH", of_a + b"GCAAYRMKVBHD"
    return bytes.maketrans(codes + codes.lower(), complements + complements.lower())


_DNA_COMPLEMENTS, _RNA_COMPLEMENTS = _complements(b"T"), _complements(b"U")
_SYMBOLS = b"ACGTURYKMBVDHSWNX-.*\r\n"


def has_t(sequence: bytes) -> bool:
    return b"T" in sequence or b"t" in sequence


def has_u(sequence: bytes) -> bool:
    return b"U" in sequence or b"u" in sequence


def is_rna(sequence: bytes) -> bool:
    return has_u(sequence) and not has_t(sequence)


def reverse_complement(sequence: bytes, *, rna: bool = False) -> bytes:
    """The other strand, as DNA or RNA like the sequence. `rna` decides if it has no T and no U.

    >>> reverse_complement(b"GATTACR"), reverse_complement(b"gauuacr")
    (b'YGTAATC', b'yguaauc')
    >>> reverse_complement(b"GAA"), reverse_complement(b"GAA", rna=True)
    (b'TTC', b'UUC')
    """
    return sequence[::-1].translate(complement_table(sequence, rna=rna))


def complement_table(sequence: bytes, *, rna: bool = False) -> bytes:
    """Each byte's complement, as `reverse_complement` takes it for this sequence."""
    as_rna = (rna or has_u(sequence)) and not has_t(sequence)
    return _RNA_COMPLEMENTS if as_rna else _DNA_COMPLEMENTS


def is_nucleotides(text: Source) -> bool:
    """Whether the text has only IUPAC codes and gaps, and mostly plain bases or N."""
    if text.alphabet.upper().translate(None, _SYMBOLS):
        return False
    bases = int(text.counts[list(b"ACGTUNacgtun")].sum())
    return bases >= 4 * int(text.counts[list(b"RYKMBVDHSWrykmbvdhsw")].sum())


def mixes_rna_and_dna(texts: Iterable[Text]) -> bool:
    """Whether both U and T occur among the texts that are nucleotides."""
    symbols = b"".join(text.alphabet for text in texts if is_nucleotides(text))
    return has_t(symbols) and has_u(symbols)


class StrandNames(LazyNames):
    """Each name, and then that of its reverse complement."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names

    def __len__(self) -> int:
        return 2 * len(self._names)

    def _name(self, index: int) -> str:
        return self._names[index // 2] + REVERSE_SUFFIX * (index % 2)


def with_both_strands(text: Text) -> Text:
    """The collection of both strands of a text's records or lines."""
    text = as_collection([as_given(text)])
    assert text.records is not None
    name = f"{text.name}, on both strands,"
    require_size(2 * len(text) + 1, name)
    require_memory(4 * len(text), f"holding {name.rstrip(',')}")
    pieces = chain((text.data[part] for part in chunks(len(text), PIECE)), [b"\n"])
    data = b"".join(both_strands(pieces, text.name))[:-1]
    circular = [2 * record + strand for record in text.records.circular for strand in (0, 1)]
    lengths = np.repeat(text.records.lengths, 2)
    names, are_lines = StrandNames(text.records.names), text.records.are_lines
    records = Records(
        names, lengths, circular, are_lines, are_paired=True, files=text.files.paired()
    )
    return Text(data, text.name, records, ", ".join(filter(None, [text.read_as, "both strands"])))


def both_strands(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    """The same for records that each end in a newline, and come in pieces that are cut anywhere.

    The first piece tells DNA from RNA, and both from what has no other strand.
    """
    complements, open_record = b"", []
    for piece in filter(None, pieces):
        if not complements and piece.strip(b"\n"):
            if not is_nucleotides(Text(piece)):
                raise BwtError(f"{name} is not DNA or RNA, so it has no other strand")
            complements = complement_table(piece)
        first_end, last_end = piece.find(b"\n"), piece.rfind(b"\n")
        if first_end >= 0:
            yield piece[: first_end + 1]
            open_record.append(piece[:first_end])
            while open_record:
                yield open_record.pop()[::-1].translate(complements or None)
            yield b"\n" + _paired(piece[first_end + 1 : last_end + 1], complements)
        open_record.append(piece[last_end + 1 :])
        yield open_record[-1]


def _paired(records: bytes, complements: bytes) -> bytes:
    forward = records.split(b"\n")[:-1]
    strands = [b""] * (2 * len(forward) + 1)
    strands[:-1:2] = forward
    strands[1::2] = records[::-1].translate(complements or None).split(b"\n")[:0:-1]
    return b"\n".join(strands)


def turn_records(pieces: Iterable[bytes], turned: Bools, *, rna: bool) -> Iterator[bytes]:
    """Of records that each end in a newline, put these on their other strands."""
    complements, record = _RNA_COMPLEMENTS if rna else _DNA_COMPLEMENTS, 0
    held: list[bytes] = []
    for piece in filter(None, pieces):
        *ended, rest = piece.split(b"\n")
        for at in np.flatnonzero(turned[record : record + len(ended)]).tolist():
            ended[at] = ended[at][::-1].translate(complements)
        if ended:
            yield ended[0]
            while held:
                yield held.pop()[::-1].translate(complements)
            yield b"\n".join([b"", *ended[1:], b""])
        if (record := record + len(ended)) < len(turned) and turned[record]:
            held.append(rest)
        else:
            yield rest


def as_given(text: Text) -> Text:
    """The text of an index with chosen strands, with its records turned back."""
    if text.records is None or (turned := text.records.turned) is None:
        return text
    require_memory(2 * len(text), f"turning back the records of {text.name}")
    pieces = chain((text.data[part] for part in chunks(len(text), PIECE)), [b"\n"])
    data = b"".join(turn_records(pieces, turned, rna=is_rna(text.alphabet)))[:-1]
    return replace(text, data=data, records=replace(text.records, turned=None))
