"""Every answer from an index is the one from its text, and takes no text."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong, reporting_to, without_waiting
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.optimize.search.runner import Search
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.repeat_tree.from_runs import indexes
from bwt_tui.sources.matrices import matrix_of
from bwt_tui.text.model import Text
from tests import naive, naive_contexts
from tests.columns import cases
from tests.columns.cases import collection, column_of, genomes, index_of


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("indexes")


@pytest.fixture
def no_text(monkeypatch):
    monkeypatch.setattr(RunIndex, "whole", lambda _: pytest.fail("the text was rebuilt"))


def indexed(text, variant, folder, name="text.bwtx"):
    return index_of(build_matrix(text, Ordering(text.alphabet[::-1]), variant), folder, name)


@given(cases.matrices, st.data())
def test_a_further_matrix_and_its_score_are_those_of_the_text(folder, stored, data):
    text, variant = stored.text, stored.variant
    depths = range(9) if variant == "marker" else [0]
    order = data.draw(naive_contexts.orderings(text.data, text.separator, depths))
    index, expected = index_of(stored, folder), build_matrix(text, order, variant)
    matrix = matrix_of(index, order, variant)
    assert column_of(matrix).tolist() == column_of(expected).tolist()
    assert (matrix.text, matrix.variant, matrix.stats) == (index, variant, expected.stats)
    assert bwt_tui.order_scorer(index)(order.to_public()) == expected.stats
    assert bwt_tui.least_runs(index) == bwt_tui.least_runs(text, variant=variant)


def free_columns(rows):
    """The ends and runs of every column that these rows, each a suffix and its L, can be put in."""
    if not any(suffix for suffix, _ in rows):
        column = [last for _, last in rows]
        return {(column[0], column[-1], naive.size(column)[0])}
    children = {}
    for suffix, last in rows:
        children.setdefault(suffix[:1], []).append((suffix[1:], last))
    ended = [free_columns(children.pop(b""))] if b"" in children else []
    return {
        (parts[0][0], parts[-1][1], sum(part[2] for part in parts) - joins)
        for others in permutations(map(free_columns, children.values()))
        for parts in product(*ended, *others)
        for joins in [sum(upper[1] == lower[0] for upper, lower in pairwise(parts))]
    }


@given(st.lists(st.text("ACG", max_size=3).map(str.encode), min_size=2, max_size=4).filter(any))
def test_a_collection_s_floor_is_the_fewest_runs_of_any_free_order(folder, records):
    rows = [(own[at:], own[:at][-1:]) for own in records for at in range(len(own) + 1)]
    floor = bwt_tui.least_runs(indexed(collection(records), "multi", folder))
    assert floor == bwt_tui.Floor(min(runs for *_, runs in free_columns(rows)), exact=True)


@pytest.mark.parametrize("variant", ["marker", "multi"])
@pytest.mark.parametrize("method", ["anneal", "exhaustive", "local", "sample"])
def test_each_method_ends_as_on_the_text(tmp_path, no_text, variant, method):
    text = collection(genomes(length=400))
    settings = {"method": method, "evaluations": 300, "threads": 1, "order": "ascii"}
    found = bwt_tui.best_order(indexed(text, variant, tmp_path), **settings)
    expected = bwt_tui.best_order(text, variant=variant, **settings)
    assert (found.start, found.sample) == (expected.start, expected.sample)
    assert found.best.rle_bytes == expected.best.rle_bytes < found.start.rle_bytes


def test_contexts_are_searched_with_their_table(tmp_path, no_text):
    text = collection(genomes(length=400))
    index = indexed(text, "marker", tmp_path)
    best = bwt_tui.best_order(index, context=2, objective="runs", evaluations=3000).best
    assert best.table_bytes > 0
    assert best == bwt_tui.stats(text, best.order) == bwt_tui.stats(index, best.order)


def test_a_search_starts_from_the_index_s_own_ordering(tmp_path, no_text):
    index = indexed(Text(b"mississippi"), "marker", tmp_path)
    assert bwt_tui.best_order(index).start.order == b"spmi"


@pytest.mark.parametrize("variant", ["marker", "multi"])
def test_several_indexes_add_up(tmp_path, no_text, variant):
    texts = [collection(genomes(3, 200, seed)) for seed in range(2)]
    both = [indexed(text, variant, tmp_path, f"{at}.bwtx") for at, text in enumerate(texts)]
    found = bwt_tui.best_order(both)
    each = tuple(bwt_tui.stats(text, found.best.order, variant=variant) for text in texts)
    assert (found.each, found.best.runs) == (each, sum(own.runs for own in each))


def test_an_index_is_searched_beside_a_text(tmp_path, no_text):
    texts = [Text(b"mississippi"), Text(b"missouri")]
    mixed = [indexed(texts[0], "marker", tmp_path), texts[1]]
    assert bwt_tui.best_order(mixed).best.runs == bwt_tui.best_order(texts).best.runs


@pytest.mark.parametrize("options", [{"variant": "marker"}, {"records": "optimal"}])
def test_other_variants_take_the_text(tmp_path, options):
    text = collection(genomes(length=200))
    found = bwt_tui.best_order(indexed(text, "multi", tmp_path), order="ascii", **options)
    assert found.best == bwt_tui.best_order(text, **{"variant": "multi"} | options).best


def test_records_keep_the_order_that_they_were_indexed_in(tmp_path):
    stored = build_matrix(collection(genomes(9, 120)), Ordering(b"ACGNT"), "multi-colex")
    index, order = index_of(stored, tmp_path), Ordering(b"TNGCA")
    for variant in ("multi", "multi-colex"):
        matrix, expected = (
            matrix_of(index, order, variant),
            build_matrix(index.whole(), order, variant),
        )
        assert (matrix.variant, matrix.stats) == (variant, expected.stats)


def test_the_tree_is_built_once_and_only_for_those_who_wait(tmp_path, monkeypatch):
    index = indexed(Text(b"mississippi"), "marker", tmp_path)
    with without_waiting():
        assert matrix_of(index, index.order).order == index.order
        with pytest.raises(TakesLong):
            matrix_of(index, Ordering(b"imps"))
    shares = []
    with reporting_to(shares.append):
        matrix_of(index, Ordering(b"imps"))
    assert shares == sorted(shares) and len(set(shares)) > 2
    monkeypatch.delattr(indexes, "build_run_tree")
    assert column_of(matrix_of(index, Ordering(b"pims"))).tolist() == naive.last_column(
        b"mississippi", b"pims"
    )


def test_a_search_can_be_stopped_while_its_tree_is_built(tmp_path, monkeypatch):
    index = indexed(collection(genomes()), "multi", tmp_path)
    search, build, seen = (
        Search([index], index.order, Settings(variant="multi")),
        indexes.build_run_tree,
        [],
    )

    def stopping(*arguments, report, **options):
        def stop_halfway(share):
            report(share)
            if share > 0.2:
                seen.append(search.snapshot().fraction)
                search.stop()

        return build(*arguments, report=stop_halfway, **options)

    monkeypatch.setattr(indexes, "build_run_tree", stopping)
    end = search.run()
    assert (end.phase, end.fraction, end.best) == ("stopped", None, bwt_tui.stats(index))
    assert len(seen) == 1 and 0.2 < seen[0] < 1


def test_a_long_column_that_spells_nothing_is_refused(cli, tmp_path):
    runs = Runs(np.array([66, -1, 65, 66], np.int16), np.array([10**9, 1, 10**9, 10**9]))
    write_index(tmp_path / "x.bwt.heads", [runs], Contents(Ordering(b"AB"), "marker"))
    assert "not the transform of any text" in cli("optimize", tmp_path / "x.bwt.heads").error


def test_an_index_whose_tree_would_not_fit_is_refused_with_the_amount(data, monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**7)
    with pytest.raises(BwtError, match=r"repeat tree of mtb_crop.fmd needs [\d.]+ MB"):
        bwt_tui.best_order(open_index(data / "indexes/mtb_crop.fmd"))


def test_73_billion_rows_are_optimised(cli, data, no_text):
    path = data / "indexes/wide.fmd"
    (found,) = cli("optimize", path, "--objective", "runs", "--json").objects
    assert found["optimal"] and found["bytes"] == 73_014_444_031
    order = ",".join(map(chr, found["order"]))
    (best,) = cli("stats", path, "--order", order, "--floor", "--json").objects
    assert best["floor_runs"] <= best["runs"] == found["runs"] < 381
    assert best["rle_bytes"] == found["rle_bytes"]
