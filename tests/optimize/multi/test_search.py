import random
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui import BwtError, best_order, order_scorer, stats
from bwt_tui.base.choices import MULTI_VARIANTS
from tests.matrix.record_orders import naive
from tests.naive import size

OPTIMAL = {"variant": "multi", "records": "optimal"}


def peptides(count, symbols=b"ACDEFGHIKLMNPQRSTVWY"):
    draw = random.Random(0)
    return [bytes(draw.choices(symbols, k=draw.randint(2, 9))) for _ in range(count)]


@settings(max_examples=15)
@given(naive.collections(most=4).filter(lambda case: len(case[1]) < 5))
def test_both_at_once_is_the_least_over_both_kinds_of_order(collection):
    records, alphabet = collection
    result = best_order(records, objective="runs", **OPTIMAL)
    assert result.optimal
    assert result.best.runs == min(
        naive.fewest_runs(records, bytes(order)) for order in permutations(alphabet)
    )


@pytest.mark.parametrize("records", MULTI_VARIANTS)
def test_every_ordering_of_dna_is_scored(records):
    reads, options = peptides(40, b"ACGTN") * 30, {"variant": "multi", "records": records}
    result = best_order(reads, **options)
    sizes = [stats(reads, bytes(order), **options).rle_bytes for order in permutations(b"ACGTN")]
    assert (result.optimal, result.evaluations, result.best.rle_bytes) == (True, 120, min(sizes))
    assert result.best == stats(reads, result.best.order, **options)


@pytest.mark.parametrize("records", MULTI_VARIANTS)
@pytest.mark.parametrize("method", ["anneal", "local", "sample"])
def test_proteins_are_searched_and_the_best_is_exact(records, method):
    reads, options = peptides(150), {"variant": "multi", "records": records}
    result, again = (
        best_order(reads, method=method, evaluations=700, threads=1, **options) for _ in range(2)
    )
    assert result.best == again.best == stats(reads, result.best.order, **options)
    assert result.best.runs < result.start.runs and result.evaluations <= 700


def test_annealing_finds_what_trying_every_ordering_does():
    reads = peptides(200, b"ACDEFGH")
    proven, found = (
        best_order(reads, method=method, evaluations=limit, threads=1, **OPTIMAL).best
        for method, limit in (("exhaustive", None), ("anneal", 2500))
    )
    assert found.rle_bytes == proven.rle_bytes


@given(st.sampled_from(["swap", "insert-swap"]), st.sampled_from(["lex", "random"]))
def test_local_search_takes_the_same_steps_where_there_are_no_sap_intervals(moves, scan):
    record = b"".join(peptides(30, b"ACDEFGHI"))
    slid, passed = (
        best_order(record, method="local", moves=moves, scan=scan, variant="multi", records=order)
        for order in ("input", "optimal")
    )
    assert (passed.best, passed.evaluations) == (slid.best, slid.evaluations)


def test_a_scorer_of_ones_own():
    reads = [b"GATTACA", b"TACA", b"GATA"]
    found = order_scorer(reads, variant="multi")("T,G,C,A")
    assert (found.runs, found.rle_bytes) == size(naive.column(reads, b"TGCA"))


def test_refusals():
    with pytest.raises(BwtError, match="contexts needs the marker variant"):
        best_order(["AC", "CA"], context=1, **OPTIMAL)
    with pytest.raises(BwtError, match="not cyclic"):
        order_scorer("AC", variant="cyclic")
    with pytest.raises(BwtError, match="too many"):
        best_order(peptides(50), method="exhaustive", **OPTIMAL)


def test_a_run_is_saved_resumed_and_written_out(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reads = peptides(60, b"ACGTN")
    (tmp_path / "a.txt").write_bytes(naive.lines(reads[:25]))
    (tmp_path / "b.txt").write_bytes(naive.lines(reads[25:]))
    options = ("--variant", "multi", "--records", "optimal", "--method", "exhaustive", "--json")
    cli("optimize", "a.txt", "b.txt", *options, "--evaluations", 7, "--save", "run.bwts")
    resumed = cli("optimize", "run.bwts", "--evaluations", 500, "--json")
    (best,) = resumed.objects
    assert (best["optimal"], best["evaluations"], best["record_order"]) == (True, 120, "optimal")
    assert best["runs"] == best_order(reads, **OPTIMAL).best.runs

    (tmp_path / "best.json").write_bytes(resumed.stdout)
    written = cli("reorder", "-", "-o", "-", "--order", "@best.json", stdin=naive.lines(reads))
    assert stats(written.stdout, "@best.json", variant="multi").runs == best["runs"]


@pytest.mark.parametrize("method", ["auto", "anneal", "local", "sample"])
@pytest.mark.parametrize("records", MULTI_VARIANTS)
@pytest.mark.parametrize("lines", [b"\n\n\n", b"AA\nA\n"])
def test_a_collection_of_one_symbol_or_none_has_nothing_to_search(lines, records, method):
    found = best_order(lines, variant="multi", records=records, method=method, evaluations=5)
    assert found.best == stats(lines, variant="multi", records=records)
