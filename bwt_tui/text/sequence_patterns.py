"""Patterns for sequence files, as people type and paste them."""

import re

from bwt_tui.base.errors import BwtError
from bwt_tui.text.escapes import format_pattern
from bwt_tui.text.model import Source
from bwt_tui.text.sequences import BLANKS, RESIDUES

_BLANK = rb"[%s]|\xc2\xa0|\xe2\x80\x8b|\xef\xbb\xbf" % re.escape(BLANKS)
_OUTER_BLANKS = re.compile(rb"\A(?:%s)+|(?:%s)+\Z" % (_BLANK, _BLANK))
_CAUSES = [
    (rb"[35](?:'|\xe2\x80[\x99\xb2])", "leave out the 5' and 3' marks and their hyphens"),
    (
        rb"[][^$(){}|+\\.*?]",
        "patterns are not regular expressions, but --iupac takes codes such as W for A or T",
    ),
    (rb"\t", "to name patterns, use FASTA"),
    (rb"[,;\n]", "several patterns go one a line, in a file for --patterns"),
    (_BLANK, "write it without blanks"),
]


def holds_sequences(text: Source) -> bool:
    """Whether the text is a sequence file's. The lines of a plain file can be records too."""
    return text.ignores_case and not text.alphabet.translate(None, RESIDUES.upper())


def without_outer_blanks(pattern: bytes) -> bytes:
    """No-break and zero-width spaces count, since a pattern is often copied from a page."""
    return _OUTER_BLANKS.sub(b"", pattern)


def advice_on(pattern: bytes) -> str:
    """Such as `; write it without blanks`, if we can tell what was meant by a bad pattern."""
    strays = pattern.translate(None, RESIDUES) or pattern
    return next((f"; {advice}" for sign, advice in _CAUSES if re.search(sign, strays)), "")


def as_sequence(pattern: bytes, described: str = "the pattern") -> bytes:
    """The pattern without blanks round it, or a refusal if no sequence could hold it."""
    if not pattern.translate(None, RESIDUES):
        return pattern
    if not (bare := without_outer_blanks(pattern)):
        raise BwtError(f"{described} is empty but for blanks")
    if strays := bare.translate(None, RESIDUES):
        raise BwtError(
            f"{described} has '{format_pattern(strays[:1])}', "
            f"which cannot be part of a sequence{advice_on(bare)}"
        )
    return bare
