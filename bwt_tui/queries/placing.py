"""Where one query belongs: its SMEMs, as far as possible in one record and on one strand."""

from typing import NamedTuple

import numpy as np

from bwt_tui.queries.smems import SmemFinder
from bwt_tui.text.model import Text

_MOST_POSITIONS, _MOST_OF_ONE = 200_000, 2_000


class Placed(NamedTuple):
    """An SMEM, and one of its occurrences."""

    start: int
    end: int
    record: int
    offset: int
    """The leftmost that it covers on the forward strand."""
    is_reverse: bool

    @property
    def diagonal(self) -> int:
        """It is the same for two that nothing inserted or deleted lies between."""
        return -(self.offset + self.end) if self.is_reverse else self.offset - self.start

    def deleted_since(self, before: "Placed") -> int | None:
        """How many symbols more the record has than the query between an earlier one and this.

        It is negative for an insertion, and None unless this one lies further on the same strand.
        """
        deleted = self.diagonal - before.diagonal
        is_beside = (self.record, self.is_reverse) == (before.record, before.is_reverse)
        return deleted if is_beside and deleted > before.start - self.start else None


def place(finder: SmemFinder, query: Text) -> list[Placed]:
    """From the left. The record is the one in which the SMEMs are longest together."""
    if not (count := len(finder.find(query).counts)):
        return []
    found = finder.find(query, max(1, min(_MOST_OF_ONE, _MOST_POSITIONS // count)))
    assert found.hits is not None
    (_, starts, ends), hits = found.smems, found.hits
    strands = 2 * hits.records + hits.reverse
    distinct = np.unique(np.column_stack((strands, hits.patterns)), axis=0)
    candidates, owners = np.unique(distinct[:, 0], return_inverse=True)
    best = candidates[np.bincount(owners, (ends - starts)[distinct[:, 1]]).argmax()]
    own_starts, own_ends = starts[hits.patterns], ends[hits.patterns]
    diagonals = np.where(hits.reverse, -(hits.offsets + own_ends), hits.offsets - own_starts)
    anchor = diagonals[np.where(strands == best, own_ends - own_starts, 0).argmax()]
    # For each SMEM, the hit on that strand of that record that is most in line with the longest.
    order = np.lexsort((abs(diagonals - anchor), strands != best, hits.patterns))
    chosen = order[np.unique(hits.patterns[order], return_index=True)[1]]
    columns = own_starts, own_ends, hits.records, hits.offsets, hits.reverse
    return list(map(Placed, *(column[chosen].tolist() for column in columns)))
