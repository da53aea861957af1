"""Files of patterns: one a line, FASTA or FASTQ, compressed or not."""

import codecs
import re
from itertools import islice

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import require_memory
from bwt_tui.index.find.patterns import Patterns
from bwt_tui.text.compression import detect_compression, expand
from bwt_tui.text.encoding import head_lines, to_utf8, wide_encoding
from bwt_tui.text.escapes import parse_pattern
from bwt_tui.text.fasta import is_fasta, parse_fasta
from bwt_tui.text.fastq import is_fastq, parse_fastq
from bwt_tui.text.read import read_bytes
from bwt_tui.text.sequences import BLANKS, MARGIN, RESIDUES, Broken, Joiner, Names

_BYTES_PER_LINE = 150
_END_OF_FILE = b"\x1a"
_HEADER = re.compile(rb"^%s[>@][ \t]*(\S*)" % MARGIN, re.MULTILINE)


def read_patterns(source: str, *, sequences: bool) -> Patterns:
    """The patterns in a file, each named by its record, or else by its line as that is written.

    Where they must be `sequences`, blanks around them and comments can be told from them.
    """
    data, name = read_bytes(source)
    if codec := detect_compression(data):
        data = expand(data, codec, name)
    require_memory(3 * len(data) + _BYTES_PER_LINE * data.count(b"\n"), f"reading {name}")
    head = head_lines(data)
    if not any(head):
        raise BwtError(f"{name}, line 1: there is no pattern")
    first, _, third, *_ = [*filter(None, head), b"", b""]
    if is_fastq(head) or first[:1] + third[:1] == b"@+":
        return _from_records(to_utf8(data, name), name, "FASTQ")
    if is_fasta(head) or first.startswith(b">"):
        return _from_records(to_utf8(data, name), name, "FASTA")
    if sequences or wide_encoding(data):
        data = to_utf8(data, name)
    return _from_lines(data, name, sequences)


def _from_lines(data: bytes, name: str, sequences: bool) -> Patterns:
    lines = [line.removeprefix(codecs.BOM_UTF8) for line in data.splitlines()]
    while lines and not lines[-1].strip(BLANKS if sequences else _END_OF_FILE):
        lines.pop()
    kept = list(range(1, len(lines) + 1))
    if sequences:
        kept = [number for number in kept if not lines[number - 1].lstrip().startswith(b"#")]
        lines = [lines[number - 1].strip(BLANKS) for number in kept]
    if not lines:
        raise BwtError(f"{name}, line 1: there is no pattern")

    def describe(pattern: int) -> str:
        return f"{name}, line {kept[pattern]}: the pattern"

    names = Names(b"\n".join(lines) + b"\n", len(lines))
    if padded := [n for n, line in enumerate(lines) if line != line.strip()]:
        give_note(f"{describe(padded[0])} includes the blanks around it")
    for number, line in enumerate(lines):
        if b"\\" in line:
            try:
                lines[number] = parse_pattern(names[number])
            except BwtError as error:
                raise BwtError(f"{name}, line {kept[number]}: {error}") from None
    patterns = Patterns.named(lines, names, describe)
    if sequences and (stray := patterns.first_outside(RESIDUES)):
        raise BwtError(f"{stray}, which cannot be part of a sequence; to name patterns, use FASTA")
    return patterns


def _from_records(data: bytes, name: str, format: str) -> Patterns:
    joiner = Joiner()
    try:
        (parse_fasta if format == "FASTA" else parse_fastq)(data, joiner)
    except Broken as fault:
        line = _line_at(data, fault.offset)
        raise BwtError(f"{name}, line {line}: {fault.problem} in {format}") from None
    try:
        joined, records = joiner.finish(name)
    except BwtError:
        raise BwtError(f"{name}, line {_header_line(data, [])}: the pattern is empty") from None

    def describe(pattern: int) -> str:
        line = _header_line(data, list(islice(records.names, pattern + 1)))
        return f"{name}, line {line}: the pattern {records.names[pattern]}".rstrip()

    give_note(f"read {name} as {format}, {len(records):,} pattern{'s' * (len(records) != 1)}")
    return Patterns(joined, records, describe, any_case=True)


def _header_line(data: bytes, names: list[str]) -> int:
    """Where the last of the file's first records starts. Qualities may look like a header."""
    wanted = [name.encode("utf-8", "surrogateescape") for name in reversed(names)]
    for header in _HEADER.finditer(data):
        if wanted and header[1] == wanted[-1]:
            wanted.pop()
        if not wanted:
            return _line_at(data, header.start())
    return 1


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
