"""The matrix of any variant of the transform."""

import numpy as np

from bwt_tui.base.arrays import Int32s, chunks
from bwt_tui.base.choices import Variant, is_multi
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.base.suffix_sorting import divsufsort, min_rotation
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.kinds import kind_of
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.multi import MultiColumn
from bwt_tui.matrix.sorting.marker import matrix_bytes, sort_rotations
from bwt_tui.matrix.sorting.multi import multi_bytes, sort_collection, sort_column
from bwt_tui.matrix.suffix_array import Circles, SuffixMatrix
from bwt_tui.orderings.model import Ordering, rank_table
from bwt_tui.orderings.stats import Stats
from bwt_tui.text.collection import most_records, record_starts_and_lengths
from bwt_tui.text.lines import note_odd_lines
from bwt_tui.text.model import Source, Text

# Peak bytes for each byte of text. A finished matrix has 9: its inverse is not sampled.
_CYCLIC_BYTES = 10
_EXTENDED_BYTES = 20
_BYTES_PER_LINE = 48


def build_matrix(text: Text, order: Ordering, variant: Variant = "marker") -> SuffixMatrix:
    """Sort the text's rotations as the variant defines them. Equal rows go by text position."""
    kind_of(variant, order)
    if variant == "marker":
        return sort_rotations(text, order)
    if is_multi(variant):
        return sort_collection(text, order, variant)
    require_memory(variant_bytes(text, variant), f"sorting {text.name}")
    ranks = rank_table(text.separator + order.symbols).tobytes()
    if variant == "cyclic":
        circles = Circles.single(len(text))
        positions = _sort_cyclic(text.data.translate(ranks))
    else:
        circles = _lines(text)
        from bwt_tui.matrix.sorting.induced import sort_circles  # imports numba

        positions = sort_circles(
            np.frombuffer(bytearray(text.data.translate(ranks)), np.uint8), circles
        )
    return SuffixMatrix(
        text, order, variant, circles, positions, _last_column(text, circles, positions)
    )


def measure_variant(text: Text, order: Ordering, variant: Variant) -> Stats:
    """That matrix's figures. A collection gives them in less memory, from its L alone."""
    if is_multi(variant):
        return MultiColumn.stats(*sort_column(text, order, variant))
    return build_matrix(text, order, variant).stats


def with_suffix_array(matrix: Matrix) -> SuffixMatrix:
    """The same matrix, for work that needs the whole text and its suffix array."""
    if isinstance(matrix, SuffixMatrix):
        return matrix
    return build_matrix(matrix.text.whole(), matrix.order, matrix.variant)


def variant_bytes(text: Source, variant: Variant) -> int:
    """The most memory that building this matrix takes."""
    if is_multi(variant):
        return multi_bytes(text)
    if variant == "extended":
        return len(text) * _EXTENDED_BYTES + most_records(text) * _BYTES_PER_LINE
    return len(text) * _CYCLIC_BYTES if variant == "cyclic" else matrix_bytes(text)


def _sort_cyclic(keys: bytes) -> Int32s:
    """The least rotation of a primitive word has its rotations in the order of its suffixes."""
    period = (keys + keys).find(keys, 1)
    copies = len(keys) // period
    keys = keys[:period]
    shift = int(min_rotation(keys))
    keys = keys[shift:] + keys[:shift]
    positions: Int32s = divsufsort(keys)
    positions -= period - shift
    positions %= period
    if copies == 1:
        return positions
    return np.add.outer(positions, np.arange(0, period * copies, period, dtype=np.int32)).ravel()


def _lines(text: Text) -> Circles:
    """The records or lines that are not empty."""
    note_odd_lines(text, keeps_empty=False)
    starts, lengths = record_starts_and_lengths(text)
    if not lengths.any():
        raise BwtError(f"{text.name} has only empty lines, so it has no extended transform")
    return Circles(starts[lengths > 0], lengths[lengths > 0])


def _last_column(text: Text, circles: Circles, positions: Int32s) -> ByteColumn:
    before = np.roll(text.array, 1)
    before[circles.starts] = text.array[circles.starts + circles.lengths - 1]
    last = np.empty(len(positions), np.uint8)
    for part in chunks(len(positions)):
        before.take(positions[part], mode="clip", out=last[part])
    return ByteColumn(last, None)
