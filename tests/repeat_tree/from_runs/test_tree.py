from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.columns.runs import Runs
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.scoring.scorer import Scorer
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree import from_rows
from bwt_tui.repeat_tree.from_runs import levels, reorder, work_queue
from bwt_tui.repeat_tree.from_runs.tree import build_run_tree
from bwt_tui.text.model import Text
from tests import naive, naive_contexts, strategies
from tests.matrix.record_orders import naive as naive_multi
from tests.naive import MARKER

A, B = b"ab"


def tree_of(column, order=b"", **options):
    return build_run_tree([Runs.of(np.array(column, np.int16))], order, "x.fmd", **options)


def tree_of_runs(*runs):
    symbols, lengths = zip(*runs, strict=True)
    return build_run_tree([Runs(np.array(symbols, np.int16), np.array(lengths))], b"", "x.fmd")


def runs_under(tree, order):
    batches = tree.column(Ordering(order))
    return [run for batch in batches for run in zip(*map(np.ndarray.tolist, batch), strict=True)]


def rows_under(tree, order):
    return [symbol for symbol, length in runs_under(tree, order) for _ in range(length)]


def sorted_column(data, order, variant="marker"):
    last = build_matrix(Text(data), Ordering(order), variant).last
    return last.symbols(0, len(last)).tolist()


def mutated_copies(seed, letters, copies, length):
    chance = np.random.default_rng(seed)
    versions = [chance.choice(list(letters), length).astype(np.uint8)]
    for _ in range(copies):
        versions.append(versions[chance.integers(len(versions))].copy())
        versions[-1][chance.integers(length)] = chance.choice(list(letters))
    return [version.tobytes() for version in versions]


@given(strategies.with_order(), st.randoms(use_true_random=True))
def test_a_marker_column_gives_the_column_of_any_other_ordering(case, chance):
    data, stored = case
    wanted = bytes(chance.sample(stored, len(stored)))
    tree = tree_of(sorted_column(data, stored), stored)
    assert rows_under(tree, wanted) == naive.last_column(data, wanted)


@given(strategies.with_order(), st.booleans())
def test_the_tree_is_the_one_that_the_text_gives(case, with_contexts):
    data, order = case
    expected = from_rows.tree_of(build_matrix(Text(data), Ordering(order)), with_contexts)
    forest = tree_of(sorted_column(data, order), order, with_contexts=with_contexts).forest
    np.testing.assert_equal(vars(forest), vars(expected))


@given(naive_contexts.with_ordering(), st.randoms(use_true_random=True))
def test_a_marker_column_gives_the_column_under_contexts(case, chance):
    data, wanted = case
    stored = bytes(chance.sample(wanted.symbols, len(wanted.symbols)))
    tree = tree_of(sorted_column(data, stored), stored, with_contexts=True)
    rows = np.concatenate([symbols.repeat(lengths) for symbols, lengths in tree.column(wanted)])
    assert rows.tolist() == naive_contexts.last_column(data, wanted)


@given(naive_multi.collections(), st.randoms(use_true_random=True))
def test_a_collection_gives_the_column_and_the_score_of_any_other_ordering(case, chance):
    records, stored = case
    wanted = bytes(chance.sample(stored, len(stored)))
    tree, expected = (
        tree_of(naive_multi.column(records, stored), stored),
        naive_multi.column(records, wanted),
    )
    assert rows_under(tree, wanted) == expected
    text = build_matrix(Text(naive_multi.lines(records)), Ordering(stored), "multi").text
    stats = Scorer([text], tree.forest).score(Ordering(wanted))
    assert (stats.runs, stats.rle_bytes) == naive.size(expected)


def test_records_that_are_all_empty_are_one_leaf():
    assert runs_under(tree_of_runs((MARKER, 5)), b"") == [(MARKER, 5)]


@pytest.mark.parametrize("variant", ["marker", "multi"])
@pytest.mark.parametrize("letters", [b"AC", b"ACGT", bytes(range(40, 100))])
def test_the_size_of_the_steps_changes_nothing(variant, letters):
    data = naive_multi.lines(mutated_copies(len(letters), letters, 30, 300))
    stored = b"\n" + letters
    wanted, reports = b"\n" + letters[::-1], []
    with patch.object(work_queue, "_SHORTEST_SHARED", 600), patch.object(levels, "_PATIENCE", 2):
        tree = tree_of(sorted_column(data, stored, variant), stored, report=reports.append)
    with patch.object(reorder, "_LEAVES_A_STEP", 100):
        assert rows_under(tree, wanted) == sorted_column(data, wanted, variant)
    assert 0 <= min(reports) < max(reports) <= 1


def is_transform(column):
    """Whether LF leads from the markers' rows through all the others."""
    rows = sorted(range(len(column)), key=column.__getitem__)
    lf, seen = {row: place for place, row in enumerate(rows)}, 0
    for row in range(column.count(MARKER)):
        seen += 1
        while column[row] != MARKER:
            row, seen = lf[row], seen + 1
    return seen == len(column)


@given(st.lists(st.tuples(st.sampled_from([MARKER, A, A, B, B]), st.integers(1, 9)), min_size=1))
def test_a_column_is_refused_exactly_if_it_is_the_transform_of_nothing(runs):
    column = [symbol for symbol, length in runs for _ in range(length)]
    if is_transform(column):
        assert rows_under(tree_of(column), b"") == column
    else:
        with pytest.raises(BwtError, match=r"x\.fmd is not the transform of any text"):
            tree_of(column)


def test_short_columns_with_one_marker_are_refused_but_for_one_a_text():
    accepted = 0
    for symbols, place in product(product([A, B], repeat=4), range(5)):
        try:
            tree_of([*symbols[:place], MARKER, *symbols[place:]])
            accepted += 1
        except BwtError:
            pass
    assert accepted == 2**4


def test_a_damaged_length_is_refused_without_a_walk_through_its_rows():
    with pytest.raises(BwtError, match="not the transform"):
        tree_of_runs((B, 1000), (A, 10**15), (MARKER, 1), (B, 10**15 + 7), (A, 12))


def test_a_trillion_equal_records_cost_no_more_than_one():
    records, copies = [b"GATTACA", b"TACA", b"GATA"], 10**12
    stored, wanted = (
        Runs.of(np.array(naive_multi.column(records, order), np.int16))
        for order in (b"ACGT", b"TGAC")
    )
    tree = tree_of_runs(*zip(stored.symbols, stored.lengths * copies, strict=True))
    assert runs_under(tree, b"TGAC") == [*zip(wanted.symbols, wanted.lengths * copies, strict=True)]


def test_a_fibonacci_word_costs_what_its_few_repeats_do():
    def fibonacci(steps):
        """The runs of the word's rotations, with a marker in place of the top row's symbol."""
        shorter, longer = 1, 1
        for _ in range(steps):
            shorter, longer = longer, shorter + longer
        return (B, shorter - 1), (MARKER, 1), (A, longer)

    tree = tree_of_runs(*fibonacci(70))
    assert sum(length for _, length in runs_under(tree, b"ba")) > 10**14
    assert tree.forest.nodes < 200


def test_a_tree_that_would_not_fit_is_refused_with_the_amount():
    with pytest.raises(BwtError, match=r"tree of x\.fmd needs 60 TB of memory"):
        tree_of_runs((A, 10**12), (MARKER, 1))
