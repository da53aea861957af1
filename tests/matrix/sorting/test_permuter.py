import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.base.choices import PRESETS, VARIANTS
from bwt_tui.matrix.sorting import permuter
from bwt_tui.matrix.sorting.permuter import Permuter, stats_under_each
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests import strategies

WORDS = Text(b"the cat sat\non the mat\nthat cat\n" * 3)


@pytest.fixture
def sorts(monkeypatch):
    """The orderings that were sorted, with every text counting as large."""
    orders = []

    def build(text, order, variant):
        orders.append(order)
        return build_matrix(text, order, variant)

    monkeypatch.setattr(permuter, "_BYTES_IN_LOADING", 0)
    monkeypatch.setattr(permuter, "build_matrix", build)
    return orders


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_ordering_has_the_stats_of_its_own_sort(sorts, variant):
    @given(strategies.over(b"abc\n").map(b"a".__add__).map(Text), st.data())
    def check(text, draws):
        orders = draws.draw(
            st.lists(st.permutations(text.alphabet).map(bytes).map(Ordering), max_size=4)
        )
        expected = [build_matrix(text, order, variant).stats for order in orders]
        assert list(stats_under_each(text, orders, variant)) == expected

    check()


def test_the_presets_take_one_sort(sorts):
    assert len(list(bwt_tui.stats_each(WORDS))) == len(PRESETS)
    assert sorts == [Ordering(WORDS.alphabet)]


@pytest.mark.parametrize("plenty", [0, 1, 2, 3])
def test_stats_sorts_again_once_memory_is_short(sorts, monkeypatch, plenty):
    orders = [Ordering(WORDS.alphabet[shift:] + WORDS.alphabet[:shift]) for shift in range(5)]
    readings = iter([1 << 30] * plenty)
    monkeypatch.setattr(permuter, "available_memory", lambda: next(readings, 0))
    measure = permuter.measure_variant
    monkeypatch.setattr(
        permuter, "measure_variant", lambda *given: sorts.append(given[1]) or measure(*given)
    )
    found = list(stats_under_each(WORDS, orders, "marker"))
    assert found == [build_matrix(WORDS, order).stats for order in orders]
    assert sorts[-1] == orders[-1]


def test_a_long_run_is_left_to_the_sorter_unless_there_are_contexts():
    text = Text(b"a" * 100_000 + b"b")
    chain = Permuter(build_matrix(text, Ordering(b"ab")))
    assert chain.permuted(Ordering(b"ba")) is None
    positions = chain.permuted(Ordering(b"ab", Contexts.of(1, {b"a": b"ba"}))).positions
    assert np.array_equal(positions, [100_001, *range(99_999, -1, -1), 100_000])


def test_one_ordering_is_not_taken_for_a_list_of_them():
    with pytest.raises(bwt_tui.BwtError, match="a list of orderings"):
        bwt_tui.stats_each("banana", "ascii")


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit that holds")
def test_stats_does_without_numba_where_that_would_not_fit():
    script = """
import resource, bwt_tui
from bwt_tui.matrix.sorting import permuter
permuter._BYTES_IN_LOADING = 0
bwt_tui.stats("banana")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 100_000_000,) * 2)
print(*(found.runs for found in bwt_tui.stats_each("cacatcg", ["ascii", "a,g,c,t"])))
"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"7", b"6"]
