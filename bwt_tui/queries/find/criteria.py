"""What counts as an occurrence of a pattern."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from bwt_tui.base.arrays import Bools
from bwt_tui.base.choices import MAX_MISMATCHES
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.model import Source
from bwt_tui.text.sequence_patterns import advice_on, holds_sequences
from bwt_tui.text.strands import IUPAC_BASES, has_t, has_u, is_nucleotides, reverse_complement

_EVERY_BYTE = bytes(range(256))
_CODES = "".join(IUPAC_BASES).encode() + b".-"
_PUNCTUATION = b"*-.?~="
_AMBIGUOUS = b"RYSWKMBDHVN"


@dataclass(frozen=True)
class Criteria:
    both_strands: bool = False
    iupac: bool = False
    """Whether a code in a pattern stands for its bases. A code in the text is no base."""
    mismatches: int = 0
    circular: bool = False
    """Whether each record, or else the text, is read round and round."""

    def __post_init__(self) -> None:
        if not isinstance(self.mismatches, Integral) or not 0 <= self.mismatches <= MAX_MISMATCHES:
            raise BwtError(
                f"the number of mismatches must be from 0 to {MAX_MISMATCHES}, "
                f"not {self.mismatches!r}"
            )

    @property
    def summary(self) -> str:
        """The options that are on; empty for an exact search."""
        options = {
            "both strands": self.both_strands,
            "IUPAC": self.iupac,
            counted(self.mismatches, "mismatch", "mismatches"): self.mismatches,
            "circular": self.circular,
        }
        return ", ".join(name for name, is_on in options.items() if is_on)

    def wants_sequences(self, text: Source | None) -> bool:
        return self.both_strands or self.iupac or (text is not None and holds_sequences(text))

    def accept(self, patterns: Patterns, text: Source | None = None) -> Patterns:
        """The patterns as they are sought, or a refusal of the first that cannot be."""
        if not patterns.lengths.all():
            raise BwtError(f"{patterns.describe(int(patterns.lengths.argmin()))} is empty")
        if self.wants_sequences(text):
            patterns = patterns.as_sequences()
        if (self.both_strands or self.iupac) and (stray := patterns.first_outside(_CODES)):
            consequence = "" if self.iupac else ", and so has no complement"
            raise BwtError(f"{stray}, which is no IUPAC nucleotide code{consequence}")
        return patterns

    def note_surprises(self, text: Source, patterns: Patterns) -> None:
        """Say where the search means something else than a biologist may expect."""
        self._note_topology(text)
        self._note_case(text, patterns)
        if self.wants_sequences(text):
            lacking = _PUNCTUATION.translate(None, text.alphabet)
            if sign := patterns.first_among(lacking):
                give_note(f"{sign}, which {text.name} lacks{advice_on(patterns.data)}")
        if not is_nucleotides(text):
            if self.both_strands or self.iupac:
                give_note(f"{text.name} is searched as DNA or RNA, but does not look like either")
        elif text.records is not None and not self.iupac:
            if code := patterns.first_among(_AMBIGUOUS):
                give_note(f"{code}, which matches only itself; with --iupac it stands for bases")
            if has_t(text.alphabet) != has_u(text.alphabet):
                own, other = ("T", b"U") if has_t(text.alphabet) else ("U", b"T")
                if base := patterns.first_among(other):
                    may_be_folded = own == "T" and b"N" in text.alphabet
                    unless = ", but not a U that became N, as in an .fmd" * may_be_folded
                    give_note(
                        f"{base} where {text.name} has {own}; with --iupac they match{unless}"
                    )

    def _note_case(self, text: Source, patterns: Patterns) -> None:
        is_settled = self.iupac or patterns.any_case or patterns.data == patterns.data.upper()
        if not is_settled and text.doubts_case:
            verdict = "is ignored" if text.ignores_case else "counts"
            give_note(f"{text.name} does not say if it came from a sequence file; case {verdict}")

    def _note_topology(self, text: Source) -> None:
        if (records := text.records) is None:
            if self.circular and text.extract(len(text) - 1, len(text)) in b"\n\r":
                give_note(f"{text.name} is no sequence file, so its line end is part of the circle")
        elif records.circular and not self.circular:
            others = len(records.circular) - 1
            more = f" (and so of {counted(others, 'later record')})" * bool(others)
            give_note(
                f"{text.name} says that {records.names[records.circular[0]] or 'a record'} is "
                f"circular{more}; --circular also matches across its end"
            )

    def agreement(self, text: Source, patterns: Patterns) -> Bools:
        """For each strand, whether a byte of a pattern agrees with a byte of the text.

        A pattern is on the reverse strand where, read backwards, it agrees by the second table.
        """
        agrees = np.eye(256, dtype=np.bool_)
        for code, bases in IUPAC_BASES.items() if self.iupac else ():
            agrees[ord(code)] = [chr(byte) in bases for byte in range(256)]
        if self.iupac or patterns.any_case or text.ignores_case:
            upper = list(_EVERY_BYTE.upper())
            agrees = agrees[upper][:, upper]
        agrees[:, list(text.separator)] = False
        tables = [agrees, _on_reverse_strand(agrees, text)] if self.both_strands else [agrees]
        return np.ascontiguousarray(tables)


EXACT = Criteria()


def _on_reverse_strand(agrees: Bools, text: Source) -> Bools:
    """A pairs with T in DNA and with U in RNA. If the text has both or neither, with either."""
    is_dna, is_rna = has_t(text.alphabet), has_u(text.alphabet)
    reverse = np.zeros_like(agrees)
    for rna in [False, True] if is_dna == is_rna else [is_rna]:
        reverse |= agrees[:, [reverse_complement(bytes([byte]), rna=rna)[0] for byte in range(256)]]
    return reverse
