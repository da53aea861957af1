"""What `encode` writes, read as an index."""

import io
from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bools
from bwt_tui.base.choices import is_multi
from bwt_tui.columns.runs import Runs
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats.codec.compressed import Batch
from bwt_tui.formats.codec.encoded_file import read_encoded
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR


def read(file: IndexFile) -> Stored:
    from bwt_tui.columns.blocks.packing import pack  # imports numba

    variant, order, runs = read_encoded(io.BytesIO(file.contents.data), file.name)
    is_used = np.zeros(256, bool)
    for symbols, lengths in runs:
        is_used[symbols[lengths > 0]] = True
    is_used[SEPARATOR] &= not is_multi(variant)
    order = order.restricted_to(bytes(np.flatnonzero(is_used).tolist()))
    return Stored(pack(_runs(runs, is_used), order, file.name), order, variant)


def _runs(batches: list[Batch], is_used: Bools) -> Iterator[Runs]:
    """A marker is a run of length 0, or in a collection a separator."""
    for symbols, lengths in batches:
        own = np.where(is_used[symbols] & (lengths > 0), symbols, np.int16(MARKER))
        yield Runs(own, np.maximum(lengths, 1, dtype=np.int64))
