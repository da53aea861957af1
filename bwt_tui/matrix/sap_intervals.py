"""The rows of a collection's matrix whose last symbols the record order can move."""

from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import Int32s


@dataclass(frozen=True, eq=False)
class SapIntervals:
    """A SAP ("same as previous") interval is all the rows with one suffix up to the marker.

    Only those with more than one symbol in L are listed, from the top.
    """

    starts: Int32s
    sizes: Int32s

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> range:
        start = int(self.starts[index])
        return range(start, start + int(self.sizes[index]))

    def around(self, row: int) -> range:
        """The interval that holds a row; empty if there is none."""
        index = self.beyond(row + 1, -1)
        return self[index] if index is not None and row in self[index] else range(0)

    def beyond(self, row: int, step: int) -> int | None:
        """The number of the nearest one that starts below `row` (step 1) or above it (−1)."""
        if not self:
            return None
        index = int(self.starts.searchsorted(np.int32(row + (step > 0)))) - (step < 0)
        return index if 0 <= index < len(self) else None


NO_SAP_INTERVALS = SapIntervals(np.empty(0, np.int32), np.empty(0, np.int32))
