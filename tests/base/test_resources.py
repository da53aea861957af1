import os
import resource
import subprocess
import sys

import pytest

from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write, write_file
from tests.processes import COMMAND


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Stands in for /proc and /sys/fs/cgroup."""

    def lay_out(files):
        for name, contents in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(contents)

    monkeypatch.setattr(resources, "_PROC", tmp_path / "proc")
    monkeypatch.setattr(resources, "_CGROUPS", tmp_path / "cg")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name in ("CPUS_PER_TASK", "CPUS_ON_NODE", "MEM_PER_NODE", "MEM_PER_CPU"):
        monkeypatch.delenv(f"SLURM_{name}", raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    lay_out({"proc/meminfo": "MemAvailable: 9000000 kB\n"})
    return lay_out


def test_cgroups_version_2(machine, monkeypatch):
    machine({"proc/self/cgroup": "0::/job/step\n", "cg/job/step/memory.max": "max\n"})
    assert (resources.available_cpus(), resources.available_memory()) == (64, 9_216_000_000)
    machine({"cg/job/cpu.max": "250000 100000\n", "cg/job/step/cpu.max": "max 100000\n"})
    machine({"cg/job/memory.max": "50000000", "cg/job/memory.current": "30000000"})
    machine({"cg/job/memory.stat": "inactive_file 5000000\n"})
    assert (resources.available_cpus(), resources.available_memory()) == (3, 25_000_000)
    with pytest.raises(BwtError, match=r"needs 26 MB .* 25 MB"):
        resources.require_memory(26_000_000, "sorting")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert resources.available_cpus() == 2


@pytest.mark.parametrize(
    ("on_node", "per_task", "cpus"), [("6", "", 6), ("6", "2", 2), ("", "", 64)]
)
def test_slurm_grants_cpus_to_a_job_and_to_each_task(machine, monkeypatch, on_node, per_task, cpus):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", on_node)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", per_task)
    assert resources.available_cpus() == cpus


@pytest.mark.parametrize(
    ("granted", "mebibytes"),
    [
        ({"MEM_PER_NODE": "500"}, 400),
        ({"MEM_PER_CPU": "300", "CPUS_ON_NODE": "4", "CPUS_PER_TASK": "2"}, 1100),
        ({"MEM_PER_CPU": "300"}, 200),
        ({"MEM_PER_NODE": "0"}, 8789),
    ],
)
def test_slurm_grants_memory_without_a_cgroup(machine, monkeypatch, granted, mebibytes):
    machine({"proc/self/status": "RssAnon: 102400 kB\n"})
    for name, value in granted.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert resources.available_memory() >> 20 == mebibytes


@pytest.mark.parametrize("hard", ["max", "900"])
def test_the_limit_at_which_a_cgroup_throttles_counts(machine, hard):
    machine({"proc/self/cgroup": "0::/job\n", "cg/job/memory.current": "100"})
    machine({"cg/job/memory.max": hard, "cg/job/memory.high": "500"})
    assert resources.available_memory() == 400


def test_on_macos_memory_in_use_is_not_available(machine, monkeypatch):
    psutil = pytest.importorskip("psutil")
    memory = psutil.virtual_memory()._replace(total=16 * 10**9, available=3 * 10**9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(sys, "platform", "darwin")
    (resources._PROC / "meminfo").unlink()
    monkeypatch.delattr(os, "sched_getaffinity")
    assert (resources.available_memory(), resources.available_cpus()) == (3 * 10**9, os.cpu_count())


def test_cgroups_version_1(machine):
    machine({"proc/self/cgroup": "4:memory:/job\n3:cpu,cpuacct:/job\n"})
    machine(
        {"cg/memory/job/memory.limit_in_bytes": "90", "cg/memory/job/memory.usage_in_bytes": "20"}
    )
    machine(
        {f"cg/cpu,cpuacct/job/cpu.cfs_{k}_us": v for k, v in (("quota", "400"), ("period", "100"))}
    )
    assert (resources.available_cpus(), resources.available_memory()) == (4, 70)
    own_and_total = "inactive_file 1\nactive_file 0\ntotal_inactive_file 8\ntotal_active_file 4\n"
    machine({"cg/memory/job/memory.stat": own_and_total})
    assert resources.available_memory() == 82
    machine({"cg/memory/job/memory.limit_in_bytes": "9223372036854771712"})
    assert resources.available_memory() == 9_216_000_000


@pytest.mark.parametrize(
    ("size", "cause"), [(200_000_000, "needs 1.1 GB"), (2_000_000_001, "limit")]
)
def test_too_large_a_file_is_refused_before_the_work(tmp_path, size, cause):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(size)
    done = subprocess.run(
        [*COMMAND, "encode", tmp_path / "sparse", "-o", tmp_path / "out"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        capture_output=True,
        text=True,
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and cause in line


def test_a_failed_write_leaves_the_old_file_and_a_good_one_keeps_its_mode(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path)
    with pytest.raises(RuntimeError), atomic_write(path) as file:
        file.write(b"half")
        raise RuntimeError
    assert path.read_bytes() == b"old" and len(list(tmp_path.iterdir())) == 2
    write_file(link, b"new")
    assert link.is_symlink() and (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o640)


def test_kernels_run_where_nothing_can_be_cached():
    script = (
        "from bwt_tui.base.jit.compiling import kernel\n"
        "print(kernel(lambda x: x + 1)(41))"  # code without a file has no place for a cache
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "42\n"


def test_sizes_that_round_to_the_limit_are_given_in_bytes(monkeypatch):
    with pytest.raises(BwtError, match="2,000,000,001 bytes, past the limit of 2,000,000,000 b"):
        resources.require_size(2_000_000_001, "x")
    monkeypatch.setattr(resources, "available_memory", lambda: 10**9)
    with pytest.raises(BwtError, match=r"needs 1,000,000,005 bytes .* only 1,000,000,000 bytes"):
        resources.require_memory(10**9 + 5, "sorting x")
