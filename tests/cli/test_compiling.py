"""A command that has to compile says so."""

import os
import re

import pytest

from tests.processes import Terminal, spawn

COMMAND = ["stats", "--text", "banana", "--order", "fda"]
NOTE = "bwt-tui: compiling for this machine; later commands will start sooner"


def without_kernels(tmp_path):
    return {"NUMBA_CACHE_DIR": str(tmp_path), "BWT_TUI_QUIET_COMPILING": ""}


def test_a_pipe_gets_one_note_and_a_later_command_none(tmp_path):
    environment = os.environ | without_kernels(tmp_path)
    first, later = (spawn(*COMMAND, env=environment).communicate() for _ in range(2))
    assert first == (later[0], f"{NOTE}\n") and later[1] == ""


@pytest.mark.slow
def test_a_terminal_gets_the_note_and_then_the_result(tmp_path):
    with Terminal("debruijn", 3, env=without_kernels(tmp_path)) as terminal:
        assert terminal.wait() == 0
        note, result = terminal.text().split("\n")[:2]
    assert note.strip() == NOTE and re.fullmatch(r"[ab]{8} *", result)
