"""The encoded file: a run-length column with its ordering. See docs/reference/file-formats.md."""

import io
import struct
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Bytes, chunks
from bwt_tui.base.choices import (
    MAX_CONTEXT,
    RecordOrder,
    Variant,
    VariantName,
    is_multi,
    name_of,
    record_order_of,
)
from bwt_tui.base.errors import BwtError, DamagedError, blaming
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import MAX_TEXT_BYTES, require_memory
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import LONGEST_RUN
from bwt_tui.text.model import SEPARATOR

MAGIC = b"\x89BWTR\r\n\x1a"
VERSION = 2

# A variant's code is its place here.
_VARIANTS: tuple[Variant, ...] = ("marker", "multi", "multi-colex", "multi-optimal")

_MAGIC_AND_VERSION = struct.Struct("<8sH")
# The fields of `_Header` that each version has.
_FIELDS = {1: struct.Struct("<HQQ"), 2: struct.Struct("<HQQBBI")}
_CHECKSUM = struct.Struct("<I")
_READ_SIZE = 1 << 20
_WRONG_TABLE = "its table of contexts does not belong to its runs"


class _Header(NamedTuple):
    order_size: int
    length: int
    payload_size: int
    variant_code: int = 0
    context_depth: int = 0
    table_size: int = 0

    def pack(self) -> bytes:
        """In the oldest version that can hold it."""
        version, fields = (2, self) if any(self[3:]) else (1, self[:3])
        return _MAGIC_AND_VERSION.pack(MAGIC, version) + _FIELDS[version].pack(*fields)

    @property
    def is_possible(self) -> bool:
        return (
            self.order_size <= 256
            and 0 < self.length <= MAX_TEXT_BYTES
            and self.payload_size in range(4, 2 * self.length + 3, 2)
            and self.variant_code < len(_VARIANTS)
            and (self.has_table or self.context_depth == self.table_size == 0)
        )

    @property
    def variant(self) -> Variant:
        return _VARIANTS[self.variant_code]

    @property
    def markers(self) -> int:
        """How many pairs of length 0 there are. The multi variant's markers are separators."""
        return int(not is_multi(self.variant))

    @property
    def has_table(self) -> bool:
        return (
            self.variant_code == 0
            and 0 < self.context_depth <= MAX_CONTEXT
            and self.table_size > _CHECKSUM.size
        )


