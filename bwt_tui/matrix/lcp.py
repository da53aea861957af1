"""The LCP array: the lengths of the prefixes that neighbouring rows share.

It is found in text order, where it falls by at most 1 a step, and is then permuted (Kärkkäinen,
Manzini and Puglisi, "Permuted longest-common-prefix array").
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bwt_tui.base.arrays import Bytes, Int32s, chunks
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text

_STEPS = 1 << 20


class _Suffixes(NamedTuple):
    text: Bytes
    """Every row can be read here from its position on, up to a `separator`."""
    separator: int
    longest: int
    context_depth: int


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
    by_position = _common_prefixes_by_position(matrix)
    fits = narrow and by_position.max() <= np.iinfo(np.int16).max
    shared = np.zeros(len(matrix) + 1, np.int16 if fits else np.int32)
    for part in chunks(len(matrix)):
        shared[part] = by_position.take(matrix.positions[part], mode="clip")
    return shared


def count_distinct_substrings(text: Text) -> int:
    """How many different non-empty strings occur in the text, within its records."""
    require_memory(matrix_bytes(text) + 4 * len(text), f"counting the substrings of {text.name}")
    shared = _common_prefixes_by_position(sort_rotations(text, Ordering(text.alphabet)))
    lengths = np.array([len(text)]) if text.records is None else text.records.lengths
    return int((lengths * (lengths + 1) // 2).sum() - shared.sum(dtype=np.int64))


def _common_prefixes_by_position(matrix: SuffixMatrix) -> Int32s:
    matrix.kind.require(Feature.LCP_ARRAY)
    text, positions = matrix.text, matrix.positions
    assert len(matrix.circles.starts) == 1 or text.records is not None, "lines must be records"
    # Without a marker, a row wraps round.
    symbols = text.array if matrix.kind.has_markers else np.frombuffer(text.data * 2, np.uint8)
    suffixes = _Suffixes(symbols, separator_of(text), len(text), matrix.order.depth)
    above = np.empty(len(positions), np.uint32)
    above[positions[0]] = len(symbols)  # where there is nothing left to compare
    for part in chunks(len(positions) - 1):
        above[positions[1:][part]] = positions[part]
    length = 0
    for part in chunks(len(above), _STEPS):
        length = _compare(suffixes, above, part.start, part.stop, length)
    return above.view(np.int32)


@lean_kernel
def _compare(
    suffixes: _Suffixes, above: NDArray[np.uint32], start: int, stop: int, length: int
) -> int:
    """Replace each position's upper neighbour by what they share, which is at first `length`."""
    text, separator, longest, context_depth = suffixes
    for position in range(start, stop):
        other = int(above[position])
        room = min(len(text) - max(position, other), longest)
        while length < room and text[position + length] == text[other + length] != separator:
            length += 1
        above[position] = length
        # One position on, the pair keeps its order only if it keeps its context.
        length = length - 1 if length > context_depth else 0
    return length
