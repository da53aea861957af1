from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from bwt_tui import read_text
from bwt_tui.matrix.lcp import count_distinct_substrings
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.queries import repeats, right_maximal
from bwt_tui.queries.repeats import find_repeats
from bwt_tui.queries.right_maximal import walk_right_maximal
from bwt_tui.text.model import Text
from tests.queries import naive
from tests.strategies import all_bytes, over

texts = st.one_of(naive.short_texts, all_bytes.map(Text))
pairs = st.one_of(
    st.tuples(naive.short_texts, naive.short_texts),
    st.tuples(naive.sequence_texts, st.one_of(naive.sequence_texts, over(b"A\nT").map(Text))),
    st.tuples(over(b"abc").map(Text), over(b"bcd").map(Text)),
)


@given(texts)
def test_distinct_substrings(text):
    assert count_distinct_substrings(text) == len(naive.contexts(text))


def test_distinct_substrings_of_the_corpus(data, reference):
    for name, expected in reference["presets"].items():
        assert count_distinct_substrings(read_text(data / name)) == expected["distinct_substrings"]


@given(texts, st.integers(1, 3), st.sampled_from([None, 0, 1, 3]), st.sampled_from([1, 2, 100]))
def test_maximal_repeats(text, min_length, limit, batch):
    with patch.object(repeats, "_BATCH", batch):
        found = find_repeats(text, min_length, limit)
    expected = sorted(
        (-len(string), positions[0], len(positions), positions)
        for string, positions in naive.maximal_repeats(text).items()
        if len(string) >= min_length
    )
    occurrences = [found.occurrences(repeat).tolist() for repeat in range(len(found))]
    columns = -found.lengths, found.positions, found.counts, occurrences
    assert list(zip(*columns, strict=True)) == expected[:limit]
    assert found.total == len(expected)


def test_one_letter_many_times():
    found = find_repeats(Text(b"a" * 200_000))
    assert found.lengths.tolist() == list(range(199_999, 0, -1))
    assert found.counts.tolist() == list(range(2, 200_001))
    assert not found.positions.any()


@given(st.one_of(st.tuples(texts), pairs), st.sampled_from(["ascii", "random"]))
def test_walk(texts, spec):
    with patch.object(right_maximal, "_BATCH", 3):
        visited = list(walk_right_maximal(texts, resolve_order(spec, *texts)))
    found = {
        bytes(each): ([each.positions(n).tolist() for n in range(len(texts))], each.left_maximal)
        for each in visited
    }
    assert found == naive.right_maximal(*texts)
    assert len(visited) == len(found)


def test_the_walk_and_the_lcp_array_find_the_same_repeats(data):
    text = read_text(data / "canterbury/alice29.txt")
    walked = [
        each for each in walk_right_maximal([text], Ordering(text.alphabet)) if each.left_maximal
    ]
    found = find_repeats(text)
    assert {(each.rows[0].start, each.length) for each in walked} == set(
        zip(found.rows.tolist(), found.lengths.tolist(), strict=True)
    )
