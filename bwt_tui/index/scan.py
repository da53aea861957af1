"""One pattern's occurrences, by reading the text once: less work than building any index."""

from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.text.model import Text

_COMPARED_IN_BULK = 16


def scan(text: Text, pattern: bytes) -> Iterator[Int64s]:
    """The positions of the pattern, overlaps included, in ascending batches."""
    if not pattern:
        raise BwtError("the pattern is empty")
    spelled = text.normalise_pattern(pattern)
    if spelled is None:
        return
    for part in chunks(len(text) - len(spelled) + 1):
        agrees = text.array[part] == spelled[0]
        for offset, byte in enumerate(spelled[1:_COMPARED_IN_BULK], start=1):
            agrees &= text.array[offset:][part] == byte
        found = part.start + np.flatnonzero(agrees)
        if len(spelled) > _COMPARED_IN_BULK:
            found = found[[text.data.startswith(spelled, start) for start in found.tolist()]]
        yield found
