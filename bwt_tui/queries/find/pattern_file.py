"""Files of patterns: one a line or a sequence file, compressed or not."""

import codecs
import re
from itertools import islice

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory
from bwt_tui.queries.find.patterns import Patterns
from bwt_tui.text.compression import expand
from bwt_tui.text.encoding import head_lines, to_utf8, wide_encoding
from bwt_tui.text.escapes import parse_pattern
from bwt_tui.text.formats import FORMATS, SequenceFormat
from bwt_tui.text.names import NameLines, records_of
from bwt_tui.text.sequences import BLANKS, MARGIN, RecordJoiner, SequenceFault, line_at

_BYTES_PER_LINE = 150
_END_OF_FILE = b"\x1a"
_HEADER = re.compile(rb"^%s(?:[>@]|LOCUS )[ \t]*(\S*)" % MARGIN, re.MULTILINE)


def read_patterns(data: bytes, name: str, *, sequences: bool) -> Patterns:
    """The patterns in a file, each named by its record, or else by its line as that is written.

    Where they must be `sequences`, blanks around them and comments can be told from them.
    """
    data, _ = expand(data, name)
    require_memory(3 * len(data) + _BYTES_PER_LINE * data.count(b"\n"), f"reading {name}")
    head = head_lines(data)
    if not any(head):
        raise BwtError(f"{name}, line 1: there is no pattern")
    first, _, third, *_ = [*filter(None, head), b"", b""]
    # Patterns are too short to be unmistakable.
    hinted = "fastq" if first[:1] + third[:1] == b"@+" else "fasta" if first[:1] == b">" else ""
    for choice, format in FORMATS.items():
        if format.starts(head) or choice == hinted:
            return _from_records(to_utf8(data, name), name, format)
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

    names = NameLines(b"\n".join(lines) + b"\n", len(lines))
    if padded := [n for n, line in enumerate(lines) if line != line.strip()]:
        give_note(f"{describe(padded[0])} includes the blanks around it")
    for number, line in enumerate(lines):
        if b"\\" in line:
            try:
                lines[number] = parse_pattern(names[number])
            except BwtError as error:
                raise BwtError(f"{name}, line {kept[number]}: {error}") from None
    patterns = Patterns.named(lines, names, describe)
    return patterns.as_sequences() if sequences else patterns


def _from_records(data: bytes, name: str, format: SequenceFormat) -> Patterns:
    joiner = RecordJoiner()
    try:
        format.parse(data, joiner)
    except SequenceFault as fault:
        raise BwtError(f"{name}, {fault.describe(data)} in {format.name}") from None
    if joiner.is_empty:
        raise BwtError(f"{name}, line {_header_line(data, [])}: the pattern is empty")
    joined, names = joiner.joined()
    records = records_of(joined, names, joiner.circular)

    def describe(pattern: int) -> str:
        line = _header_line(data, list(islice(records.names, pattern + 1)))
        return f"{name}, line {line}: the pattern {records.names[pattern]}".rstrip()

    give_note(f"read {name} as {format.name}, {counted(len(records), 'pattern')}")
    return Patterns(joined, records, describe, any_case=True)


def _header_line(data: bytes, names: list[str]) -> int:
    """Where the last of the file's first records starts. Qualities may look like a header."""
    wanted = [name.encode("utf-8", "surrogateescape") for name in reversed(names)]
    for header in _HEADER.finditer(data):
        if wanted and header[1] == wanted[-1]:
            wanted.pop()
        if not wanted:
            return line_at(data, header.start())
    return 1
