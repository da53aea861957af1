from functools import partial
from itertools import combinations, pairwise, product
from statistics import mean

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.base.notes import notes_to
from bwt_tui.formats.index_files import index_in
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.explain.explanation import NO_WORTHS, explain_orders
from bwt_tui.optimize.explain.kin import SLACK
from bwt_tui.optimize.explain.prefixes import open_prefix, whole
from bwt_tui.orderings.contexts import Contexts
from bwt_tui.orderings.model import Ordering, move_symbol
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.model import Text
from tests import naive_contexts
from tests.naive_contexts import as_records
from tests.optimize.explain import naive
from tests.strategies import over, periodic

LONG_REPEATS = st.lists(st.sampled_from([b"abcabcaa", b"b", b"ca", b"d"]), min_size=1, max_size=6)
plain_texts = st.one_of(over(b"ab", 20), over(b"\0$a\n\xff", 24), LONG_REPEATS.map(b"".join))
collections = over(b"AAC\n\nG", 24).filter(bytes.strip).map(as_records)


@st.composite
def with_two_orders(draw, texts, depths=(0,)):
    text = draw(texts)
    orders = naive_contexts.orderings(text.data, text.separator, depths)
    return text, [draw(orders), draw(orders)]


def check_against_rows(source, orders, variant, rows_under):
    found = explain_orders(source, orders, variant)
    both = [rows_under(order) for order in orders]
    assert found.runs == tuple(map(naive.runs, both))
    before, after = map(naive.breaks_by_depth, both)
    assert list(found.by_depth) == [new - old for old, new in zip(before, after, strict=True)]
    assert sum(found.by_depth) == found.runs[1] - found.runs[0]

    (first, strengths), (second, _) = map(naive.kinship, both)
    assert found.kin_runs == pytest.approx((first, second))
    kin = {bytes(pair): strengths[pair] for pair in combinations(source.alphabet, 2)}
    expected = {pair: strength for pair, strength in kin.items() if strength > 1e-9}
    assert {each.pair: each.strength for each in found.kin} == pytest.approx(expected)

    symbols, contexts, worths = orders[1].symbols, orders[1].contexts, {}
    for start, symbol in enumerate(symbols):
        moved = (Ordering(move_symbol(symbols, start, at), contexts) for at in range(len(symbols)))
        worths[symbol] = mean(naive.runs(rows_under(order)) for order in moved) - found.runs[1]
    assert dict(found.symbols) == pytest.approx(worths)
    assert [worth for _, worth in found.symbols] == pytest.approx(sorted(worths.values())[::-1])

    for prefix, _, share in found.prefixes:
        assert share == naive.runs(both[1], tuple(prefix)) - naive.runs(both[0], tuple(prefix))
    check_every_node([matrix_of(source, order, variant) for order in orders], both)


def check_every_node(matrices, both):
    waiting, total = [whole(matrices)], 0
    while waiting:
        prefix = waiting.pop()
        assert prefix.runs == tuple(naive.runs(rows, prefix.symbols) for rows in both)
        if not prefix.has_branches:
            total += prefix.share
            continue
        node = open_prefix(matrices, prefix)
        total += node.own_share
        waiting += node.branches
        for side, branch in product(range(2), node.branches):
            rows, top = both[side], branch.rows[side].start
            is_first = not branch.rows[side] or top == prefix.rows[side].start
            assert branch.joins[side] == (None if is_first else rows[top - 1][1] == rows[top][1])
    assert total == naive.runs(both[1]) - naive.runs(both[0])


def as_index(text, variant):
    return index_in(bwt_tui.encode(text, "reverse", variant=variant), "index")


@settings(max_examples=40)
@given(with_two_orders(plain_texts.map(Text) | collections, depths=(0, 0, 1, 2, 8)))
def test_a_text_with_or_without_contexts(case):
    text, orders = case
    check_against_rows(text, orders, "marker", partial(naive.text_rows, text))


@settings(max_examples=20)
@given(with_two_orders(plain_texts.map(Text), depths=(0, 0, 2)))
def test_an_index_of_a_text(case):
    text, orders = case
    check_against_rows(as_index(text, "marker"), orders, "marker", partial(naive.text_rows, text))


