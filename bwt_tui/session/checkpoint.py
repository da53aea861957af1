"""A run's state, in two fixed-size slots at the end of its session file.

Updates alternate between the slots, in place, so one of them is always whole and the cost is the
same for any text. Each slot is a zstd skippable frame, which other tools pass over.
"""

import os
import socket
import struct
import time
import zlib
from dataclasses import dataclass, field
from typing import BinaryIO

import msgpack

from bwt_tui.session.fields import DamagedError, Fields
from bwt_tui.session.model import Result
from bwt_tui.session.results import pack_result, unpack_result

SLOT_BYTES = 1 << 14

_FRAME_HEADER = struct.pack("<II", 0x184D2A5B, SLOT_BYTES - 8)
_CHECKSUM_AND_LENGTH = struct.Struct("<II")


@dataclass(frozen=True)
class Checkpoint:
    """A result, and who wrote it when."""

    result: Result
    sequence: int = 0
    error: str = ""
    """Why the run failed, if it did."""
    host: str = field(default_factory=socket.gethostname)
    pid: int = field(default_factory=os.getpid)
    written: float = field(default_factory=time.time)


def blank_slots(checkpoint: Checkpoint) -> bytes:
    """Both slots, for a new file."""
    return 2 * _encode(checkpoint)


def write_checkpoint(file: BinaryIO, checkpoint: Checkpoint) -> None:
    """Overwrite the slot that the checkpoint before this one is not in."""
    file.seek(-SLOT_BYTES * (1 + checkpoint.sequence % 2), os.SEEK_END)
    file.write(_encode(checkpoint))
    file.flush()
    os.fsync(file.fileno())


def read_checkpoint(file: BinaryIO) -> Checkpoint | None:
    """The newest whole checkpoint, or None if the file is not a run's."""
    if file.seek(0, os.SEEK_END) <= 2 * SLOT_BYTES:
        return None
    file.seek(-2 * SLOT_BYTES, os.SEEK_END)
    slots = [file.read(SLOT_BYTES) for _ in range(2)]
    slots = [slot for slot in slots if slot.startswith(_FRAME_HEADER)]
    whole = [checkpoint for checkpoint in map(_decode, slots) if checkpoint]
    if slots and not whole:
        raise DamagedError("neither of its checkpoints is whole")
    return max(whole, key=lambda checkpoint: checkpoint.sequence, default=None)


def _encode(checkpoint: Checkpoint) -> bytes:
    values = vars(checkpoint) | {
        "result": pack_result(checkpoint.result),
        "error": checkpoint.error[:500],
    }
    payload: bytes = msgpack.packb(values, unicode_errors="replace")
    slot = _FRAME_HEADER + _CHECKSUM_AND_LENGTH.pack(zlib.crc32(payload), len(payload)) + payload
    assert len(slot) <= SLOT_BYTES, "a curve is bounded, so a checkpoint is too"
    return slot.ljust(SLOT_BYTES, b"\0")


def _decode(slot: bytes) -> Checkpoint | None:
    checksum, length = _CHECKSUM_AND_LENGTH.unpack_from(slot, len(_FRAME_HEADER))
    payload = slot[len(_FRAME_HEADER) + _CHECKSUM_AND_LENGTH.size :][:length]
    if not payload or zlib.crc32(payload) != checksum:
        return None
    try:
        fields = Fields(msgpack.unpackb(payload))
    except (msgpack.UnpackException, ValueError, TypeError) as error:
        raise DamagedError("its checkpoint cannot be read") from error
    return Checkpoint(
        unpack_result(fields.child("result")),
        sequence=fields.integer("sequence"),
        error=fields.get("error", str),
        host=fields.get("host", str),
        pid=fields.integer("pid"),
        written=fields.number("written"),
    )
