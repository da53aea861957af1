from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree import from_rows
from bwt_tui.sources.trees import build_forest
from bwt_tui.text.model import Text
from tests import naive_contexts, strategies


@given(naive_contexts.with_ordering(strategies.texts), st.sampled_from([3, 50]))
def test_any_sorted_matrix_gives_the_tree_some_rows_at_a_time(case, block):
    data, order = case
    text = Text(data)
    matrix = sort_rotations(text, order)
    with patch.object(from_rows, "_ROWS_A_CALL", block):
        scorer = Scorer([text], build_forest([text], [matrix]))
    assert (
        scorer.score(Ordering(text.alphabet)) == sort_rotations(text, Ordering(text.alphabet)).stats
    )


@given(st.lists(strategies.small_texts, min_size=1, max_size=2))
def test_the_nodes_are_the_maximal_repeats(datas):
    def is_maximal(data, word):
        starts = [at for at in range(len(data) + 1) if data.startswith(word, at)]
        before = {data[at - 1 : at] if at else b"" for at in starts}
        return len(before) > 1 and len({data[at + len(word) :][:1] for at in starts}) > 1

    texts = list(map(Text, datas))
    labels, lengths, _ = build_forest(texts, with_contexts=True).contexts
    found = [int(label).to_bytes(length) for label, length in zip(labels, lengths, strict=True)]
    for data in datas:
        words = {data[start:stop] for stop in range(len(data) + 1) for start in range(stop + 1)}
        expected = sorted(word[-8:] for word in words if is_maximal(data, word))
        own, found = found[: len(expected)], found[len(expected) :]
        assert sorted(own) == expected
    assert not found
