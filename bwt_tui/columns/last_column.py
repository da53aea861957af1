"""The last column, L, as every kind of matrix offers it; and the end marker."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from bwt_tui.base.arrays import Bools, Int16s, Int64s, chunks
from bwt_tui.columns.runs import Runs

BEYOND = -2
"""What a row off either end of L holds."""
MARKER_BYTES = [(ord("$") + step) % 256 for step in range(256)]
"""The bytes that may be written for the marker, the usual one first."""

Boundary = Literal["run", "breaker"]


def marker_byte(counts: Int64s) -> int | None:
    """How the marker is written: `$` or the next byte that does not occur, if there is one."""
    return next((byte for byte in MARKER_BYTES if not counts[byte]), None)


class Tally(NamedTuple):
    """What L holds in some neighbouring rows, and in the rows on either side."""

    counts: list[tuple[int, int]]
    """Each symbol and how often it occurs, the commonest first."""
    above: int
    below: int

    @classmethod
    def of(cls, counts: Iterable[tuple[int, int]], above: int, below: int) -> "Tally":
        present = [(symbol, count) for symbol, count in counts if count]
        return cls(sorted(present, key=lambda entry: (-entry[1], entry[0])), above, below)


class LastColumn(ABC):
    marker_row: int | None
    """The row that ends in the marker, if exactly one does by the variant's definition."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, row: int) -> int: ...

    @abstractmethod
    def symbols(self, start: int, stop: int) -> Int16s:
        """The symbols of these rows, which may lie off either end."""

    @abstractmethod
    def tally(self, rows: range) -> Tally:
        """It takes no longer for a billion rows than for a few thousand."""

    def runs(self) -> Iterator[Runs]:
        """All of it, in batches, which may cut a run."""
        return (Runs.of(self.symbols(rows.start, rows.stop)) for rows in chunks(len(self)))

    def boundaries(self, kind: Boundary, start: int, stop: int) -> Bools:
        """Which of these rows start a run, or break one."""
        window = self.symbols(start - 1, stop + 1)
        above, own, below = window[:-2], window[1:-1], window[2:]
        found: Bools = own != above
        if kind == "breaker":
            found &= (above == below) & (above != BEYOND)
        return found

    @abstractmethod
    def next_boundary(self, kind: Boundary, row: int, step: int) -> int | None:
        """The nearest run start or run breaker below `row` (step 1) or above it (step −1)."""

    @abstractmethod
    def runs_above(self, rows: Int64s) -> Int64s:
        """How many runs start above each of these rows."""

    @abstractmethod
    def run_batches(self) -> Iterator[tuple[Int64s, Int64s]]:
        """Every run's first row and length, a batch at a time."""

    @property
    @abstractmethod
    def size(self) -> tuple[int, int]:
        """The number of runs, and the bytes of their run-length encoding."""

    @abstractmethod
    def rank(self, symbol: int, row: int) -> int:
        """How many of the rows above `row` end in this byte."""

    @abstractmethod
    def select(self, symbol: int, rank: int) -> int:
        """The row that ends in this byte and has `rank` such rows above it."""

    @property
    @abstractmethod
    def counts(self) -> Int64s:
        """How often each byte value occurs. Markers are not counted."""
