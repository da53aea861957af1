"""Sweeps that others watch, stop and resume, and the list of all that runs."""

import json
import os
import shutil
import signal
import time
from dataclasses import replace
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import in_background
from bwt_tui.optimize.sweep.table import RowReader
from bwt_tui.session import activities
from bwt_tui.session.recent import all_started
from bwt_tui.session.sweeps import read_progress, stop_sweep, sweep_status, write_progress
from tests.clusters import local_cluster
from tests.processes import wait_until
from tests.samples import prose

GRID = Path("grid.csv")
STORED = Path(__file__).parents[1] / "stored"
SLOW = ["--method", "anneal", "--seconds", 0.1, "--threads", 1]


@pytest.fixture(autouse=True)
def text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_bytes(prose(500))
    yield
    if GRID.exists() and read_progress(GRID):
        stop_sweep(GRID)


def seeds(path=GRID):
    return sorted(int(row["seed"]) for row in RowReader(path))


def listed(cli):
    return {Path(each["path"]).name: each for each in cli("watch", "--json").objects}


def test_a_detached_sweep_is_found_stopped_killed_and_resumed_with_each_row_once(cli):
    assert (
        "running as" in cli("sweep", "a.txt", *SLOW, "--seeds", 15, "-o", GRID, "--detach").stderr
    )
    assert listed(cli)["grid.csv"].items() >= {"kind": "sweep", "state": "running"}.items()
    assert "another sweep" in cli("sweep", GRID).error
    wait_until(seeds)
    (stopped,) = cli("stop", GRID, "--json").objects
    assert stopped["state"] == "stopped" and 0 < stopped["done"] == len(seeds()) < 15
    assert stopped["change_percent"] == min(float(r["change_percent"]) for r in RowReader(GRID))
    assert cli("sweep", GRID, "--detach").status == 0
    os.kill(read_progress(GRID).pid, signal.SIGKILL)
    watched = cli("watch", GRID)
    assert watched.status == 1 and "is dead" in watched.stderr
    assert listed(cli)["grid.csv"]["state"] == "dead"
    assert "resumed as it was" in cli("sweep", GRID, "--seeds", 2).error
    assert cli("sweep", GRID, "--threads", 4).lines[1].split()[:2] == ["a.txt", "15"]
    assert seeds() == list(range(15))
    assert cli("watch", GRID).lines[0].startswith("finished: ")
    assert "0 searched now" in cli("sweep", GRID, "--detach").stderr


def test_a_detached_sweep_on_a_cluster_stops_and_leaves_no_search_there(cli):
    from bwt_tui.optimize.sweep.runners import task_runners

    with local_cluster(n_workers=1, processes=False) as cluster:
        where = ["--scheduler", cluster.scheduler_address, "--detach"]
        assert cli("sweep", "a.txt", *SLOW, "--seeds", 12, "-o", GRID, *where).status == 0
        wait_until(seeds)
        assert task_runners
        assert cli("stop", GRID, "--json").objects[0]["done"] == len(seeds()) < 12
        wait_until(lambda: not any(runner._running for runner in task_runners.values()))
        assert cli("sweep", GRID).status == 0
    assert seeds() == list(range(12))


@pytest.mark.parametrize("ending", [stop_sweep, Path.unlink])
def test_a_sweep_of_the_api_that_is_stopped_does_not_pass_for_whole(ending):
    options = {"method": "anneal", "seconds": 600, "seeds": 3}
    outcome = in_background(lambda: bwt_tui.sweep(prose(500), GRID, **options))
    wait_until(lambda: read_progress(GRID))
    ending(GRID)
    with pytest.raises(BwtError, match=r"was stopped.* 0 of 3"):
        outcome.result(60)
    kept = {"grid.csv", ".grid.csv.plan", ".grid.csv.state"} if ending is stop_sweep else set()
    assert {path.name for path in Path().iterdir()} == {"a.txt", *kept}


def keep_rows(count):
    GRID.write_text("".join(GRID.read_text().splitlines(keepends=True)[: count + 1]))


def test_a_plan_keeps_what_cannot_be_read_again(cli):
    Path("start").write_text("T,G,C,A")
    fasta = b">a\nGATTACA\n>b\nTAGACAT\n"
    cli("sweep", "-", "--order", "@start", "--seeds", 3, "-o", GRID, stdin=fasta)
    whole = {row["task"] for row in RowReader(GRID)}
    Path("start").unlink()
    keep_rows(1)
    assert sweep_status(GRID).state == "ended"
    assert "2 searched now, 1 before" in cli("sweep", GRID).stderr
    assert {row["task"] for row in RowReader(GRID)} == whole


