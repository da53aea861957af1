import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui import Text
from bwt_tui.base.choices import MULTI_VARIANTS
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.search.plan import plan_for
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.collection import as_collection
from tests.matrix.record_orders import naive


def check_against_sorting(records, order, variant):
    text = as_collection([Text(naive.lines(records))])
    matrix = build_matrix(text, Ordering(text.alphabet), variant)
    scorer = plan_for([text], Settings(variant=variant)).new_scorer([matrix])
    assert scorer.score(Ordering(order)) == build_matrix(text, Ordering(order), variant).stats
    for stats in scorer.slide(order, order[0]):
        assert stats == build_matrix(text, Ordering(stats.order), variant).stats


@pytest.mark.parametrize("variant", MULTI_VARIANTS.values())
@given(naive.collections(most=25), st.sampled_from([1, 1, 100, 260]))
def test_every_score_is_that_of_a_sort(variant, collection, copies):
    records, order = collection
    check_against_sorting(records * copies, order, variant)


@pytest.mark.parametrize("variant", MULTI_VARIANTS.values())
def test_wide_sap_intervals_that_span_the_builders_calls(variant, monkeypatch):
    monkeypatch.setattr("bwt_tui.repeat_tree.from_rows._ROWS_A_CALL", 37)
    draw, symbols = random.Random(0), bytes(range(60, 90))
    records = [bytes(draw.choices(symbols, k=draw.randrange(4))) for _ in range(3000)]
    check_against_sorting(records, bytes(draw.sample(symbols, len(symbols))), variant)
