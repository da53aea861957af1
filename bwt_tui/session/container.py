"""The envelope of a `.bwts` file: one zstd frame with one msgpack map, streamed both ways.

The map's keys come in a fixed order: `format`, `version`, `state`, and `chunks`, which holds the
large byte strings ("blobs") in pieces. `state` declares each blob's size, so a reader can refuse
before it allocates.

No value that is read from one is trusted.
"""

import io
import math
from collections.abc import Collection, Sequence
from typing import Any, BinaryIO, TypeVar

import msgpack
import zstandard

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError, DamagedError

Value = TypeVar("Value")

_LARGEST = 2**63 - 1

FORMAT = "bwt-tui session"
VERSION = 4

_PIECE_BYTES = 1 << 20
_MAX_STATE_BYTES = 1 << 22
# zstd can expand this much input to 32 MB, and no more.
_FEED_BYTES = 1 << 10
_READ_BYTES = 1 << 16
_DECODING_ERRORS = (msgpack.UnpackException, zstandard.ZstdError, ValueError, TypeError)


class Fields:
    """A decoded msgpack map whose values are checked as they are taken."""

    def __init__(self, values: Any) -> None:
        if not isinstance(values, dict):
            raise DamagedError("a map is missing")
        self._values = values

    def has(self, key: str) -> bool:
        return self._values.get(key) is not None

    def has_map(self, key: str) -> bool:
        return isinstance(self._values.get(key), dict)

    def get(self, key: str, kind: type[Value]) -> Value:
        value = self._values.get(key)
        if type(value) is not kind:
            raise DamagedError(f"{key} is missing or of the wrong type")
        return value

    def integer(self, key: str, least: int = 0, most: int = _LARGEST) -> int:
        value = self.get(key, int)
        if not least <= value <= most:
            raise DamagedError(f"{key} is out of range")
        return value

    def count(self, key: str, most: int = _LARGEST) -> int:
        """An integer that is 0 in a file that leaves it out."""
        return self.integer(key, 0, most) if self.has(key) else 0

    def number(self, key: str) -> float:
        value = self.get(key, float)
        if not (math.isfinite(value) and 0 <= value <= _LARGEST):
            raise DamagedError(f"{key} is out of range")
        return value

    def choice(self, key: str, choices: Collection[Value]) -> Value:
        for choice in choices:
            if choice == self._values.get(key):
                return choice
        raise DamagedError(f"{key} is unknown")

    def child(self, key: str) -> "Fields":
        return Fields(self._values.get(key))

    def items(self, key: str, most: int) -> list[Any]:
        values = self.get(key, list)
        if len(values) > most:
            raise DamagedError(f"there are too many {key}")
        return values

    def children(self, key: str, most: int) -> list["Fields"]:
        return [Fields(value) for value in self.items(key, most)]

    def order(self, key: str) -> bytes:
        order = self.get(key, bytes)
        if len(order) > 256 or len(set(order)) != len(order):
            raise DamagedError("an ordering names a byte twice")
        return order


def write_container(
    file: BinaryIO, state: dict[str, Any], blobs: Sequence[memoryview], level: int, version: int
) -> None:
    # File names need not be valid UTF-8.
    packer = msgpack.Packer(unicode_errors="surrogateescape")
    pieces = [blob[part] for blob in blobs for part in chunks(len(blob), _PIECE_BYTES)]
    compressor = zstandard.ZstdCompressor(level=level, write_checksum=True)
    with compressor.stream_writer(file, closefd=False) as stream:
        stream.write(packer.pack_map_header(4))
        for item in ("format", FORMAT, "version", version, "state", state, "chunks"):
            stream.write(packer.pack(item))
        stream.write(packer.pack_array_header(len(pieces)))
        for piece in pieces:
            stream.write(packer.pack(piece))


class ContainerReader:
    """Reads the state, then each blob in turn, then the checksum."""

    def __init__(self, file: BinaryIO) -> None:
        self._frame = _Frame(file)
        self._unpacker = msgpack.Unpacker(
            self._frame,
            read_size=_READ_BYTES,
            max_buffer_size=_MAX_STATE_BYTES,
            max_array_len=1 << 14,
            max_map_len=64,
            unicode_errors="surrogateescape",
        )

    def is_session(self) -> bool:
        try:
            self._decode(self._unpacker.read_map_header)
            return bool(self._entry("format") == FORMAT)
        except DamagedError:
            return False

    def state(self, name: str) -> Fields:
        version = Fields({"version": self._entry("version")}).integer("version", least=1)
        if version > VERSION:
            raise BwtError(
                f"{name} has session format {version} and this bwt-tui reads up to {VERSION}: "
                "upgrade bwt-tui"
            )
        self.version = version
        state = Fields(self._entry("state"))
        self._key("chunks")
        self._decode(self._unpacker.read_array_header)
        return state

    def blob(self, size: int) -> bytes:
        contents = io.BytesIO()
        while contents.tell() < size:
            piece = self._decode(self._unpacker.unpack)
            if not isinstance(piece, bytes) or not 0 < len(piece) <= size - contents.tell():
                raise DamagedError("a part does not have its declared size")
            contents.write(piece)
        return contents.getvalue()

    def finish(self) -> None:
        """zstd checks its checksum at the end of the frame."""
        if self._decode(lambda: self._unpacker.read_bytes(1)) or not self._frame.is_complete:
            raise DamagedError("it does not end where it should")

    def _key(self, key: str) -> None:
        if self._decode(self._unpacker.unpack) != key:
            raise DamagedError(f"{key} is missing")

    def _entry(self, key: str) -> Any:
        self._key(key)
        return self._decode(self._unpacker.unpack)

    def _decode(self, read: Any) -> Any:
        self._frame.allowance = _MAX_STATE_BYTES
        try:
            return read()
        except _DECODING_ERRORS as error:
            raise DamagedError("it is cut short or its bytes have changed") from error


class _Frame:
    """A zstd frame's contents as a file, with a cap on what one msgpack object may draw."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._decompressor = zstandard.ZstdDecompressor().decompressobj()
        self._ready = io.BytesIO()
        self.allowance = 0

    @property
    def is_complete(self) -> bool:
        return bool(self._decompressor.eof)

    def read(self, size: int) -> bytes:
        while not (data := self._ready.read(size)) and not self.is_complete:
            if not (compressed := self._file.read(_FEED_BYTES)):
                break
            self._ready = io.BytesIO(self._decompressor.decompress(compressed))
        self.allowance -= len(data)
        if self.allowance < 0:
            raise DamagedError("a part is larger than any session's")
        return data
