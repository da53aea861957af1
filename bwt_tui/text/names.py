"""Record names that are written out only when asked for: a list would outweigh short reads."""

import io
from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, islice
from typing import overload

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.text.model import Records, newlines

_BYTES_AT_ONCE = 1 << 18
BYTES_PER_RECORD = 24
"""What `records_of` takes beside the text and the names."""
_NAMES_COMPARED = 1 << 17


class LazyNames(Sequence[str]):
    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        chosen = range(len(self))[index]
        return self._name(chosen) if isinstance(chosen, int) else list(map(self._name, chosen))

    @abstractmethod
    def _name(self, index: int) -> str: ...


class NameLines(LazyNames):
    """Kept as the lines of one string."""

    def __init__(self, lines: bytes, count: int) -> None:
        self._lines = lines
        self._count = count

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        file = io.BytesIO(self._lines)
        while some := file.read(_BYTES_AT_ONCE) + file.readline():
            yield from some[:-1].decode("utf-8", "surrogateescape").split("\n")

    def _name(self, index: int) -> str:
        start = self._ends[index - 1] + 1 if index else 0
        return self._lines[start : self._ends[index]].decode("utf-8", "surrogateescape")

    @cached_property
    def _ends(self) -> Int64s:
        return newlines(self._lines)


class JoinedNames(LazyNames):
    """Several texts' names or line numbers, end to end."""

    def __init__(self, parts: Sequence[Sequence[object]]) -> None:
        self._parts = parts
        self._firsts = [0, *accumulate(map(len, parts))]

    def __len__(self) -> int:
        return self._firsts[-1]

    def __iter__(self) -> Iterator[str]:
        return map(str, chain.from_iterable(self._parts))

    def _name(self, index: int) -> str:
        part = bisect_right(self._firsts, index) - 1
        return str(self._parts[part][index - self._firsts[part]])


class ChosenNames(LazyNames):
    """Those of another list that have these numbers."""

    def __init__(self, names: Sequence[str], numbers: range | Int64s) -> None:
        self._names, self._numbers = names, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        if isinstance(numbers := self._numbers, range):
            return islice(self._names, numbers.start, numbers.stop, numbers.step)
        return map(self._names.__getitem__, map(int, numbers))

    def _name(self, index: int) -> str:
        return self._names[int(self._numbers[index])]


class SharedNames:
    """Finds names that several files use. Of very many names, it looks at the first."""

    def __init__(self) -> None:
        self._owners: dict[int, int] = {}
        self._files: list[str] = []
        self._left = self._count = 0
        self._first = ""

    def start(self, file: str) -> None:
        self._files.append(file)
        self._left = _NAMES_COMPARED

    def add(self, names: Iterable[str]) -> None:
        """More of those of the file that was started last."""
        own = len(self._files) - 1
        for name in islice(names, self._left):
            self._left -= 1
            if (owner := self._owners.get(hash(name), own)) != own:
                found = f"{self._files[owner]} and {self._files[own]} both have a record {name}"
                self._first, self._count = self._first or found, self._count + 1
            elif len(self._owners) < _NAMES_COMPARED:
                self._owners[hash(name)] = own

    def note(self, *, keeps_files: bool = False) -> None:
        if self._count:
            more = f", and {counted(self._count - 1, 'more name')} found twice" * (self._count > 1)
            who = "`find --with-file` will" if keeps_files else "results will not"
            give_note(f"{self._first}{more}; {who} tell them apart")


def records_of(text: bytes, names: bytes, circular: Sequence[int]) -> Records:
    """Those of a joined text. Each of the names ends in a newline."""
    lengths = newlines(text)
    lengths[1:] -= lengths[:-1] + 1
    return Records(NameLines(names, len(lengths)), lengths, circular)