def encode_matrix(matrix: SuffixMatrix) -> bytes:
    """The encoded file of a matrix with end markers."""
    stats, order = matrix.stats, matrix.column_order.symbols
    require_memory(stats.rle_bytes * 9 // 8, f"encoding {matrix.text.name}")
    header = _Header(len(order), stats.length, stats.rle_bytes, _VARIANTS.index(matrix.variant))
    table = matrix.table_code and _checksum(matrix.text.data) + matrix.table_code
    if table:
        header = header._replace(context_depth=stats.context, table_size=len(table))
    file, checksum = io.BytesIO(), 0
    for part in chain((header.pack(), order, table), _payload(matrix.last)):
        file.write(part)
        checksum = zlib.crc32(part, checksum)
    file.write(_CHECKSUM.pack(checksum))
    return file.getvalue()


def decode_file(
    file: BinaryIO,
    name: str,
    variant: VariantName | None = None,
    records: RecordOrder | None = None,
) -> bytes:
    """The text that an encoded file holds, or its records as lines. Nothing in it is trusted.

    If a `variant` or an order of `records` is given, a file with another is refused.
    """
    with blaming(name):
        header, order, table, pairs = _read_checked(file, name)
        own_variant, own_records = name_of(header.variant), record_order_of(header.variant)
        if variant not in (None, own_variant) or records not in (None, own_records or "input"):
            options = own_variant + (f" --records {own_records}" if own_records else "")
            raise BwtError(f"{name} was encoded with --variant {options}")
        last, marker_row = _column(header, pairs, name)
        del pairs  # up to twice the text, which inverting can use
        from bwt_tui.matrix.inversion.invert import invert_marked, invert_multi  # imports numba

        if marker_row is None:
            text = invert_multi(last, SEPARATOR, Ordering(order))
        elif table:
            text = _invert_with_table(last, marker_row, order, header.context_depth, table)
        else:
            text = invert_marked(last, marker_row, Ordering(order))
        if text is None:
            raise DamagedError(
                _WRONG_TABLE if table else "its runs are not the transform of any text"
            )
    if own_records not in (None, "input", records):
        give_note(f"the records are in {own_records} order, in which they were encoded")
    return text


def read_encoded(file: BinaryIO, name: str) -> tuple[Variant, Ordering, Bytes]:
    """The variant, the ordering with its contexts, and the payload. The text is not rebuilt."""
    header, order, table, pairs = _read_checked(file, name)
    if table:
        from bwt_tui.orderings.context_table.listing import contexts_from_code  # imports numba

        last, marker_row = _column(header, pairs, name)
        code = table[_CHECKSUM.size :]
        contexts = contexts_from_code(last, marker_row or 0, order, header.context_depth, code)
        if contexts is None:
            raise DamagedError(_WRONG_TABLE)
        return header.variant, Ordering(order, contexts), pairs
    return header.variant, Ordering(order), pairs


def _invert_with_table(
    last: Bytes, marker_row: int, base: bytes, depth: int, table: bytes
) -> bytes | None:
    """Another table may turn a column into another text, so each opens with its text's checksum."""
    from bwt_tui.matrix.inversion.invert import spell_backwards
    from bwt_tui.orderings.context_table.table import lf_from_code  # imports numba

    lf = lf_from_code(last, marker_row, base, depth, table[_CHECKSUM.size :])
    text = None if lf is None else spell_backwards(last, marker_row, base, lf)
    return text if text is not None and table.startswith(_checksum(text)) else None


def _checksum(text: bytes) -> bytes:
    return _CHECKSUM.pack(zlib.crc32(text))


def _check_runs(header: _Header, pairs: Bytes) -> None:
    symbols, run_lengths, markers = pairs[0::2], pairs[1::2], header.markers
    if run_lengths.sum(dtype=np.int64) + markers != header.length + 1:
        raise DamagedError("its runs do not add up to its length")
    marker = int(run_lengths.argmin())
    if len(run_lengths) - np.count_nonzero(run_lengths) != markers or (markers and symbols[marker]):
        fault = "it does not have exactly one end marker" if markers else "it has an empty run"
        raise DamagedError(fault)


def _column(header: _Header, pairs: Bytes, name: str) -> tuple[Bytes, int | None]:
    """L, and the marker's row. The multi variant has none: its markers are separators."""
    from bwt_tui.matrix.inversion.invert import inversion_bytes  # imports numba

    symbols, run_lengths = pairs[0::2], pairs[1::2]
    markers, marker = header.markers, int(run_lengths.argmin())
    require_memory(header.length + inversion_bytes(header.length), f"decoding {name}")
    marker_row = int(run_lengths[:marker].sum(dtype=np.int64))
    last = np.zeros(header.length + 1, np.uint8)
    _expand(symbols[:marker], run_lengths[:marker], last[:marker_row])
    _expand(symbols[marker:], run_lengths[marker:], last[marker_row + markers :])
    return last, marker_row if markers else None


def _payload(last: ByteColumn) -> Iterator[bytes]:
    """Pairs of symbol and length. A long run is split, and the marker is the pair 0, 0."""
    for starts, lengths in last.run_batches():
        counts = (lengths - 1) // LONGEST_RUN + 1
        final_pairs = np.cumsum(counts) - 1
        pairs = np.full((counts.sum(), 2), LONGEST_RUN, np.uint8)
        pairs[:, 0] = np.repeat(last.data[starts], counts)
        pairs[final_pairs, 1] = lengths - (counts - 1) * LONGEST_RUN
        pairs[final_pairs[starts == last.marker_row]] = 0
        yield pairs.tobytes()


def _expand(symbols: Bytes, run_lengths: Bytes, column: Bytes) -> None:
    row = 0
    for part in chunks(len(symbols)):
        rows = np.repeat(symbols[part], run_lengths[part])
        column[row : row + len(rows)] = rows
        row += len(rows)


def _read_checked(file: BinaryIO, name: str) -> tuple[_Header, bytes, bytes, Bytes]:
    """The header, the ordering, the table and the payload, once they pass their checks."""
    header, written = _read_header(file, name)
    require_memory(header.table_size + header.payload_size, f"reading {name}")
    payload_start = header.order_size + header.table_size
    end = payload_start + header.payload_size
    body = memoryview(_read_up_to(file, end + _CHECKSUM.size))
    if len(body) < end + _CHECKSUM.size:
        raise DamagedError("it is cut short")
    if file.read(1):
        raise DamagedError("more bytes follow its end")
    if _CHECKSUM.pack(zlib.crc32(body[:end], zlib.crc32(written))) != body[end:]:
        raise DamagedError("its checksum does not match")
    order = bytes(body[: header.order_size])
    if len(set(order)) < len(order):
        raise DamagedError("its ordering names a byte twice")
    table = bytes(body[header.order_size : payload_start])
    _check_runs(header, pairs := np.frombuffer(body[payload_start:end], np.uint8))
    return header, order, table, pairs


def _read_header(file: BinaryIO, name: str) -> tuple[_Header, bytes]:
    """The header, and its bytes."""
    start = _read_up_to(file, _MAGIC_AND_VERSION.size)
    if not start.startswith(MAGIC):
        raise BwtError(f"{name} is {'not a file that encode wrote' if start else 'empty'}")
    if len(start) < _MAGIC_AND_VERSION.size:
        raise DamagedError("it is cut short")
    _, version = _MAGIC_AND_VERSION.unpack(start)
    if version > VERSION:
        raise BwtError(f"{name} has format version {version}: it needs a newer bwt-tui")
    layout = _FIELDS[max(version, 1)]
    if len(fields := _read_up_to(file, layout.size)) < layout.size:
        raise DamagedError("it is cut short")
    header = _Header(*layout.unpack(fields))
    if not (version and header.is_possible):
        raise DamagedError("its header is impossible")
    return header, bytes(start + fields)


def _read_up_to(file: BinaryIO, size: int) -> bytearray:
    """Memory grows with the bytes that arrive, not with the size that a header claims."""
    contents = bytearray()
    while part := file.read(min(size - len(contents), _READ_SIZE)):
        contents += part
    return contents
