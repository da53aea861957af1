import random
import struct
import zlib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui import BwtError, bwt, decode, encode, inverse_bwt
from bwt_tui.base.choices import MULTI_VARIANTS
from tests.matrix.record_orders import naive


@given(naive.collections(), st.sampled_from(list(MULTI_VARIANTS)))
def test_every_column_inverts_to_its_records(collection, record_order):
    records, order = collection
    options = {"variant": "multi", "records": record_order}
    transform = bwt(records, order, **options)
    restored = inverse_bwt(transform)
    assert restored == decode(encode(records, order, **options))
    assert sorted(restored.splitlines()) == sorted(records)
    assert record_order != "input" or restored == naive.lines(records)
    assert bwt(restored, order, variant="multi") == transform


def test_long_records_of_every_byte():
    draw, symbols = random.Random(0), bytes(range(256)).replace(b"\n", b"")
    records = [symbols, *(bytes(draw.choices(symbols, k=k)) + b"." for k in (5000, 0, 127, 128))]
    assert inverse_bwt(bwt(records, variant="multi")) == naive.lines(records)


@given(st.text("$AC", min_size=1, max_size=9))
def test_what_is_inverted_is_the_column_of_its_records(column):
    with suppress(BwtError):
        restored = inverse_bwt(column, variant="multi")
        spelled = naive.column(restored.splitlines(), b"AC")
        assert "".join("$" if symbol < 0 else chr(symbol) for symbol in spelled) == column


@pytest.mark.parametrize(
    ("offset", "byte", "cause"),
    [(28, 4, "header"), (28, 0, "add up"), (12, 9, "add up"), (-2, ord("C"), "not the transform")],
)
def test_a_forged_file_is_refused(offset, byte, cause):
    contents = bytearray(encode(["AC", "A"], variant="multi")[:-4])
    contents[offset] = byte
    with pytest.raises(BwtError, match=cause):
        decode(contents + struct.pack("<I", zlib.crc32(contents)))
