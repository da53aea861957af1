"""The app as a real process on a real pseudo-terminal."""

import base64
import re
import shlex
import signal
import subprocess
import sys

import pytest

from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.recovery import find_recoveries
from bwt_tui.session.storage import load_session
from tests.processes import COMMAND, Terminal, spawn, wait_until
from tests.samples import prose

PROGRAM = shlex.join(COMMAND)


@pytest.fixture
def sample(tmp_path):
    (tmp_path / "sample.txt").write_bytes(prose(20_000))
    return tmp_path / "sample.txt"


@pytest.mark.parametrize("ending", ["hang-up", "hang-up without a signal", "SIGTERM"])
def test_an_ending_under_a_running_search_loses_nothing(sample, ending):
    with Terminal(sample, controlling=ending != "hang-up without a signal") as terminal:
        terminal.see(" runs")
        terminal.send("/the\r o\r")
        wait_until(lambda: re.search("last gain", terminal.text()), terminal.text)
        seen = int(re.search(r"best +([\d,]+) B", terminal.text())[1].replace(",", ""))
        if ending == "SIGTERM":
            terminal.process.send_signal(signal.SIGTERM)
            terminal.see("your work is in")
            assert b"\x1b[?1049l" in terminal.output
        else:
            terminal.hang_up()
        assert terminal.process.wait(timeout=2) != 0
    (path,) = find_recoveries()
    assert path.stat().st_mode & 0o777 == 0o600
    session = load_session(path)
    (mark,) = session.marks
    best = session.results[-1].progress.best
    assert session.text.data[mark:].startswith(b"the")
    assert sort_rotations(session.text, Ordering.from_public(best.order)).stats == best
    assert best.rle_bytes <= seen
    with Terminal() as terminal:
        assert "sample.txt" in terminal.see("Recover?")
        terminal.send("\r")
        terminal.see("1 mark")


def test_a_crash_saves_the_work(sample):
    script = (
        "from bwt_tui.cli.main import main\n"
        "from bwt_tui.ui.commands.move import Move\n"
        "Move.last.run = lambda self: 1 / 0\n"
        "main()"
    )
    with Terminal(sample, command=[sys.executable, "-c", script]) as terminal:
        terminal.see("▸$")
        terminal.send(" G")
        assert terminal.wait() == 1
        assert b"ZeroDivisionError" in terminal.output and b"your work is in" in terminal.output
    assert load_session(find_recoveries()[0]).marks == {20_000}


def test_hostile_names_and_contents_stay_in_their_cells(tmp_path):
    attack = "\x1b]0;owned\x07\x1b[2J\x1b[41m[/][b]\x9b2J\u202e\r"
    path = tmp_path / (attack.replace("/", "") + "[")
    path.mkdir()
    path /= "]" + attack.replace("/", "") + ".txt"
    path.write_text(attack * 40)
    with Terminal(path, "--order", "ascii", "--order", "0x1b,[,/", cwd=tmp_path) as terminal:
        assert "⎋" in terminal.see("end marker $")
        for keys, sign in [
            ("v/\\x1b]\r ", "1 mark"),
            ("'", "Take all"),
            ("\ro", "Search for"),
            ("R", "maximal repeat"),
            ("A", "h1"),
            ("s\r", "Saved"),
            ("O\t\t", "Open"),
        ]:
            terminal.send(keys)
            lines = terminal.see(sign).splitlines()
            assert lines[0].startswith(" ]\\x1b]0;owned") and lines[2][0] == "╭"
        terminal.drain()
        for sequence in (
            b"\x1b]0",
            b"\x07",
            b"\x1b[2J",
            b"\x1b[41m",
            "\x9b".encode(),
            "\u202e".encode(),
        ):
            assert sequence not in terminal.output.replace(b"\x1b]22;default\x07", b"")
        assert "owned" not in terminal.screen.title


@pytest.mark.parametrize("line", ["cat {} | " + PROGRAM + " -", PROGRAM + " <(cat {})"])
def test_piped_input_leaves_the_keyboard_working(sample, line):
    with Terminal(command=["bash", "-c", line.format(sample)]) as terminal:
        terminal.see("20,000 bytes")
        terminal.send("#777\r")
        terminal.see("777▸")
        terminal.send("q")
        assert terminal.wait() == 0
    assert not find_recoveries()


