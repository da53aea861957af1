"""The matches of the search as places in the text: records, offsets and strands."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.csv_cells import Table
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.text.collection import record_starts_and_lengths
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Source
from bwt_tui.ui.shared.finding import Matches

_BYTES_A_HIT = 80
# As `find` writes them.
_STRANDS = "forward", "reverse"


@dataclass(frozen=True, eq=False)
class Hits:
    """In text order. The records of a plain text are its lines."""

    text: Source
    positions: Int64s
    offsets: Int64s
    records: Int64s
    """The number of each record that has hits."""
    bounds: Int64s
    """The hits of `records[i]` are those from `bounds[i]` to `bounds[i + 1]`."""
    strands: Bytes | None = None
    mismatches: Bytes | None = None
    """If any are allowed, for each hit: those on the forward strand, and on the reverse."""

    @classmethod
    def of(cls, matches: Matches, matrix: Matrix) -> "Hits":
        require_memory(_BYTES_A_HIT * matches.count, f"listing {matches.count:,} hits")
        positions = matrix.positions_of(matches.row_numbers())
        ascending = positions.argsort()
        strands = None if matches.strands is None else matches.strands[ascending]
        if (mismatches := matches.mismatches) is not None:
            mismatches = mismatches.repeat(np.diff(matches.above), axis=0)[ascending]
        hits = cls.at(matrix.text, positions[ascending])
        return replace(hits, strands=strands, mismatches=mismatches)

    @classmethod
    def at(cls, text: Source, positions: Int64s) -> "Hits":
        """The positions ascend."""
        starts = text.records.starts if text.records else record_starts_and_lengths(text.whole())[0]
        owners = np.maximum(starts.searchsorted(positions, "right") - 1, 0)
        records, firsts = np.unique(owners, return_index=True)
        bounds = np.append(firsts, len(positions))
        return cls(text, positions, positions - starts[owners], records, bounds)

    def name(self, index: int) -> str:
        """That of the record at this place in `records`."""
        number, records = int(self.records[index]), self.text.records
        return printable(records.held_name(number)) if records else f"line {number + 1}"

    @property
    def are_inexact(self) -> bool:
        return self.mismatches is not None

    def on_strands(self, hit: int) -> list[tuple[int, int]]:
        """Each strand that a hit is on, the forward one being 0, and its mismatches there."""
        bits = 1 if self.strands is None else self.strands[hit]
        counts = (0, 0) if self.mismatches is None else self.mismatches[hit].tolist()
        return [(strand, counts[strand]) for strand in (0, 1) if bits >> strand & 1]

    def table(self) -> Table:
        yield "record", "offset", "position", "strand", *["mismatches"] * self.are_inexact
        for index, (start, stop) in enumerate(pairwise(self.bounds.tolist())):
            name = self.name(index)
            for hit in range(start, stop):
                place = name, int(self.offsets[hit]), int(self.positions[hit])
                for strand, mismatches in self.on_strands(hit):
                    yield *place, _STRANDS[strand], *[mismatches] * self.are_inexact
