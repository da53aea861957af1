"""Rows, searches and cycles of a matrix whose ordering has contexts."""

from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.matrix.inversion.cycles import find_cycles
from bwt_tui.matrix.row_contexts import followers, mismatches_along
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.textbook.backward_search import backward_steps
from tests import naive_contexts
from tests.naive_contexts import ordered_texts


@st.composite
def searches(draw):
    """Patterns from the text, some with one symbol changed."""
    text, order = draw(ordered_texts())
    start = draw(st.integers(0, len(text) - 1))
    pattern = bytearray(text.data[start : start + draw(st.integers(1, 14))])
    if draw(st.booleans()):
        pattern[draw(st.integers(0, len(pattern) - 1))] = draw(st.sampled_from(text.alphabet))
    return text, order, bytes(pattern).replace(text.separator, b"") or text.alphabet[:1]


def rows_with(text, order, pattern):
    positions = naive_contexts.suffix_array(text.data, order, text.separator)
    return [row for row, start in enumerate(positions) if text.data.startswith(pattern, start)]


@given(ordered_texts())
def test_lf_steps_back_and_every_position_has_its_row(case):
    matrix = sort_rotations(*case)
    cycles = find_cycles(matrix.last.symbols(0, len(matrix)), matrix.column_order)
    assert len(cycles) == 1
    for row, position in enumerate(matrix.positions.tolist()):
        assert matrix.row_of(position) == row == matrix.inverse_lf(matrix.lf(row))
        assert matrix.position(matrix.lf(row)) == (position - 1) % len(matrix)
        assert cycles.permutation[row] == matrix.lf(row)


@given(searches())
def test_prefix_search_and_every_backward_step_find_their_rows(case):
    text, order, pattern = case
    matrix = sort_rotations(text, order)
    assert list(matrix.find(pattern)) == rows_with(text, order, pattern)
    for length, step in enumerate(backward_steps(matrix, pattern), start=1):
        assert list(step.after) == rows_with(text, order, pattern[-length:])


@given(searches(), st.integers(1, 9))
def test_the_index_counts_locates_and_extracts(case, sampling):
    text, order, pattern = case
    index = bwt_tui.FMIndex(text, order, sampling=sampling)
    assert list(index.rows(pattern)) == rows_with(text, order, pattern)
    starts = [start for start in range(len(text)) if text.data.startswith(pattern, start)]
    assert (index.count(pattern), index.locate(pattern).tolist()) == (len(starts), starts)
    assert index.extract() == text.data


@given(ordered_texts(), st.integers(0, 1000), st.integers(1, 5))
def test_a_row_has_a_mismatch_wherever_another_first_differs(case, row, most):
    text, order = case
    matrix, data = sort_rotations(text, order), text.data
    start = matrix.position(row := row % len(matrix))
    shared = {matrix.common_prefix(row, other, 999) for other in range(len(matrix)) if other != row}
    mismatches = mismatches_along(matrix, row, most)
    assert [mismatch.column for mismatch in mismatches] == sorted(shared)[-most:]
    for column, context, symbol in mismatches:
        assert context == order.contexts.ending(data[start : start + column])
        assert symbol == [*data, -1][start + column]
        if context and not set(context) & set(text.separator):
            after = naive_contexts.followers(data, 8).get(context, ())
            assert followers(matrix, context) == bytes(
                s for s in order.after(context) if s in after
            )
