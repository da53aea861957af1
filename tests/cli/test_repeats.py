import subprocess
import sys

import pytest

from tests.processes import Terminal

RECORDS = b">one first\nACGT\nac\n>none\n>t\x1bwo\nGTAC\n"


def test_repeats(cli):
    assert cli("repeats", "--text", "banana").lines == ["3\t2\tana\t1 3", "1\t3\ta\t1 3 5"]
    assert cli("repeats", "--text", "banana", "-l", 2).lines == ["3\t2\tana\t1 3"]
    assert cli("repeats", "--text", "banana", "-l", 10**30).lines == []
    assert cli("repeats", "--text", "\t\x1b\t\x1b").lines == ["2\t2\t\\t\\x1b\t0 2"]
    brief = cli("repeats", "--text", "a" * 100, "--top", 1, "--brief")
    assert brief.lines == [f"99\t2\t{'a' * 60}\t0"]


def test_repeats_in_records(cli):
    assert cli("repeats", "-", "-l", 3, stdin=RECORDS).lines == ["4\t2\tGTAC\tone:2 t\\x1bwo:0"]
    (found,) = cli("repeats", "-", "-l", 3, "--json", stdin=RECORDS).objects
    assert (found["records"], found["positions"]) == (["one", "t\\x1bwo"], [2, 0])


def test_substrings(cli):
    assert cli("substrings", "--text", "banana").lines == ["15"]
    assert cli("substrings", "-", stdin=b">a\nAC\n>b\nCA\n").lines == ["4"]


def test_tree(cli, tmp_path):
    lines = cli("tree", "--text", "ab", "--order", "b,a").lines
    assert [line.split('"')[1] for line in lines if "->" in line] == ["$", "b$", "ab$"]
    assert "at most" in cli("tree", "--text", "a" * 3000, "-o", tmp_path / "tree.dot").error
    assert not list(tmp_path.iterdir())


def test_output_streams_into_a_pipe_that_closes():
    # In full, this would be five thousand million positions.
    command = [sys.executable, "-m", "bwt_tui", "repeats", "--text", "a" * 100_000]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"99999\t2\t")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("word", ["дом", "北京\\"])
def test_a_terminal_shows_the_letters(cli, word):
    arguments = "repeats", "--text", f"{word}\x1b1{word}\x1b2", "--top", 1
    with Terminal(*arguments) as terminal:
        assert terminal.wait() == 0
        assert word.replace("\\", "\\\\") + "\\x1b\t" in terminal.output.decode()
    assert cli(*arguments).stdout.isascii()
