"""How a session holds an index: by its path and a checksum, since it may take many gigabytes."""

import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.stored import IndexFile
from bwt_tui.formats.index_files import open_index, parse_index
from bwt_tui.session.container import Fields

# A file larger than these stretches together is known by so many of them, evenly spread.
_STRETCHES, _STRETCH_BYTES = 256, 1 << 18


def pack_index(index: RunIndex, session_path: Path, blobs: list[memoryview]) -> dict[str, Any]:
    """An index that came through a pipe, or was compressed, has no file and is stored whole."""
    contents, name, path = index.file
    if path is None:
        blobs.append(contents.data)
        return {"name": name, "bytes": len(contents)}
    path = path.absolute()
    relative = os.path.relpath(path.parent.resolve() / path.name, session_path.resolve().parent)
    return {"path": str(path), "relative": relative, "checksum": _checksum(index)}


def unpack_index(fields: Fields, session_path: Path, read_blob: Callable[[int], bytes]) -> RunIndex:
    """Look where it was, where it would be had both files moved, and beside the session."""
    if not fields.has("path"):
        require_memory(size := fields.integer("bytes", 1), f"opening {session_path}")
        contents = np.frombuffer(read_blob(size), np.uint8)
        return parse_index(IndexFile(contents, fields.get("name", str)))
    path, relative = Path(fields.get("path", str)), fields.get("relative", str)
    if "\0" in f"{path}{relative}":
        raise DamagedError("the path of its index is no path")
    folder, checksum = session_path.resolve().parent, fields.integer("checksum")
    places = (path, folder / relative, folder / path.name)
    files = [
        place for place in dict.fromkeys(places) if os.access(place, os.R_OK) and place.is_file()
    ]
    for file in files:
        with suppress(BwtError):
            if _checksum(index := open_index(file)) == checksum:
                return index
    trouble = "has changed since" if path in files else "is no longer there to read"
    raise BwtError(
        f"{session_path} refers to the index {path}, which {trouble}; "
        "the session opens again once that index is there or beside it"
    )


def _checksum(index: RunIndex) -> int:
    """CRC-32 of the file's size, the symbols' counts, and the file or stretches of it."""
    contents = index.file.contents.data
    checksum = zlib.crc32(np.append(len(contents), index.counts).astype("<i8").data)
    last = len(contents) - _STRETCH_BYTES
    if len(contents) <= _STRETCHES * _STRETCH_BYTES:
        return zlib.crc32(contents, checksum)
    for number in range(_STRETCHES):
        start = last * number // (_STRETCHES - 1)
        checksum = zlib.crc32(contents[start : start + _STRETCH_BYTES], checksum)
    return checksum
