import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui import read_text
from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.scoring.moves import rearrange
from bwt_tui.optimize.scoring.scans import slide_symbol
from bwt_tui.optimize.scoring.scorer import Scorer, as_symbols
from bwt_tui.optimize.scoring.slide_runs import slide_runs
from bwt_tui.orderings.model import Ordering, move_symbol, restrict_symbols
from bwt_tui.text.model import Text
from tests.optimize import naive_search as naive
from tests.optimize.examples import forests, narrow_texts, sequences

move, quick_slide = lean_kernel(rearrange), lean_kernel(slide_runs)


@settings(max_examples=100)
@given(forests())
def test_scores_equal_a_fresh_sort(forest):
    texts, order = forest
    scorer = Scorer(texts)
    assert scorer.score(Ordering(order)) == naive.stats(texts, order)
    assert scorer.score_each(Ordering(order)) == [
        naive.stats([text], restrict_symbols(order, text.alphabet)) for text in texts
    ]


@settings(max_examples=100)
@given(forests(narrow_texts), st.data())
def test_slides_equal_a_fresh_sort(forest, data):
    texts, order = forest
    source = data.draw(st.integers(0, len(order) - 1))
    scorer = Scorer(texts)
    state = scorer.new_state(order)
    records = state.records.copy()
    exact, quick = np.empty((2, len(order)), np.int64)
    slide_symbol(state, source, exact)
    quick_slide(state, source, quick)
    moved = [move_symbol(order, source, place) for place in range(len(order))]
    assert exact.tolist() == [scorer.cost(scorer.score(Ordering(each))) for each in moved]
    assert np.array_equal(scorer.values(quick, "runs"), scorer.values(exact, "runs"))
    assert np.array_equal(state.records, records)
    place = data.draw(st.integers(0, len(exact) - 1))
    assert scorer.stats(moved[place], exact[place]) == naive.stats(texts, moved[place])


@given(forests(), st.randoms(use_true_random=True))
def test_a_series_of_swaps_equals_a_fresh_sort(forest, random):
    texts, order = forest
    scorer = Scorer(texts)
    state = scorer.new_state(order)
    for keep in (True, False, True, True, False):
        first, second = random.choices(range(len(order)), k=2)
        trial = naive.swapped(order, first, second)
        state.trial[:] = as_symbols(trial)
        cost = move(state, order[first], order[second], keep)
        assert scorer.stats(trial, cost) == naive.stats(texts, trial)
        order = trial if keep else order
    fresh = scorer.new_state(order)
    assert np.array_equal(state.records, fresh.records)
    assert (state.order.tobytes(), state.cost[0]) == (order, fresh.cost[0])


@pytest.mark.parametrize("name", ["alice29.txt", "kennedy.xls", "ptt5", "sum"])
def test_slides_of_real_files_equal_a_fresh_sort(data, name):
    text = read_text(data / "canterbury" / name, "raw")
    scorer = Scorer([text])
    symbol = int(text.counts.argmax())
    for order in (text.alphabet, text.alphabet[::-1]):
        figures = scorer.slide(order, symbol)
        for place in (0, len(order) // 3, len(order) - 1):
            moved = move_symbol(order, order.index(symbol), place)
            assert figures[place] == sort_rotations(text, Ordering(moved)).stats


def test_the_tree_of_alice_has_one_node_a_maximal_repeat(data):
    forest = Scorer([read_text(data / "canterbury/alice29.txt")]).forest
    assert (forest.nodes, len(forest.entries)) == (41_290, 137_895)


@pytest.mark.parametrize(
    "contents", [b"a" * 300_000, b"b" * 200_000 + b"a" + b"b" * 9, b"abc" * 70_000], ids=len
)
def test_deep_trees(contents):
    text = Text(contents)
    for figures in Scorer([text]).slide(text.alphabet, contents[0]):
        assert figures == sort_rotations(text, Ordering(figures.order)).stats


def test_the_separator_sorts_first_and_cannot_be_moved():
    text = sequences(b"A\0C", b"\0AC", b"", b"CA")
    scorer = Scorer([text])
    assert scorer.score(Ordering(b"C\nA\0")) == sort_rotations(text, Ordering(b"CA\0")).stats
    with pytest.raises(BwtError, match="0x0a is not in the ordering"):
        scorer.slide(b"CA\0", ord("\n"))


def test_a_tree_that_might_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10_000_000)
    with pytest.raises(BwtError, match=r"repeat tree of text needs 18\.\d MB"):
        Scorer([Text(b"ab" * 500_000)])
