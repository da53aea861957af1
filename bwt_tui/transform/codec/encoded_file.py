"""The encoded file: a run-length last column with its ordering. See docs/encoded-files.md."""

import io
import struct
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO

import numpy as np

from bwt_tui.base.arrays import Bytes, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import MAX_TEXT_BYTES, require_memory
from bwt_tui.transform.last_column import LastColumn
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.stats import LONGEST_RUN

MAGIC = b"\x89BWTR\r\n\x1a"
VERSION = 1

# The magic, the version, the ordering's length, the text's length, the payload's length.
_HEADER = struct.Struct("<8sHHQQ")
_CHECKSUM = struct.Struct("<I")
_READ_SIZE = 1 << 20


def encode_matrix(matrix: Matrix) -> bytes:
    """The encoded file of a matrix with an end marker."""
    order, payload_size = matrix.text.separator + matrix.order, matrix.stats.rle_bytes
    require_memory(payload_size * 9 // 8, f"encoding {matrix.text.name}")
    header = _HEADER.pack(MAGIC, VERSION, len(order), len(matrix.text), payload_size)
    file, checksum = io.BytesIO(), 0
    for part in chain((header, order), _payload(matrix.last)):
        file.write(part)
        checksum = zlib.crc32(part, checksum)
    file.write(_CHECKSUM.pack(checksum))
    return file.getvalue()


def decode_file(file: BinaryIO, name: str) -> bytes:
    """The text that an encoded file holds. Nothing in the file is trusted."""
    length, order, pairs = _read_checked(file, name)
    from bwt_tui.transform.inversion.invert import inversion_bytes, invert_marked  # imports numba

    symbols, run_lengths = pairs[0::2], pairs[1::2]
    if run_lengths.sum(dtype=np.int64) != length:
        raise _damaged(name, "its runs do not add up to its length")
    marker = int(run_lengths.argmin())
    if len(run_lengths) - np.count_nonzero(run_lengths) != 1 or symbols[marker]:
        raise _damaged(name, "it does not have exactly one end marker")
    require_memory(length + inversion_bytes(length), f"decoding {name}")
    marker_row = int(run_lengths[:marker].sum(dtype=np.int64))
    last = np.zeros(length + 1, np.uint8)
    _expand(symbols[:marker], run_lengths[:marker], last[:marker_row])
    _expand(symbols[marker:], run_lengths[marker:], last[marker_row + 1 :])
    del pairs, symbols, run_lengths  # up to twice the text, which inverting can use
    text = invert_marked(last, marker_row, order)
    if text is None:
        raise _damaged(name, "its runs are not the transform of any text")
    return text


def _payload(last: LastColumn) -> Iterator[bytes]:
    """Pairs of symbol and length. A long run is split, and the marker is the pair 0, 0."""
    for starts, lengths in last.run_batches():
        pieces = (lengths - 1) // LONGEST_RUN + 1
        final_pieces = np.cumsum(pieces) - 1
        pairs = np.full((pieces.sum(), 2), LONGEST_RUN, np.uint8)
        pairs[:, 0] = np.repeat(last.data[starts], pieces)
        pairs[final_pieces, 1] = lengths - (pieces - 1) * LONGEST_RUN
        pairs[final_pieces[starts == last.marker_row]] = 0
        yield pairs.tobytes()


def _expand(symbols: Bytes, run_lengths: Bytes, column: Bytes) -> None:
    row = 0
    for part in chunks(len(symbols)):
        rows = np.repeat(symbols[part], run_lengths[part])
        column[row : row + len(rows)] = rows
        row += len(rows)


def _read_checked(file: BinaryIO, name: str) -> tuple[int, bytes, Bytes]:
    """The text's length, the ordering and the payload, once the checksum agrees."""
    header = _read_up_to(file, _HEADER.size)
    if not header.startswith(MAGIC):
        raise BwtError(f"{name} is {'not a file that encode wrote' if header else 'empty'}")
    if len(header) < _HEADER.size:
        raise _damaged(name, "it is cut short")
    _, version, order_size, length, payload_size = _HEADER.unpack(header)
    if version > VERSION:
        raise BwtError(f"{name} has format version {version}: it needs a newer bwt-tui")
    sizes_fit = order_size <= 256 and 0 < length <= MAX_TEXT_BYTES
    if not (version and sizes_fit and payload_size in range(4, 2 * length + 3, 2)):
        raise _damaged(name, "its header is impossible")
    require_memory(payload_size, f"reading {name}")
    end = order_size + payload_size
    body = memoryview(_read_up_to(file, end + _CHECKSUM.size))
    if len(body) < end + _CHECKSUM.size:
        raise _damaged(name, "it is cut short")
    if file.read(1):
        raise _damaged(name, "more bytes follow its end")
    if _CHECKSUM.pack(zlib.crc32(body[:end], zlib.crc32(header))) != body[end:]:
        raise _damaged(name, "its checksum does not match")
    order = bytes(body[:order_size])
    if len(set(order)) < len(order):
        raise _damaged(name, "its ordering names a byte twice")
    return length, order, np.frombuffer(body[order_size:end], np.uint8)


def _read_up_to(file: BinaryIO, size: int) -> bytearray:
    """Memory grows with the bytes that arrive, not with the size that a header claims."""
    contents = bytearray()
    while piece := file.read(min(size - len(contents), _READ_SIZE)):
        contents += piece
    return contents


def _damaged(name: str, reason: str) -> BwtError:
    return BwtError(f"{name} is damaged: {reason}")
