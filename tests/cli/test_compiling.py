"""A command that has to compile says so."""

import os
import re

from tests.processes import Terminal, spawn

COMMAND = ["stats", "--text", "banana", "--order", "fda"]
NOTE = "bwt-tui: compiling for this machine; later commands will start sooner"


def without_kernels(tmp_path):
    return {"NUMBA_CACHE_DIR": str(tmp_path), "BWT_TUI_QUIET_COMPILING": ""}


def test_a_pipe_gets_one_note_and_a_later_run_none(tmp_path):
    environment = os.environ | without_kernels(tmp_path)
    first, later = (spawn(*COMMAND, env=environment).communicate() for _ in range(2))
    assert first == (later[0], f"{NOTE}\n") and later[1] == ""


def test_a_terminal_sees_how_far_it_is_until_the_result_comes(tmp_path):
    with Terminal("debruijn", 3, env=without_kernels(tmp_path)) as terminal:
        assert terminal.wait() == 0
        note, result = terminal.text().split("\n")[:2]
    steps = [(int(a), int(b)) for a, b in re.findall(rb"(\d+) of up to (\d+)", terminal.output)]
    assert steps == sorted(steps) and steps[0][0] == 1 < steps[-1][0] <= steps[-1][1]
    assert note.strip() == NOTE and re.fullmatch(r"[ab]{8} *", result)
