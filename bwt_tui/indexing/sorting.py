"""The builder for one text that fits in memory: a suffix sort, in 64 bits where it must be."""

from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, chunks
from bwt_tui.base.suffix_sorting import divsufsort
from bwt_tui.indexing.stored import Array
from bwt_tui.orderings.model import MARKER, rank_table

_ROWS_A_WINDOW = 1 << 18


def sorting_bytes(length: int) -> int:
    """The memory that `sort_text` takes: a key and a position for each row."""
    return (length + 1) * (5 if length < np.iinfo(np.int32).max else 9)


def sort_text(text: Array, symbols: bytes) -> Iterator[Int16s]:
    """L of the text and its marker, a window at a time. `symbols` are the text's, least first."""
    # A final 0 sorts as the marker would: a suffix comes before those that it is a prefix of.
    keys, ranks = np.zeros(len(text) + 1, np.uint8), rank_table(symbols)
    for part in chunks(len(text), _ROWS_A_WINDOW):
        keys[part] = translated(np.asarray(text[part]), ranks)
    positions, by_rank = divsufsort(keys), ranks.argsort().astype(np.uint8)
    for part in chunks(len(keys), _ROWS_A_WINDOW):
        window = translated(keys.take(positions[part] - 1), by_rank).astype(np.int16)
        window[positions[part] == 0] = MARKER
        yield window


def translated(values: Bytes, table: Bytes) -> Bytes:
    """`table[values]`, several times as fast."""
    return np.frombuffer(values.tobytes().translate(table.tobytes()), np.uint8)
