"""The table that lets an ordering depend on the symbols just before."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, Words
from bwt_tui.base.choices import MAX_CONTEXT


class Contexts(Mapping[bytes, bytes]):
    """From each context to the symbols that it puts first. The rest follow in base order.

    Two rotations are ordered by the context that their common prefix ends in: its last `depth`
    symbols, or all of it where it is shorter. A table can hold millions, so it is kept in arrays,
    sorted by length and then by label.
    """

    def __init__(
        self, depth: int, labels: Words, lengths: Bytes, starts: Int64s, symbols: Bytes
    ) -> None:
        self.depth = depth
        self.labels = labels
        """Each context as a number, its last symbol in the lowest byte."""
        self.lengths = lengths
        self.starts = starts
        """Context i lists `symbols[starts[i]:starts[i + 1]]`."""
        self.symbols = symbols

    @classmethod
    def of(cls, depth: int, table: Mapping[bytes, bytes]) -> "Contexts":
        assert 0 <= depth <= MAX_CONTEXT
        listed = sorted(filter(table.get, table), key=lambda context: (len(context), context))
        return cls(
            depth,
            np.array([int.from_bytes(context) for context in listed], np.uint64),
            np.array([len(context) for context in listed], np.uint8),
            np.cumsum([0, *(len(table[context]) for context in listed)], dtype=np.int64),
            np.frombuffer(bytearray().join(map(table.__getitem__, listed)), np.uint8),
        )

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[bytes]:
        return map(int.to_bytes, self.labels.tolist(), self.lengths.tolist())

    def __getitem__(self, context: bytes) -> bytes:
        if 0 < len(context) <= self.depth:
            low, high = self._length_bounds[len(context) - 1 : len(context) + 1]
            label = np.uint64(int.from_bytes(context))
            index = low + int(self.labels[low:high].searchsorted(label))
            if index < high and self.labels[index] == label:
                return self.symbols[self.starts[index] : self.starts[index + 1]].tobytes()
        raise KeyError(context)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Contexts):
            return self is other or self._identity == other._identity
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"<{len(self):,} contexts of up to {self.depth} symbols>"

    def ending(self, prefix: bytes) -> bytes:
        """The context that orders rotations with this longest common prefix."""
        return prefix[max(len(prefix) - self.depth, 0) :]

    def places(self, labels: Words, length: int) -> Int64s:
        """For prefixes of one length, the number of the context that each ends in, or −1."""
        length = min(length, self.depth)
        low, high = self._length_bounds[max(length - 1, 0)], self._length_bounds[length]
        if low == high:
            return np.full(len(labels), -1, np.int64)
        labels = labels & np.uint64(256**length - 1)
        found = low + self.labels[low : high - 1].searchsorted(labels)
        return np.where(self.labels[found] == labels, found, -1)

    def led_by(self, leading: bytes) -> "Contexts":
        """The table with these symbols added at the front of every list."""
        if not (leading and self):
            return self
        fronts = self.starts[:-1].repeat(len(leading))
        symbols = np.insert(self.symbols, fronts, np.tile(list(leading), len(self)))
        starts = self.starts + len(leading) * np.arange(len(self.starts))
        return Contexts(self.depth, self.labels, self.lengths, starts, symbols)

    def replacing(self, context: bytes, symbols: bytes) -> "Contexts":
        """The table with another list for one context. An empty list takes it out."""
        low, high = self._length_bounds[len(context) - 1 : len(context) + 1]
        at = low + int(self.labels[low:high].searchsorted(np.uint64(int.from_bytes(context))))
        after, new = at + (context in self), Contexts.of(self.depth, {context: symbols})
        sizes, cut = np.diff(self.starts), self.starts[[at, after]]
        return Contexts(
            self.depth,
            np.concatenate((self.labels[:at], new.labels, self.labels[after:])),
            np.concatenate((self.lengths[:at], new.lengths, self.lengths[after:])),
            np.concatenate(([0], sizes[:at], np.diff(new.starts), sizes[after:])).cumsum(),
            np.concatenate((self.symbols[: cut[0]], new.symbols, self.symbols[cut[1] :])),
        )

    def to_dict(self) -> dict[str, object]:
        """The fields that JSON gives to a table. An empty one has none."""
        symbols, listed = self.symbols.tolist(), pairwise(self.starts.tolist())
        lists = (symbols[start:stop] for start, stop in listed)
        table = dict(zip(map(bytes.hex, self), lists, strict=True))
        return {"context": self.depth, "contexts": table} if table else {}

    @cached_property
    def _length_bounds(self) -> list[int]:
        """Entry d is the number of contexts of up to d symbols."""
        return [int(end) for end in self.lengths.searchsorted(range(self.depth + 1), "right")]

    @cached_property
    def _identity(self) -> tuple[int | bytes, ...]:
        """Empty tables are all alike, whatever their depth."""
        arrays = (self.labels, self.lengths, self.starts, self.symbols)
        return (self.depth, *(array.tobytes() for array in arrays)) if self else ()


NO_CONTEXTS = Contexts.of(0, {})
