import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.context_table.table import lf_from_code, lf_under, survey, table_bytes
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests import naive_contexts
from tests.naive import MARKER
from tests.naive_contexts import ordered_texts


def true_lf(text, order):
    positions = naive_contexts.suffix_array(text.data, order, text.separator)
    return [positions.index((position - 1) % len(positions)) for position in positions]


def column(matrix):
    return matrix.last.data, matrix.last.marker_row


@given(ordered_texts())
def test_the_column_and_the_table_give_lf(case):
    text, order = case
    lf = lf_under(*column(sort_rotations(text, order)), order.led_by(text.separator))
    assert lf.tolist() == true_lf(text, order)


@given(ordered_texts(), st.integers(1, 8))
def test_the_right_maximal_kmers_are_the_contexts_with_two_followers(case, depth):
    text, order = case
    data, found = text.data, {}
    for kmers, _ in survey(
        *column(sort_rotations(text, order)), order.led_by(text.separator), depth
    ):
        for index, label in enumerate(kmers.labels.tolist()):
            symbols = kmers.symbols[kmers.starts[index] : kmers.starts[index + 1]]
            found[label.to_bytes(kmers.length)] = (
                symbols.tolist(),
                kmers.counts[index],
                kmers.left_maximal[index],
            )
    expected, ranked = {}, [MARKER, *text.separator, *order.symbols]
    for context, after in naive_contexts.followers(data, depth).items():
        if len(after := after | {MARKER} if data.endswith(context) else after) > 1:
            before = [
                [*data, MARKER][i - 1] for i in range(len(data)) if data.startswith(context, i)
            ]
            expected[context] = (sorted(after, key=ranked.index), len(before), len(set(before)) > 1)
    assert found == expected


@given(ordered_texts())
def test_a_stored_table_gives_the_same_lf(case):
    text, order = case
    matrix, base = sort_rotations(text, order), text.separator + order.symbols
    if matrix.table_code:
        lf = lf_from_code(*column(matrix), base, order.contexts.depth, matrix.table_code)
        assert lf.tolist() == true_lf(text, order)
    else:
        assert true_lf(text, order) == true_lf(text, Ordering(order.symbols))


def test_wide_contexts_in_any_order_are_stored_and_cost_little_more_than_their_entropy():
    chance = random.Random(1)
    text = Text(chance.randbytes(200_000))
    table = {bytes([byte]): bytes(chance.sample(range(256), 256)) for byte in range(256)}
    order = Ordering(text.alphabet, Contexts.of(1, table))
    matrix = sort_rotations(text, order)
    lf = lf_from_code(*column(matrix), order.symbols, 1, matrix.table_code)
    assert np.array_equal(matrix.positions[lf], (matrix.positions - 1) % len(matrix))
    degrees = map(len, naive_contexts.followers(text.data, 1).values())
    entropy = sum(np.log2(np.arange(1, degree + 1)).sum() for degree in degrees) / 8
    assert entropy < len(matrix.table_code) < 1.1 * entropy


@given(ordered_texts())
def test_a_table_is_sized_from_the_kmers_under_any_other_ordering(case):
    text, order = case
    matrix, led = sort_rotations(text, Ordering(text.alphabet)), order.led_by(text.separator)
    found = survey(*column(matrix), matrix.column_order, order.contexts.depth)
    levels = [kmers.rebased(led.symbols) for kmers, _ in found]
    assert table_bytes(levels, led) == sort_rotations(text, order).stats.table_bytes


@given(ordered_texts(), st.binary(min_size=1, max_size=30))
def test_any_bytes_read_as_a_permutation_or_are_refused(case, code):
    text, order = case
    lf = lf_from_code(*column(sort_rotations(text, order)), text.separator + order.symbols, 8, code)
    assert lf is None or sorted(lf.tolist()) == list(range(len(text) + 1))


@given(ordered_texts())
def test_a_transform_inverts(case):
    text, order = case
    assert bwt_tui.inverse_bwt(bwt_tui.bwt(text, order)) == text.data
