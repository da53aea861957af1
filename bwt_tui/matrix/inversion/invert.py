"""From a last column back to the text. Orderings here begin with the separator, if any."""

import math
from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, count_bytes, read_only
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.inversion.follow_cycles import (
    FirstColumn,
    fill_lf,
    fill_successors,
    first_column,
    spell_cycles,
    spell_records,
    spell_reversed,
)
from bwt_tui.orderings.context_table.table import lf_under
from bwt_tui.orderings.model import Ordering, restrict_symbols


def inversion_bytes(rows: int) -> int:
    """The memory that inverting takes beside the column: a row number and a byte for each row."""
    return rows * 21 // 4


def invert_marked(last: Bytes, marker_row: int, order: Ordering) -> bytes | None:
    """The text whose transform this is, or None if there is none."""
    require_memory(inversion_bytes(len(last)), "inverting the transform")
    if order.contexts:
        return spell_backwards(last, marker_row, order.symbols, lf_under(last, marker_row, order))
    spelled = spell_cycles(*_forward_steps(last, marker_row, order), most_cycles=1)
    return None if spelled is None else spelled[1:-1].tobytes()


def spell_backwards(last: Bytes, marker_row: int, base: bytes, lf: Int32s) -> bytes | None:
    """The text along which LF leads, or None if that is more than one cycle. Uses `lf` up."""
    pieces = spell_reversed(lf, _sections(last, marker_row, base)[1])
    return None if pieces is None else b"".join(pieces)


def invert_in_place(room: Int32s, marker_row: int, order: bytes) -> Iterator[bytes] | None:
    """`invert_marked` in pieces, for an L that is the last bytes of `room`, which LF replaces."""
    last = room.view(np.uint8)[-len(room) :]
    tops, first = _sections(last, marker_row, order)
    fill_lf(read_only(last), marker_row, tops, room)
    return spell_reversed(room, first)


def invert_cyclic(last: Bytes, row: int, order: Ordering) -> bytes | None:
    """The rotation in this row of the cyclic matrix, or None if no text has this column."""
    require_memory(inversion_bytes(len(last)) + len(last), "inverting the transform")
    # A text that is its root k times over has its root's column, with every row k times over.
    copies = _common_run_factor(last)
    spelled = spell_cycles(*_steps_from(last[::copies], row // copies, order), most_cycles=1)
    return None if spelled is None else spelled[1:-1].tobytes() * copies


def invert_extended(last: Bytes, order: Ordering) -> bytes:
    """The primitive necklaces, least first: each as its least rotation, and then a newline."""
    require_memory(inversion_bytes(len(last)) + len(last), "inverting the transform")
    spelled = spell_cycles(*_forward_steps(last, None, order), most_cycles=len(last))
    assert spelled is not None
    return spelled.tobytes()


def invert_multi(last: Bytes, marker: int, order: Ordering) -> bytes | None:
    """The records, each followed by a newline, or None if no collection has this column."""
    led = Ordering(bytes([marker]) + order.plain_symbols("the multi variant"))
    records = int(np.count_nonzero(last == marker))
    require_memory(inversion_bytes(len(last)) + 20 * records, "inverting the transform")
    spelled = spell_records(*_forward_steps(last, None, led), records)
    return None if spelled is None else spelled.tobytes()


def _forward_steps(
    last: Bytes, marker_row: int | None, order: Ordering
) -> tuple[Int32s, FirstColumn]:
    """For each row, the row one text position later; and F, which spells the way."""
    symbols = order.plain_symbols("a transform without a single end marker")
    tops, first = _sections(last, marker_row, symbols)
    successor = np.empty(len(last), np.int32)
    fill_successors(read_only(last), -1 if marker_row is None else marker_row, tops, successor)
    return successor, first


def _sections(last: Bytes, marker_row: int | None, base: bytes) -> tuple[Int64s, FirstColumn]:
    """The top row of each byte's section, and F."""
    counts = count_bytes(last)
    if marker_row is not None:
        counts[last[marker_row]] -= 1
    symbols = list(restrict_symbols(base, bytes(np.flatnonzero(counts).tolist())))
    sizes = np.concatenate(([marker_row is not None], counts[symbols]))
    tops = np.zeros(256, np.int64)
    tops[symbols] = np.cumsum(sizes)[:-1]
    return tops, first_column(bytes([0, *symbols]), sizes)


def _steps_from(last: Bytes, row: int, order: Ordering) -> tuple[Int32s, FirstColumn]:
    """The steps of a cyclic column, through an extra row 0 that is spliced in before `row`."""
    successor, first = _forward_steps(np.insert(last, 0, 0), 0, order)
    successor[int((successor == row + 1).argmax())] = 0
    successor[0] = row + 1
    return successor, first


def _common_run_factor(last: Bytes) -> int:
    factor = 0
    for _, lengths in ByteColumn(last, None).run_batches():
        factor = math.gcd(factor, int(np.gcd.reduce(lengths)))
        if factor == 1:
            break
    return factor
