"""Each compressed format, written with a checksum."""

import bz2
import gzip
import lzma
import struct
import zlib

import zstandard


def bgzip_block(data):
    body = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data))


def bgzip(data):
    blocks = [data[start : start + 60_000] for start in range(0, len(data), 60_000)]
    return b"".join(map(bgzip_block, [*blocks, b""]))


COMPRESSORS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bgzip": bgzip,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}
