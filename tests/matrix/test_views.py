"""Comparing matrices, backward search, and the matrix of any column."""

from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.inversion.cycles import find_cycles, matrix_of_cycles
from bwt_tui.matrix.run_map import runs_by_length
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from bwt_tui.textbook.backward_search import backward_steps
from tests import naive
from tests.strategies import over, with_order


@given(with_order())
def test_runs_by_length(case):
    data, order = case
    counts = runs_by_length(sort_rotations(Text(data), Ordering(order)))
    lengths = naive.run_lengths(naive.last_column(*case))
    assert +Counter(dict(enumerate(counts))) == Counter(each.bit_length() - 1 for each in lengths)


def test_runs_are_counted_by_lengths_of_more_than_32_bits(tmp_path):
    runs = Runs(np.array([ord("a"), naive.MARKER], np.int16), np.array([2**33, 1]))
    write_index(path := tmp_path / "a.bre", [runs], Contents(Ordering(b"a"), "marker", None))
    assert runs_by_length(RunMatrix(open_index(path))) == [1, *[0] * 32, 1]


@given(with_order(over(b"\0$ab")), over(b"\0$abz", 4))
def test_each_backward_step_gives_the_rows_of_a_suffix(case, pattern):
    data, order = case
    matrix = sort_rotations(Text(data), Ordering(order))
    for taken, step in enumerate(backward_steps(matrix, pattern), start=1):
        expected = [i for i in range(len(data)) if data.startswith(pattern[-taken:], i)]
        assert sorted(matrix.position(row) for row in step.after) == expected


@given(over(b"abc", 12), st.none() | st.integers(0, 12))
def test_any_column_is_the_last_of_a_sorted_matrix(column, marker_row):
    symbols = list(column)
    if marker_row is not None:
        symbols.insert(marker_row, naive.MARKER)
    matrix = matrix_of_cycles(find_cycles(np.array(symbols, np.int16), Ordering(b"abc")))
    rows = [matrix.rotation(row, 0, 30).tolist() for row in range(len(symbols))]
    assert rows == sorted(rows)
    assert [rotation[matrix.row_length(row) - 1] for row, rotation in enumerate(rows)] == symbols
    assert [matrix.row_of(matrix.position(row)) for row in range(len(rows))] == list(
        range(len(rows))
    )
