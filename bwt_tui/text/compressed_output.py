"""Writing a file in the compressed format that its extension names."""

import bz2
import gzip
import lzma
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import zstandard

from bwt_tui.base.arrays import chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import available_cpus
from bwt_tui.base.threads import map_in_threads

Compressor = Callable[[Iterable[bytes]], Iterator[bytes]]

_GZIP_LEVEL = 6
# As htslib has it: even data that grows then fits in a block of 64 kB.
_BGZIP_INPUT = 0xFF00
_BGZIP_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
_UNWRITTEN = (".zip", ".7z", ".tar", ".tgz", ".lz4", ".lzma", ".br", ".z", ".bam", ".cram")


def compressor_for(path: Path) -> Compressor:
    """A function from the pieces of a file's contents to those of the file."""
    suffix = path.suffix.lower()
    if suffix in _UNWRITTEN:
        raise BwtError(f"cannot write {path}: choose .gz, .bgz, .bz2, .xz, .zst or a plain file")
    return _COMPRESSORS.get(suffix, iter)


def _in_threads(compress: Callable[[bytes], bytes], pieces: Iterable[bytes]) -> Iterator[bytes]:
    """A gzip file may be several members, end to end."""
    waiting = filter(None, pieces)
    while batch := list(islice(waiting, 2 * available_cpus())):
        yield from map_in_threads(compress, batch)


def _bgzip(pieces: Iterable[bytes]) -> Iterator[bytes]:
    def blocks(piece: bytes) -> bytes:
        return b"".join(_bgzip_block(piece[part]) for part in chunks(len(piece), _BGZIP_INPUT))

    yield from _in_threads(blocks, pieces)
    yield _bgzip_block(b"")


def _bgzip_block(data: bytes) -> bytes:
    body = zlib.compress(data, _GZIP_LEVEL, -zlib.MAX_WBITS)
    body += struct.pack("<II", zlib.crc32(data), len(data))
    return _BGZIP_HEADER + struct.pack("<H", len(_BGZIP_HEADER) + len(body) + 1) + body


def _one_stream(
    create: "Callable[[], bz2.BZ2Compressor | lzma.LZMACompressor | zstandard.ZstdCompressionObj]",
    pieces: Iterable[bytes],
) -> Iterator[bytes]:
    stream = create()
    yield from map(stream.compress, pieces)
    yield stream.flush()


_gzip = partial(_in_threads, partial(gzip.compress, compresslevel=_GZIP_LEVEL, mtime=0))
_zstd = partial(_one_stream, lambda: zstandard.ZstdCompressor(write_checksum=True).compressobj())
_COMPRESSORS: dict[str, Compressor] = {
    ".gz": _gzip,
    ".bgz": _bgzip,
    ".bgzf": _bgzip,
    ".bz2": partial(_one_stream, bz2.BZ2Compressor),
    ".xz": partial(_one_stream, lzma.LZMACompressor),
    ".zst": _zstd,
    ".zstd": _zstd,
}
