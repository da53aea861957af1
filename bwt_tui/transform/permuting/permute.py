"""The suffix tree has one shape under every ordering, so a new ordering only moves subtrees."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int16s, Int32s, Symbols, chunks
from bwt_tui.base.sharing import map_in_threads
from bwt_tui.transform.last_column import LastColumn
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.permuting import shifts
from bwt_tui.transform.permuting.partings import PartingFinder
from bwt_tui.transform.permuting.ranking import RANKS, Ranking

# A shift within a block must fit 16 bits.
_BLOCK = 1 << 15
_PIECES_A_CALL = 1 << 12


class _Pieces(NamedTuple):
    """Subtrees side by side: the first row of each, and its parting from the one above."""

    starts: Int32s
    depths: Int32s
    ranks: Symbols


def permute(source: Matrix, order: bytes) -> Matrix:
    """The source's rotations under another ordering."""
    row_shifts = np.empty(len(source), np.int16)
    pieces = _arrange_blocks(source, order, row_shifts)
    piece_shifts = _find_shifts(*pieces)
    old = source.positions, source.last.data
    new = np.empty(len(source), np.int32), np.empty(len(source), np.uint8)

    def move(part: slice) -> None:
        shifts.move_rows(pieces.starts[part.start :], piece_shifts[part], row_shifts, old, new)

    map_in_threads(move, list(chunks(len(piece_shifts), _PIECES_A_CALL)))
    marker_row = source.last.marker_row
    if marker_row is not None:
        piece = pieces.starts.searchsorted(marker_row, "right") - 1
        marker_row += int(piece_shifts[piece]) + int(row_shifts[marker_row])
    return replace(source, order=order, positions=new[0], last=LastColumn(new[1], marker_row))


def _arrange_blocks(source: Matrix, order: bytes, row_shifts: Int16s) -> _Pieces:
    """Find each row's shift within its piece. The last piece is empty, and closes the rest."""
    finder, ranking = PartingFinder(source), Ranking(order, source.text.separator)
    bounds = np.arange(_BLOCK + 1, dtype=np.int32)

    def arrange(rows: slice) -> _Pieces:
        depths, ranks = finder.around(rows)
        ranking.apply(finder.rotations.text, source.positions[rows], depths, ranks)
        cuts = np.empty(len(depths), np.int32)
        cuts = np.sort(cuts[: shifts.find_cuts(depths, cuts)])
        pieces = _Pieces(cuts + rows.start, depths[cuts], ranks[cuts])
        depths[cuts] = depths[-1] = -1
        row_shifts[rows] = _find_shifts(bounds, depths, ranks)
        return pieces

    blocks = map_in_threads(arrange, list(chunks(len(source), _BLOCK)))
    end = np.array([len(source)], np.int32), np.array([-1], np.int32), np.zeros((1, 2), np.uint16)
    return _Pieces(*map(np.concatenate, zip(*blocks, end, strict=True)))


def _find_shifts(bounds: Int32s, depths: Int32s, ranks: Symbols) -> Int32s:
    found = np.zeros(len(depths), np.int32)
    space = np.empty(len(depths) + 3 * RANKS, np.int32)
    shifts.find_shifts(bounds, depths, ranks.ravel(), found, space)
    return found[:-1]
