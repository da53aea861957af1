import io
import os
import subprocess
import sys

import pytest

from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.base.threads import in_background
from bwt_tui.text.read import read_bytes


def test_a_file_a_pipe_and_standard_input(tmp_path, monkeypatch):
    contents = b"\x1f\x8b\x08\0" * 100_000
    (tmp_path / "file").write_bytes(contents)
    assert read_bytes(tmp_path / "file") == (contents, "file")
    os.mkfifo(tmp_path / "pipe")
    in_background(lambda: (tmp_path / "pipe").write_bytes(contents))
    assert read_bytes(tmp_path / "pipe") == (contents, "pipe")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(contents)))
    assert read_bytes("-") == (contents, "standard input")


def test_an_endless_source_stops_at_the_size_limit(monkeypatch):
    monkeypatch.setattr(resources, "MAX_TEXT_BYTES", 5_000_000)
    with pytest.raises(BwtError, match="/dev/zero is past the limit of 5 MB"):
        read_bytes("/dev/zero")


def test_an_endless_source_stops_at_the_memory_limit(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 20_000_000)
    with pytest.raises(BwtError, match="more than 10 MB, too much for the 20 MB"):
        read_bytes("/dev/zero")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(3_000_000_000)
    with pytest.raises(BwtError, match="3 GB, past the limit"):
        read_bytes(tmp_path / "sparse")


def test_unreadable_sources(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    for source in (tmp_path, tmp_path / "missing", "-", "nul\0in the name"):
        with pytest.raises(BwtError, match="cannot read"):
            read_bytes(source)


def test_reading_needs_no_numba():
    check = "import sys, bwt_tui.text.read; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
