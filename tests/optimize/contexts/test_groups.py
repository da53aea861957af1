"""Scoring and moving under contexts, against sorting by the definition."""

import math
from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.optimize.contexts.anneal import _EXCHANGES
from bwt_tui.optimize.contexts.groups import Groups
from bwt_tui.optimize.contexts.moves import move_slot
from bwt_tui.optimize.contexts.savings import rank_contexts
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search.context_passes import Passes
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests import naive, naive_contexts, strategies
from tests.naive_contexts import ordered_texts


def true_size(text, order):
    return naive.size(naive_contexts.last_column(text.data, order, text.separator))


@given(ordered_texts(), strategies.small_texts)
def test_scores_equal_sorting_for_each_text_and_in_total(case, other):
    texts, order = [case[0], Text(other.replace(b"\n", b"a"))], case[1]
    scorer = Scorer(texts)
    each, total = scorer.score_each(order), scorer.score(order)
    for text, stats in zip(texts, each, strict=True):
        assert (stats.runs, stats.rle_bytes) == true_size(text, Ordering.from_public(stats.order))
        assert stats == bwt_tui.stats(text, total.order)
    assert total.total_bytes == sum(stats.total_bytes for stats in each)


def test_long_runs_are_split_under_contexts_too():
    text = b"ab" * 300 + b"ac" * 200 + b"abb" * 260
    order = {"order": list(b"abc"), "context": 2, "contexts": {"6261": [99, 98], "62": [98]}}
    assert bwt_tui.order_scorer(text)(order) == bwt_tui.stats(text, order)


@given(ordered_texts(), st.integers(1, 8), st.randoms(use_true_random=True))
def test_a_move_says_what_it_does_to_the_runs(case, depth, chance):
    text, base = case[0], case[1].symbols
    groups = Groups(Scorer([text]).context_tree, depth, base)
    runs, starts = groups.count_runs(), groups.tree.slot_starts
    for slot in chance.choices(range(starts[-1]), k=12):
        group = groups.tree.groups[slot]
        runs += move_slot(groups.tree, slot, chance.randrange(starts[group + 1] - starts[group]))
    assert runs == groups.count_runs() == true_size(text, groups.ordering())[0]


@given(strategies.over(b"abcd", 30), st.integers(1, 3))
def test_after_descent_no_order_of_any_one_context_is_better(data, depth):
    text = Text(data)
    groups = Groups(Scorer([text]).context_tree, depth, text.alphabet)
    passes, gains = Passes(groups, 1, np.random.SeedSequence(0), pays_for_table=False), -1
    while gains < (gains := passes.gains):
        passes.step(0.0, 1, 2**62)
    order, runs = groups.ordering(), groups.count_runs()
    for context, after in naive_contexts.followers(data, depth).items():
        for symbols in permutations(after):
            assert true_size(text, order.with_order_after(context, bytes(symbols)))[0] >= runs


def test_the_exchanges_pass_through_every_order():
    for count, exchanges in enumerate(_EXCHANGES.tolist()):
        order, seen = list(range(count)), {tuple(range(count))}
        for place in exchanges[: math.factorial(count) - 1]:
            order[place : place + 2] = order[place + 1], order[place]
            seen.add(tuple(order))
        assert seen == set(permutations(range(count)))


@given(ordered_texts().filter(lambda case: 0 < len(case[1].contexts) < 40))
def test_a_context_saves_what_taking_it_out_would_cost(case):
    text, order = case
    savings, runs = rank_contexts(Scorer([text]).context_tree, order), true_size(text, order)[0]
    found = {savings.context(index): saved for index, saved in enumerate(savings.runs.tolist())}
    assert list(found.values()) == sorted(found.values(), reverse=True)
    assert found == {
        context: true_size(text, order.with_order_after(context, b""))[0] - runs
        for context in order.contexts
    }