def test_a_plan_follows_a_moved_folder_and_refuses_a_changed_text(cli):
    Path("one").mkdir()
    Path("a.txt").rename("one/a.txt")
    cli("sweep", "one/a.txt", "--evaluations", 20, "-o", "one/grid.csv")
    Path("one").rename("two")
    assert "1 before" in cli("sweep", "two/grid.csv").stderr
    Path("two/a.txt").write_bytes(prose(500, seed=1))
    assert "has changed" in cli("sweep", "two/grid.csv").error
    plan = Path("two/.grid.csv.plan")
    plan.write_bytes(plan.read_bytes()[:-3])
    assert "damaged" in cli("sweep", "two/grid.csv").error
    plan.unlink()
    assert "no plan" in cli("sweep", "two/grid.csv").error


def test_version_1_of_the_plan_the_state_and_the_list_are_still_read(cli, private_home):
    shutil.copy(STORED / "sweep-1.csv", GRID)
    for purpose in ("plan", "state"):
        shutil.copy(STORED / f"sweep-1.{purpose}", f".grid.csv.{purpose}")
    assert sweep_status(GRID).state == "finished"
    (private_home / "state/bwt-tui/started").mkdir(parents=True)
    shutil.copy(STORED / "started-1.json", private_home / "state/bwt-tui/started")
    assert all_started()[0][:3] == (Path("/data/grid.csv"), "sweep", "text")
    assert "0 searched now, 1 before" in cli("sweep", GRID).stderr


def test_a_sweep_on_another_host_is_alive_while_it_reports(cli):
    cli("sweep", "a.txt", "--evaluations", 20, "-o", GRID)
    elsewhere = replace(read_progress(GRID), state="running", host="node7")
    write_progress(GRID, elsewhere)
    assert listed(cli)["grid.csv"].items() >= {"state": "running", "host": "node7"}.items()
    assert "another sweep" in cli("sweep", GRID).error
    write_progress(GRID, replace(elsewhere, written=time.time() - 60))
    assert listed(cli)["grid.csv"]["state"] == "dead"


def test_what_is_gone_damaged_or_old_drops_out_of_the_list(cli, monkeypatch, private_home):
    assert cli("watch").lines == [] and "no search or sweep" in cli("watch").stderr
    for name in ("a", "b", "c"):
        cli("optimize", "a.txt", "--evaluations", 50, "--save", f"{name}.bwts")
    assert [line.split()[1:4] for line in cli("watch").lines[1:]] == [
        ["search", "finished", "a.txt"]
    ] * 3
    Path("a.bwts").unlink()
    Path("b.bwts").write_text("something else")
    for name, contents in {
        "x": b"\xff",
        "y": b"[]",
        "z": json.dumps({"format": 9}).encode(),
    }.items():
        (private_home / f"state/bwt-tui/started/{name}.json").write_bytes(contents)
    assert list(listed(cli)) == ["c.bwts"]
    monkeypatch.setattr(activities, "LATELY_SECONDS", 0)
    assert not listed(cli) and "c.bwts" not in [each.path.name for each in all_started()]


def test_a_state_folder_that_cannot_be_written_costs_only_the_list(cli, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(Path("a.txt").absolute()))
    assert cli("sweep", "a.txt", "--evaluations", 20, "-o", GRID).status == 0
    assert cli("optimize", "a.txt", "--evaluations", 20, "--save", "a.bwts").status == 0
    assert not listed(cli) and cli("watch", GRID).lines[0].startswith("finished")


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
@pytest.mark.parametrize("step", [7, 300, 5000])
def test_a_growing_table_is_read_once_whatever_its_pieces(cli, ending, step):
    cli("sweep", "--text", "banana", "--seeds", 9, "-o", "whole.csv")
    whole = Path("whole.csv").read_bytes().replace(b"\n", ending)
    reader, rows = RowReader(Path("part.csv")), []
    for size in [*range(whole.index(ending) + 1, len(whole), step), len(whole)]:
        Path("part.csv").write_bytes(whole[:size])
        rows += reader.read(250)
        while not reader.is_at_end:
            rows += reader.read(250)
    assert [row for _, row in rows] == list(RowReader(Path("whole.csv"))) and len(rows) == 9
    assert all(reader.row_at(offset) == row for offset, row in rows)
    Path("part.csv").write_bytes(whole.replace(b"text", b"texts"))
    assert reader.was_rewritten()


@pytest.mark.parametrize("command", ["watch", "stop"])
@pytest.mark.parametrize("change", [(b",", b";"), (b"file,method", b"method,file")])
def test_a_table_that_was_saved_in_another_form_is_refused_with_the_cause(cli, command, change):
    Path("own.csv").write_bytes((STORED / "sweep-1.csv").read_bytes().replace(*change))
    assert "sweep's header" in cli(command, "own.csv").error
