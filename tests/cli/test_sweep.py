import csv
import json
import logging
import os
import signal
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.optimize.sweep.grid import digest_of, list_tasks, make_grid
from bwt_tui.optimize.sweep.runners import Brake, run_locally
from bwt_tui.text.model import Text
from tests.clusters import local_cluster
from tests.processes import spawn, wait_until
from tests.samples import prose

GRID = ["--order", "ascii", "--order", "random", "--scan", "lex", "--scan", "random", "--seeds", 2]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("=one.txt").write_bytes(prose(2_000))
    Path("two.txt").write_bytes(prose(3_000, seed=1))
    return ["=one.txt", "two.txt"]


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    return sorted(({**row, "seconds": ""} for row in rows), key=lambda row: row["task"])


def test_rows_agree_with_optimize_and_a_rerun_does_only_what_is_missing(cli, files):
    arguments = ["sweep", *files, *GRID, "--evaluations", 200, "-o", "out.csv"]
    assert [line.split()[1] for line in cli(*arguments).lines[1:]] == ["8", "8"]
    whole = rows_of("out.csv")
    assert {row["file"] for row in whole} == {"'=one.txt", "two.txt"}
    row = next(r for r in whole if (r["file"], r["start"], r["seed"]) == ("two.txt", "random", "1"))
    flags = ["--method", "local", "--order", "random", "--seed", 1, "--scan", row["scan"]]
    (single,) = cli("optimize", "two.txt", *flags, "--evaluations", 200, "--json").objects
    assert single["rle_bytes"] == int(row["rle_bytes"])
    lines = Path("out.csv").read_text().splitlines()
    Path("out.csv").write_text("\r\n".join(lines[:11])[:-30], encoding="utf-8-sig")
    assert "7 searched now, 9 before" in cli(*arguments).stderr
    assert rows_of("out.csv") == whole


def test_a_version_1_table_is_still_resumed(cli, files):
    stored = (Path(__file__).parents[1] / "stored" / "sweep-1.csv").read_bytes()
    Path("out.csv").write_bytes(stored)
    assert "0 searched now" in cli("sweep", "--text", "mississippi", "-o", "out.csv").stderr
    assert Path("out.csv").read_bytes() == stored


def test_independent_annealing_runs(cli, files):
    cli(
        "sweep",
        "two.txt",
        "--method",
        "anneal",
        "--seeds",
        3,
        "--evaluations",
        2000,
        "-o",
        "out.csv",
    )
    assert len({row["order"] for row in rows_of("out.csv")}) == 3


def test_the_published_grid():
    tasks = list_tasks({"": Text(prose(500))}, make_grid(Settings("local"), published=True))
    assert len({(t.start_name, t.settings.moves, t.settings.scan) for t in tasks}) == 108
    assert len({t.start for t in tasks if t.start_name == "random"}) == 20


def test_a_tree_is_built_once_for_each_text(monkeypatch):
    from bwt_tui.sources import trees

    built, build = [], trees.build_forest
    monkeypatch.setattr(
        trees, "build_forest", lambda *given, **how: built.append(1) or build(*given, **how)
    )
    texts = {digest_of(text): text for text in (Text(prose(300)), Text(prose(400)))}
    tasks = list_tasks(texts, make_grid(Settings("local", evaluations=50), seeds=5))
    assert len(list(run_locally(texts, tasks, 3, Brake()))) == 10 and len(built) == 2
    (early := Brake()).pull()
    assert not list(run_locally(texts, tasks, 3, early)) and len(built) == 2


def test_refusals(cli, files):
    Path("mine.csv").write_text("a,b\n1,2")
    assert "choose another name" in cli("sweep", *files, "-o", "mine.csv").error
    assert Path("mine.csv").read_text() == "a,b\n1,2"
    assert "moves must be" in cli("sweep", *files, "--moves", "hop", "-o", "x.csv").error
    assert "limit" in cli("sweep", *files, "--seeds", 10**9, "-o", "x.csv").error
    assert "--output" in cli("sweep", *files).error
    assert not Path("x.csv").exists()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_rows(cli, files):
    distributed = pytest.importorskip("distributed")
    arguments = ["sweep", *files, *GRID[:-1], 12, "--moves", "swap-insert"]
    cli(*arguments, "-o", "local.csv")
    with local_cluster(n_workers=2) as cluster, distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        sweep = spawn(*arguments, "-o", "cluster.csv", "--scheduler", cluster.scheduler_address)
        try:
            wait_until(lambda: Path("cluster.csv").exists() and len(rows_of("cluster.csv")) > 4)
            os.kill(victim, signal.SIGKILL)
            done_at_the_kill = len(rows_of("cluster.csv"))
            errors = sweep.communicate(timeout=120)[1]
        finally:
            sweep.kill()
    assert sweep.returncode == 0, errors
    assert done_at_the_kill < 96
    assert rows_of("cluster.csv") == rows_of("local.csv")


@pytest.mark.parametrize(
    ("contents", "cause"),
    [(None, "No such file"), *((c, "no scheduler's") for c in ("", "[]", "{}", '{"address": 1}'))],
)
def test_a_scheduler_file_that_never_gives_an_address(cli, files, monkeypatch, contents, cause):
    pytest.importorskip("distributed")
    monkeypatch.setattr("bwt_tui.base.cluster.CONNECT_SECONDS", 0)
    if contents is not None:
        Path("dask.json").write_text(contents)
    assert cause in cli("sweep", *files, "-o", "out.csv", "--scheduler", "dask.json").error
    assert not Path("out.csv").exists()


def test_a_sweep_waits_aloud_for_its_first_worker_but_not_after_its_last(
    files, monkeypatch, caplog
):
    monkeypatch.setattr("bwt_tui.base.cluster.DESERTED_SECONDS", 0.5)
    monkeypatch.setattr("bwt_tui.base.cluster.REMINDER_SECONDS", 0.5)
    options = {"method": "anneal", "seconds": 0.1, "seeds": 300, "scheduler": "dask.json"}
    logger = logging.getLogger("distributed")
    with local_cluster(n_workers=0, processes=False) as cluster:
        level = logger.level
        outcome = in_background(lambda: bwt_tui.sweep(prose(500), "out.csv", **options))
        Path("dask.json").write_text(json.dumps({"address": cluster.scheduler_address}))
        wait_until(lambda: "still waiting" in caplog.text)
        assert not outcome.done()
        cluster.scale(1)
        wait_until(lambda: Path("out.csv").exists() and rows_of("out.csv"))
        cluster.scale(0)
        with pytest.raises(BwtError, match="every Dask worker has ended"):
            outcome.result(60)
        assert logger.level == level != logging.CRITICAL
    notes = [record.message for record in caplog.records if record.name == "bwt_tui"]
    assert notes[0] == "the Dask scheduler has no workers; waiting for one"
    assert 0 < len(rows_of("out.csv")) < 300
