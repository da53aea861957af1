"""The suffix tree has one shape under every ordering, so a new ordering only moves subtrees."""

import numpy as np

from bwt_tui.base.arrays import Int16s, Int32s, chunks
from bwt_tui.base.threads import map_in_threads
from bwt_tui.matrix.permuting import shifts
from bwt_tui.matrix.permuting.compare import Mismatches
from bwt_tui.matrix.permuting.ranking import Ranking
from bwt_tui.matrix.permuting.tree_shape import Shape
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering

# The most that a subtree takes at once: itself, a copy, its shift and a place on the stack.
_BYTES_A_SUBTREE = 28
_SUBTREES_A_CALL = 1 << 10


def permute(shape: Shape, order: Ordering, room: int) -> SuffixMatrix:
    """The source's rotations under another ordering. A collection keeps its record order.

    It takes 7 bytes a row, and up to `room` bytes for the subtrees that the blocks are cut into;
    `MemoryError` if they need more. They are few, unless the tree is mostly a chain, as that of a
    long run or period is.
    """
    source = shape.source
    row_shifts = np.empty(len(source), np.int16)
    ranking = Ranking(order, source.text)
    starts, ranks = _arrange_blocks(shape, ranking, row_shifts, room)
    subtree_shifts = _find_shifts(starts, ranks, ranking.count)
    del ranking  # it may hold a copy of the text
    old = shifts.Rows(source.positions, source.last.data)
    new = shifts.Rows(np.empty(len(source), np.int32), np.empty(len(source), np.uint8))

    def move(part: slice) -> None:
        shifts.move_rows(starts[part.start :], subtree_shifts[part], row_shifts, old, new)

    def moved(rows: Int32s) -> Int32s:
        return rows + row_shifts[rows] + subtree_shifts[starts.searchsorted(rows, "right") - 1]

    map_in_threads(move, list(chunks(len(subtree_shifts), _SUBTREES_A_CALL)))
    return source.rearranged(order, new.positions, new.last, moved)


def _arrange_blocks(
    shape: Shape, ranking: Ranking, row_shifts: Int16s, room: int
) -> tuple[Int32s, Mismatches]:
    """Find each row's shift within its subtree, and return the subtrees' first rows and ranks.

    The last subtree is empty, and closes the rest.
    """
    read, positions = shape.reader(), shape.source.positions
    bounds = np.arange(shape.blocks[0].stop + 1, dtype=np.int32)

    def arrange(rows: slice) -> tuple[Int32s, Mismatches]:
        nonlocal room
        ranks = ranking.ranks(positions[rows], read(rows))
        cuts = np.empty(len(ranks.lcps), np.int32)
        cuts = np.sort(cuts[: shifts.find_cuts(ranks.lcps, cuts)])
        room -= _BYTES_A_SUBTREE * len(cuts)
        if room < 0:
            raise MemoryError
        if rows.stop == len(positions):
            cuts = np.append(cuts, np.int32(rows.stop - rows.start))
        subtrees = cuts + rows.start, ranks.at(cuts)
        ranks.lcps[cuts] = ranks.lcps[-1] = -1
        row_shifts[rows] = _find_shifts(bounds, ranks, ranking.count)
        return subtrees

    starts, ranks = zip(*map_in_threads(arrange, shape.blocks), strict=True)
    return np.concatenate(starts), Mismatches(*map(np.concatenate, zip(*ranks, strict=True)))


def _find_shifts(bounds: Int32s, ranks: Mismatches, rank_count: int) -> Int32s:
    found = np.zeros(len(ranks.lcps), np.int32)
    by_item, by_rank = np.empty((2, len(found)), np.int32), np.empty((3, rank_count), np.int32)
    shifts.find_shifts(bounds, ranks, found, shifts.Scratch(*by_item, *by_rank))
    return found[:-1]
