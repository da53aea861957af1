"""LF as a move table with higher levels, which takes an interval far in a few moves.

The lowest level is the move table of Nishimoto and Tabei (2021): LF shifts all the rows of a run
by one amount. Each level above keeps the rows of some **pieces** of the one below, and maps every
such row to the next one that LF brings it to. That map is again made of pieces that shift as
wholes, as in Rauzy's induction of an interval exchange, and so the levels work like a skip list.

Each level numbers its rows on from the level below, so the tops of all pieces form one rising list.
"""

import numpy as np

from bwt_tui.base.arrays import Struct, Structs
from bwt_tui.base.jit.compiling import helper, pointer
from bwt_tui.base.jit.intrinsics import prefetch
from bwt_tui.orderings.model import MARKER

NO_PIECE = -1

PIECE = np.dtype(
    [
        ("top", np.int64),  # it ends at the top of the next
        ("shift", np.int64),
        ("landing", np.int32),  # the piece that its top row is moved to, or one shortly before
        ("above", np.int32),  # the first of the pieces that it is cut into on the level above
        ("below", np.int32),  # the piece on the level below that it was cut from
        ("symbol", np.int16),  # L at the last of the LF steps that it stands for
    ],
    align=True,
)

_MOST_MOVES = 1 << 10


@helper
def piece_at(pieces: Structs, row: int, start: int) -> int:
    """The piece that holds a row, galloping from one that is not after it."""
    stride = 1
    while start + stride < len(pieces) and pieces[start + stride].top <= row:
        start, stride = start + stride, 2 * stride
    while stride > 1:
        stride //= 2
        if start + stride < len(pieces) and pieces[start + stride].top <= row:
            start += stride
    return start


@helper
def advance(pieces: Structs, intervals: Structs, count: int) -> int:
    """Apply LF to each of some intervals until it spans runs. Returns how many moves that took.

    Each has a `top`, its `rows`, and a `piece` that is not after its top. That ends as the run
    that holds its top, or as `NO_PIECE` if it met a marker. After very many moves it stops short.
    The intervals take turns, so that their waits for memory overlap, and end in any order. The last
    item of `intervals` is spare.
    """
    moves = 0
    for _ in range(_MOST_MOVES):
        moves, index = moves + count, 0
        while index < count:
            if _move(pieces, intervals[index]):
                index += 1
            else:
                count -= 1
                intervals[-1] = intervals[index]
                intervals[index] = intervals[count]
                intervals[count] = intervals[-1]
        if not count:
            break
    for index in range(count):
        interval = intervals[index]
        interval.piece = piece_at(pieces, interval.top, int(interval.piece))
        while pieces[interval.piece].below != NO_PIECE:
            _descend(pieces, interval)
    return moves


@helper
def _move(pieces: Structs, interval: Struct) -> bool:
    """Make the longest move that keeps the interval's rows together, if there is one."""
    interval.piece = piece_at(pieces, interval.top, int(interval.piece))
    if interval.top + interval.rows <= pieces[interval.piece + 1].top:
        _ascend(pieces, interval)
    elif pieces[interval.piece].below != NO_PIECE:
        _descend(pieces, interval)
    else:
        return False
    piece = pieces[interval.piece]
    if piece.symbol == MARKER:
        interval.piece = NO_PIECE
        return False
    interval.top, interval.piece = interval.top + piece.shift, piece.landing
    fetch(pieces, int(piece.landing))
    return True


@helper
def fetch(pieces: Structs, piece: int) -> None:
    """Start loading a piece, and the next few, among which `piece_at` will mostly end."""
    prefetch(pointer(pieces), piece)
    prefetch(pointer(pieces), piece + 2)


@helper
def _ascend(pieces: Structs, interval: Struct) -> None:
    """Go to the highest level on which one piece holds the interval."""
    while pieces[interval.piece].above != NO_PIECE:
        first = int(pieces[interval.piece].above)
        top = interval.top - pieces[interval.piece].top + pieces[first].top
        above = piece_at(pieces, top, first)
        if top + interval.rows > pieces[above + 1].top:
            return
        interval.top, interval.piece = top, above


@helper
def _descend(pieces: Structs, interval: Struct) -> None:
    """Go to the level below, where one piece holds the interval: no move lands across two."""
    interval.piece = pieces[interval.piece].below
    piece = pieces[interval.piece]
    interval.top += piece.top - pieces[piece.above].top
