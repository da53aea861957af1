import errno
import fcntl
import json
import os
import random
import signal
import time
from dataclasses import replace
from pkgutil import resolve_name

import pytest

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.optimize.search.progress import MAX_CURVE_POINTS
from bwt_tui.optimize.search.settings import Settings
from bwt_tui.orderings.model import Ordering
from bwt_tui.session import recovery
from bwt_tui.session.checkpoint import SLOT_BYTES, Checkpoint, read_checkpoint, write_checkpoint
from bwt_tui.session.lock import WriterLock, sidecar
from bwt_tui.session.resume import new_search, search_for
from bwt_tui.session.searches import begin_search, search_status, supervise
from bwt_tui.session.storage import load_session, save_session
from bwt_tui.text.model import Text
from tests.processes import spawn, wait_until
from tests.samples import prose
from tests.session.test_storage import full_session


@pytest.fixture
def sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sample.txt").write_bytes(prose(20_000))
    return tmp_path / "sample.txt"


@pytest.fixture
def run(sample):
    return sample.with_name("run.bwts")


def searching(run, beyond=0):
    status = run.exists() and search_status(run)
    return status and status.checkpoint.result.progress.evaluations > beyond and status


def test_a_torn_checkpoint_leaves_the_one_before(run):
    session = full_session()
    result = session.results.pop()
    longest = replace(result.progress, curve=((1e9, 2**62),) * (MAX_CURVE_POINTS + 1))
    with WriterLock.acquire(run) as lock:
        begin_search(session, result, lock)
    size = run.stat().st_size
    with run.open("r+b") as file:
        for sequence in (1, 2):
            write_checkpoint(file, Checkpoint(replace(result, progress=longest), sequence))
        assert read_checkpoint(file).sequence == 2
        file.seek(size - SLOT_BYTES + 100)
        file.write(b"torn")
        assert read_checkpoint(file).sequence == 1
        file.seek(size - 2 * SLOT_BYTES + 100)
        file.write(b"torn")
    assert run.stat().st_size == size
    with pytest.raises(BwtError, match="damaged"):
        load_session(run)


def test_a_run_on_another_host_is_known_by_its_heartbeat(run):
    session = full_session()
    result = replace(
        session.results[0], progress=replace(session.results[0].progress, phase="running")
    )
    with WriterLock.acquire(run) as lock:
        begin_search(session, result, lock)
    sidecar(run, "lock").touch()
    with run.open("r+b") as file:
        write_checkpoint(file, Checkpoint(result, 1, host="elsewhere"))
        assert search_status(run).state == "running"
        with pytest.raises(BwtError, match="another process"):
            save_session(session, run)
        write_checkpoint(file, Checkpoint(result, 2, host="elsewhere", written=time.time() - 60))
        assert search_status(run).state == "dead"


def test_detach_watch_stop_and_resume(cli, sample, run):
    assert "needs a limit" in cli("optimize", sample, "--save", run, "--detach").error
    assert "needs --save" in cli("optimize", sample, "--seconds", 9, "--detach").error
    cli("optimize", sample, "--save", run, "--detach", "--seconds", 100, "--threads", 1, "--json")
    watcher = spawn("watch", run)
    try:
        assert wait_until(lambda: searching(run)).state == "running"
        assert "another process" in cli("optimize", run).error
        assert "another process" in cli("optimize", sample, "--save", run).error
        assert watcher.stdout.readline().startswith("running: ")
    finally:
        (stopped,) = cli("stop", run, "--json").objects
    assert watcher.stdout.read().splitlines()[-2].startswith("stopped: ")
    watcher.communicate()
    assert watcher.returncode == 0
    assert sorted(path.name for path in run.parent.iterdir()) == ["run.bwts", "sample.txt"]
    assert "exists" in cli("optimize", sample, "--save", run).error
    (resumed,) = cli("optimize", run, "--evaluations", 500, "--json").objects
    assert stopped["evaluations"] < resumed["evaluations"] <= stopped["evaluations"] + 500
    assert resumed["rle_bytes"] <= stopped["rle_bytes"]
    assert cli("watch", run, "--json").objects[-1]["state"] == "finished"
    assert "already finished" in cli("stop", run).stderr
    assert len(load_session(run).results) == 1


