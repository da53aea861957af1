"""How a session holds an index: by its path and a checksum, since it may take many gigabytes."""

import os
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from bwt_tui.base import arrays
from bwt_tui.base.arrays import Bytes, map_path, sampled_checksum
from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import MOVI_PAIR
from bwt_tui.base.notes import give_note
from bwt_tui.base.overwriting import overwriting
from bwt_tui.base.threads import in_background
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.stored import IndexFile
from bwt_tui.formats.index_files import open_index, parse_index
from bwt_tui.text.model import Source

_checksums: WeakKeyDictionary[RunIndex, int] = WeakKeyDictionary()


def prepare_reference(source: Source) -> None:
    """Take a mapped file's checksum now, since the file may be overwritten before any save."""
    if isinstance(source, RunIndex) and len(source.file.contents) > arrays.LARGEST_UNMAPPED:
        in_background(partial(_checksum, source), yielding=True)


def reference_to(index: Source, session_path: Path, blobs: list[memoryview]) -> dict[str, Any]:
    """Empty for a text. An index is copied if it has no file: it was piped, or was replaced."""
    if not isinstance(index, RunIndex):
        return {}
    contents, name, path = index.file
    if path is not None and not _is_still_at(path, index):
        is_lost = len(contents) > arrays.LARGEST_UNMAPPED and overwriting()
        if is_lost or name.endswith(MOVI_PAIR):
            give_note(f"{name} has changed, and the session opens only with the {name} that it had")
        else:
            give_note(f"{name} has changed, so the session holds a copy of the one that was opened")
            path = None
    if path is None:
        blobs.append(contents.data)
        return {"name": name, "bytes": len(contents)}
    path = path.absolute()
    relative = os.path.relpath(path.parent.resolve() / path.name, session_path.resolve().parent)
    return {"path": str(path), "relative": relative, "checksum": _checksum(index)}


def from_copy(contents: bytes, name: str) -> RunIndex:
    return parse_index(IndexFile(np.frombuffer(contents, np.uint8), name))


def candidates(path: Path, relative: str, session_path: Path) -> list[Path]:
    """The files where it was, where it would be had both moved, and beside the session."""
    if "\0" in f"{path}{relative}":
        raise DamagedError("the path of its index is no path")
    folder = session_path.resolve().parent
    places = dict.fromkeys((path, folder / relative, folder / path.name))
    return [place for place in places if os.access(place, os.R_OK) and place.is_file()]


def referred_to(path: Path, relative: str, checksum: int, session_path: Path) -> RunIndex:
    for file in (files := candidates(path, relative, session_path)):
        with suppress(BwtError):
            if _checksum(index := open_index(file)) == checksum:
                return index
    trouble = "has changed since" if path in files else "is no longer there to read"
    raise BwtError(
        f"{session_path} refers to the index {path}, which {trouble}; "
        "the session opens again once that index is there or beside it"
    )


def _is_still_at(path: Path, index: RunIndex) -> bool:
    with suppress(BwtError):
        return path.is_file() and _checksum_of(map_path(path), index) == _checksum(index)
    return False


def _checksum(index: RunIndex) -> int:
    if index not in _checksums:
        _checksums[index] = _checksum_of(index.file.contents, index)
    return _checksums[index]


def _checksum_of(contents: Bytes, index: RunIndex) -> int:
    """CRC-32 of the file's size, the symbols' counts, and the file or stretches of it."""
    sizes = np.append(len(contents), index.counts).astype("<i8")
    return sampled_checksum(contents, zlib.crc32(sizes.data))
