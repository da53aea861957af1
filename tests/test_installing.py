"""Compiling while installing: it serves first runs, and nothing in it can fail an install."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import hatch_build
from tests.processes import PATIENCE

ROOT = Path(__file__).parents[1]
FDA = ["stats", "--text", "banana", "--order", "fda"]
# In a process of its own, since other tests load kernels too.
TEXTBOOK = """
from benchmarks.first_run import TEXTBOOK
from bwt_tui._api.rehearsals import REHEARSALS
from bwt_tui.base.jit.kernel_cache import KernelCache
from bwt_tui.base.notes import notes_to
from bwt_tui.cli.main import run

notes, late = [], []
with notes_to(notes.append):
    for rehearsal in REHEARSALS:
        rehearsal.job()
KernelCache.load_overload = lambda self, *_: late.append(self._name)
assert not any(run(line.split()) for line in TEXTBOOK)
assert not notes and not late, (notes, late)
"""


def python(*arguments, folder, **variables):
    """Waiting for the pipes to close also waits for any process that is left behind."""
    options = {"capture_output": True, "text": True, "timeout": 3 * PATIENCE}
    ran = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=os.environ | variables, **options
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stderr


def build(tmp_path, jobs, seconds):
    """Unpack the wheel of a clone with other rehearsals. Returns what the build said."""
    clone = tmp_path / "clone"
    shutil.copytree(ROOT / "bwt_tui", clone / "bwt_tui", ignore=lambda *_: ["__pycache__"])
    for name in ("README.md", "hatch_build.py", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    with (clone / "bwt_tui/_api/rehearsals.py").open("a") as file:
        file.write(f"import os, time\nREHEARSALS[:] = [Rehearsal(job, False) for job in {jobs}]\n")
    command = ["-m", "hatchling", "build", "--target", "wheel"]
    said = python(*command, folder=clone, BWT_TUI_COMPILE_SECONDS=str(seconds))
    with zipfile.ZipFile(next(clone.glob("dist/*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    return said


@pytest.mark.slow
def test_textbook_commands_need_only_the_kernels_that_are_rehearsed(tmp_path):
    python("-c", TEXTBOOK, folder=tmp_path, PYTHONPATH=str(ROOT))


@pytest.mark.slow
def test_a_wheel_brings_its_kernels_and_another_processor_compiles_its_own(tmp_path):
    said = build(tmp_path, "[lambda: 1 / 0, lambda: api.stats('ab', 'fda')]", PATIENCE)
    assert "could not compile for <lambda>: division by zero" in said
    fresh = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "BWT_TUI_QUIET_COMPILING": ""}
    fresh["folder"] = tmp_path / "installed"
    assert python("-m", "bwt_tui", *FDA, **fresh) == ""
    assert "compiling" in python("-m", "bwt_tui", *FDA, NUMBA_CPU_NAME="generic", **fresh)


@pytest.mark.slow
@pytest.mark.parametrize(
    "jobs",
    ["[lambda: os._exit(9), lambda: time.sleep(999)]", "time.sleep(999)"],
    ids=["a job crashes and one hangs", "the import hangs"],
)
def test_a_build_outlives_its_compiler_and_leaves_no_process(tmp_path, jobs):
    build(tmp_path, jobs, seconds=2)
    assert (tmp_path / "installed/bwt_tui/cli/main.py").exists()


@pytest.mark.parametrize(
    ("installed", "option", "asked"),
    [
        ({}, "", ["numba>=0.61", "numpy>=2.0"]),
        ({}, "PIP_NO_INDEX", ["numba>=0.61", "numpy>=2.0"]),
        ({}, "PIP_NO_DEPS", []),
        ({"numpy": "2.1.3"}, "", ["numba>=0.61", "numpy>=2.0", "numpy<=2.1.3"]),
        ({"numpy": "1.26.4"}, "", ["numba>=0.61", "numpy>=2.0"]),
        ({"numpy": "2.1.3"}, "PIP_NO_INDEX", []),
        ({"numpy": "2.1.3", "numba": "0.61.0"}, "", []),
    ],
)
def test_a_build_asks_for_what_will_run_the_kernels(monkeypatch, installed, option, asked):
    monkeypatch.setattr(hatch_build, "_LIST_VERSIONS", f"print({json.dumps(installed)!r})")
    monkeypatch.setenv("BWT_TUI_COMPILE_SECONDS", "9")
    monkeypatch.setenv(option or "UNUSED", "1")
    metadata = SimpleNamespace(
        core=SimpleNamespace(dependencies=["numba>=0.61", "numpy>=2.0", "rich"])
    )
    assert hatch_build.CompileKernels(ROOT, {}, None, metadata, "", "wheel").dependencies() == asked
