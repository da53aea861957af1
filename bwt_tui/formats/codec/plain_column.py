"""The last column as bytes that can be printed: how the marker and the ordering are given."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bwt_tui.base.arrays import chunks, count_bytes
from bwt_tui.base.choices import Variant, is_multi, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import current_report
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.columns.last_column import marker_byte
from bwt_tui.matrix.kinds import Feature
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.notation import OrderSpec, resolve_order
from bwt_tui.orderings.presets import POSITIONAL_PRESETS
from bwt_tui.text.model import SEPARATOR, Text

_PIECE_ROWS = 1 << 22


class NotATransformError(BwtError):
    """No text has this last column."""


@dataclass(frozen=True)
class Transform:
    """A last column, with all that inverting it takes. `bytes(transform)` is the column."""

    last: bytes
    """The last column."""
    order: bytes
    """Its symbols, least first. A sequence file's separator comes first of all."""
    variant: Variant
    """`marker`, `cyclic`, `extended` or `multi`."""
    marker: int | None
    """The byte that stands for the end marker, if one does."""
    row: int | None
    """The text's own row, where no marker shows it: cyclic, or with all 256 bytes in use."""

    def __bytes__(self) -> bytes:
        return self.last


def write_column(matrix: SuffixMatrix) -> Transform:
    """The marker is `$` or the next unused byte. If none is free, its row is left out."""
    if is_multi(matrix.variant):
        return write_multi(matrix.last, matrix.column_order.symbols)
    column, row = matrix.last.data, matrix.last.marker_row
    order = matrix.column_order
    if row is None:
        order = order.restricted_to(bytes(np.flatnonzero(count_bytes(column)).tolist()))
        own_row = int(matrix.positions.argmin()) if matrix.variant == "cyclic" else None
        return Transform(column.tobytes(), order.to_public(), matrix.variant, None, own_row)
    order = order.restricted_to(bytes(np.flatnonzero(matrix.text.counts).tolist()))
    marker = marker_byte(matrix.text.counts)
    written = b"" if marker is None else bytes([marker])
    last = written.join((column[:row].data, column[row + 1 :].data))
    return Transform(last, order.to_public(), "marker", marker, row if marker is None else None)


def stream_column(matrix: Matrix) -> tuple[Transform, Iterator[bytes]]:
    """The same for a matrix with markers, of any size: `last` is empty, and comes in pieces."""
    matrix.kind.require(Feature.WRITTEN_COLUMN)
    marker, report = marker_byte(matrix.last.counts), current_report()

    def pieces() -> Iterator[bytes]:
        for part in chunks(len(matrix), _PIECE_ROWS):
            report(part.start / len(matrix))
            symbols = matrix.last.symbols(part.start, part.stop)
            if marker is None:
                symbols = symbols[symbols != MARKER]
            yield np.where(symbols == MARKER, marker or 0, symbols).astype(np.uint8).tobytes()

    order = matrix.column_order.restricted_to(bytes(np.flatnonzero(matrix.last.counts).tolist()))
    row = matrix.last.marker_row if marker is None else None
    return Transform(b"", order.to_public(), name_of(matrix.variant), marker, row), pieces()


def write_multi(column: ByteColumn, order: bytes) -> Transform:
    """Some byte is always free for the markers, since no record holds the separator."""
    marker = marker_byte(np.bincount(list(order), minlength=256)) or 0
    last = io.BytesIO()
    for part in chunks(len(column)):
        last.write(column.data[part].tobytes().replace(bytes([SEPARATOR]), bytes([marker])))
    return Transform(last.getvalue(), order, "multi", marker, None)


def column_order(spec: OrderSpec, column: bytes, marker: int | None = None) -> Ordering:
    """The ordering that `spec` gives to a last column's symbols, the marker aside."""
    if isinstance(spec, str) and spec in POSITIONAL_PRESETS:
        raise BwtError(
            f"the ordering {spec} depends on the text itself: give the list that transform printed"
        )
    symbols = column if marker is None else column.replace(bytes([marker]), b"")
    if not symbols:
        raise NotATransformError("this column is only a marker, so its text is empty")
    return resolve_order(spec, Text(symbols, "the text of this transform"))
