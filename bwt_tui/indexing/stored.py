"""Arrays on disk. They are read and not mapped, since mapped pages count as the process's own."""

import os
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bwt_tui.base.errors import BwtError
from bwt_tui.text.model import SEPARATOR

_SEARCH_STEP = 1 << 12


class StoredArray:
    """A stretch of a file's items. Slicing reads nothing; `np.asarray` does."""

    def __init__(self, file: IO[bytes], dtype: DTypeLike, items: range | None = None) -> None:
        self._file = file
        self.dtype = np.dtype(dtype)
        if items is None:
            items = range(os.fstat(file.fileno()).st_size // self.dtype.itemsize)
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, part: slice) -> "StoredArray":
        return StoredArray(self._file, self.dtype, self._items[part])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        array, offset = np.empty(len(self), self.dtype), self._items.start * self.dtype.itemsize
        unread = array.view(np.uint8).data
        while unread:
            if not (count := os.preadv(self._file.fileno(), [unread], offset)):
                raise BwtError(f"{self._file.name} was cut short while it was in use")
            unread, offset = unread[count:], offset + count
        return array


Array = NDArray[Any] | StoredArray
"""In memory or on disk."""


def whole_records(text: Array, size: int) -> Iterator[slice]:
    """Cut a collection into stretches of at most `size` symbols, or else of one record."""
    start = 0
    while start < len(text):
        limit = min(start + size, len(text))
        stop = _last_end(text, start, limit) or _first_end(text, limit)
        yield slice(start, stop)
        start = stop


def _last_end(text: Array, start: int, stop: int) -> int | None:
    step = _SEARCH_STEP
    while stop > start:
        first = max(start, stop - step)
        if len(ends := np.flatnonzero(np.asarray(text[first:stop]) == SEPARATOR)):
            return first + int(ends[-1]) + 1
        stop, step = first, _SEARCH_STEP << 8
    return None


def _first_end(text: Array, start: int) -> int:
    for first in range(start, len(text), _SEARCH_STEP << 8):
        ends = np.asarray(text[first : first + (_SEARCH_STEP << 8)]) == SEPARATOR
        if ends.any():
            return first + int(ends.argmax()) + 1
    return len(text)
