import math
from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui._api.debruijn import (
    count_de_bruijn,
    de_bruijn,
    de_bruijn_sample,
    discrepancy,
    is_de_bruijn,
)
from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.textbook.debruijn.method import seeded, trace_column, trace_construction
from bwt_tui.textbook.debruijn.parameters import describe_count
from tests.matrix import naive_family
from tests.strategies import over

both_methods = pytest.mark.parametrize("uniform", [False, True], ids=["bwt", "uniform"])
shapes = st.tuples(
    st.integers(1, 4), st.sampled_from([b"a", b"ab", b"cab", b"\n\0\xff$", b"edcba"])
)
seeds = st.integers(0, 2**70)


@both_methods
@given(shapes, seeds)
def test_every_output_is_valid_and_repeatable(uniform, shape, seed):
    k, alphabet = shape
    sequence = de_bruijn(k, alphabet, uniform=uniform, seed=seed)
    assert naive_family.is_de_bruijn(sequence, k, alphabet)
    assert (sequence * k).startswith(alphabet[:1] * k)
    assert sequence == de_bruijn(k, alphabet, uniform=uniform, seed=seed)


@both_methods
@pytest.mark.parametrize(("k", "sigma"), [(17, 2), (10, 3), (5, 8), (1, 256), (2, 256)])
def test_long_sequences(uniform, k, sigma):
    sequence = de_bruijn(k, bytes(range(sigma)), uniform=uniform, seed=k)
    unrolled = sequence + sequence[:k]
    assert len({unrolled[i : i + k] for i in range(len(sequence))}) == len(sequence) == sigma**k
    assert is_de_bruijn(sequence)


@both_methods
@pytest.mark.parametrize(("k", "alphabet", "total"), [(4, "ab", 16), (2, "αβγ", 24)])
def test_every_sequence_comes_out(uniform, k, alphabet, total):
    drawn = set(de_bruijn_sample(k, alphabet, 600, uniform=uniform, seed=1))
    assert len(drawn) == total
    assert all(naive_family.is_de_bruijn(sequence, k, alphabet) for sequence in drawn)


@pytest.mark.slow
@both_methods
def test_chi_square_accepts_only_the_uniform_draw(uniform):
    total, expected = 2048, 10
    seen = Counter(de_bruijn_sample(5, "ab", expected * total, uniform=uniform, seed=5))
    counts = [*seen.values(), *[0] * (total - len(seen))]
    statistic = sum((count - expected) ** 2 / expected for count in counts)
    # With so many degrees of freedom the statistic is close to normal; 3.3 is p = 0.001.
    deviations = (statistic - (total - 1)) / math.sqrt(2 * (total - 1))
    assert abs(deviations) < 3.3 if uniform else deviations > 3.3


def test_check_value_of_the_construction():
    traces = [trace_column(b"abbababa", b"ab", seeded(seed)) for seed in range(20)]
    ends = {trace.sequence: bytes(trace.steps[-1].after.last.tolist()) for trace in traces}
    assert ends.keys() == {b"aaababbb", b"aaabbbab"}
    assert ends[b"aaababbb"] == b"baabbaba"
    assert traces[0].unhappy_blocks == [0, 1, 2]


@given(shapes, seeds)
def test_the_trace_is_the_generator_step_by_step(shape, seed):
    k, alphabet = shape
    trace, sigma = trace_construction(k, alphabet, seed), len(alphabet)
    assert trace.sequence == de_bruijn(k, alphabet, seed=seed)
    blocks = trace.start.labels.reshape(-1, sigma).tolist()
    assert trace.unhappy_blocks == [i for i, block in enumerate(blocks) if len(set(block)) > 1]
    state = trace.start
    for step in trace.steps:
        row = step.edge.row
        assert step.edge.cycles == tuple(trace.start.labels[row : row + 2])
        assert step.exchanged == (state.labels[row] != state.labels[row + 1])
        assert len(step.after) == len(state) - step.exchanged
        state = step.after
    assert len(state) == 1
    assert all(sorted(block) == sorted(alphabet) for block in state.last.reshape(-1, sigma))


@pytest.mark.parametrize(("k", "alphabet", "total"), [(1, "abc", 2), (3, "ab", 2), (2, "abc", 24)])
def test_the_check_and_the_count_agree_with_enumeration(k, alphabet, total):
    length = len(alphabet) ** k
    words = ["a" + "".join(rest) for rest in product(alphabet, repeat=length - 1)]
    valid = [word for word in words if is_de_bruijn(word, k, alphabet)]
    assert valid == [word for word in words if naive_family.is_de_bruijn(word, k, alphabet)]
    assert sum(word.startswith("a" * k) for word in valid) == total
    assert count_de_bruijn(k, len(alphabet)) == total


def test_the_check_minds_order_and_alphabet():
    assert is_de_bruijn("aabb") and is_de_bruijn("a", 10**30)
    assert not any(is_de_bruijn("aabb", k) for k in (1, 3, 10**30))
    assert not is_de_bruijn("aabb", 2, "ac")


@given(over(b"abc", 14), st.sampled_from([None, b"abcd"]))
def test_discrepancy(sequence, alphabet):
    expected = naive_family.discrepancy(sequence, alphabet or set(sequence))
    assert discrepancy(sequence, alphabet) == expected


def test_discrepancy_of_a_long_sequence():
    assert discrepancy("a" * 70_000 + "b" * 90_000 + "a" * 30_000) == 100_000


def test_counts():
    assert [count_de_bruijn(k) for k in (1, 2, 3, 4, 5)] == [1, 1, 2, 16, 2048]
    assert count_de_bruijn(4, 5) == 120**125 // 5**4
    assert count_de_bruijn(24) == 1 << (2**23 - 24)
    assert describe_count(10**30, 1) == "1"
    logarithm = math.log10(count_de_bruijn(16))
    assert describe_count(16, 2) == f"about {10 ** (logarithm % 1):.4f}e+{int(logarithm)}"
    assert describe_count(1001, 2) == "about 10^(10^300.5086)"
    assert describe_count(10**30, 4).startswith("about 10^(10^60205999")


def test_refusals(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**9)
    for refused, cause in [
        (lambda: de_bruijn(0, "ab"), "at least 1"),
        (lambda: de_bruijn(31, "ab"), "past the limit"),
        (lambda: de_bruijn(10**30, "ab"), "past the limit"),
        (lambda: de_bruijn_sample(30, "ab", 1), r"needs 6\.44 GB"),
        (lambda: de_bruijn_sample(3, "ab", 0), "at least 1"),
        (lambda: de_bruijn(3, "aba"), "twice"),
        (lambda: de_bruijn(3, ""), "from 1 to 256"),
        (lambda: de_bruijn(3, "ab", seed=-1), "negative"),
        (lambda: count_de_bruijn(40), "too many"),
        (lambda: discrepancy(""), "empty"),
        (lambda: trace_construction(13, b"ab", 0), "limit of 4,096"),
    ]:
        with pytest.raises(BwtError, match=cause):
            refused()
