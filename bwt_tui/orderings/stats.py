"""The figures by which orderings are compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bwt_tui.orderings.contexts import Contexts

# A run's length is stored in one byte.
LONGEST_RUN = 255
# Beside a table's code, an encoded file needs six more bytes of header and the text's checksum.
_TABLE_OVERHEAD = 10


def table_size(code: bytes) -> int:
    """What a table of contexts with this code adds to an encoded file."""
    return len(code) + _TABLE_OVERHEAD if code else 0


@dataclass(frozen=True)
class Stats:
    """The runs and run-length size of a text's transform under one ordering."""

    order: bytes
    """The symbols, least first. Passed as an ordering, it brings its contexts along."""
    length: int
    """The bytes in the text, n."""
    runs: int
    """The maximal blocks of equal symbols in the last column, r."""
    rle_bytes: int
    """Two bytes for each run, with runs over 255 split."""
    table_bytes: int = field(default=0, repr=False)
    """What the ordering's contexts add to an encoded file."""
    compressed_bytes: int | None = field(default=None, repr=False)
    """The file that `encode --compress` writes, if that was the objective of a search."""

    @property
    def total_bytes(self) -> int:
        return self.rle_bytes + self.table_bytes

    @property
    def context(self) -> int:
        """The most symbols that the order of the next one depends on, k."""
        return self._table.depth

    @property
    def contexts(self) -> Mapping[bytes, bytes]:
        """From each context to the symbols that it puts first. The rest follow `order`."""
        return self._table

    @property
    def change_percent(self) -> float:
        """The size against the text's own; negative is smaller."""
        return 100 * (self.rle_bytes - self.length) / self.length

    @property
    def total_change(self) -> float:
        """The same percentage for `total_bytes`."""
        return 100 * (self.total_bytes - self.length) / self.length

    @property
    def _table(self) -> "Contexts":
        from bwt_tui.orderings.model import Ordering  # imports numpy

        return Ordering.from_public(self.order).contexts

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {
            "bytes": self.length,
            "alphabet": len(self.order),
            "runs": self.runs,
            "rle_bytes": self.rle_bytes,
            "table_bytes": self.table_bytes,
            "total_bytes": self.total_bytes,
            **({"compressed_bytes": self.compressed_bytes} if self.compressed_bytes else {}),
            "change_percent": self.change_percent,
            "order": list(self.order),
            **self._table.to_dict(),
        }


def judged_bytes(stats: Stats) -> int:
    """The size that a search's result is shown by: the compressed one, if that was its aim."""
    return stats.compressed_bytes or stats.total_bytes


def judged_change(stats: Stats) -> float:
    return 100 * (judged_bytes(stats) - stats.length) / stats.length


def total_of(each: Sequence[Stats], order: bytes) -> Stats:
    """The figures of several texts under one ordering."""
    sums = zip(
        *((own.length, own.runs, own.rle_bytes, own.table_bytes) for own in each), strict=True
    )
    length, runs, size, tables = map(sum, sums)
    compressed = sum(own.compressed_bytes or 0 for own in each)
    return Stats(order, length, runs, size, tables, compressed or None)


@dataclass(frozen=True)
class Floor:
    """No ordering of a text, with or without contexts, has fewer runs than this."""

    runs: int
    exact: bool
    """Whether so few can be had by ordering each node of the suffix tree freely. If not, some
    nodes were too wide to solve, and that least number may be higher."""
