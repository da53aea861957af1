"""Recognising compressed files by their first bytes, and expanding them."""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

import zstandard

from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_memory
from bwt_tui.text.pieces import Pieces, join_bounded

# As long as each format allows, so that a text which starts with "BZh" stays a text.
_SIGNATURES = {
    "bgzip": rb"\x1f\x8b\x08\x04.{8}BC\x02\x00",
    "gzip": rb"\x1f\x8b\x08[\x00-\x1f]",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd",
}
_SKIPPABLE_FRAME = re.compile(rb"[\x50-\x5f]\x2a\x4d\x18(.{4})", re.DOTALL)
_SIGNATURE_BYTES, _HEAD_BYTES = 16, 1 << 20
# Input steps are small enough that the densest data expands to some tens of megabytes.
_INPUT_STEP, _ZSTD_INPUT_STEP, _OUTPUT_STEP = 1 << 14, 1 << 10, 1 << 20

_Bounded = bz2.BZ2Decompressor | lzma.LZMADecompressor
_Decompressor: TypeAlias = "_Bounded | zlib._Decompress | zstandard.ZstdDecompressionObj"


def detect_compression(data: bytes) -> str | None:
    """The name of the compressed format that the data starts in, if any."""
    after_frames = 0
    while frame := _SKIPPABLE_FRAME.match(data, after_frames):
        after_frames = frame.end() + int.from_bytes(frame[1], "little")
    for codec, signature in _SIGNATURES.items():
        if re.compile(signature, re.DOTALL).match(data, after_frames if codec == "zstd" else 0):
            return codec
    return None


def expand(data: bytes, name: str) -> tuple[bytes, str | None]:
    """The contents of every stream in the file, and its codec if any, within the limits."""
    if (codec := detect_compression(data)) is None:
        return data, None
    return join_bounded(_expanded(Pieces([data]), codec, name), f"{name}, once expanded,"), codec


def expand_pieces(data: Pieces, name: str) -> tuple[Pieces, str | None]:
    """`expand`, for contents of any size."""
    codec = detect_compression(data.peek(_HEAD_BYTES))
    return Pieces(_expanded(data, codec, name)) if codec else data, codec


def _expanded(data: Pieces, codec: str, name: str) -> Iterator[bytes]:
    try:
        yield from _members(data, codec)
    except EOFError as error:
        raise BwtError(f"{name} is cut short: its {codec} data ends too early") from error
    except (zlib.error, lzma.LZMAError, zstandard.ZstdError, OSError) as error:
        raise BwtError(
            f"cannot expand {name} as {codec} ({error}); --format raw reads its exact bytes"
        ) from error


def _members(data: Pieces, codec: str) -> Iterator[bytes]:
    """The libraries' file objects would pass over a damaged or missing tail in silence."""
    create, lacks_end = _decompressor_factory(codec), False
    step = _ZSTD_INPUT_STEP if codec == "zstd" else _INPUT_STEP
    while start := data.peek(_SIGNATURE_BYTES):
        # bgzip ends with an empty block, because a file cut between two is still valid gzip.
        is_bgzip, lacks_end = detect_compression(start) == "bgzip", False
        for piece in filter(None, _member(create(), data, step)):
            lacks_end = is_bgzip
            yield piece
        while data.peek(1) == b"\0":
            padding = data.peek(_INPUT_STEP)
            data.skip(len(padding) - len(padding.lstrip(b"\0")))
    if lacks_end:
        raise EOFError


def _decompressor_factory(codec: str) -> Callable[[], _Decompressor]:
    if codec == "zstd":
        window = min(max(available_memory() // 2, 1 << 23), 1 << 31)
        return zstandard.ZstdDecompressor(max_window_size=window).decompressobj
    if codec == "xz":
        return partial(lzma.LZMADecompressor, lzma.FORMAT_XZ, available_memory())
    if codec == "bzip2":
        return bz2.BZ2Decompressor
    return partial(zlib.decompressobj, zlib.MAX_WBITS | 16)


def _member(stream: _Decompressor, data: Pieces, step: int) -> Iterator[bytes]:
    """One stream, fed a little at a time. The densest formats are asked for a little, too."""
    while not stream.eof:
        if not (piece := data.peek(step)):
            raise EOFError
        if isinstance(stream, _Bounded):
            yield stream.decompress(piece, _OUTPUT_STEP)
            while not (stream.eof or stream.needs_input):
                yield stream.decompress(b"", _OUTPUT_STEP)
        else:
            yield stream.decompress(piece)
        data.skip(len(piece) - len(stream.unused_data))
