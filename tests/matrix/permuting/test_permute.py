from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.permuting import tree_shape
from bwt_tui.matrix.permuting.permute import permute
from bwt_tui.matrix.permuting.tree_shape import Shape
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Records, Text
from tests import naive_contexts, strategies

ROOM = 1 << 20
scales = st.tuples(
    st.sampled_from([1, 2, 7, 64, 1 << 15]),
    st.sampled_from([0, 2, 6]),
)
repetitive = st.builds(
    lambda unit, joins: unit.join([b"", *joins, b""]),
    st.lists(st.sampled_from(b"abc\n"), min_size=70, max_size=100).map(bytes),
    st.lists(strategies.over(b"abc\n", 3), min_size=1, max_size=4),
)
lines = st.one_of(strategies.over(b"\0ab\n", 60), repetitive).filter(lambda data: data.strip(b"\n"))
windows_lines = lines.map(lambda data: Text(b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")))


@contextmanager
def scaled(block, sample_shift):
    """Small texts then have many blocks and samples."""
    with (
        patch.object(tree_shape, "BLOCK", block),
        patch.object(tree_shape, "_SAMPLE_SHIFT", sample_shift),
    ):
        yield


def as_records(data):
    lengths = [len(line) for line in data.split(b"\n")]
    return Text(data, records=Records(["record"] * len(lengths), np.array(lengths)))


def column(matrix):
    return matrix.last.symbols(0, len(matrix)).tolist()


@pytest.mark.parametrize(
    ("data", "base", "table", "last"),
    [
        (b"mississippi", b"imps", {b"i": b"spm", b"s": b"si"}, b"ipmss$piiiss"),
        (b"aabaaabac", b"bca", {b"a": b"bac"}, b"caaaaa$abb"),
    ],
)
def test_known_columns_under_contexts(data, base, table, last):
    matrix = sort_rotations(Text(data), Ordering(base, Contexts.of(1, table)))
    assert column(matrix) == [-1 if symbol == ord("$") else symbol for symbol in last]


@given(naive_contexts.with_ordering(), scales)
def test_contexts_sort_by_their_definition(case, scale):
    data, order = case
    with scaled(*scale):
        matrix = sort_rotations(Text(data), order)
    assert matrix.order == order
    assert matrix.positions.tolist() == naive_contexts.suffix_array(data, order)
    assert column(matrix) == naive_contexts.last_column(data, order)


@given(naive_contexts.with_ordering(strategies.over(b"\0ab\n", 60).map(b"a".__add__), b"\n"))
def test_a_separator_follows_the_marker_in_every_context(case):
    data, order = case
    matrix = sort_rotations(as_records(data), order)
    assert matrix.positions.tolist() == naive_contexts.suffix_array(data, order, b"\n")


def test_a_context_may_list_every_byte():
    data = b"".join(bytes([255, symbol]) for symbol in range(256))
    order = Ordering(bytes(range(256)), Contexts.of(1, {b"\xff": bytes(range(256))[::-1]}))
    positions = sort_rotations(Text(data), order).positions
    assert positions.tolist() == naive_contexts.suffix_array(data, order)


@given(st.one_of(naive_contexts.texts, repetitive), st.data(), scales)
def test_permuting_leads_from_any_contexts_to_any_others(data, draws, scale):
    old, new = (draws.draw(naive_contexts.orderings(data)) for _ in range(2))
    source, expected = (sort_rotations(Text(data), order) for order in (old, new))
    with scaled(*scale):
        permuted = permute(Shape(source), new, ROOM)
    assert permuted.positions.tolist() == expected.positions.tolist()
    assert column(permuted) == column(expected)


@pytest.mark.parametrize("variant", ["marker", "cyclic", "extended", "multi"])
@given(
    st.one_of(strategies.texts.map(b"a".__add__).map(Text), lines.map(as_records), windows_lines),
    st.data(),
    scales,
)
def test_a_permuted_matrix_equals_a_sorted_one(variant, text, draws, scale):
    old, new = (bytes(draws.draw(st.permutations(text.alphabet))) for _ in range(2))
    with scaled(*scale):
        permuted = permute(Shape(build_matrix(text, Ordering(old), variant)), Ordering(new), ROOM)
    expected = build_matrix(text, Ordering(new), variant)
    assert permuted.positions.tolist() == expected.positions.tolist()
    assert column(permuted) == column(expected)
    assert permuted.stats == expected.stats
    if variant == "multi":
        assert list(map(permuted.sap_intervals.around, range(len(expected)))) == list(
            map(expected.sap_intervals.around, range(len(expected)))
        )


@pytest.mark.parametrize("variant", ["cyclic", "extended"])
def test_only_the_marker_variant_takes_contexts(variant):
    with pytest.raises(BwtError, match="without contexts"):
        build_matrix(Text(b"abba"), Ordering(b"ab", Contexts.of(1, {b"a": b"b"})), variant)