@settings(max_examples=40)
@given(with_two_orders(collections), st.sampled_from(["multi", "multi-colex", "index"]))
@example((as_records(b"CA\nGA\nAA\nCA\nAG"), [Ordering(b"ACG"), Ordering(b"GAC")]), "multi")
@example((as_records(b"CA\nGA\nAA\nCA\nAG"), [Ordering(b"ACG"), Ordering(b"GAC")]), "index")
def test_a_collection(case, form):
    text, orders = case
    rows = partial(naive.collection_rows, text.data.split(b"\n"), colex=form == "multi-colex")
    source, variant = (as_index(text, "multi"), "multi") if form == "index" else (text, form)
    check_against_rows(source, orders, variant, rows)


@settings(max_examples=40)
@given(
    (over(b"aab\n", 16).filter(bytes.strip) | periodic).map(Text),
    st.lists(st.sampled_from(["marker", "cyclic", "extended", "multi-optimal"]), min_size=2),
)
def test_the_shares_of_any_two_variants_add_up(text, variants):
    orders = Ordering(text.alphabet), Ordering(text.alphabet[::-1])
    matrices = [build_matrix(text, *pair) for pair in zip(orders, variants, strict=False)]
    columns = 4 * len(text) + 4
    both = [
        [
            (tuple(each.rotation(row, 0, columns).tolist()), each.last[row])
            for row in range(len(each))
        ]
        for each in matrices
    ]
    check_every_node(matrices, both)


def test_the_check_values():
    found = bwt_tui.explain("mississippi", "i,s,p,m")
    assert (found.runs, found.by_depth) == ((9, 8), (-1, *[0] * 8))
    assert found.kin_runs == pytest.approx((9.25, 9))
    found = bwt_tui.explain("aacaacaacbdccccc", "c,a,b,d")
    assert found.kin_runs == pytest.approx((10.031, 9.106), abs=1e-3)
    assert [worth for _, worth in found.symbols] == [3, 2.25, 1.25, 0.75]


def test_the_closest_kin_in_english(data):
    found = bwt_tui.explain(bwt_tui.read_text(data / "canterbury/alice29.txt"), "chapin-tate")
    assert [each.pair for each in found.kin[:2]] == [b"\r ", b",."]


def test_kin_are_given_with_what_precedes_both_and_how_far_apart_they_are():
    found = bwt_tui.explain("x-a x-a x-e x-e y-b y-b z-c z-c", "a,e")
    assert (found.kin[0].pair, found.kin[0].preceded_by) == (b"ae", b"-x")
    assert found.kin[0].apart == (3, 1)


@settings(max_examples=20)
@given(over(b"abcde", 40))
def test_no_other_groups_hold_more_kinship(data):
    _, strengths = naive.kinship(naive.text_rows(text := Text(data), Ordering(text.alphabet)))

    def closest(symbol):
        ties = (pair for pair in combinations(text.alphabet, 2) if symbol in pair)
        return max(0, *(strengths[pair] for pair in ties))

    def held(groups):
        pairs = (pair for group in groups for pair in combinations(group, 2))
        return sum(strengths[a, b] - SLACK * (closest(a) * closest(b)) ** 0.5 for a, b in pairs)

    groups, size = bwt_tui.explain(data, "ascii").groups[1], len(text.alphabet)
    assert b"".join(groups) == text.alphabet
    for cuts in (each for count in range(size) for each in combinations(range(1, size), count)):
        others = [text.alphabet[start:stop] for start, stop in pairwise([0, *cuts, size])]
        assert held(others) <= held(groups) + 1e-6


def test_worths_that_cannot_be_had_are_said_to_be_left_out():
    every, notes = bytes(range(256)), []
    order = Ordering(every, Contexts.of(1, {b"a": b"cb"}))
    with notes_to(notes.append):
        found = explain_orders(Text(every + b"ac"), [order.base, order], "marker")
    assert (found.symbols, notes) == ((), [NO_WORTHS])
