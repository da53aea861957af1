"""Texts as collections: the records of sequence files, and the lines of plain ones."""

import codecs
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import overload

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory, require_size
from bwt_tui.text.model import SEPARATOR, Records, Text
from bwt_tui.text.sequences import newlines

_BYTES_PER_LINE = 32


def as_collection(texts: Sequence[Text]) -> Text:
    """One text with the records of them all, in turn. Lines are named by their numbers."""
    if len(texts) == 1 and texts[0].records is not None:
        return texts[0]
    name = texts[0].name + (f" and {len(texts) - 1:,} more" if len(texts) > 1 else "")
    size = sum(map(len, texts)) + len(texts) - 1
    require_size(size, name)
    require_memory(2 * size + _BYTES_PER_LINE * sum(map(most_records, texts)), f"joining {name}")
    data = b"\n".join(map(_joined_records, texts))
    if not data:
        raise BwtError(f"{name} has only an empty line")
    lengths = [record_bounds(text)[1] for text in texts]
    names = [
        range(1, len(own) + 1) if text.records is None else text.records.names
        for text, own in zip(texts, lengths, strict=True)
    ]
    return Text(data, name, Records(_JoinedNames(names), np.concatenate(lengths)))


def most_records(text: Text) -> int:
    return int(text.counts[SEPARATOR]) + 1


def record_bounds(text: Text) -> tuple[Int64s, Int64s]:
    """Where each record starts, and its length.

    A line is without its LF or CR LF, and the first without a byte-order mark. A final newline
    opens no further line.
    """
    if text.records is not None:
        return text.records.starts, text.records.lengths
    ends = newlines(text.data)
    starts = np.concatenate(([len(codecs.BOM_UTF8) * _has_mark(text)], ends[:-1] + 1))
    ends[:-1] -= (text.array[ends[:-1] - 1] == ord("\r")) & (ends[:-1] > starts[:-1])
    count = len(ends) - text.data.endswith(b"\n")
    return starts[:count], (ends - starts)[:count]


def _has_mark(text: Text) -> bool:
    return text.data.startswith(codecs.BOM_UTF8)


def _joined_records(text: Text) -> bytes:
    if text.records is not None:
        return text.data
    return text.data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").removesuffix(b"\n")


class _JoinedNames(Sequence[str]):
    """Several texts' names or line numbers, end to end. None is written out until it is needed."""

    def __init__(self, parts: Sequence[Sequence[object]]) -> None:
        self._parts = parts
        self._firsts = [0, *accumulate(map(len, parts))]

    def __len__(self) -> int:
        return self._firsts[-1]

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        part = bisect_right(self._firsts, index) - 1
        return str(self._parts[part][index - self._firsts[part]])

    def __iter__(self) -> Iterator[str]:
        return map(str, chain.from_iterable(self._parts))
