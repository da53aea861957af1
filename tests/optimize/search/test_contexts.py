import random
from itertools import permutations, product
from unittest.mock import patch

import pytest
from hypothesis import given, settings

import bwt_tui
from bwt_tui import BwtError
from bwt_tui.matrix.sorting import variants
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.sources import trees
from tests import naive, naive_contexts, strategies
from tests.debugging_modes import small_if_plain
from tests.samples import prose


@settings(max_examples=10)
@given(strategies.over(b"abc", 14))
def test_a_tiny_text_gets_the_best_of_all_orderings_of_depth_1(data):
    after = naive_contexts.followers(data, 1)
    tables = product(*(map(bytes, permutations(symbols)) for symbols in after.values()))
    least = min(
        naive.size(naive_contexts.last_column(data, Ordering(bytes(base), contexts)))[0]
        for contexts in [Contexts.of(1, dict(zip(after, lists, strict=True))) for lists in tables]
        for base in permutations(set(data))
    )
    limit = small_if_plain(20_000, 1000)
    found = bwt_tui.best_order(data, context=1, objective="runs", evaluations=limit)
    assert found.best.runs == least


@settings(max_examples=20)
@given(naive_contexts.ordered_texts())
def test_auto_reports_true_figures_and_is_no_worse_than_its_start_or_one_ordering(case):
    text, start = case
    limit = small_if_plain(3000, 500)
    found = bwt_tui.best_order(text, order=start, context="auto", evaluations=limit)
    assert found.best == bwt_tui.stats(text, found.best.order)
    assert found.best.total_bytes <= min(found.start.total_bytes, found.by_context[0].total_bytes)
    assert found.evaluations <= limit


@pytest.mark.parametrize("data", [b"a", b"banana", random.Random(0).randbytes(300)])
def test_a_table_that_does_not_pay_is_not_kept(data):
    found = bwt_tui.best_order(data, context="auto", evaluations=2_000_000)
    plain = bwt_tui.best_order(data, evaluations=2_000_000)
    assert found.best.total_bytes <= plain.best.total_bytes


@pytest.mark.parametrize("evaluations", [5, 100, 20_000])
@pytest.mark.parametrize(("symbols", "length"), [(3, 7), (5, 20), (26, 60), (256, 60), (256, 1000)])
def test_auto_is_no_worse_than_a_search_at_0_with_the_same_count(symbols, length, evaluations):
    data = bytes(random.Random(length).choices(range(symbols), k=length))
    found = bwt_tui.best_order(data, context="auto", evaluations=evaluations)
    plain = bwt_tui.best_order(data, evaluations=evaluations)
    assert found.best.total_bytes <= plain.best.total_bytes
    assert found.evaluations <= evaluations


def test_a_small_count_still_goes_to_contexts_where_they_gain_more():
    found, plain = (
        bwt_tui.best_order(prose(5000), context=context, evaluations=30_000)
        for context in ("auto", 0)
    )
    assert found.best.total_bytes < 0.97 * plain.best.total_bytes


def test_contexts_beat_one_ordering_on_prose_and_a_seed_repeats():
    one, again = (
        bwt_tui.best_order(prose(5000), context="auto", evaluations=2_500_000, seed=3, threads=2)
        for _ in range(2)
    )
    assert one.best == again.best
    assert [each.context for each in one.by_context] == list(range(9))
    assert one.best.total_bytes < 0.95 * one.by_context[0].total_bytes
    assert one.best.runs >= bwt_tui.least_runs(prose(5000)).runs


def test_threads_that_share_a_tree_report_true_figures_for_several_texts():
    texts = [prose(6000), prose(3000)[::-1]]
    found = bwt_tui.best_order(texts, context=3, objective="runs", seconds=0.3, threads=3)
    assert found.best.context == 3 and found.best.runs < found.start.runs
    assert list(found.each) == [bwt_tui.stats(text, found.best.order) for text in texts]


def test_a_search_sorts_its_text_and_builds_its_tree_once():
    data = prose(3000)
    with (
        patch.object(variants, "sort_rotations", wraps=variants.sort_rotations) as sort,
        patch.object(trees, "tree_of", wraps=trees.tree_of) as build,
    ):
        assert bwt_tui.best_order(data, context=2, evaluations=50_000).best.contexts
    assert [call.args[0].data for call in sort.call_args_list].count(data) == 1
    assert [call.args[0].text.data for call in build.call_args_list].count(data) == 1


def test_a_search_whose_time_runs_out_in_its_first_step_keeps_that_step():
    found = bwt_tui.best_order(prose(5000), context=8, objective="runs", seconds=1e-6)
    assert found.best.contexts


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"context": 9}, "from 0 to 8"),
        ({"context": -1}, "from 0 to 8"),
        ({"context": "3"}, "from 0 to 8"),
        *(({"context": 2, "method": m}, "at context 0") for m in ("local", "sample", "exhaustive")),
    ],
)
def test_what_cannot_be_searched_is_refused(options, cause):
    with pytest.raises(BwtError, match=cause):
        bwt_tui.best_order("banana", **options)
