"""The lengths of the prefixes that neighbouring rows share."""

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, chunks
from bwt_tui.base.compiling import kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.text.model import Text
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.sorting.marker import matrix_bytes, sort_rotations

_STEPS = 1 << 20


def separator_of(text: Text) -> int:
    """The separator as kernels take it: for a plain text, a value that no byte has."""
    return text.separator[0] if text.separator else -1


def common_prefixes(matrix: Matrix) -> Int32s:
    """The LCP array: what each row shares with the row above, within one record.

    The first entry, and one more after the last row, are 0.
    """
    by_position = _common_prefixes_by_position(matrix)
    shared = np.zeros(len(matrix) + 1, np.int32)
    for part in chunks(len(matrix)):
        by_position.take(matrix.positions[part], out=shared[part], mode="clip")
    return shared


def count_distinct_substrings(text: Text) -> int:
    """How many different non-empty strings occur in the text, within its records."""
    require_memory(matrix_bytes(text) + 4 * len(text), f"counting the substrings of {text.name}")
    shared = _common_prefixes_by_position(sort_rotations(text, text.alphabet))
    lengths = np.array([len(text)]) if text.records is None else text.records.lengths
    return int((lengths * (lengths + 1) // 2).sum() - shared.sum(dtype=np.int64))


def _common_prefixes_by_position(matrix: Matrix) -> Int32s:
    positions = matrix.positions
    above = np.empty(len(positions), np.int32)
    above[positions[0]] = positions[0]
    for part in chunks(len(positions) - 1):
        above[positions[1:][part]] = positions[part]
    length, separator = 0, separator_of(matrix.text)
    for part in chunks(len(above), _STEPS):
        length = _compare(matrix.text.array, separator, above, part.start, part.stop, length)
    return above


@kernel
def _compare(text: Bytes, separator: int, above: Int32s, start: int, stop: int, length: int) -> int:
    """Replace each position's upper neighbour by what they share, which falls by at most 1."""
    for position in range(start, stop):
        other = above[position]
        room = len(text) - max(position, other)
        while length < room and text[position + length] == text[other + length] != separator:
            length += 1
        above[position] = length
        length = max(length - 1, 0)
    return length
