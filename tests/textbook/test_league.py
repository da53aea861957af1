import random

import numpy as np
import pytest
from hypothesis import given

from bwt_tui._api.transforms import bwt, league_table
from bwt_tui.base.errors import BwtError
from bwt_tui.textbook.league.table import MAX_LEAGUE_BYTES
from tests import naive
from tests.debugging_modes import small_if_plain
from tests.strategies import small_texts, texts, with_order


def test_check_value():
    assert bwt("crfyn" * 4, algorithm="league-table").last == b"nnnn$rrrryyyyccccffff"


@given(with_order(small_if_plain(texts, small_texts)))
def test_the_league_gives_the_transform(case):
    data, order = case
    written = bwt(data, order, algorithm="league-table")
    assert written == bwt(data, order)
    column = naive.last_column(data, order)
    assert [byte for byte in written.last if byte != written.marker] == [
        s for s in column if s >= 0
    ]


@pytest.mark.parametrize("size", [8191, 8192, 8193, 20_000])
def test_ties_are_carried_across_bands(size):
    for data in (b"a" * size, bytes(random.Random(size).choices(b"ab", [30, 1], k=size))):
        assert bwt(data, algorithm="league-table") == bwt(data)


@given(with_order(small_texts))
def test_the_table(case):
    data, order = case
    table, cells = league_table(data, order), range(len(data) + 1)
    rank = [naive.MARKER, *order].index
    rotations = [[rank(symbol) for symbol in naive.rotation(data, start)] for start in cells]
    whole = np.array([[(own > other) - (own < other) for other in rotations] for own in rotations])
    simple = np.sign([[own[0] - other[0] for other in rotations] for own in rotations])
    assert np.array_equal(table.signs(), whole)
    assert np.array_equal(table.simple_signs(), simple)
    assert np.array_equal(table.signs(slice(1, 4), slice(2, 99)), whole[1:4, 2:])
    assert np.array_equal(table.weights, whole.sum(axis=1))
    assert table.ranks.argsort().tolist() == naive.suffix_array(data, order)
    assert table.symbols.tolist() == [*data, naive.MARKER]
    for row in cells:
        for column in cells:
            lender = None
            if row != column and not simple[row, column]:
                steps = next(step for step in cells if simple[row + step, column + step])
                lender = (row + steps, column + steps)
                assert whole[row, column] == simple[lender]
            assert table.lender(row, column) == lender


def test_refusals():
    too_long = b"a" * (MAX_LEAGUE_BYTES + 1)
    with pytest.raises(BwtError, match="limit of 500,000"):
        bwt(too_long, algorithm="league-table")
    with pytest.raises(BwtError, match="limit of 500,000"):
        league_table(too_long)
    with pytest.raises(BwtError, match="needs the marker variant, not cyclic"):
        bwt("banana", variant="cyclic", algorithm="league-table")
    with pytest.raises(BwtError, match="from 0 to 6"):
        league_table("banana").lender(0, 7)
