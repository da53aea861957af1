"""The encoded file: a run-length column with its ordering. See docs/reference/file-formats.md."""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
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
from bwt_tui.base.resources import MAX_TEXT_BYTES, require_memory, return_freed_memory
from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.formats.codec.compressed import (
    IMPOSSIBLE,
    Batch,
    compress_column,
    expand_column,
    pack_number,
    read_number,
)
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.marker import sort_last_column, sort_rotations
from bwt_tui.matrix.sorting.multi import sort_column
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.stats import LONGEST_RUN, Stats
from bwt_tui.text.model import SEPARATOR, Text

MAGIC = b"\x89BWTR\r\n\x1a"
VERSION = 3

# A variant's code is its place here.
_VARIANTS: tuple[Variant, ...] = ("marker", "multi", "multi-colex", "multi-optimal")

_MAGIC_AND_VERSION = struct.Struct("<8sH")
# The fields of `_Header` that each version of pairs has.
_FIELDS = {1: struct.Struct("<HQQ"), 2: struct.Struct("<HQQBBI")}
_COMPRESSED = 3
_CHECKSUM = struct.Struct("<I")
_READ_SIZE = 1 << 20
_WORTH_RETURNING = 1 << 22
# A symbol twice, a length, and a code of about a byte twice.
_COMPRESSING_BYTES_A_RUN = 8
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

    def pack_compressed(self) -> bytes:
        """The column says how large its own parts are."""
        kind = self.variant_code + len(_VARIANTS) * self.context_depth
        numbers = [self.payload_size, kind, self.length, *filter(None, [self.table_size])]
        return _MAGIC_AND_VERSION.pack(MAGIC, _COMPRESSED) + b"".join(map(pack_number, numbers))

    @property
    def is_possible(self) -> bool:
        return (
            self.order_size <= 256
            and 0 < self.length <= MAX_TEXT_BYTES
            and self.variant_code < len(_VARIANTS)
            and (self.has_table or self.context_depth == self.table_size == 0)
        )

    @property
    def variant(self) -> Variant:
        return _VARIANTS[self.variant_code]

    @property
    def markers(self) -> int:
        """How many runs of length 0 there are. The multi variant's markers are separators."""
        return int(not is_multi(self.variant))

    @property
    def has_table(self) -> bool:
        return (
            self.variant_code == 0
            and 0 < self.context_depth <= MAX_CONTEXT
            and self.table_size > _CHECKSUM.size
        )


def encode_text(text: Text, order: Ordering, variant: Variant, *, compress: bool) -> bytes:
    """The encoded file of a variant with end markers."""
    if is_multi(variant):
        column, symbols = sort_column(text, order, variant)
        stats = column.stats(symbols)
        return _encoded(column, stats, variant, stats.order, b"", text.name, compress)
    if order.contexts:
        return encode_matrix(sort_rotations(text, order), compress=compress)
    last, symbols = sort_last_column(text, order), order.led_by(text.separator).symbols
    stats = Stats(order.symbols, len(text), *last.size)
    return _encoded(last, stats, variant, symbols, b"", text.name, compress)


def encode_matrix(matrix: SuffixMatrix, *, compress: bool = False) -> bytes:
    """The same from a matrix that is sorted already."""
    table = matrix.table_code and _checksum(matrix.text.data) + matrix.table_code
    order, name = matrix.column_order.symbols, matrix.text.name
    return _encoded(matrix.last, matrix.stats, matrix.variant, order, table, name, compress)


