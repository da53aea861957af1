"""Array types, chunking that keeps numpy's temporaries small, and files as arrays."""

import io
import mmap
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bwt_tui.base.errors import BwtError
from bwt_tui.base.overwriting import watch_map

Bytes = NDArray[np.uint8]
Int16s = NDArray[np.int16]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Symbols = NDArray[np.uint16]
Words = NDArray[np.uint64]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Structs = Any
"""An `np.recarray`, whose own annotations lose the fields at every slice."""
Struct = Any
"""An item of `Structs`. Its fields are attributes, and setting one changes the array."""

CHUNK = 1 << 16
LARGEST_UNMAPPED = 1 << 25
_STRETCHES, _STRETCH_BYTES = 256, 1 << 18
_PAIRS_AT_ONCE = 1 << 17


def chunks(length: int, size: int | None = None) -> Iterator[slice]:
    """Consecutive slices that cover `range(length)`; by default, each a small share of it."""
    size = size or max(CHUNK >> 4, min(length >> 5, CHUNK))
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))


def count_bytes(values: Bytes) -> Int64s:
    """How often each of the 256 byte values occurs."""
    if len(values) < _PAIRS_AT_ONCE:
        return np.bincount(values, minlength=256)
    # Counting pairs of bytes takes half the time.
    even, counts = len(values) & ~1, np.zeros((256, 256), np.int64)
    for part in chunks(even, 2 * _PAIRS_AT_ONCE):
        pairs = np.ascontiguousarray(values[part], np.uint8).view(np.uint16)
        counts += np.bincount(pairs, minlength=counts.size).reshape(counts.shape)
    in_pairs: Int64s = counts.sum(0) + counts.sum(1)
    return in_pairs + np.bincount(values[even:], minlength=256)


def structs(count: int, **fields: DTypeLike) -> Structs:
    """Zeroed items with named fields, for what a kernel keeps together: a stack, or its state."""
    assert not any(hasattr(np.recarray, name) for name in fields), "numpy would hide this field"
    return np.zeros(count, np.dtype(list(fields.items()), align=True)).view(np.recarray)


def read_only(values: NDArray[Any]) -> NDArray[Any]:
    """numba compiles a kernel again for a read-only array, unless every caller passes one."""
    view = values.view()
    view.flags.writeable = False
    return view


def map_path(path: Path, aside: str = "") -> Bytes:
    """A small file is read, so that nothing which happens to it later matters.

    `aside` follows the path in a refusal.
    """
    try:
        with path.open("rb") as file:
            if (size := os.fstat(file.fileno()).st_size) <= LARGEST_UNMAPPED:
                return np.frombuffer(file.read(size), np.uint8)
            contents = map_file(file)
            watch_map(contents, path.name, file.fileno(), contents.ctypes.data, len(contents))
            return contents
    except OSError as error:
        raise BwtError(f"cannot read {path}{aside}: {error.strerror or error}") from error


def map_file(file: BinaryIO) -> Bytes:
    """All that a regular file holds, read-only. It stays mapped after the file is closed."""
    if isinstance(file, io.BytesIO):
        return np.frombuffer(file.getvalue(), np.uint8)
    file.flush()
    if not os.fstat(file.fileno()).st_size:
        return np.frombuffer(b"", np.uint8)
    return np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), np.uint8)


def sampled_checksum(contents: Bytes, checksum: int = 0) -> int:
    """CRC-32 of all the bytes, or of stretches that are evenly spread if there are very many."""
    if len(contents) <= _STRETCHES * _STRETCH_BYTES:
        return zlib.crc32(contents.data, checksum)
    for number in range(_STRETCHES):
        start = (len(contents) - _STRETCH_BYTES) * number // (_STRETCHES - 1)
        checksum = zlib.crc32(contents.data[start : start + _STRETCH_BYTES], checksum)
    return checksum
