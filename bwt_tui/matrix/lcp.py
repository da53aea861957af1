"""The LCP array: the lengths of the prefixes that neighbouring rows share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Int32s, chunks
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import map_ahead
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.permuting.tree_shape import find_mismatches
from bwt_tui.matrix.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text

_ROWS_AT_ONCE = 1 << 17


def separator_of(text: Text) -> int:
    """The separator as kernels take it: for a plain text, a value that no byte has."""
    return text.separator[0] if text.separator else -1


def lcp_of(matrix: SuffixMatrix) -> Int32s:
    """`common_prefixes` with one entry for each row, if there is memory for it."""
    require_memory(10 * len(matrix.text), f"the LCP array of {matrix.text.name}")
    return common_prefixes(matrix)[:-1]


def common_prefixes(matrix: SuffixMatrix, *, narrow: bool = False) -> NDArray[Any]:
    """The LCP array: what each row shares with the row above, within one record.

    The first entry, and one more after the last row, are 0. Entries have 32 bits, or with `narrow`
    16 if that is enough.
    """
    shared = np.zeros(len(matrix) + 1, np.int16 if narrow else np.int32)
    for rows, lcps in _in_parts(matrix):
        if lcps.max() > np.iinfo(np.int16).max:
            shared = shared.astype(np.int32, copy=False)
        shared[rows] = lcps
    return shared


def count_distinct_substrings(text: Text) -> int:
    """How many different non-empty strings occur in the text, within its records."""
    require_memory(matrix_bytes(text) + 4 * len(text), f"counting the substrings of {text.name}")
    parts = _in_parts(sort_rotations(text, Ordering(text.alphabet)))
    shared = sum(int(lcps.sum(dtype=np.int64)) for _, lcps in parts)
    lengths = np.array([len(text)]) if text.records is None else text.records.lengths
    return int((lengths * (lengths + 1) // 2).sum()) - shared


def _in_parts(matrix: SuffixMatrix) -> Iterator[tuple[slice, Int32s]]:
    matrix.kind.require(Feature.LCP_ARRAY)
    read, room = find_mismatches(matrix), _room_by_position(matrix)

    def lcps_of(rows: slice) -> tuple[slice, Int32s]:
        most = len(matrix.text) if room is None else room.take(matrix.positions[rows], mode="clip")
        return rows, np.minimum(read(rows).lcps[:-1], most).clip(0)

    return map_ahead(lcps_of, list(chunks(len(matrix), _ROWS_AT_ONCE)))


def _room_by_position(matrix: SuffixMatrix) -> Int32s | None:
    """How far each position is from the next separator, if there are any."""
    text = matrix.text
    assert len(matrix.circles.starts) == 1 or text.records is not None, "lines must be records"
    if text.records is None or len(lengths := text.records.lengths) == 1:
        return None
    room = np.full(len(text) + 1, -1, np.int32)
    room[text.records.starts] = lengths
    np.cumsum(room, out=room)
    if not matrix.kind.has_markers:  # the last record runs on into the first
        room[text.records.starts[-1] :] += lengths[0]
    return room