def test_quiet_when_idle_and_frugal_when_moving(sample):
    with Terminal(sample) as terminal:
        terminal.see("▸$")
        terminal.send("jjj")
        terminal.see("3▸")
        terminal.drain(0.6)
        assert terminal.drain(1) == b""
        terminal.send("j")
        terminal.screen.dirty.clear()
        terminal.see("4▸")
        terminal.drain()
        terminal.text()
        # The cursor's rows and their neighbours, and the status line.
        assert terminal.screen.dirty <= {6, 7, 8, 9, 22}


def test_stray_bytes_do_not_end_the_keyboard_and_copying_uses_osc_52():
    with Terminal("--text", "banana", "--no-mouse") as terminal:
        terminal.see("▸$")
        terminal.send(b"\xff\xc3jy")
        assert "1▸" in terminal.see("clipboard")
        assert b"\x1b]52;c;" + base64.b64encode(b"a,b,n") in terminal.output
        assert b"\x1b[?1000h" not in terminal.output


@pytest.mark.parametrize(
    ("env", "theme", "forbidden"),
    [
        ({"LANG": "C"}, "terminal", rb"[\x80-\xff]"),
        ({"LANG": "C", "PYTHONUTF8": "1"}, "terminal", rb"[\x80-\xff]"),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8", "PYTHONUTF8": "1"}, "terminal", rb"\+---"),
        ({"LC_ALL": "POSIX"}, "dark", rb"[\x80-\xff]"),
        ({"NO_COLOR": "1"}, "terminal", rb"[\[;](3[0-8]|4[0-8]|9[0-7])[;m]"),
        ({"TERM": "xterm"}, "light", rb"[34]8;[25];"),
        ({"TERM": "screen-256color"}, "dark", rb"[34]8;2;"),
    ],
)
def test_plainer_terminals(env, theme, forbidden):
    with Terminal("--theme", theme, env=env) as terminal:
        terminal.see("This is an example")
        terminal.send("/sea\r ")
        terminal.see("1 mark")
        assert not re.search(forbidden, terminal.output)


def test_a_note_from_before_the_first_screen_is_shown_on_it():
    with Terminal("--text", "banana", "--order", "x,y") as terminal:
        terminal.see("Note: the ordering names no byte")


def test_the_first_screen_does_not_wait_for_numba(sample):
    script = "import sys; sys.modules['numba'] = None; from bwt_tui.cli.main import main; main()"
    with Terminal(sample, command=[sys.executable, "-c", script]) as terminal:
        terminal.see("▸$")


def test_without_a_terminal_the_commands_are_suggested(sample):
    process = spawn(sample, stdin=subprocess.DEVNULL)
    (line,) = process.communicate()[1].splitlines()
    assert process.returncode == 1 and "needs a terminal" in line and "--help" in line


def test_watching_a_run_and_leaving_it_running(sample, cli):
    run = sample.with_suffix(".bwts")
    assert (
        cli("optimize", sample, "--save", run, "--detach", "--seconds", 100, "--threads", 1).status
        == 0
    )
    try:
        with Terminal("watch", run) as terminal:
            assert "process" in terminal.see("running ─ anneal")
            terminal.send("q")
            assert terminal.wait() == 0 and b"the search goes on" in terminal.output
    finally:
        assert cli("stop", run, "--json").objects[0]["stopped"]


def wait_for_second(terminal, sequence):
    wait_until(lambda: terminal.text() and terminal.output.count(sequence) == 2, terminal.text)


def test_ctrl_z_hands_the_terminal_to_the_shell_and_fg_takes_it_back(sample):
    with Terminal("--norc", "-i", command=["bash"], env={"PS1": "shell> "}) as terminal:
        terminal.see("shell>")
        terminal.send(f"cat {sample} | {PROGRAM} -\n")
        terminal.see("▸$")
        terminal.send(" /th\x1a")
        terminal.see("Stopped")
        assert terminal.output.rfind(b"\x1b[?1049l") > terminal.output.rfind(b"\x1b[?1049h")
        terminal.send("clear; fg\n")
        wait_for_second(terminal, b"\x1b[?1049h")
        terminal.see("Find th")
        terminal.send("e\r")
        assert "1 mark" in terminal.see("▸the")
        terminal.send("qy")
        wait_for_second(terminal, b"\x1b[?1049l")


def test_ctrl_z_without_a_shell_does_not_hang(sample):
    with Terminal(sample) as terminal:
        terminal.see("▸$")
        terminal.send("\x1a")
        wait_for_second(terminal, b"\x1b[?1049h")
        terminal.send(" ")
        terminal.see("1 mark")


def test_keys_typed_before_the_first_screen_all_count():
    with Terminal("--text", "banana") as terminal:
        terminal.send("/an\r ")
        assert "match 1 of 2" in terminal.see("1 mark")
