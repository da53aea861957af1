"""The league-table construction: every rotation plays every other, and its wins are its rank."""

from collections.abc import Callable

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s
from bwt_tui.base.choices import Variant
from bwt_tui.base.jit.compiling import kernel
from bwt_tui.matrix.kinds import Feature, kind_of
from bwt_tui.matrix.suffix_array import MarkerMatrix, SuffixMatrix
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.text.model import Text
from bwt_tui.textbook.league.table import require_league_size

# Wins are counted in single bytes, which keeps the inner loop wide, for this many opponents.
_OPPONENTS = 255
# Diagonals played at a time, so that the three arrays of the inner loop stay in the nearest cache.
_BAND = 8192


def league_matrix(
    text: Text,
    order: Ordering,
    variant: Variant = "marker",
    on_progress: Callable[[float], None] | None = None,
) -> SuffixMatrix:
    """The same matrix as suffix sorting gives, in quadratic time and linear space."""
    kind_of(variant, order).require(Feature.LEAGUE_TABLE)
    require_league_size(text)
    length = len(text)
    ranks = _count_wins(rank_table(text.separator + order.symbols)[text.array], on_progress)
    positions = np.full(length + 1, length, np.int32)
    positions[ranks] = np.arange(length)
    last = text.array.take(positions - 1, mode="clip")
    return MarkerMatrix(text, order, positions, last, int(ranks[0]))


def _count_wins(keys: Bytes, on_progress: Callable[[float], None] | None) -> Int32s:
    """For each text position, how many rotations sort before its own."""
    length = len(keys)
    # One carried result for each diagonal. It starts in the marker's row, where every rotation
    # wins, or in the marker's column, where none does.
    carried = np.zeros(2 * length + 1, np.uint8)
    carried[:length] = 1
    ranks = np.ones(length, np.int32)
    for stop in range(length, 0, -_OPPONENTS):
        start = max(stop - _OPPONENTS, 0)
        wins = np.zeros(length, np.uint8)
        _play(keys, start, stop, carried, wins)
        ranks += wins
        if on_progress is not None:
            on_progress(1 - start / length)
    return ranks


@kernel
def _play(keys: Bytes, start: int, stop: int, carried: Bytes, wins: Bytes) -> None:
    """Play every rotation against those from `start` to `stop`, back along the diagonals."""
    length = len(keys)
    for band in range(length - stop + 1, 2 * length - start, _BAND):
        for opponent in range(stop - 1, start - 1, -1):
            key, first_diagonal = keys[opponent], length - opponent
            left, right = max(band - first_diagonal, 0), max(band + _BAND - first_diagonal, 0)
            players, tally = keys[left:right], wins[left:]
            results = carried[first_diagonal + left :]
            for player in range(len(players)):
                won = (players[player] > key) | ((players[player] == key) & results[player])
                results[player] = won
                tally[player] += won
