from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.columns import byte_column
from bwt_tui.matrix.sorting.marker import restore_matrix, sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Records, Text
from tests import naive
from tests.strategies import over, small_texts, with_order


def spell(matrix):
    return "".join("$" if s < 0 else chr(s) for s in matrix.last.symbols(0, len(matrix)))


@pytest.mark.parametrize(
    ("data", "order", "column", "runs"),
    [
        (b"banana", b"abn", "annb$aa", 5),
        (b"mississippi", b"imps", "ipssm$pissii", 9),
        (b"cacatcg", b"acgt", "gcc$atca", 7),
        (b"cacatcg", b"agct", "gccc$ata", 6),
        (b"aacaacaacbdccccc", b"abcd", "c$ccaaaccaaacccdb", 9),
        (b"aacaacaacbdccccc", b"acbd", "c$ccaaacaacccdacb", 11),
        (b"aacaacaacbdccccc", b"cabd", "cccccdaaaaaa$cccb", 6),
    ],
)
def test_known_transforms(data, order, column, runs):
    matrix = sort_rotations(Text(data), Ordering(order))
    assert (spell(matrix), matrix.stats.runs) == (column, runs)


@given(with_order())
def test_matrix_is_the_sorted_rotations(case):
    data, order = case
    matrix = sort_rotations(Text(data), Ordering(order))
    column = naive.last_column(data, order)
    assert matrix.positions.tolist() == naive.suffix_array(data, order)
    assert matrix.last.symbols(0, len(matrix)).tolist() == column
    assert matrix.last.size == naive.size(column)
    for row in range(0, len(matrix), 1 + len(matrix) // 20):
        position = matrix.position(row)
        assert matrix.rotation(row, 0, len(matrix)).tolist() == naive.rotation(data, position)
        assert matrix.row_of(position) == row
        assert matrix.position(matrix.lf(row)) == (position - 1) % len(matrix)
        assert matrix.inverse_lf(matrix.lf(row)) == row


def test_runs_that_span_many_chunks():
    matrix = sort_rotations(Text(b"a" * 200_000 + b"b" * 70_000), Ordering(b"ab"))
    assert matrix.last.size == naive.size(matrix.last.symbols(0, len(matrix)).tolist())


@given(
    st.lists(st.sampled_from([1, 2, 63, 64, 65, 191, 254, 255, 256, 257, 510, 511]), min_size=1),
    st.none() | st.integers(0),
)
def test_size_wherever_long_runs_start_and_end(lengths, marker):
    data = np.repeat(np.arange(len(lengths)) % 2, lengths).astype(np.uint8)
    last = byte_column.ByteColumn(data, marker and marker % len(data))
    with patch.object(byte_column, "CHUNK", 320):
        assert last.size == naive.size([last[row] for row in range(len(last))])


@given(with_order(small_texts), st.sampled_from([1, 2, 5, 64]))
def test_boundaries_rank_and_select_across_blocks(case, block):
    column = naive.last_column(*case)
    rows = range(len(column))
    expected = {
        "run": [r for r in rows if r == 0 or column[r] != column[r - 1]],
        "breaker": [r for r in rows[1:-1] if column[r - 1] == column[r + 1] != column[r]],
    }
    with patch.object(byte_column, "_BLOCK", block):
        last = sort_rotations(Text(case[0]), Ordering(case[1])).last
        for row, symbol in enumerate(column):
            for kind, found in expected.items():
                below, above = [r for r in found if r > row], [r for r in found if r < row]
                assert last.next_boundary(kind, row, 1) == min(below, default=None)
                assert last.next_boundary(kind, row, -1) == max(above, default=None)
            if symbol >= 0:
                assert last.rank(symbol, row) == column[:row].count(symbol)
                assert last.select(symbol, column[:row].count(symbol)) == row


@given(with_order(over(b"\0$ab")), over(b"\0$abz", 3))
def test_find_gives_every_occurrence(case, pattern):
    data, order = case
    matrix = sort_rotations(Text(data), Ordering(order))
    found = sorted(matrix.position(row) for row in matrix.find(pattern))
    assert found == [i for i in range(len(data)) if data.startswith(pattern, i)]


def test_common_prefix_beyond_the_first_comparison():
    matrix = sort_rotations(Text(b"a" * 1000), Ordering(b"a"))
    assert matrix.common_prefix(700, 701, 10_000) == 700
    assert matrix.common_prefix(700, 701, 100) == 100


def test_the_separator_sorts_first_and_stops_matches():
    text = Text(b"AC\nCA", records=Records(["x", "y"], np.array([2, 2])))
    matrix = sort_rotations(text, Ordering(b"CA"))
    assert matrix.positions.tolist() == naive.suffix_array(text.data, b"\nCA")
    assert len(matrix.find(b"ca")) == 1
    assert not matrix.find(b"C\nC")


@given(with_order(small_texts), st.data())
def test_only_the_true_suffix_array_is_restored(case, draws):
    text, order = Text(case[0]), case[1]
    true = sort_rotations(text, Ordering(order))
    assert restore_matrix(text, Ordering(order), true.positions).stats == true.stats
    wrong = true.positions.copy()
    row, other = draws.draw(st.permutations(range(len(wrong))))[:2]
    if draws.draw(st.booleans()):
        wrong[[row, other]] = wrong[[other, row]]
    else:
        wrong[row] = draws.draw(st.sampled_from([-1, len(wrong), wrong[other]]))
    with pytest.raises(BwtError):
        restore_matrix(text, Ordering(order), wrong)