@pytest.mark.parametrize("kills", [3, pytest.param(50, marks=pytest.mark.slow)])
def test_a_killed_run_opens_and_resumes_no_worse(cli, sample, run, kills):
    rng = random.Random(kills)
    process = spawn("optimize", sample, "--save", run, "--seconds", 1000, "--threads", 1)
    try:
        last = wait_until(lambda: searching(run)).checkpoint.result.progress
        for _ in range(kills):
            process.kill()
            process.communicate()
            session = load_session(run)
            (result,) = session.results
            best = result.progress.best
            assert best == sort_rotations(session.text, Ordering.from_public(best.order)).stats
            assert best.rle_bytes <= last.best.rle_bytes
            assert result.progress.evaluations >= last.evaluations
            last = result.progress
            process = spawn("optimize", run)
            time.sleep(rng.uniform(0, 3))
    finally:
        process.kill()
        process.communicate()
    watched = cli("watch", run)
    assert watched.status == 1 and "dead" in watched.stderr
    (resumed,) = cli("optimize", run, "--evaluations", 100, "--json").objects
    assert resumed["rle_bytes"] <= last.best.rle_bytes


def test_ctrl_c_prints_the_best_so_far(sample, run):
    process = spawn("optimize", sample, "--save", run, "--seconds", 100, "--json")
    wait_until(lambda: searching(run))
    process.send_signal(signal.SIGINT)
    printed = json.loads(process.communicate()[0])
    assert process.returncode == 0 and printed["stopped"] and printed["seconds"] < 100
    assert search_status(run).checkpoint.result.progress.best.order == bytes(printed["order"])


def test_recovery_falls_back_when_there_is_no_writable_home(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    path = recovery.save_recovery(full_session())
    assert recovery.find_recoveries() == [path]
    assert path.parent.name == f"bwt-tui-recovery-{os.getuid()}"
    path.parent.chmod(0o777)
    assert recovery.find_recoveries() == []
    with pytest.raises(BwtError, match="cannot save a recovery"):
        recovery.save_recovery(full_session())


def test_moving_the_file_stops_its_run(sample, run):
    process = spawn("optimize", sample, "--save", run, "--seconds", 100, "--threads", 1)
    wait_until(lambda: searching(run))
    moved = run.rename(run.with_name("moved.bwts"))
    assert "was moved" in process.communicate()[1]
    assert search_status(moved).state == "stopped"


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize("has_locks", [True, False])
def test_a_run_is_not_over_until_it_lets_go_of_its_file(run, monkeypatch, has_locks):
    if not has_locks:
        monkeypatch.setattr(fcntl, "flock", failing(errno.ENOLCK))
    session = full_session()
    result = session.results.pop()
    finished = replace(result, progress=replace(result.progress, phase="finished"))
    with WriterLock.acquire(run) as lock:
        begin_search(session, result, lock)
        with run.open("r+b") as file:
            write_checkpoint(file, Checkpoint(finished, 1))
        assert search_status(run).state == "running"
    assert search_status(run).state == "finished"
    WriterLock.acquire(run).release()


@pytest.mark.parametrize("number", [524, errno.ENOLCK, errno.ENOSYS, errno.EINVAL])
def test_a_file_system_without_locks(cli, sample, run, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    assert cli("optimize", sample, "--save", run, "--evaluations", 10).lines
    assert search_status(run).state == "finished"
    assert sorted(path.name for path in run.parent.iterdir()) == ["run.bwts", "sample.txt"]


@pytest.mark.parametrize("call", ["os.fstat", "os.fsync", "pathlib.Path.stat"])
def test_a_stale_file_stops_its_run(run, monkeypatch, call):
    session, result = new_search([Text(prose(2_000))], Settings(seconds=100, threads=1), "ascii")
    search, warnings = search_for(session, result), []
    with WriterLock.acquire(run) as lock, monkeypatch.context() as patch:
        begin_search(session, result, lock)
        real, inode, fstat = resolve_name(call), run.stat().st_ino, os.fstat

        def stale_for_the_run(file, **options):
            is_ours = (
                fstat(file).st_ino == inode if isinstance(file, int) else run.name in file.name
            )
            return failing(errno.ESTALE)() if is_ours else real(file, **options)

        patch.setattr(call, stale_for_the_run)
        assert supervise(search, run, warnings.append).phase == "stopped"
    assert warnings == [f"{run} was moved, replaced or deleted, so the search stops"]
