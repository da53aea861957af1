"""From a path or standard input to a `Text`."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, get_args

from bwt_tui.base.choices import Format, require_choice
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.blocks import record_blocks
from bwt_tui.text.compression import detect_compression, expand
from bwt_tui.text.encoding import to_utf8, wide_encoding
from bwt_tui.text.formats import DESPITE_CAVEAT, FORMATS, detect_format
from bwt_tui.text.model import Text
from bwt_tui.text.names import BYTES_PER_RECORD, records_of
from bwt_tui.text.pieces import PIECE, Pieces, join_bounded


def read_bytes(source: str | os.PathLike[str]) -> tuple[bytes, str]:
    """The exact contents of a file, a pipe, a device or `-`, and a name to show for it."""
    with open_input(source) as file:
        name = full_name(source)
        if size := file_size(source):
            require_size(size, name)
            require_memory(size, f"reading {name}")
            return file.read(size), short_name(source)
        return join_bounded(_stream_pieces(file), name), short_name(source)


def read_pieces(source: str | os.PathLike[str]) -> Iterator[bytes]:
    """`read_bytes`, for contents of any size."""
    with open_input(source) as file:
        yield from _stream_pieces(file)


def full_name(source: str | os.PathLike[str]) -> str:
    return "standard input" if source == "-" else os.fspath(source)


@contextmanager
def open_input(source: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A path, or standard input for `-`. A failure to open or read it is a `BwtError`."""
    if "\0" in (name := full_name(source)):
        raise BwtError("cannot read a path with a NUL in it")
    if source == "-" and sys.stdin is None:
        raise BwtError("cannot read standard input: it is closed")
    try:
        with nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as file:
            yield file
    except OSError as error:
        raise BwtError(f"cannot read {name}: {error.strerror or error}") from error


def short_name(source: str | os.PathLike[str]) -> str:
    return "standard input" if source == "-" else Path(source).name


def file_size(source: str | os.PathLike[str]) -> int:
    """0 if only reading can tell: for pipes, devices, and the files under /proc."""
    with suppress(OSError, ValueError):
        if source != "-" and stat.S_ISREG((status := Path(source).stat()).st_mode):
            return status.st_size
    return 0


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
    require_memory(len(data) + BYTES_PER_RECORD * data.count(found.mark), f"reading {name}")
    (block,) = record_blocks(Pieces([data]), name, found, len(data) + 1)
    records = records_of(*block)
    steps = [codec, encoding, found.name, counted(len(records), "record")]
    return Text(block.text, name, records, ", ".join(filter(None, steps)))


def apparent_format(data: bytes, name: str) -> str:
    """What these contents would be read as, judging by their start; empty for plain bytes."""
    found, _ = detect_format(data, name)
    return detect_compression(data) or (found.name if found else "")


def _stream_pieces(stream: BinaryIO) -> Iterator[bytes]:
    # A terminal signals its end only once, and `read` would ask it again.
    return iter(partial(getattr(stream, "read1", stream.read), PIECE), b"")
