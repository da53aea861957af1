"""What `encode` writes, read as an index."""

import io
from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bools, Bytes, chunks, count_bytes
from bwt_tui.base.choices import is_multi
from bwt_tui.columns.runs import Runs
from bwt_tui.columns.stored import IndexFile, Stored
from bwt_tui.formats.codec.encoded_file import read_encoded
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR


def read(file: IndexFile) -> Stored:
    from bwt_tui.columns.blocks.packing import pack  # imports numba

    variant, order, pairs = read_encoded(io.BytesIO(file.contents.data), file.name)
    symbols, lengths = pairs[0::2], pairs[1::2]
    is_used = count_bytes(symbols[lengths > 0]) > 0
    is_used[SEPARATOR] &= not is_multi(variant)
    order = order.restricted_to(bytes(np.flatnonzero(is_used).tolist()))
    return Stored(pack(_runs(symbols, lengths, is_used), order, file.name), order, variant)


def _runs(symbols: Bytes, lengths: Bytes, is_used: Bools) -> Iterator[Runs]:
    """A marker is a pair of length 0, or in a collection a separator."""
    for part in chunks(len(symbols)):
        is_symbol = is_used[symbols[part]] & (lengths[part] > 0)
        own = np.where(is_symbol, symbols[part].astype(np.int16), np.int16(MARKER))
        yield Runs(own, np.maximum(lengths[part], 1, dtype=np.int64))
