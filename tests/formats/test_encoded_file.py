import struct
import tracemalloc
import zlib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui._api.transforms import bwt, decode, encode, stats
from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.formats.codec.encoded_file import MAGIC
from tests import naive, naive_contexts
from tests.matrix import naive_family
from tests.strategies import with_order

FRAME_BYTES = 32
SAMPLE = Path(__file__).parents[1] / "stored" / "encoded-v1.bwtr"
SAMPLE_TEXT = b"banana$\0\xff" + b"a" * 300


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Compiling is not the reader's memory."""
    decode(SAMPLE.read_bytes())


def sealed(contents):
    return bytes(contents) + struct.pack("<I", zlib.crc32(contents))


def forged(payload, length=None, order=b"ab", version=1, payload_size=None):
    """A file laid out as the documentation says, with a correct checksum."""
    length = sum(payload[1::2]) if length is None else length
    sizes = (len(order), length, len(payload) if payload_size is None else payload_size)
    return sealed(MAGIC + struct.pack("<HHQQ", version, *sizes) + order + payload)


def decode_within_bounds(contents):
    """The text or None, in memory that is proportional to what the file really holds."""
    tracemalloc.start()
    try:
        return decode(contents)
    except BwtError as error:
        assert str(error).startswith("the encoded data ") or "of memory" in str(error)
        assert "\n" not in str(error)
        return None
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 200_000 + 2_000 * len(contents)


@given(with_order())
def test_round_trip_with_a_payload_of_rle_bytes(case):
    data, order = case
    encoded = encode(data, order)
    assert len(encoded) - FRAME_BYTES - len(order) == naive.size(naive.last_column(data, order))[1]
    assert decode(encoded) == data


def test_version_1_is_still_read_and_written():
    assert decode(SAMPLE.read_bytes()) == SAMPLE_TEXT
    assert encode(SAMPLE_TEXT, "reverse") == SAMPLE.read_bytes()
    assert encode("banana") == forged(b"a\1n\2b\1\0\0a\2", order=b"abn")


def test_every_flipped_bit_and_every_cut_is_noticed():
    whole = SAMPLE.read_bytes()
    for place in range(len(whole)):
        flips = [bytes([whole[place] ^ 1 << bit]) + whole[place + 1 :] for bit in range(8)]
        for rest in (b"", *flips):
            with pytest.raises(BwtError):
                decode(whole[:place] + rest)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (b"", "is empty"),
        (b"plain text", "not a file that encode wrote"),
        (forged(b"a\1\0\0", version=4), "newer"),
        (forged(b"a\1\0\0", version=0), "header"),
        (forged(b"a\1\0\0", length=2**63), "header"),
        (forged(b"a\1\0\0", payload_size=2**63), "header"),
        (forged(b"a\1\0\0", length=10**7, payload_size=10**7), "cut short"),
        (forged(b"a\1\0\0", length=10**9), "do not add up"),
        (forged(b"a\1\0\0") + b"x", "follow its end"),
        (forged(b"a\1\0\0", order=b"aa"), "twice"),
        (forged(b"a\1b\1"), "one end marker"),
        (forged(b"a\2\0\0\0\0"), "one end marker"),
        (forged(b"\0\0a\1"), "not the transform"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_is_named(contents, cause):
    with pytest.raises(BwtError, match=cause):
        decode(contents)
    assert decode_within_bounds(contents) is None


def test_a_text_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**7)
    with pytest.raises(BwtError, match=r"decoding .* needs"):
        decode(forged(b"a\xff" * 20_000 + b"\0\0"))


edits = st.tuples(st.integers(0, 2000), st.integers(0, 3), st.binary(max_size=3))


@settings(max_examples=150)
@given(with_order(), st.lists(edits, min_size=1, max_size=3), st.booleans())
def test_fuzz_damaged_files(case, damage, repair_checksum):
    original = encode(*case)
    contents = bytearray(original[:-4] if repair_checksum else original)
    for place, removed, added in damage:
        place %= len(contents)
        contents[place : place + removed] = added
    text = decode_within_bounds(sealed(contents) if repair_checksum else bytes(contents))
    if not repair_checksum:
        assert text == (case[0] if contents == original else None)
    elif text is not None:
        assert len(text) == struct.unpack_from("<Q", contents, 12)[0]


runs = st.tuples(st.sampled_from(b"ab\0"), st.sampled_from([1, 1, 1, 2, 3, 255]))


@settings(max_examples=150)
@given(st.lists(runs, min_size=1, max_size=6), st.integers(0, 6), st.permutations(b"ab\0"))
def test_fuzz_well_formed_runs(pairs, marker, order):
    """What gets past every check on the frame decodes only to a text with that very column."""
    pairs.insert(marker, (0, 0))
    text = decode_within_bounds(forged(b"".join(map(bytes, pairs)), order=bytes(order)))
    column = [symbol for byte, size in pairs for symbol in [byte] * size or [naive.MARKER]]
    keys = [[naive.MARKER, *order].index(symbol) for symbol in column]
    if len(naive_family.cycles(naive_family.standard_permutation(keys))) > 1:
        assert text is None
    else:
        assert decode(encode(text, order)) == text
        assert [-1 if byte == ord("$") else byte for byte in bwt(text, order).last] == column


CONTEXTS_TEXT = b"she sells sea shells on the sea shore; the shells she sells are sea shells" * 2
CONTEXTS = {
    "order": list(b"the "),
    "context": 2,
    "contexts": {"73": list(b" hea"), "20": list(b"sta"), "6520": list(b"ts"), "7368": list(b"o")},
}


@given(naive_contexts.ordered_texts())
def test_a_table_adds_its_table_bytes_and_only_then_is_the_version_2(case):
    text, order = case
    encoded, figures = encode(text, order), stats(text, order)
    assert len(encoded) - FRAME_BYTES - len(text.separator + order.symbols) == figures.total_bytes
    assert encoded[len(MAGIC)] == (2 if figures.table_bytes else 1)
    assert decode(encoded) == text.data


def test_a_stored_file_with_contexts_decodes():
    assert decode(SAMPLE.with_name("encoded-v2-contexts.bwtr").read_bytes()) == CONTEXTS_TEXT


def test_a_damaged_table_is_refused_even_under_a_right_checksum():
    encoded = encode(CONTEXTS_TEXT, CONTEXTS)
    start = 34 + len(set(CONTEXTS_TEXT))
    (size,) = struct.unpack_from("<I", encoded, 30)
    for place in (29, *range(start, start + size)):
        for bit in range(8):
            damaged = bytearray(encoded[:-4])
            damaged[place] ^= 1 << bit
            with pytest.raises(BwtError, match="is damaged"):
                decode(sealed(damaged))
