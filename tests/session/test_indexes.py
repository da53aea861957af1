"""Sessions and runs that stand on an index."""

import gzip
import shutil
import time
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.base import arrays
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.document import Document
from bwt_tui.session.storage import load_session, save_session
from bwt_tui.sources.opening import read_source
from tests.columns.cases import collection, genomes, write

TEXT = collection(genomes())


def write_fmd(path, text=TEXT):
    path.parent.mkdir(exist_ok=True)
    return write(build_matrix(text, Ordering(b"ACGTN"), "multi"), path)


@pytest.fixture
def index(tmp_path):
    return write_fmd(tmp_path / "data" / "x.fmd")


def save_on(index, path):
    session = Document.of_text(read_source(index), variants=["multi"]).session
    session.marks = {5, 9000}
    path.parent.mkdir(exist_ok=True)
    save_session(session, path, cache=True)
    return path


def test_a_session_holds_the_work_and_only_a_reference_to_the_index(index, tmp_path):
    saved = save_on(index, tmp_path / "x.bwts")
    session = load_session(saved)
    assert saved.stat().st_size < 600 < index.stat().st_size
    assert (session.text.path, session.marks) == (index, {5, 9000})
    assert [(pane.name, pane.order.symbols) for pane in session.panes] == [("index", b"ACGTN")]


def test_an_index_is_found_beside_its_session_or_where_both_have_moved(index, tmp_path):
    save_on(index, tmp_path / "work" / "x.bwts")
    (moved := tmp_path / "moved").mkdir()
    for name in ("data", "work"):
        shutil.move(tmp_path / name, moved)
    assert load_session(moved / "work/x.bwts").text.path.samefile(moved / "data/x.fmd")
    shutil.move(moved / "data/x.fmd", moved / "work")
    assert load_session(moved / "work/x.bwts").text.path == moved / "work/x.fmd"


@pytest.mark.parametrize("stretches", [256, 2])
def test_a_missing_or_changed_index_is_named_and_nothing_is_lost(
    index, tmp_path, monkeypatch, stretches
):
    monkeypatch.setattr(arrays, "_STRETCHES", stretches)
    monkeypatch.setattr(arrays, "_STRETCH_BYTES", 512)
    saved = save_on(index, tmp_path / "x.bwts")
    kept = index.rename(tmp_path / "kept")
    with pytest.raises(BwtError, match=f"refers to the index {index}, which is no longer there"):
        load_session(saved)
    write_fmd(index, collection(genomes()[::-1]))
    with pytest.raises(BwtError, match="has changed since"):
        load_session(saved)
    kept.replace(index)
    assert load_session(saved).marks == {5, 9000}


def test_an_index_without_a_file_of_its_own_is_stored_whole(index, tmp_path):
    (packed := tmp_path / "x.fmd.gz").write_bytes(gzip.compress(index.read_bytes()))
    saved, expected = save_on(packed, tmp_path / "x.bwts"), bwt_tui.stats(read_source(index))
    for path in (index, packed):
        path.unlink()
    assert bwt_tui.stats(load_session(saved).text) == expected


def test_a_run_on_an_index_resumes_where_it_stopped(cli, index, tmp_path):
    options = "--method", "exhaustive", "--json"
    first = cli("optimize", index, *options, "--evaluations", 50, "--save", tmp_path / "x.bwts")
    assert not first.objects[0]["optimal"]
    (end,) = cli("optimize", tmp_path / "x.bwts", "--evaluations", 500, "--json").objects
    assert (end["evaluations"], end["optimal"], end["variant"]) == (120, True, "multi")
    assert end["rle_bytes"] == bwt_tui.best_order(TEXT, variant="multi").best.rle_bytes


def test_a_detached_run_on_an_index_is_followed_and_stopped(cli, index, tmp_path):
    run = bwt_tui.Run.start(read_source(index), tmp_path / "x.bwts", method="sample", seconds=300)
    try:
        deadline = time.monotonic() + 200
        while not run.progress.evaluations and time.monotonic() < deadline:
            assert run.state == "running"
            time.sleep(0.1)
    finally:
        assert cli("stop", tmp_path / "x.bwts").status == 0
    (last,) = cli("watch", tmp_path / "x.bwts", "--json").objects
    assert last["state"] == "stopped" and last["evaluations"]
    assert last["runs"] == bwt_tui.stats(TEXT, last["order"], variant="multi").runs


def test_the_stored_session_on_an_index_opens():
    session = load_session(Path(__file__).parents[1] / "stored" / "session-3-index.bwts")
    assert session.text.name == "ropebwt3.fmd"
    best = session.results[-1].progress.best
    assert best == bwt_tui.stats(session.text, best.order)
