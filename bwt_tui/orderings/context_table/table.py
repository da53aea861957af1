"""An ordering's contexts as an encoded file stores them, and LF from either form."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, Int16s, Int32s, Int64s
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.orderings.context_table.coder import TableReader, write_table
from bwt_tui.orderings.context_table.kmers import Arrangement, Kmers, complete_lf, walk_kmers
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.stats import table_size


class _Lists(NamedTuple):
    """List i is `symbols[starts[i]:starts[i + 1]]`."""

    starts: Int32s | Int64s
    symbols: Bytes | Int16s


def table_code(last: Bytes, marker_row: int, order: Ordering) -> bytes:
    """The code of the contexts that this column has. Empty if none of them changes an order."""
    return write_table(survey(last, marker_row, order, order.depth), order.depth)


def table_bytes(levels: Iterable[Kmers], order: Ordering) -> int:
    """The size of the table of a text with these k-mers, which stand in the ordering's base."""
    arranged = ((kmers, _arrangement_under(order, kmers)) for kmers in levels)
    return table_size(write_table(arranged, order.depth))


def lf_under(last: Bytes, marker_row: int, order: Ordering) -> Int32s:
    """LF at every row of any column with one marker."""
    arrange = partial(_arrangement_under, order)
    lf = walk_kmers(last, marker_row, order.symbols, order.depth, arrange)
    return complete_lf(last, marker_row, lf)


def lf_from_code(
    last: Bytes, marker_row: int, base: bytes, depth: int, code: bytes
) -> Int32s | None:
    """LF under a stored table, or None if the code is not a table of this column."""
    reader = TableReader(code, depth)
    lf = walk_kmers(last, marker_row, base, depth, reader.arrange)
    return complete_lf(last, marker_row, lf) if reader.ended_well else None


def survey(
    last: Bytes, marker_row: int, order: Ordering, depth: int
) -> list[tuple[Kmers, Arrangement]]:
    """The k-mers of each length from 1 to `depth`, as the column's ordering arranges them."""
    found = []

    def arrange(kmers: Kmers) -> Arrangement:
        found.append((kmers, _arrangement_under(order, kmers)))
        return found[-1][1]

    walk_kmers(last, marker_row, order.symbols, depth, arrange)
    return found


def arrange_children(
    table: Contexts, places: Int64s, starts: Int32s, symbols: Int16s
) -> Arrangement:
    """Arrange children that are laid out as in `Kmers`, given their parents' places in a table."""
    arrangement, waiting = np.empty_like(symbols), np.full(256, -1, np.int16)
    children, listed = _Lists(starts, symbols), _Lists(table.starts, table.symbols)
    _arrange(children, places, listed, waiting, arrangement)
    return arrangement


def _arrangement_under(order: Ordering, kmers: Kmers) -> Arrangement:
    places = order.contexts.places(kmers.labels, kmers.length)
    return arrange_children(order.contexts, places, kmers.starts, kmers.symbols)


@lean_kernel
def _arrange(
    children: _Lists, places: Int64s, listed: _Lists, waiting: Int16s, arrangement: Arrangement
) -> None:
    """The marker, the children that are listed, then the rest. `waiting` is −1, and is left so."""
    starts, symbols = children
    for parent in range(len(places)):
        start, stop, place = starts[parent], starts[parent + 1], places[parent]
        for child in range(start, stop):
            arrangement[child] = child - start
        if place < 0 or start == stop:
            continue
        filled = first = start + (symbols[start] == MARKER)
        for child in range(first, stop):
            waiting[symbols[child]] = child - start
        for index in range(listed.starts[place], listed.starts[place + 1]):
            symbol = listed.symbols[index]
            if waiting[symbol] >= 0:
                arrangement[filled], waiting[symbol] = waiting[symbol], -1
                filled += 1
        for child in range(first, stop):
            if waiting[symbols[child]] >= 0:
                arrangement[filled], waiting[symbols[child]] = child - start, -1
                filled += 1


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
