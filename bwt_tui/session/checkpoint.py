"""A search's state, in two fixed-size slots at the end of its session file.

Updates alternate between the slots, in place, so one of them is always whole and the cost is the
same for any text. Each slot is a zstd skippable frame, which other tools pass over.

Tables of contexts do not fit a slot. They lie in one more frame just before the slots, and when
they change the file is replaced.
"""

import os
import socket
import struct
import time
import zlib
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import msgpack
import zstandard

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import DamagedError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.resources import require_memory
from bwt_tui.session.container import Fields
from bwt_tui.session.model import Result
from bwt_tui.session.results import Tables, pack_result, unpack_result

SLOT_BYTES = 1 << 14

_SKIPPABLE = struct.Struct("<II")
_FRAME_HEADER = _SKIPPABLE.pack(0x184D2A5B, SLOT_BYTES - _SKIPPABLE.size)
_TABLES_MAGIC = 0x184D2A5C
_CHECKSUM_AND_LENGTH = struct.Struct("<II")


@dataclass(frozen=True)
class Checkpoint:
    """A result, and who wrote it when."""

    result: Result
    sequence: int = 0
    error: str = ""
    """Why the search failed, if it did."""
    host: str = field(default_factory=socket.gethostname)
    pid: int = field(default_factory=os.getpid)
    written: float = field(default_factory=time.time)


def new_tail(checkpoint: Checkpoint) -> bytes:
    """All that follows the session in a new file."""
    frame = b""
    if stored := _tables_of(checkpoint).to_bytes():
        packed = zstandard.ZstdCompressor(level=1, write_checksum=True).compress(stored)
        frame = _SKIPPABLE.pack(_TABLES_MAGIC, len(packed)) + packed
    return frame + 2 * _encode(checkpoint, len(frame))


def fits_in_place(checkpoint: Checkpoint, last: Checkpoint) -> bool:
    """Whether the file of `last` already holds this checkpoint's tables."""
    return _tables_of(checkpoint).tables == _tables_of(last).tables


def write_checkpoint(file: BinaryIO, checkpoint: Checkpoint) -> None:
    """Overwrite the slot that the checkpoint before this one is not in."""
    slot = _encode(checkpoint, _frame_bytes(_newest_slot(file)))
    file.seek(-SLOT_BYTES * (1 + checkpoint.sequence % 2), os.SEEK_END)
    file.write(slot)
    file.flush()
    os.fsync(file.fileno())


def replace_tail(file: BinaryIO, path: Path, checkpoint: Checkpoint) -> None:
    """Put a copy of the file at `path`, with this checkpoint and its tables."""
    session_bytes = file.seek(0, os.SEEK_END) - 2 * SLOT_BYTES - _frame_bytes(_newest_slot(file))
    file.seek(0)
    with atomic_write(path) as copy:
        for part in chunks(session_bytes, 1 << 20):
            copy.write(file.read(part.stop - part.start))
        copy.write(new_tail(checkpoint))


def read_checkpoint(file: BinaryIO) -> Checkpoint | None:
    """The newest whole checkpoint, or None if the file is not a search's."""
    if (fields := _newest_slot(file)) is None:
        return None
    size, end = _frame_bytes(fields), file.seek(-2 * SLOT_BYTES, os.SEEK_END)
    file.seek(max(end - size, 0))
    return Checkpoint(
        unpack_result(fields.child("result"), _read_tables(file.read(min(size, end)))),
        sequence=fields.integer("sequence"),
        error=fields.get("error", str),
        host=fields.get("host", str),
        pid=fields.integer("pid"),
        written=fields.number("written"),
    )


def _tables_of(checkpoint: Checkpoint) -> Tables:
    pack_result(checkpoint.result, tables := Tables())
    return tables


def _frame_bytes(slot: Fields | None) -> int:
    return slot.count("frame_bytes") if slot else 0


@lru_cache(maxsize=1)  # a watcher reads the same ones several times a second
def _read_tables(frame: bytes) -> Tables:
    if not frame:
        return Tables()
    try:
        packed = frame[_SKIPPABLE.size :]
        require_memory(4 * zstandard.frame_content_size(packed), "reading a search's contexts")
        return Tables.from_bytes(zstandard.decompress(packed))
    except zstandard.ZstdError as error:
        raise DamagedError("its checkpoint's contexts cannot be read") from error


def _newest_slot(file: BinaryIO) -> Fields | None:
    if file.seek(0, os.SEEK_END) <= 2 * SLOT_BYTES:
        return None
    file.seek(-2 * SLOT_BYTES, os.SEEK_END)
    slots = [file.read(SLOT_BYTES) for _ in range(2)]
    slots = [slot for slot in slots if slot.startswith(_FRAME_HEADER)]
    whole = [fields for fields in map(_decode, slots) if fields]
    if slots and not whole:
        raise DamagedError("neither of its checkpoints is whole")
    return max(whole, key=lambda fields: fields.integer("sequence"), default=None)


def _encode(checkpoint: Checkpoint, frame_bytes: int) -> bytes:
    values = vars(checkpoint) | {
        "result": pack_result(checkpoint.result, Tables()),
        "error": checkpoint.error[:500],
        "frame_bytes": frame_bytes,
    }
    payload: bytes = msgpack.packb(values, unicode_errors="replace")
    slot = _FRAME_HEADER + _CHECKSUM_AND_LENGTH.pack(zlib.crc32(payload), len(payload)) + payload
    assert len(slot) <= SLOT_BYTES, "a curve is bounded, so a checkpoint is too"
    return slot.ljust(SLOT_BYTES, b"\0")


def _decode(slot: bytes) -> Fields | None:
    checksum, length = _CHECKSUM_AND_LENGTH.unpack_from(slot, len(_FRAME_HEADER))
    payload = slot[len(_FRAME_HEADER) + _CHECKSUM_AND_LENGTH.size :][:length]
    if not payload or zlib.crc32(payload) != checksum:
        return None
    try:
        return Fields(msgpack.unpackb(payload))
    except (msgpack.UnpackException, ValueError, TypeError) as error:
        raise DamagedError("its checkpoint cannot be read") from error
