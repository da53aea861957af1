from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.run_map import band_edges, runs_saved
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests import naive
from tests.naive_contexts import ordered_texts
from tests.samples import prose
from tests.strategies import over, with_order


def starts_of_runs(matrix):
    """For each text position, whether its row starts a run."""
    last = np.array([matrix.last[row] for row in range(len(matrix))])
    starts = np.zeros(len(matrix), int)
    starts[matrix.positions] = np.append(True, last[1:] != last[:-1])
    return starts


def saved_by_definition(matrix, other, edges):
    saved = (starts_of_runs(other) - starts_of_runs(matrix))[matrix.positions]
    return [saved[start:stop].sum() for start, stop in pairwise(edges)]


def both(data, order):
    return sort_rotations(Text(data), Ordering(order)), sort_rotations(
        Text(data), Ordering(bytes(sorted(order)))
    )


@given(st.integers(1, 300), st.integers(1, 50))
def test_a_row_lies_in_the_band_that_the_thumb_shows(rows, bands):
    edges = band_edges(rows, bands)
    assert [edges.searchsorted(row, "right") - 1 for row in range(rows)] == [
        row * bands // rows for row in range(rows)
    ]


@given(st.sampled_from([1, 32_768, 65_536, 70_001]), st.integers(0, 99))
def test_runs_above_any_row(length, seed):
    rng = np.random.default_rng(seed)
    symbols, marker = (rng.random(length) < 0.1).astype(np.int16), int(rng.integers(length))
    column = ByteColumn(symbols.astype(np.uint8), marker)
    symbols[marker] = -1
    above = np.append([0, 1], 1 + (symbols[1:] != symbols[:-1]).cumsum())
    rows = np.minimum([*rng.integers(length, size=9), 0, 32_767, 32_768, 32_769, length], length)
    assert column.runs_above(rows).tolist() == above[rows].tolist()


@given(with_order(over(b"ab\0c", 23).filter(len)), st.integers(1, 9))
def test_short_prefixes_are_compared_exactly(case, bands):
    matrix, other = both(*case)
    edges = band_edges(len(matrix), min(bands, len(matrix)))
    assert runs_saved(matrix, other, edges).tolist() == saved_by_definition(matrix, other, edges)


@given(with_order().filter(lambda case: case[0]), st.integers(1, 9))
def test_the_bands_add_up_to_the_difference_in_runs(case, bands):
    (data, order), (matrix, other) = case, both(*case)
    ours, theirs = (
        naive.run_lengths(naive.last_column(data, o)) for o in (order, other.order.symbols)
    )
    saved = runs_saved(matrix, other, band_edges(len(matrix), min(bands, len(matrix))))
    assert saved.sum() == len(theirs) - len(ours)


def test_on_a_longer_text_sharing_out_changes_little():
    data = prose(80_000)
    matrix, other = both(data, bytes(dict.fromkeys(data)))
    edges = band_edges(len(matrix), 17)
    exact = np.array(saved_by_definition(matrix, other, edges))
    assert abs(runs_saved(matrix, other, edges) - exact).max() < abs(exact).max() / 10


@given(ordered_texts().filter(lambda case: len(case[0]) < 24), st.integers(1, 9))
def test_contexts_and_records_are_compared_exactly(case, bands):
    text, order = case
    matrix, other = (
        sort_rotations(text, order),
        sort_rotations(text, Ordering(text.alphabet[::-1])),
    )
    edges = band_edges(len(matrix), min(bands, len(matrix)))
    assert runs_saved(matrix, other, edges).tolist() == saved_by_definition(matrix, other, edges)
