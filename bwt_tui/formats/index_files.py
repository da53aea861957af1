"""Opening and writing index files, whatever their format."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np

from bwt_tui.base.arrays import map_path
from bwt_tui.base.choices import is_multi
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.progress import Report, unreported
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats import bwtx, encoded, fmd, pairs
from bwt_tui.formats.codec import encoded_file
from bwt_tui.formats.writing import Job
from bwt_tui.text.compression import detect_compression
from bwt_tui.text.model import SEPARATOR


class _Reader(NamedTuple):
    title: str
    read: Callable[[IndexFile], Stored]
    magic: bytes = b""
    extensions: tuple[str, ...] = ()
    """For a format without a magic."""


class _Writer(NamedTuple):
    write: Callable[[Job, Iterable[Runs]], int]
    """Returns the bytes that a search needs."""
    check: Callable[[Contents], None] = lambda _: None


_READERS = (
    _Reader("bwtx index", bwtx.read, bwtx.MAGIC),
    _Reader("fmd index", fmd.read, fmd.MAGIC),
    _Reader("BRE index", pairs.read_bre, pairs.BRE_MAGIC),
    _Reader("encoded file", encoded.read, encoded_file.MAGIC),
    _Reader("Movi index", pairs.read_movi, extensions=(pairs.HEADS, pairs.LENGTHS)),
    _Reader("grlBWT index", pairs.read_grlbwt, extensions=(".rl_bwt",)),
)
_WRITERS = {
    ".bwtx": _Writer(bwtx.write),
    ".fmd": _Writer(fmd.write, fmd.check),
    ".bre": _Writer(pairs.write_bre, pairs.check_bre),
    pairs.HEADS: _Writer(pairs.write_movi, pairs.check_movi),
}
MAGIC_BYTES = 64
_INDEX_NAME = re.compile(r"\.(bwtx|fmd|bre)(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)
# What is found in the place of an index, by how it starts.
_OTHER_INDEXES = {
    b"RLD\2": "an .fmd of fermi's old layout",
    b"CRL\1": "an index in ropebwt2's CRLF format",
}
_IMPOSTORS = {
    rb"version https://git-lfs": "a Git LFS pointer; `git lfs pull` fetches the file",
    rb"(\xef\xbb\xbf)?\s*<": "a web page, such as a failed download leaves",
    rb"RB\x02": "ropebwt3's .fmr; `ropebwt3 build -d -i IN -o OUT.fmd` converts it",
    rb"\Z": "empty",
    rb"\0+\Z": "all zeros at first, such as an unfinished copy leaves",
}


def is_index(head: bytes, name: str) -> bool:
    """Whether a file that starts with these `MAGIC_BYTES`, and has this name, is an index."""
    return _reader_for(head, name) is not None


def open_index(path: Path) -> RunIndex:
    """Map an index file. An `.fmd` or a `.bwtx` opens at once, whatever its size."""
    return parse_index(IndexFile(map_path(path), path.name, path))


def parse_index(file: IndexFile) -> RunIndex:
    reader = _reader_for(file.contents[:MAGIC_BYTES].tobytes(), file.name)
    if reader is None:
        raise BwtError(f"{file.name} is not an index")
    with blaming(file.name):
        stored = reader.read(file)
        markers = stored.column.markers
        if markers != 1 and not (markers and is_multi(stored.variant)):
            raise DamagedError(f"it has {markers:,} end markers")
    if len(stored.column) == 1:
        raise BwtError(f"{file.name} is the index of nothing")
    if is_multi(stored.variant) and stored.column.counts[SEPARATOR] and not stored.are_documents:
        raise BwtError(f"{file.name} has newlines within its records, which we cannot hold")
    return RunIndex(stored, reader.title, file)


def output_format(path: Path) -> str:
    """The extension that decides what is written at a path."""
    for extension in _WRITERS:
        # Movi's pair is known by its name alone, which must therefore be exact.
        if (path.name if extension == pairs.HEADS else path.name.lower()).endswith(extension):
            return extension
    raise BwtError(f"cannot tell a format from {path.name}: end it in {', '.join(_WRITERS)}")


def output_paths(path: Path) -> list[Path]:
    """The path, and any file that is written beside it."""
    extension = output_format(path)
    if extension == ".fmd":
        return [path, fmd.names_path(path)]
    return list(pairs.movi_paths(path)) if extension == pairs.HEADS else [path]


def check_output(path: Path, contents: Contents) -> None:
    """Refuse symbols or an ordering that the format cannot hold. The variant must suit it."""
    if contents.are_documents and output_format(path) != ".bwtx":
        raise BwtError("only a .bwtx holds documents")
    _WRITERS[output_format(path)].check(contents)


def write_index(
    path: Path,
    column: Iterable[Runs],
    contents: Contents,
    *,
    report: Report = unreported,
    memory: int | None = None,
) -> int:
    """Write an index, or leave the path as it was. Returns the bytes that a search needs.

    `report` and `memory` are for the walk that finds the samples of a `.bwtx`.
    """
    check_output(path, contents)
    return _WRITERS[output_format(path)].write(Job(path, contents, report, memory), column)


def _reader_for(head: bytes, name: str) -> _Reader | None:
    by_magic = (reader for reader in _READERS if reader.magic and head.startswith(reader.magic))
    by_name = (reader for reader in _READERS if name.endswith(reader.extensions))
    if reader := next(by_magic, None) or next(by_name, None):
        return reader
    is_named_so = _INDEX_NAME.search(name) and not detect_compression(head)
    return _Reader("", _refuse) if is_named_so or head[:4] in _OTHER_INDEXES else None


def _refuse(file: IndexFile) -> NoReturn:
    """Searching it as a text would find nothing, and seem to be an answer."""
    head = file.contents[:MAGIC_BYTES].tobytes()
    if other := _OTHER_INDEXES.get(head[:4]):
        raise BwtError(f"{file.name} is {other}, which we do not read; index its sequences again")
    found = (f"it is {what}" for sign, what in _IMPOSTORS.items() if re.match(sign, head))
    reason = next(found, "--format raw or fasta reads it as a text")
    raise BwtError(f"{file.name} is not the index that its name says: {reason}")


def index_in(data: bytes, name: str) -> RunIndex | None:
    """The index that a file with these contents holds, if any."""
    if not is_index(data[:MAGIC_BYTES], name):
        return None
    return parse_index(IndexFile(np.frombuffer(data, np.uint8), name))


def is_index_file(source: str | os.PathLike[str], magic: bytes = b"") -> bool:
    """Whether this is a regular file with an index in it that starts so. No other is opened."""
    with suppress(OSError, ValueError):
        if source != "-" and (path := Path(source)).is_file():
            with path.open("rb") as file:
                head = file.read(MAGIC_BYTES)
            return head.startswith(magic) and is_index(head, path.name)
    return False