def _encoded(
    last: ByteColumn,
    stats: Stats,
    variant: Variant,
    order: bytes,
    table: bytes,
    name: str,
    compress: bool,
) -> bytes:
    header = _header_of(stats, variant)
    if compress:
        require_memory(_COMPRESSING_BYTES_A_RUN * stats.runs, f"encoding {name}")
        column = compress_column(last, order)
        start = header._replace(payload_size=len(column)).pack_compressed()
        parts: Iterable[bytes] = start, table, column
    else:
        require_memory(stats.rle_bytes * 9 // 8, f"encoding {name}")
        start = header._replace(order_size=len(order), payload_size=stats.rle_bytes).pack()
        parts = chain((start, order, table), _payload(last))
    file, checksum = io.BytesIO(), 0
    for part in parts:
        file.write(part)
        checksum = zlib.crc32(part, checksum)
    file.write(_CHECKSUM.pack(checksum))
    return file.getvalue()


def compressed_size(matrix: Matrix) -> int:
    """That of its compressed file. This needs no text, so an index's matrix will do."""
    header = _header_of(stats := matrix.stats, matrix.variant)
    require_memory(_COMPRESSING_BYTES_A_RUN * stats.runs, f"compressing {matrix.text.name}")
    column = len(compress_column(matrix.last, matrix.column_order.symbols))
    start = header._replace(payload_size=column).pack_compressed()
    return len(start) + header.table_size + column + _CHECKSUM.size


def with_compressed_size(matrix: Matrix) -> Stats:
    return replace(matrix.stats, compressed_bytes=compressed_size(matrix))


def decode_file(
    file: BinaryIO,
    name: str,
    variant: VariantName | None = None,
    records: RecordOrder | None = None,
) -> Iterable[bytes]:
    """The text that an encoded file holds, or its records as lines, in pieces.

    Nothing in it is trusted, and all is checked before the first piece. If a `variant` or an order
    of `records` is given, a file with another is refused.
    """
    with blaming(name):
        header, order, table, runs = _read_checked(file, name)
        own_variant, own_records = name_of(header.variant), record_order_of(header.variant)
        if variant not in (None, own_variant) or records not in (None, own_records or "input"):
            options = own_variant + (f" --records {own_records}" if own_records else "")
            raise BwtError(f"{name} was encoded with --variant {options}")
        if (pieces := _inverted(header, order, table, runs, name)) is None:
            raise DamagedError(
                _WRONG_TABLE if table else "its runs are not the transform of any text"
            )
    if own_records not in (None, "input", records):
        give_note(f"the records are in {own_records} order, in which they were encoded")
    return pieces


def read_encoded(file: BinaryIO, name: str) -> tuple[Variant, Ordering, list[Batch]]:
    """The variant, the ordering with its contexts, and the runs. The text is not rebuilt."""
    header, order, table, runs = _read_checked(file, name)
    if table:
        from bwt_tui.orderings.context_table.table import contexts_from_code  # imports numba

        last = np.empty(_affordable_rows(header, name), np.uint8)
        marker_row, code = _expand(runs, last), table[_CHECKSUM.size :]
        contexts = contexts_from_code(last, marker_row or 0, order, header.context_depth, code)
        if contexts is None:
            raise DamagedError(_WRONG_TABLE)
        return header.variant, Ordering(order, contexts), runs
    return header.variant, Ordering(order), runs


def _header_of(stats: Stats, variant: Variant) -> _Header:
    """But for the sizes of the ordering and the payload."""
    header = _Header(0, stats.length, 0, _VARIANTS.index(variant))
    if not stats.table_bytes:
        return header
    own_fields = _FIELDS[2].size - _FIELDS[1].size  # which `table_bytes` counts
    return header._replace(context_depth=stats.context, table_size=stats.table_bytes - own_fields)


def _inverted(
    header: _Header, order: bytes, table: bytes, runs: list[Batch], name: str
) -> Iterable[bytes] | None:
    """It empties `runs`, which may be larger than the text."""
    from bwt_tui.matrix.inversion import invert  # imports numba

    rows = _affordable_rows(header, name)
    # L goes in the last quarter of the room for LF, where inverting is to be in place.
    room = np.empty(rows if header.markers and not table else -(-rows // 4), np.int32)
    last = room.view(np.uint8)[-rows:]
    marker_row = _expand(runs, last)
    runs.clear()
    if rows > _WORTH_RETURNING:
        return_freed_memory()
    if marker_row is None:
        text = invert.invert_multi(last, SEPARATOR, Ordering(order))
    elif table:
        text = _invert_with_table(last, marker_row, order, header.context_depth, table)
    else:
        return invert.invert_in_place(room, marker_row, order)
    return None if text is None else [text]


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


def _affordable_rows(header: _Header, name: str) -> int:
    from bwt_tui.matrix.inversion.invert import inversion_bytes  # imports numba

    require_memory(header.length + inversion_bytes(header.length), f"decoding {name}")
    return header.length + 1


def _expand(runs: list[Batch], last: Bytes) -> int | None:
    """Write L, and give the marker's row. The multi variant's markers are separators."""
    row, marker_row = 0, None
    for symbols, lengths in runs:
        if not lengths.all():
            marker_row = row + int(lengths[: lengths.argmin()].sum(dtype=np.int64))
        rows = symbols.repeat(np.maximum(lengths, 1))
        last[row : row + len(rows)], row = rows, row + len(rows)
    return marker_row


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


def _read_checked(file: BinaryIO, name: str) -> tuple[_Header, bytes, bytes, list[Batch]]:
    """The header, the ordering, the table and the runs, once they pass their checks."""
    version, header, written = _read_header(file, name)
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
    order, table = bytes(body[: header.order_size]), bytes(body[header.order_size : payload_start])
    if version == _COMPRESSED:
        order, runs = expand_column(body[payload_start:end], header.length, not header.markers)
        return header, order, table, runs
    if len(set(order)) < len(order):
        raise DamagedError("its ordering names a byte twice")
    _check_runs(header, pairs := np.frombuffer(body[payload_start:end], np.uint8))
    symbols, lengths = pairs[0::2], pairs[1::2]
    return header, order, table, [(symbols[some], lengths[some]) for some in chunks(len(symbols))]


def _read_header(file: BinaryIO, name: str) -> tuple[int, _Header, bytes]:
    """The version, the header, and its bytes."""
    written = _read_up_to(file, _MAGIC_AND_VERSION.size)
    if not written.startswith(MAGIC):
        raise BwtError(f"{name} is {'not a file that encode wrote' if written else 'empty'}")

    def read(size: int) -> bytes:
        if len(fields := _read_up_to(file, size)) < size:
            raise DamagedError("it is cut short")
        written.extend(fields)
        return bytes(fields)

    if len(written) < _MAGIC_AND_VERSION.size:
        raise DamagedError("it is cut short")
    _, version = _MAGIC_AND_VERSION.unpack(written)
    if version > VERSION:
        raise BwtError(f"{name} has format version {version}: it needs a newer bwt-tui")
    if version == _COMPRESSED:
        payload_size, kind, length = (read_number(read) for _ in range(3))
        depth, variant_code = divmod(kind, len(_VARIANTS))
        header = _Header(0, length, payload_size, variant_code, depth, depth and read_number(read))
    else:
        layout = _FIELDS[max(version, 1)]
        header = _Header(*layout.unpack(read(layout.size)))
        if not version or header.payload_size not in range(2, 2 * header.length + 3, 2):
            raise DamagedError(IMPOSSIBLE)
    if not header.is_possible:
        raise DamagedError(IMPOSSIBLE)
    return version, header, bytes(written)


def _read_up_to(file: BinaryIO, size: int) -> bytearray:
    """Memory grows with the bytes that arrive, not with the size that a header claims."""
    contents = bytearray()
    while part := file.read(min(size - len(contents), _READ_SIZE)):
        contents += part
    return contents
