import random

import pytest

from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.text.read import parse_text
from tests.text.archives import COMPRESSORS, bgzip_block

every_codec = pytest.mark.parametrize("codec", COMPRESSORS)


@every_codec
def test_every_stream_is_expanded(codec):
    parts = random.Random(0).randbytes(100_000), b"a" * 3_000_000
    file = b"".join(map(COMPRESSORS[codec], parts)) + bytes(8)
    text = parse_text(file, "no extension")
    assert (text.data, text.read_as) == (b"".join(parts), codec)
    assert parse_text(file, "no extension", "raw").data == file


def test_the_extension_under_the_archives_counts():
    text = parse_text(COMPRESSORS["zstd"](b">a\nYes\n"), "x.faa.zst")
    assert (text.data, text.read_as) == (b"YES", "zstd, FASTA, 1 record")


@pytest.mark.parametrize("size", [0, 4, 5, 70_000])
def test_zstd_with_skippable_frames(size):
    skipped = b"\x5e\x2a\x4d\x18" + size.to_bytes(4, "little") + b"\n" * size
    frame = COMPRESSORS["zstd"](b"ab")
    assert parse_text((skipped + frame) * 2, "from pzstd").data == b"abab"
    assert parse_text(skipped * 3 + frame + skipped, "seekable").data == b"ab"
    assert parse_text(skipped + b"ab", "no zstd").data == skipped + b"ab"


@every_codec
def test_a_cut_anywhere_is_refused(codec):
    file = COMPRESSORS[codec](b"abracadabra" * 9)
    for length in range(10, len(file)):
        with pytest.raises(BwtError, match="cut short"):
            parse_text(file[:length], "x")


def test_bgzip_cut_between_blocks_is_refused():
    with pytest.raises(BwtError, match="cut short"):
        parse_text(bgzip_block(b"one") + bgzip_block(b"two"), "x")


@every_codec
def test_a_damaged_second_stream_is_refused(codec):
    file = COMPRESSORS[codec](b"abracadabra")
    with pytest.raises(BwtError, match="--format raw"):
        parse_text(file + b"?" + file[1:], "x")


@pytest.mark.parametrize("file", [b"BZh", b"BZh9 is how it starts", b"\x1f\x8b", b"\xfd7zXZ?"])
def test_a_text_may_start_like_an_archive(file):
    assert parse_text(file, "x").data == file


@every_codec
def test_the_expanded_size_is_bounded(codec, monkeypatch):
    monkeypatch.setattr(resources, "MAX_TEXT_BYTES", 1000)
    assert len(parse_text(COMPRESSORS[codec](bytes(1000)), "x")) == 1000
    with pytest.raises(BwtError, match="once expanded, is past the limit of 1 kB"):
        parse_text(COMPRESSORS[codec](bytes(1001)), "x")
