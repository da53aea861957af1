"""The contexts that a stored table stands for."""

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.orderings.context_table.coder import TableReader
from bwt_tui.orderings.context_table.kmers import Arrangement, Kmers, walk_kmers
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import MARKER


def contexts_from_code(
    last: Bytes, marker_row: int, base: bytes, depth: int, code: bytes
) -> Contexts | None:
    """Those that change an order, or None if the code is not a table of this column."""
    reader, table = TableReader(code, depth), {}

    def arrange(kmers: Kmers) -> Arrangement:
        arrangement = reader.arrange(kmers)
        owners = np.arange(len(kmers.labels)).repeat(np.diff(kmers.starts))
        symbols = kmers.symbols[kmers.starts[owners] + arrangement]
        for kmer in np.unique(owners[symbols != kmers.symbols]).tolist():
            listed = symbols[kmers.starts[kmer] : kmers.starts[kmer + 1]].tolist()
            context = int(kmers.labels[kmer]).to_bytes(kmers.length)
            table[context] = bytes(symbol for symbol in listed if symbol != MARKER)
        return arrangement

    walk_kmers(last, marker_row, base, depth, arrange)
    return Contexts.of(depth, table) if reader.ended_well else None
