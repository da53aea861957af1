from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.optimize.kernels.moves import COST
from bwt_tui.optimize.scorer import Scorer
from bwt_tui.optimize.search import team
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.text.model import Text
from bwt_tui.transform.orderings.model import move_symbol
from tests.optimize import naive_search as naive
from tests.optimize.examples import forests, search, shuffled_words, wide


@pytest.fixture
def any_tree_is_large(monkeypatch):
    limits = {"_NODES_A_THREAD": 2, "_LEAST_EDGES": 0, "_EDGES_A_THREAD": 0, "_MOST_PASSES": 1000}
    for name, limit in limits.items():
        monkeypatch.setattr(team, name, limit)


@settings(max_examples=40)
@given(forests(), st.integers(2, 6), st.randoms(use_true_random=True))
def test_moves_by_a_team_leave_the_state_of_a_fresh_start(forest, threads, random):
    texts, order = forest
    scorer = Scorer(texts)
    state = scorer.new_state(order)
    movers = team.Team(state, threads)
    for _ in range(4):
        source, target = random.choices(range(len(order)), k=2)
        symbol, order = order[source], move_symbol(order, source, target)
        with patch.object(team, "_NODES_A_THREAD", 1):
            movers.slide(symbol, exact=random.random() < 0.5)
            movers.move(symbol, order)
        assert np.array_equal(state.records, scorer.new_state(order).records)
    assert scorer.stats(state.order.tobytes(), state.totals[COST]) == naive.stats(texts, order)


@pytest.mark.parametrize("exact", [False, True])
def test_a_slide_is_exact_where_nothing_crosses_between_stretches(any_tree_is_large, exact):
    scorer = Scorer([Text(wide(1))] * 3)
    order = scorer.alphabet
    movers = team.Team(scorer.new_state(order), 3)
    for symbol in order[:2]:
        runs = scorer.values(movers.slide(symbol, exact), "runs")
        assert runs.tolist() == [stats.runs for stats in scorer.slide(order, symbol)]


@pytest.mark.parametrize("text", [Text(wide(1)), Text(wide(2) + shuffled_words(3) * 3)])
def test_a_team_anneals_exactly_repeatably_and_within_its_limit(any_tree_is_large, text):
    others = len(text.alphabet) - 1
    limit = 150 * others + 1
    with patch.object(team.Team, "move", autospec=True, side_effect=team.Team.move) as move:
        ends = [search(text, method="anneal", evaluations=limit, threads=2) for _ in range(2)]
    assert move.called
    assert ends[0].best == ends[1].best == naive.stats([text], ends[0].best.order)
    assert ends[0].evaluations == limit - 1
    presets = search(text, method="anneal", evaluations=1, threads=2)
    assert ends[0].best.rle_bytes < presets.best.rle_bytes


def test_a_team_is_for_large_trees_and_short_budgets(monkeypatch):
    scorer = Scorer([Text(wide(1))])
    short, long = (Settings(threads=2, evaluations=limit) for limit in (10**4, 10**7))
    assert not team.suits_a_team(scorer, short)
    monkeypatch.setattr(team, "_LEAST_EDGES", 0)
    monkeypatch.setattr(team, "_EDGES_A_THREAD", 0)
    assert team.suits_a_team(scorer, short)
    assert not team.suits_a_team(scorer, long)
    assert not team.suits_a_team(scorer, Settings(threads=1, evaluations=10**4))
