"""The Python values that stand for a string of bytes."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.errors import BwtError

Symbols = bytes | bytearray | memoryview | str | Sequence[int] | NDArray[np.integer[Any]]


def as_bytes(symbols: Symbols) -> bytes:
    """A string's UTF-8 bytes, or a byte for each integer, however wide its type."""
    if isinstance(symbols, bytes):
        return symbols
    if isinstance(symbols, str):
        try:
            return symbols.encode("utf-8", "surrogateescape")
        except UnicodeEncodeError as error:
            raise BwtError(f"character {error.start:,} of the string has no UTF-8 form") from None
    array = _as_array(symbols)
    if not array.size or array.dtype in ("uint8", "bool", "S1"):
        return array.tobytes()
    if array.ndim > 1:
        raise BwtError(f"symbols stand in one dimension, and this array has {array.ndim}")
    if array.dtype.kind not in "iu":
        raise BwtError(f"symbols are integers from 0 to 255, and these are {array.dtype.name}")
    if array.min() < 0 or array.max() > 255:
        place = int(np.argmax((array < 0) | (array > 255)))
        raise BwtError(f"symbols are integers from 0 to 255, and item {place:,} is {array[place]}")
    return array.astype(np.uint8).tobytes()


def _as_array(symbols: object) -> NDArray[Any]:
    with suppress(ValueError):  # rows of unequal lengths
        if (array := np.asarray(symbols)).ndim:
            return array
    hint = "; read_text reads a file" * isinstance(symbols, os.PathLike)
    kind = type(symbols).__name__
    raise BwtError(f"expected bytes, a string or integers from 0 to 255, not this {kind}{hint}")
