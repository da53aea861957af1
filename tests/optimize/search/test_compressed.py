"""The objective `compressed`, against the files that `encode` really writes."""

import csv
import random
import shutil
from itertools import permutations
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.formats.index_files import index_in
from bwt_tui.orderings.contexts import NO_CONTEXTS
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.storage import load_session
from tests.samples import prose

STORED = Path(__file__).parents[2] / "stored"
TEXT = prose(1500)
READS = [bytes(random.Random(seed % 7).choices(b"ACG", k=12 + seed)) for seed in range(20)]


def size(text, order=None, **options):
    return len(bwt_tui.encode(text, order, compress=True, **options))


def search(text, evaluations=30, **options):
    options = {"threads": 2} | options
    return bwt_tui.best_order(text, objective="compressed", evaluations=evaluations, **options)


@pytest.mark.parametrize("method", ["anneal", "local", "sample"])
@pytest.mark.parametrize("evaluations", [1, 12])
def test_the_result_is_the_real_file_and_never_worse_than_byte_order(method, evaluations):
    found = search(TEXT, evaluations, method=method, order="random")
    assert found.start.compressed_bytes == size(TEXT, found.start.order) > size(TEXT)
    assert found.best.compressed_bytes == size(TEXT, found.best.order) <= size(TEXT)
    assert found.best.runs == bwt_tui.stats(TEXT, found.best.order).runs
    assert found.evaluations == evaluations


def test_it_gains_and_can_be_repeated():
    text = prose(20_000)
    best = search(text).best
    assert best.compressed_bytes < size(text)
    assert search(text).best == best


@pytest.mark.parametrize("records", ["input", "colex", "optimal"])
def test_few_symbols_are_proved_best(records):
    options = {"variant": "multi", "records": records}
    found = search(READS, None, **options)
    sizes = [size(READS, bytes(order), **options) for order in permutations(b"ACG")]
    assert (found.optimal, found.best.compressed_bytes) == (True, min(sizes))
    annealed = search(READS, 8, method="anneal", **options).best
    assert annealed.compressed_bytes == size(READS, annealed.order, **options)


def test_several_texts_add_up_and_an_index_needs_no_text():
    texts = [TEXT, b"zebra " + prose(900, seed=1)]
    found = search([index_in(bwt_tui.encode(TEXT), "x"), texts[1]], 8)
    each = [size(text, found.best.order) for text in texts]
    assert [own.compressed_bytes for own in found.each] == each
    assert found.best.compressed_bytes == sum(each)


def test_every_context_that_stays_pays():
    # The symbol before a capital goes with the one after it, in another way for each capital.
    rng = random.Random(0)
    words = [
        bytes([before, capital, after]) * rng.randrange(20, 120)
        for capital in b"ABCDEFGHIJKLMNOP"
        for before, after in zip(rng.sample(b"ab" * 3, 6), b"123456", strict=True)
    ]
    text = b"".join(words)
    best = search(text, 200, context=1, threads=1).best
    order = Ordering.from_public(best.order)
    assert order.contexts and best.compressed_bytes == size(text, order) < size(text, order.base)
    for context in order.contexts:
        others = order.contexts.replacing(context, b"") or NO_CONTEXTS
        assert size(text, Ordering(order.symbols, others)) > best.compressed_bytes


def test_no_context_paying_is_an_answer():
    best = search(TEXT, context="auto").best
    assert not best.contexts and best.compressed_bytes <= size(TEXT)


def test_a_stored_search_resumes(cli, tmp_path):
    saved = shutil.copy(STORED / "run-4-compressed.bwts", tmp_path)
    session = load_session(Path(saved))
    before = session.results[-1].progress.best
    assert before.compressed_bytes == size(session.text, before.order)
    (found,) = cli("optimize", saved, "--evaluations", 4, "--json").objects
    assert found["evaluations"] == 24
    assert size(session.text, bytes(found["order"])) == found["compressed_bytes"]
    assert found["compressed_bytes"] <= before.compressed_bytes
    assert f"best {found['compressed_bytes']} B compressed" in cli("watch", saved).lines[0]


def test_a_sweep_gets_one_more_column(cli, tmp_path):
    (text := tmp_path / "text").write_bytes(TEXT)
    sweep = "sweep", text, "--evaluations", 3, "--order", "vowels", "--threads", 1, "-o"
    wider = shutil.copy(STORED / "sweep-2.csv", tmp_path)
    assert "1 searched now" in cli(*sweep, wider, "--objective", "compressed").stderr
    assert "1 searched now" in cli(*sweep, wider, "--objective", "runs").stderr
    assert "0 searched now" in cli(*sweep, wider, "--objective", "compressed").stderr
    _, coded, plain = csv.DictReader(Path(wider).read_text("utf-8-sig").splitlines())
    assert (coded["format"], int(coded["compressed_bytes"])) == ("2", size(TEXT, coded["order"]))
    assert (plain["format"], plain["compressed_bytes"]) == ("1", "")
    narrow = shutil.copy(STORED / "sweep-1.csv", tmp_path)
    refused = cli(*sweep, narrow, "--objective", "compressed")
    assert "no column" in refused.error
