import errno
import os
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numba
import pytest

import bwt_tui
from bwt_tui.base.jit import kernel_cache
from bwt_tui.base.jit.compiling import kernel

PACKAGE = Path(bwt_tui.__file__).parent

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def doubled(value):
    return 2 * value


def first_of(pair):
    return pair.first


def call(function, *arguments):
    """The result from a new dispatcher, and whether its code came from the cache."""
    compiled = kernel(function)
    return compiled(*arguments), bool(compiled.stats.cache_hits)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path / "bwt-tui"


CALLED = "from bwt_tui.constant import VALUE\n{decorated}def inner(given): return VALUE\nGIVEN = 0"
DISPATCHED = """import typing
from bwt_tui.base.jit.portable import kernel_method
from bwt_tui.constant import VALUE
class Backing(typing.NamedTuple):
    unused: int
    @kernel_method
    def value(self): return VALUE
{decorated}def inner(given): return given.value()
GIVEN = Backing(0)"""


@pytest.mark.parametrize("callee", [CALLED, DISPATCHED], ids=["called", "dispatched"])
def test_a_kernel_is_compiled_again_just_when_its_sources_differ(tmp_path, callee):
    package = tmp_path / "here" / "bwt_tui"
    shutil.copytree(PACKAGE / "base", package / "base")
    decorated = "from bwt_tui.base.jit.compiling import kernel\n@kernel\n"
    for name, source in {
        "__init__": "",
        "constant": "VALUE = 1",
        "callee": callee.format(decorated=decorated),
        "caller": f"from bwt_tui import callee\n{decorated}def outer(x): return callee.inner(x)",
        "other": f"{decorated}def apart(): return 0",
    }.items():
        (package / f"{name}.py").write_text(source)

    def run(first=""):
        script = (
            f"{first}\nfrom bwt_tui.caller import outer\nfrom bwt_tui.other import apart\n"
            "from bwt_tui.callee import GIVEN\n"
            "apart(); print(outer(GIVEN), len(outer.stats.cache_hits), len(apart.stats.cache_hits))"
        )
        return subprocess.check_output(
            [sys.executable, "-B", "-c", script],
            cwd=package.parent,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
            text=True,
        ).split()

    assert run() == ["1", "0", "0"]
    package = package.parent.rename(tmp_path / "there") / "bwt_tui"
    upgrade_while_running = (
        "import bwt_tui.constant as old, pathlib\n"
        "pathlib.Path(old.__file__).write_text('VALUE = 2')"
    )
    assert run(upgrade_while_running) == ["1", "1", "1"]
    assert run() == ["2", "0", "1"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda contents: b"",
        lambda contents: contents[: len(contents) // 2],
        lambda contents: contents[:999] + bytes([contents[999] ^ 1]) + contents[1000:],
    ],
    ids=["emptied", "cut short", "one bit"],
)
def test_a_damaged_entry_is_replaced(cache, damage):
    assert call(doubled, 2) == (4, False)
    (entry,) = cache.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert call(doubled, 2) == (4, False)
    assert call(doubled, 2) == (4, True)


def test_an_entry_under_another_name_is_not_used(cache):
    call(doubled, 2)
    (for_integers,) = cache.iterdir()
    call(doubled, 0.25)
    (for_floats,) = set(cache.iterdir()) - {for_integers}
    for_integers.replace(for_floats)
    assert call(doubled, 0.25) == (0.5, False)


def test_a_full_disk_costs_only_time(cache, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert call(doubled, 2) == call(doubled, 2) == (4, False)
    assert not list(cache.iterdir())


def test_the_next_folder_is_used_if_one_cannot_be_written(cache, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_folders", lambda: [Path(os.devnull, "cache"), cache])
    assert [call(doubled, 2), call(doubled, 2)] == [(4, False), (4, True)]


def test_tuples_with_other_fields_get_other_code(cache):
    assert call(first_of, namedtuple("Pair", "first second")(1, 2)) == (1, False)
    assert call(first_of, namedtuple("Pair", "second first")(1, 2)) == (2, False)


def test_closures_over_other_values_get_other_code(cache):
    def returning(value):
        return lambda: value

    assert [call(returning(value)) for value in (1, 2, 1)] == [(1, False), (2, False), (1, True)]


def test_only_the_newest_entries_are_kept(cache, monkeypatch):
    monkeypatch.setattr(kernel_cache, "KEPT_ENTRIES", 1)
    call(doubled, 2)
    os.utime(next(cache.iterdir()), (0, 0))
    call(doubled, 0.25)
    assert len(list(cache.iterdir())) == 1
    assert call(doubled, 0.25) == (0.5, True)


def test_cached_code_allocates_without_the_compiler_having_been_loaded(tmp_path):
    (tmp_path / "counting.py").write_text(
        "import numpy as np\nfrom bwt_tui.base.jit.compiling import kernel\n"
        "@kernel\ndef count(stop): return np.arange(stop)[1:].copy()"
    )
    script = "import sys, counting; print(counting.count(4), 'numba.np.linalg' in sys.modules)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(PACKAGE.parent)}
    command = [sys.executable, "-c", script]
    outputs = [subprocess.check_output(command, cwd=tmp_path, env=environment) for _ in range(2)]
    assert [output.strip() for output in outputs] == [b"[1 2 3] True", b"[1 2 3] False"]
