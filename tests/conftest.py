import gc
import io
import json
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from bwt_tui.cli.main import run
from bwt_tui.columns.blocks import queries

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# What a command says must not depend on which tests have run before.
os.environ["BWT_TUI_QUIET_COMPILING"] = "1"


def pytest_collection_finish():
    """Searching the imported modules for garbage again and again takes a sixth of the CPU time."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def data():
    """The folder with the public corpora, which are not part of the repository."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("BWT_TUI_DATA", beside))
    if not (folder / "reference.json").exists():
        pytest.skip("no corpus: set BWT_TUI_DATA to the folder that holds reference.json")
    return folder.resolve()


@pytest.fixture(scope="session")
def reference(data):
    return json.loads((data / "reference.json").read_text())


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep tests away from the user's own settings and recovery sessions."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    return home


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """For properties, which write the same file again for each example."""
    return tmp_path_factory.mktemp("files")


@dataclass
class Outcome:
    status: int
    stdout: bytes
    stderr: str

    @property
    def lines(self):
        assert self.status == 0, self.stderr
        return self.stdout.decode().splitlines()

    @property
    def objects(self):
        return [json.loads(line) for line in self.lines]

    @property
    def error(self):
        """The one line of a refusal."""
        assert self.status != 0
        assert self.stdout == b""
        (line,) = [line for line in self.stderr.splitlines() if "bwt-tui: read " not in line]
        return line


@pytest.fixture
def cli(capsysbinary, monkeypatch):
    """Run a command line in this process."""

    def invoke(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = run([str(argument) for argument in arguments])
        captured = capsysbinary.readouterr()
        return Outcome(status, captured.out, captured.err.decode())

    return invoke


@pytest.fixture(params=["plain", "compiled"])
def either_way(request, monkeypatch):
    """Queries on blocks, as plain Python and as kernels."""
    monkeypatch.setattr(queries, "_loaded", {})
    monkeypatch.setattr(queries, "_PLAIN_WORDS", 1 << 60 if request.param == "plain" else -1)
