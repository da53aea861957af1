"""From a path or standard input to a `Text`."""

import os
import stat
import sys
from functools import partial
from pathlib import Path
from typing import BinaryIO, get_args

from bwt_tui.base.choices import Format, require_choice
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.bounded_join import join_bounded
from bwt_tui.text.compression import detect_compression, expand
from bwt_tui.text.encoding import to_utf8, wide_encoding
from bwt_tui.text.formats import FORMATS, SequenceFormat, detect_format
from bwt_tui.text.model import Records, Text
from bwt_tui.text.sequences import RecordJoiner, SequenceFault, line_at

DESPITE_CAVEAT = "as plain bytes, but it"

_STREAM_STEP = 1 << 20
_BYTES_PER_RECORD = 24


def read_text(source: str | os.PathLike[str], format: Format = "auto") -> Text:
    """Read a file, or standard input for `-`.

    Compressed files are expanded, and FASTA, FASTQ, GenBank and EMBL become their joined
    sequences. With the format `raw`, the text is the file's exact bytes.
    """
    return parse_text(*read_bytes(source), format)


def read_bytes(source: str | os.PathLike[str]) -> tuple[bytes, str]:
    """The exact contents of a file, a pipe, a device or `-`, and a name to show for it."""
    name = "standard input" if source == "-" else os.fspath(source)
    if "\0" in name:
        raise BwtError("cannot read a path with a NUL in it")
    try:
        if source == "-":
            if sys.stdin is None:
                raise BwtError("cannot read standard input: it is closed")
            return _read_stream(sys.stdin.buffer, name), name
        with Path(source).open("rb") as file:
            status = os.fstat(file.fileno())
            # Files under /proc claim to be empty, whatever they hold.
            if not stat.S_ISREG(status.st_mode) or not status.st_size:
                return _read_stream(file, name), Path(source).name
            require_size(status.st_size, name)
            require_memory(status.st_size, f"reading {name}")
            return file.read(status.st_size), Path(source).name
    except OSError as error:
        raise BwtError(f"cannot read {name}: {error.strerror or error}") from error


def parse_text(data: bytes, name: str, format: Format = "auto") -> Text:
    """The text that a file with these contents holds."""
    require_choice("format", format, get_args(Format))
    if format == "raw":
        return Text(data, name)
    data, codec = expand(data, name)
    found, caveat = detect_format(data, name) if format == "auto" else (FORMATS[format], "")
    if found is None or not data:
        if caveat:
            give_note(f"took {name} {DESPITE_CAVEAT} {caveat}")
        return Text(data, name, read_as=codec or "", caveat=caveat)
    encoding, data = wide_encoding(data), to_utf8(data, name)
    joined, records = _parse_records(data, name, found)
    steps = [codec, encoding, found.name, counted(len(records), "record")]
    return Text(joined, name, records, ", ".join(filter(None, steps)))


def apparent_format(data: bytes, name: str) -> str:
    """What these contents would be read as, judging by their start; empty for plain bytes."""
    found, _ = detect_format(data, name)
    return detect_compression(data) or (found.name if found else "")


def _read_stream(stream: BinaryIO, name: str) -> bytes:
    # A terminal signals its end only once, and `read` would ask it again.
    read = getattr(stream, "read1", stream.read)
    return join_bounded(iter(partial(read, _STREAM_STEP), b""), name)


def _parse_records(data: bytes, name: str, format: SequenceFormat) -> tuple[bytes, Records]:
    require_memory(len(data) + _BYTES_PER_RECORD * data.count(format.mark), f"reading {name}")
    joiner = RecordJoiner()
    try:
        format.parse(data, joiner)
    except SequenceFault as fault:
        raise BwtError(
            f"{name}, {fault.describe(data)}; --format raw reads the file's exact bytes"
        ) from None
    joined = joiner.finish(name)
    if joiner.doubts:
        (offset, doubt), *others = joiner.doubts
        more = f" ({counted(len(others), 'later record')} in doubt too)" * bool(others)
        give_note(f"{name}, line {line_at(data, offset)}: {doubt}{more}")
    return joined
