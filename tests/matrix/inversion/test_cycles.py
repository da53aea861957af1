import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui._api.transforms import cycles
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.inversion.cycles import PLAIN_ROWS, find_cycles
from bwt_tui.orderings.model import Ordering
from tests.matrix import naive_family

columns = st.lists(st.sampled_from([-1, 0, 97, 98, 255]), min_size=2, max_size=40)
ORDER = b"\xffb\0a"


def check(column):
    found = find_cycles(np.array(column, np.int16), Ordering(ORDER))
    rank = [-1, *ORDER].index
    permutation = naive_family.standard_permutation([rank(symbol) for symbol in column])
    expected = naive_family.cycles(permutation)
    assert found.permutation.tolist() == permutation
    assert found.first.tolist() == sorted(column, key=rank)
    assert found.lengths.tolist() == [len(rows) for rows in expected]
    assert found.least_rows.tolist() == [min(rows) for rows in expected]
    for cycle, rows in enumerate(expected):
        assert found.rows(cycle) == rows
        assert set(found.labels[rows]) == {cycle}
        spelled = [column[row] for row in reversed(rows)]
        assert found.spell(cycle).tolist() == spelled
        assert found.spell(cycle, 3).tolist() == spelled[:3]


def test_check_values():
    found = cycles("abbababa")
    assert [found.rows(cycle) for cycle in range(3)] == [[0], [1, 4, 6, 7, 3], [2, 5]]
    assert [bytes(found.spell(cycle).tolist()) for cycle in range(3)] == [b"a", b"aabbb", b"ab"]
    assert cycles("annb$aa", "reverse", marker=36).first.tolist() == [-1, *b"nnbaaa"]


@given(columns)
def test_cycles(column):
    check(column)


def test_a_long_column():
    check(np.random.default_rng(0).choice([-1, 97, 98], PLAIN_ROWS + 1).tolist())


@given(columns, st.data())
def test_an_exchange_joins_or_splits(column, data):
    row = data.draw(st.integers(0, len(column) - 2))
    before = find_cycles(np.array(column, np.int16), Ordering(ORDER))
    change = 1 if before.labels[row] == before.labels[row + 1] else -1
    assert len(before.exchange(row)) == len(before) + change * (column[row] != column[row + 1])
    with pytest.raises(BwtError, match="no neighbour"):
        before.exchange(len(column) - 1)
