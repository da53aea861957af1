"""How the columns of a build are held: a **cell** for each row.

A cell has the row's **code**: 0 for the marker, and then the symbols' places in the ordering. For
the other record orders it also says whether the row **ties**: equals the one above up to its end.
That is the SAP bit ("same as previous").
"""

import hashlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes
from bwt_tui.orderings.model import rank_table

Cells = NDArray[Any]


class Coding(NamedTuple):
    symbols: bytes
    """By code: the separator, which stands for the markers, and then the ordering."""
    keeps_ties: bool

    @property
    def codes(self) -> Bytes:
        """Of each byte."""
        return rank_table(self.symbols)

    @property
    def tie(self) -> int:
        """The bit that is set in the cell of a row that ties, or 0 if ties are not kept."""
        return self.keeps_ties << (7 if len(self.symbols) <= 128 else 8)

    @property
    def cell(self) -> np.dtype[Any]:
        return np.dtype("u1" if self.tie < 256 else "<u2")

    @property
    def digest(self) -> str:
        return hashlib.sha256(bytes([self.keeps_ties]) + self.symbols).hexdigest()[:16]
