"""The repeat tree: the suffix tree, with each subtree that is a single run cut down to a leaf.

Its shape is the same under every ordering. Only the order of each node's children changes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.optimize.kernels import build
from bwt_tui.optimize.kernels.packing import SYMBOLS
from bwt_tui.text.model import Text
from bwt_tui.transform.matrix import Matrix


@dataclass(frozen=True, eq=False)
class Forest:
    """The repeat trees of some texts, end to end, in the form that `kernels.build` describes."""

    entries: Int32s
    bounds: tuple[int, ...]
    """Where each tree's entries start, and where the last one's end."""
    pieces: tuple[int, ...]
    """For each tree, the whole pieces of 255 that were taken off its leaves."""
    nodes: int
    stack_height: int
    """The most nodes that await their parents at once."""
    spans: Int32s
    """If asked for, a row for each node: where its label occurs in its text, and its length."""


def build_forest(
    texts: Sequence[Text], matrices: Iterable[Matrix], *, labelled: bool = False
) -> Forest:
    """`matrices` gives each text's rotations, under any ordering."""
    # A tree has under two edges a row. Pages that are never written take no memory.
    entries = np.empty(sum(2 * len(text) + 2 for text in texts) + SYMBOLS, np.int32)
    spans = np.empty((sum(map(len, texts)) if labelled else 0, 2), np.int32)
    counters = np.zeros(6, np.int64)
    bounds, pieces = [0], []
    for matrix in matrices:
        counters[build.PIECES] = 0
        _add_tree(matrix, entries, counters, spans)
        bounds.append(int(counters[build.WRITTEN]))
        pieces.append(int(counters[build.PIECES]))
        del matrix  # or it would outlive the next text's sort
    entries.resize(bounds[-1], refcheck=False)
    nodes, height = counters[[build.NODES, build.MOST_UNCLAIMED]].tolist()
    return Forest(entries, tuple(bounds), tuple(pieces), nodes, height, spans[:nodes])


def _add_tree(matrix: Matrix, entries: Int32s, counters: Int64s, spans: Int32s) -> None:
    text, positions, last = matrix.text, matrix.positions, matrix.last
    lengths = _common_prefixes(matrix)
    separator = text.separator[0] if text.separator else -1
    rows = (text.array, separator, positions, last.data, last.marker_row or 0, lengths)
    counters[build.PENDING], entries[-1] = len(entries) - 1, 0
    for part in chunks(len(text)):
        # Gathered ahead of the kernel, these cache misses overlap.
        depths = lengths.take(positions[1:][part])
        build.add_rows(*rows, part.start + 1, depths, entries, counters, spans)
    build.add_rows(*rows, len(positions), np.array([-1], np.int32), entries, counters, spans)


def _common_prefixes(matrix: Matrix) -> Int32s:
    """By text position, the symbols that a row shares with the row above; −1 for the top row."""
    text, positions = matrix.text, matrix.positions
    lengths = np.empty(len(positions), np.int32)
    for part in chunks(len(text)):
        lengths[positions[1:][part]] = positions[part]
    for part in chunks(len(text)):
        build.match_lengths(text.array, lengths, part.start, part.stop)
    lengths[-1] = -1
    return lengths
