import math
import statistics
from functools import cache
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.choices import PRESETS
from bwt_tui.base.errors import BwtError
from bwt_tui.optimize.scoring.plain_changes import plain_changes
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.optimize.search import exhaustive
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import CHOICES, Settings, default_budget, objective_value
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.presets import preset_order
from bwt_tui.text.model import Text
from tests.debugging_modes import small_if_plain
from tests.optimize import naive_search as naive
from tests.optimize.examples import (
    PROSE,
    forests,
    narrow_texts,
    search,
    sequences,
    shuffled_words,
    wide,
)

LONG_RUNS = Text(shuffled_words(3))
# Those that `naive` can count. The coder's size has test_compressed.py.
COUNTED_OBJECTIVES = [name for name in CHOICES["objective"] if name != "compressed"]


def valuer(text, objective="rle"):
    return cache(lambda order: objective_value(naive.stats([text], order), objective))


def outcome(progress):
    return progress.best, progress.evaluations, progress.improvements, progress.sample


@pytest.mark.parametrize("moves", CHOICES["moves"])
@pytest.mark.parametrize("scan", ["lex", "revlex"])
@pytest.mark.parametrize(
    ("text", "objective", "limit"),
    [
        (PROSE, "rle", None),
        (PROSE, "rle", 150),
        (LONG_RUNS, "rle", None),
        (LONG_RUNS, "runs", None),
    ],
)
def test_local_search_follows_its_definition(text, objective, limit, moves, scan):
    end = search(
        text, method="local", moves=moves, scan=scan, objective=objective, evaluations=limit
    )
    expected = naive.local_search(valuer(text, objective), text.alphabet, moves, scan, limit)
    assert (end.best.order, end.evaluations, end.improvements) == expected
    assert end.best == naive.stats([text], end.best.order)


@pytest.mark.parametrize("moves", CHOICES["moves"])
def test_a_shuffled_scan_ends_at_a_local_minimum_that_depends_on_the_seed(moves):
    ends = [search(PROSE, method="local", moves=moves, scan="random", seed=s) for s in (1, 1, 2)]
    assert outcome(ends[0]) == outcome(ends[1]) != outcome(ends[2])
    best = ends[0].best
    assert min(map(valuer(PROSE), naive.neighbours(best.order, moves, "lex"))) >= best.rle_bytes


@pytest.mark.parametrize("size", range(1, 7))
def test_plain_changes_reach_every_ordering_by_exchanging_neighbours(size):
    orders = plain_changes(size, np.arange(math.factorial(size)))
    assert sorted(map(tuple, orders)) == list(permutations(range(size)))
    for one, following in pairwise(orders):
        assert np.diff(np.flatnonzero(one != following)).tolist() == [1]


@pytest.mark.parametrize("objective", COUNTED_OBJECTIVES)
@pytest.mark.parametrize(
    "text",
    [
        Text(b"a"),
        Text(b"aacaacaacbdccccc"),
        Text(b"abracadabra, cab"),
        LONG_RUNS,
        sequences(b"", b""),
    ],
)
def test_exhaustive_search_finds_the_optimum(text, objective):
    end = search(text, objective=objective, threads=3)
    scorer = Scorer([text])
    every = [scorer.score(Ordering(bytes(order))) for order in permutations(text.alphabet)]
    assert (end.method, end.optimal, end.evaluations) == ("exhaustive", True, len(every))
    assert end.best == naive.stats([text], end.best.order)
    assert objective_value(end.best, objective) == min(objective_value(s, objective) for s in every)


def test_exhaustive_search_is_the_same_in_parts_and_without_memory_for_slides(monkeypatch):
    text = Text(b"abracadabra, cab")
    whole = search(text, method="exhaustive")
    part = search(text, method="exhaustive", evaluations=100)
    assert (part.optimal, part.evaluations) == (False, 100)
    assert outcome(search(text, method="exhaustive", resume=part, threads=2)) == outcome(whole)
    monkeypatch.setattr(exhaustive, "available_memory", lambda: 0)
    assert outcome(search(text, method="exhaustive")) == outcome(whole)


@pytest.mark.parametrize(("size", "count"), [(16, "20,922,789,888,000"), (256, "8.5e506")])
def test_too_many_orderings_are_refused_with_their_count(size, count):
    with pytest.raises(BwtError, match=f"{size} symbols have {count} orderings"):
        Search([Text(bytes(range(size)))], Ordering(b""), Settings("exhaustive"))


def test_auto_anneals_when_the_orderings_outnumber_the_evaluations():
    assert search(Text(b"banana"), evaluations=5).method == "anneal"
    assert search(Text(b"banana"), evaluations=6).method == "exhaustive"


def test_sampling_reports_the_distribution_of_its_samples():
    run = Search([PROSE], Ordering(b""), Settings("sample", evaluations=30_000, threads=3))
    end, values = run.run(), run.samples().tolist()
    sample = end.sample
    assert (sample.count, sample.minimum, sample.maximum) == (30_000, min(values), max(values))
    assert sample.mean == pytest.approx(statistics.mean(values))
    assert sample.deviation == pytest.approx(statistics.stdev(values))
    assert end.best == naive.stats([PROSE], end.best.order)
    assert end.best.rle_bytes == sample.minimum
    assert outcome(search(PROSE, method="sample", evaluations=30_000)) == outcome(end)

    half = search(PROSE, method="sample", evaluations=12_345)
    resumed = search(PROSE, method="sample", evaluations=30_000, resume=half)
    assert (resumed.best, resumed.sample.mean) == (end.best, sample.mean)
    assert resumed.sample.deviation == pytest.approx(sample.deviation)


@settings(max_examples=30)
@given(
    forests(narrow_texts),
    st.sampled_from([1, 7, small_if_plain(3000, 50)]),
    st.sampled_from(COUNTED_OBJECTIVES),
)
def test_annealing_is_exact_within_its_limit_and_no_worse_than_any_preset(forest, limit, objective):
    texts, start = forest
    end = search(texts, start, method="anneal", evaluations=limit, objective=objective, threads=2)
    assert end.evaluations == (limit if len(start) > 1 else 0)
    assert end.start == naive.stats(texts, start)
    assert end.best == naive.stats(texts, end.best.order)
    scorer = Scorer(texts)
    for order in (start, *(preset_order(name, texts) for name in PRESETS)):
        assert objective_value(end.best, objective) <= objective_value(
            scorer.score(Ordering(order)), objective
        )


@pytest.mark.parametrize(
    "text", [Text(b"she sells sea shells by"), Text(shuffled_words(5, b"abcdefgh"))]
)
def test_annealing_reaches_the_optimum_of_a_small_alphabet(text):
    optimum = search(text, method="exhaustive").best.rle_bytes
    assert search(text, method="anneal", evaluations=30_000).best.rle_bytes == optimum


def test_annealing_repeats_with_its_seed():
    ends = [search(Text(wide(1)), evaluations=200_000, threads=2, seed=seed) for seed in (1, 1, 2)]
    assert outcome(ends[0]) == outcome(ends[1]) != outcome(ends[2])


def test_only_methods_that_might_not_end_get_a_default_budget():
    budgeted = [m for m in CHOICES["method"] if default_budget(Settings(m)).has_budget]
    assert budgeted == ["auto", "anneal", "sample"]
    assert default_budget(Settings(evaluations=5)) == Settings(evaluations=5)
