"""A last column as it travels between builders, files and queries: in batches of runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bools, Int16s, Int64s
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import SEPARATOR, Files, Records

MOST_ROWS = 1 << 48
LENGTH_BITS = 43
"""The longest run has this many bits, so that its code and any symbol's fit a word."""


@dataclass(frozen=True)
class Contents:
    """What a column is the transform of."""

    order: Ordering
    """Of the symbols that occur. The separator is no part of it."""
    variant: Variant = "marker"
    records: Records | None = None
    """In the order of their markers. With `both_strands`, one for every two markers."""
    both_strands: bool = False
    """Whether the records' reverse complements are there too. If they have names, each is next
    after its own record."""
    files: Files | None = None
    """Those of all the records that are stored, whether or not they have names."""
    turned: Bools | None = None
    are_documents: bool = False

    @property
    def separator(self) -> bytes:
        """A symbol like any other where a sequence file has a single marker."""
        return bytes([SEPARATOR]) * (self.records is not None and not is_multi(self.variant))

    @property
    def column_order(self) -> Ordering:
        return self.order.led_by(self.separator)


class Runs(NamedTuple):
    """A stretch of L. Neighbours may have one symbol, and a length may be 0, until `joined`."""

    symbols: Int16s
    """Bytes, and `MARKER` for the end of a text or of a record."""
    lengths: Int64s

    @classmethod
    def of(cls, symbols: Int16s) -> "Runs":
        """The maximal runs of these rows of L."""
        starts = _run_starts(symbols)
        return cls(symbols[starts].astype(np.int16), np.diff(starts, append=len(symbols)))


def joined(column: Iterable[Runs]) -> Iterator[Runs]:
    """The same column as maximal runs, across batches too. No batch is empty."""
    held = Runs(np.empty(0, np.int16), np.empty(0, np.int64))
    for batch in column:
        present = batch.lengths > 0
        if not present.any():
            continue
        symbols = np.concatenate((held.symbols, batch.symbols[present]), dtype=np.int16)
        lengths = np.concatenate((held.lengths, batch.lengths[present]), dtype=np.int64)
        starts = _run_starts(symbols)
        if len(starts) < len(symbols):
            symbols, lengths = symbols[starts], np.add.reduceat(lengths, starts)
        # The last run may go on in the next batch.
        held = Runs(symbols[-1:], lengths[-1:])
        if len(symbols) > 1:
            yield Runs(symbols[:-1], lengths[:-1])
    if len(held.symbols):
        yield held


def code_table(order: bytes) -> Int16s:
    """Each symbol's code, or −1 if it has none. `MARKER` indexes the last entry."""
    table = np.full(257, -1, np.int16)
    table[[MARKER, *order]] = np.arange(len(order) + 1)
    return table


def _run_starts(symbols: Int16s) -> Int64s:
    starts = np.ones(len(symbols), bool)
    starts[1:] = symbols[1:] != symbols[:-1]
    return np.flatnonzero(starts)
