import doctest

import pytest

from bwt_tui._api import search
from bwt_tui._api.search import best_order, order_scorer
from bwt_tui.base.errors import BwtError
from bwt_tui.text.model import Text
from tests.optimize import naive_search as naive
from tests.optimize.examples import PROSE


def test_the_examples_run():
    results = doctest.testmod(search)
    assert results.attempted
    assert not results.failed


def test_several_texts_get_one_ordering_and_their_own_figures():
    result = best_order([b"abracadabra", "banana"], objective="runs")
    texts = [Text(b"abracadabra"), Text(b"banana")]
    assert result.best == naive.stats(texts, result.best.order)
    assert result.each == tuple(
        naive.stats([text], bytes(s for s in result.best.order if s in text.data)) for text in texts
    )
    assert order_scorer(texts)(result.best.order) == result.best


def test_the_callback_can_stop_the_search():
    result = best_order(PROSE, seconds=3600, on_progress=lambda progress: progress.evaluations > 0)
    assert result.evaluations > 0
    assert result.best == naive.stats([PROSE], result.best.order)


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        ([], {}, "no text"),
        (b"", {}, "empty"),
        (b"ab", {"method": "guess"}, "method must be"),
        (b"ab", {"seconds": 0}, "seconds"),
        (bytes(range(40)), {"method": "exhaustive"}, "too many"),
    ],
)
def test_bad_input(texts, options, message):
    with pytest.raises(BwtError, match=message):
        best_order(texts, **options)
