"""A file's bytes as an array, without reading them."""

import io
import mmap
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.errors import BwtError


def map_path(path: Path, aside: str = "") -> Bytes:
    """`aside` follows the path in a refusal."""
    try:
        with path.open("rb") as file:
            return map_file(file)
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
