import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.columns.bit_vector import BitVector
from bwt_tui.columns.wavelet import WaveletMatrix

edge_lengths = st.sampled_from([0, 1, 63, 64, 65, 128, 200])


def lists_of(items):
    return edge_lengths.flatmap(lambda size: st.lists(items, min_size=size, max_size=size))


@given(st.one_of(lists_of(st.booleans()), lists_of(st.just(True))))
def test_bit_vector(bits):
    vector = BitVector(bits)
    assert list(vector) == bits
    stops = range(len(bits) + 1)
    assert [vector.rank(stop) for stop in stops] == [sum(bits[:stop]) for stop in stops]


@given(st.sampled_from([0, 1, 4, 255, 32767]).flatmap(lambda top: lists_of(st.integers(0, top))))
def test_wavelet_matrix(symbols):
    wavelet = WaveletMatrix(symbols)
    assert list(wavelet) == symbols
    for symbol in {-1, 0, 3, 256, 1 << 70, *symbols[:3]}:
        for stop in range(len(symbols) + 1):
            assert wavelet.rank(symbol, stop) == symbols[:stop].count(symbol)


def test_places_outside_are_refused():
    with pytest.raises(IndexError):
        BitVector([1]).rank(2)
    with pytest.raises(IndexError):
        WaveletMatrix(b"ab").rank(97, -1)


@pytest.mark.parametrize("symbols", [[-1], [1 << 15], [0.5], "ab"])
def test_other_symbols_are_refused(symbols):
    with pytest.raises(BwtError, match="whole numbers"):
        WaveletMatrix(symbols)
