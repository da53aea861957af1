"""The table that lets an ordering depend on the symbols just before."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, Words
from bwt_tui.base.choices import MAX_CONTEXT


class Contexts(Mapping[bytes, bytes]):
    """From each context to the symbols that it puts first. The rest follow in base order.

    Two rotations part under the context that their common prefix ends in: its last `depth`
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
        """The context under which rotations that share this prefix part."""
        return prefix[max(len(prefix) - self.depth, 0) :]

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
