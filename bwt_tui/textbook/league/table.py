"""The league table W and the simple matrix M, a window at a time."""

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int16s, Int32s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import MARKER, Ordering, rank_table
from bwt_tui.text.model import Source, Text

MAX_LEAGUE_BYTES = 500_000

Signs = NDArray[np.int8]

_ALL = slice(None)


def require_league_size(text: Source) -> None:
    """Refuse a text for which quadratic time is too long."""
    if len(text) > MAX_LEAGUE_BYTES:
        raise BwtError(
            f"{text.name} has {len(text):,} bytes, past the league table's limit of "
            f"{MAX_LEAGUE_BYTES:,}: its time is quadratic"
        )


class LeagueTable:
    """Every rotation against every other. Rows and columns are text positions, the marker's last.

    No cell is stored: a window follows from the ranks, which suffix sorting gives at once.
    """

    def __init__(self, text: Text, order: Ordering | bytes) -> None:
        order = Ordering.from_public(order) if isinstance(order, bytes) else order
        symbols = order.plain_symbols("the league table")
        require_league_size(text)
        self.ranks: Int32s = np.empty(len(text) + 1, np.int32)
        """The row of the sorted matrix that each rotation gets."""
        self.ranks[sort_rotations(text, order).positions] = np.arange(len(text) + 1)
        self.weights: Int32s = 2 * self.ranks - len(text)
        """The sum of each row of W."""
        self.symbols: Int16s = np.append(text.array, np.int16(MARKER))
        """Each rotation's first symbol; the marker is -1."""
        keys = rank_table(text.separator + symbols)[text.array]
        self._keys: Int16s = np.append(keys, np.int16(MARKER))

    def __len__(self) -> int:
        return len(self.ranks)

    def signs(self, rows: slice = _ALL, columns: slice = _ALL) -> Signs:
        """A window of W: +1 where the row's rotation sorts after the column's, -1 where before."""
        return _compare(self.ranks[rows], self.ranks[columns])

    def simple_signs(self, rows: slice = _ALL, columns: slice = _ALL) -> Signs:
        """A window of M, which compares first symbols only and leaves ties at 0."""
        return _compare(self._keys[rows], self._keys[columns])

    def lender(self, row: int, column: int) -> tuple[int, int] | None:
        """The first untied cell down the diagonal, whose sign a tie borrows; None for no tie."""
        if not (0 <= row < len(self) and 0 <= column < len(self)):
            raise BwtError(f"the table's rows and columns run from 0 to {len(self) - 1}")
        if row == column or self._keys[row] != self._keys[column]:
            return None
        reach = len(self) - max(row, column)
        steps = int((self._keys[row:][:reach] != self._keys[column:][:reach]).argmax())
        return row + steps, column + steps


def _compare(own: Int16s | Int32s, others: Int16s | Int32s) -> Signs:
    require_memory(2 * len(own) * len(others), "this window of the league table")
    signs = np.greater.outer(own, others).view(np.int8)
    signs -= np.less.outer(own, others)
    return signs
