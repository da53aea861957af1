"""Whatever the bytes, a reader gives a sound text or a one-line refusal, in bounded resources."""

import signal
import tracemalloc
from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.text import compression
from bwt_tui.text.read import parse_text
from bwt_tui.text.sequences import RESIDUES
from tests.text.archives import COMPRESSORS
from tests.text.test_flat_files import EMBL, GENBANK
from tests.text.test_sequences import FASTA, FASTQ, SAVED_AS

# Far above what any input needs: these catch hangs and runaway growth, and measure nothing.
CPU_SECONDS = 20
EXPANDED_BYTES = 1 << 22
PEAK_BYTES = 100 << 20

TOKENS = [
    b">",
    b"@",
    b"+",
    b";",
    b"\n",
    b"\r",
    b" ",
    b"\0",
    b"ACGT",
    b"-",
    b"\n//",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
]
noise = st.one_of(st.sampled_from(TOKENS), st.binary(max_size=3))
formats = st.sampled_from(["auto", "fasta", "fastq", "genbank", "embl"])
names = st.sampled_from(["x", "x.fa", "x.fq.gz", "x.gb", "x.pep"])
files = st.builds(
    lambda save, file: save(file),
    st.sampled_from([*SAVED_AS.values()]),
    st.sampled_from([FASTA, FASTQ, GENBANK, EMBL]),
)


@st.composite
def damaged(draw, source):
    data = bytearray(draw(source))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.sampled_from([0, 1, 1, 5, 1000]))] = draw(noise)
    return bytes(data)


@contextmanager
def capped():
    def give_up(*_):
        pytest.fail("the reader hangs")

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(resources, "MAX_TEXT_BYTES", EXPANDED_BYTES)
            patch.setattr(compression, "available_memory", lambda: PEAK_BYTES // 2)
            tracemalloc.start()
            yield
        assert tracemalloc.get_traced_memory()[1] < PEAK_BYTES
    finally:
        tracemalloc.stop()
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def load_or_refuse(data, name, format):
    with capped():
        try:
            text = parse_text(data, name, format)
        except BwtError as error:
            assert str(error).startswith((name, f"cannot expand {name}"))
            assert str(error).isprintable()
            return
    if text.records is None:
        assert text.read_as or text.data == data
    else:
        assert not text.data.translate(None, RESIDUES.upper() + b"\n")
        assert text.records.lengths.tolist() == [len(line) for line in text.data.split(b"\n")]
        assert len(list(text.records.names)) == len(text.records) == len(text.records.lengths)


@settings(max_examples=600)
@given(st.one_of(damaged(files), st.lists(noise, max_size=30).map(b"".join)), names, formats)
def test_damaged_sequence_files(data, name, format):
    load_or_refuse(data, name, format)


@pytest.mark.parametrize("codec", COMPRESSORS)
@settings(max_examples=100)
@given(damaged_by=st.data(), name=names)
def test_damaged_archives(codec, damaged_by, name):
    load_or_refuse(damaged_by.draw(damaged(files.map(COMPRESSORS[codec]))), name, "auto")


@pytest.mark.parametrize("codec", COMPRESSORS)
def test_an_archive_that_expands_to_gigabytes(codec):
    archive = COMPRESSORS[codec](bytes(2 * EXPANDED_BYTES)) * 500
    with capped(), pytest.raises(BwtError, match="past the limit"):
        parse_text(archive, "x")


@pytest.mark.parametrize("format", ["fasta", "fastq"])
@pytest.mark.parametrize("start", [b"", b">a\n", b"@a\n"])
def test_one_token_over_and_over(start, format):
    for token in (b" ", b"\n", b"\r", b">", b"\n>", b"\n ", b"@\n\n+\n\n", b"\xef\xbb\xbf"):
        load_or_refuse(start + token * (100_000 // len(token)), "x", format)
