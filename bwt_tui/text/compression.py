"""Recognising compressed files by their first bytes, and expanding them."""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Generator, Iterator
from functools import partial

import zstandard

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_memory
from bwt_tui.text.bounded_join import join_bounded

# As long as each format allows, so that a text which starts with "BZh" stays a text.
_SIGNATURES = {
    "bgzip": rb"\x1f\x8b\x08\x04.{8}BC\x02\x00",
    "gzip": rb"\x1f\x8b\x08[\x00-\x1f]",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd",
}
_SKIPPABLE_FRAME = re.compile(rb"[\x50-\x5f]\x2a\x4d\x18(.{4})", re.DOTALL)
_PADDING = re.compile(rb"\x00*")
_OUTPUT_STEP = 1 << 20

Member = Generator[bytes, None, int]
"""Yields one compressed stream's contents, and returns the offset at which the stream ends."""


def detect_compression(data: bytes, start: int = 0) -> str | None:
    """The name of the compressed format that begins at `start`, if any."""
    after_frames = start
    while frame := _SKIPPABLE_FRAME.match(data, after_frames):
        after_frames = frame.end() + int.from_bytes(frame[1], "little")
    for codec, signature in _SIGNATURES.items():
        if re.compile(signature, re.DOTALL).match(data, after_frames if codec == "zstd" else start):
            return codec
    return None


def expand(data: bytes, name: str) -> tuple[bytes, str | None]:
    """The contents of every stream in the file, and its codec if any, within the limits."""
    if (codec := detect_compression(data)) is None:
        return data, None
    try:
        return join_bounded(_members(data, codec), f"{name}, once expanded,"), codec
    except EOFError as error:
        raise BwtError(f"{name} is cut short: its {codec} data ends too early") from error
    except (zlib.error, lzma.LZMAError, zstandard.ZstdError, OSError) as error:
        raise BwtError(
            f"cannot expand {name} as {codec} ({error}); --format raw reads its exact bytes"
        ) from error


def _members(data: bytes, codec: str) -> Iterator[bytes]:
    """The libraries' file objects would pass over a damaged or missing tail in silence."""
    read_member = _member_reader(codec)
    start = last = 0
    while start < len(data):
        last, end = start, (yield from read_member(data, start))
        padding = _PADDING.match(data, end)
        start = padding.end() if padding else end
    # bgzip ends with an empty block, because a file cut between two blocks is still valid gzip.
    if detect_compression(data, last) == "bgzip" and any(read_member(data, last)):
        raise EOFError


def _member_reader(codec: str) -> Callable[[bytes, int], Member]:
    # Input steps are small enough that the densest data expands to some tens of megabytes.
    if codec == "zstd":
        window = min(max(available_memory() // 2, 1 << 23), 1 << 31)
        frames = zstandard.ZstdDecompressor(max_window_size=window)
        return partial(_by_input, frames.decompressobj, 1 << 10)
    if codec == "xz":
        memory = available_memory()
        return partial(_by_output, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, memory))
    if codec == "bzip2":
        return partial(_by_output, bz2.BZ2Decompressor)
    return partial(_by_input, lambda: zlib.decompressobj(zlib.MAX_WBITS | 16), 1 << 14)


def _by_input(
    create: "Callable[[], zlib._Decompress | zstandard.ZstdDecompressionObj]",
    step: int,
    data: bytes,
    start: int,
) -> Member:
    """One stream, bounded by feeding the decompressor a little at a time."""
    stream = create()
    while not stream.eof:
        if not (piece := data[start : start + step]):
            raise EOFError
        start += len(piece)
        yield stream.decompress(piece)
    return start - len(stream.unused_data)


def _by_output(
    create: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor], data: bytes, start: int
) -> Member:
    """One stream, bounded by asking the decompressor for a little at a time."""
    stream = create()
    while not stream.eof:
        piece = b""
        if stream.needs_input and not (piece := data[start : start + (1 << 14)]):
            raise EOFError
        start += len(piece)
        yield stream.decompress(piece, _OUTPUT_STEP)
    return start - len(stream.unused_data)
