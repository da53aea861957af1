"""Another program overwrites an index that is open."""

import shutil
import subprocess
import sys
import termios
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.base import arrays
from bwt_tui.base.errors import BwtError
from bwt_tui.base.overwriting import ending_if_overwritten
from bwt_tui.session.document import Document
from bwt_tui.session.recovery import find_recoveries
from bwt_tui.session.storage import load_session, write_session
from tests.columns.cases import genomes
from tests.processes import PATIENCE, Terminal

# Even a small file is mapped, and nothing but a read finds that it has changed.
MAPPING = """
from bwt_tui.base import arrays, overwriting
from bwt_tui.cli.main import main
arrays.LARGEST_UNMAPPED, overwriting._SECONDS_BETWEEN_LOOKS = 0, 999
"""
TRUNCATING = """
import os, sys
from bwt_tui.columns.run_index import RunIndex
opened = RunIndex.__init__
RunIndex.__init__ = lambda *arguments: opened(*arguments) or os.truncate(sys.argv[2], 0)
"""


@pytest.fixture(params=["x.fmd", "x.bwtx"])
def index(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bwt_tui.build_index(genomes(3, 20_000), request.param)
    return Path(request.param)


def test_a_command_ends_in_one_line(index):
    arguments = ["stats", index] if index.suffix == ".fmd" else ["invert", index, "-o", "out"]
    command = [sys.executable, "-c", f"{MAPPING}{TRUNCATING}main()", *arguments]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    (line,) = [line for line in ran.stderr.splitlines() if "bwt-tui: read " not in line]
    assert (ran.returncode, ran.stdout, Path("out").exists()) == (1, "", False)
    assert line == f"bwt-tui: {index} was changed by another program while in use"


def test_a_change_that_no_read_meets_is_an_error_too(index, monkeypatch):
    monkeypatch.setattr(arrays, "LARGEST_UNMAPPED", 0)
    with pytest.raises(BwtError, match="was changed"), ending_if_overwritten():
        opened = bwt_tui.read_index(index)
        index.write_bytes(index.read_bytes()[::-1])
    assert len(opened)


@pytest.mark.parametrize("index", ["x.fmd"], indirect=True)
def test_the_explorer_saves_the_work_and_leaves_the_terminal_sound(index):
    shutil.copy(index, "kept")
    with Terminal(index, command=[sys.executable, "-c", f"{MAPPING}main()"]) as terminal:
        terminal.see(" runs")
        terminal.send("jjj ")
        terminal.see("1 mark")
        index.write_bytes(b"")
        terminal.send("G")
        assert terminal.wait()
        _, *afterwards = terminal.output.split(b"\x1b[?1049l")
        assert b"was changed by another" in afterwards[-1]
        assert termios.tcgetattr(terminal.master)[3] & termios.ECHO
    shutil.copy("kept", index)
    assert len(load_session(find_recoveries()[0]).marks) == 1


@pytest.mark.parametrize("change", ["built again", "overwritten", "removed"])
def test_a_session_holds_a_copy_of_an_index_that_has_changed(index, monkeypatch, caplog, change):
    if change != "overwritten":
        monkeypatch.setattr(arrays, "LARGEST_UNMAPPED", 0)
    session, text = Document.of_text(bwt_tui.read_index(index)).session, genomes(3, 20_000)[0]
    if change == "built again":
        bwt_tui.build_index([b"GATTACA", b"CAT"], index)
    else:
        index.write_bytes(b"") if change == "overwritten" else index.unlink()
    write_session(session, Path("x.bwts"))
    assert "the session holds a copy" in caplog.text
    assert load_session(Path("x.bwts")).text.extract(0, 50) == text[:50]
