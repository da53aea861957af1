import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui import find
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.bidirectional import BidirectionalIndex
from bwt_tui.queries.fm import FMIndex
from bwt_tui.text.model import Text
from tests.queries import naive
from tests.strategies import texts


@st.composite
def searches(draw):
    text = draw(st.one_of(texts.map(Text), naive.sequence_texts))
    order = bytes(draw(st.permutations(text.alphabet)))
    start = draw(st.integers(0, len(text) - 1))
    pattern = text.data[start : start + draw(st.sampled_from([1, 2, 3, 20]))]
    if text.records is not None:  # a pattern that cannot be a sequence is refused
        return text, order, pattern.replace(b"\n", b"") or b"X"
    return text, order, pattern + draw(st.sampled_from([b"", b"", b"\0", b"$", b"A"]))


def everywhere(text, pattern):
    """The positions, once all three searches agree on them."""
    located = FMIndex(text, Ordering(text.alphabet)).locate(pattern).tolist()
    both_ways = BidirectionalIndex(text, Ordering(text.alphabet))
    assert both_ways.locate(both_ways.extend_right(both_ways.root, pattern)).tolist() == located
    assert [found.position for found in find(text, pattern)] == located
    return located


@given(searches())
def test_occurrences(search):
    text, _, pattern = search
    assert everywhere(text, pattern) == naive.occurrences(text, pattern)


@given(searches(), st.sampled_from([1, 2, 7, 32, 1 << 40]), st.slices(50))
def test_fm_index_agrees_with_the_matrix(search, sampling, part):
    text, order, pattern = search
    index, matrix = FMIndex(text, Ordering(order), sampling), sort_rotations(text, Ordering(order))
    assert index.positions(range(len(matrix))).tolist() == matrix.positions.tolist()
    assert index.rows(pattern) == matrix.find(pattern)
    assert index.rows(pattern[:1], within=index.rows(pattern[1:])) == matrix.find(pattern)
    assert index.smaller == {symbol: matrix.sections[symbol].start for symbol in order}
    assert index.extract() == text.data
    assert index.extract(part.start, part.stop) == text.data[part.start : part.stop]


@given(searches(), st.integers(0, 3))
def test_both_intervals_stay_in_step(search, middle):
    text, order, pattern = search
    index = BidirectionalIndex(text, Ordering(order))
    left, right = pattern[:middle], pattern[middle:]
    interval = index.extend_left(index.extend_right(index.root, right), left)
    assert interval == index.extend_right(index.extend_left(index.root, left), right)
    assert interval.rows == sort_rotations(text, Ordering(order)).find(pattern)
    mirror = sort_rotations(Text(text.data[::-1], records=text.records), Ordering(order))
    assert interval.reverse_rows == mirror.find(pattern[::-1])


def test_no_pattern_crosses_a_record():
    text = naive.fasta(b"AAC", b"", b"GTT")
    assert everywhere(text, b"CG") == []
    index = FMIndex(text, Ordering(text.alphabet))
    assert index.count(b"C\n\nG") == index.count(b"\n") == 0
    assert everywhere(text, b"gt") == [5]


def test_nul_and_dollar_are_ordinary_bytes():
    text = Text(b"\0$a\0$\0")
    assert everywhere(text, b"\0$") == [0, 3]
    assert everywhere(text, b"\0") == [0, 3, 5]
    assert everywhere(text, b"\0\0") == []


def test_a_byte_that_the_text_lacks():
    assert everywhere(Text(b"banana"), b"a$") == everywhere(Text(b"banana"), b"\0b") == []
    assert everywhere(Text(b"ab"), b"abab") == []


def test_a_text_of_many_chunks():
    text = Text(bytes(random.Random(1).choices(b"ab", k=300_000)))
    assert everywhere(text, b"abba") == naive.occurrences(text, b"abba")
    assert FMIndex(text, Ordering(b"ba")).extract() == text.data


def test_rows_outside_are_refused():
    index = FMIndex(Text(b"ab"), Ordering(b"ab"))
    with pytest.raises(IndexError):
        index.positions(range(4))
    with pytest.raises(IndexError):
        index.rows(b"a", within=range(-1, 2))
    longer = BidirectionalIndex(Text(b"aaaa"), Ordering(b"a"))
    with pytest.raises(IndexError):
        BidirectionalIndex(Text(b"a"), Ordering(b"a")).extend_left(longer.root, b"a")
