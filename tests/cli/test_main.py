import pkgutil
import subprocess
import sys

import pytest

from bwt_tui import __version__
from bwt_tui.cli import commands
from bwt_tui.cli.main import build_app
from tests.processes import COMMAND, spawn


def test_help_and_the_package_import_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "optimize" in done.stdout
    assert "typer" in imported and not imported & {"numba", "textual", "numpy"}


@pytest.mark.parametrize("name", [command.name for command in build_app().registered_commands])
def test_every_command_has_help(cli, name):
    assert any(f"bwt-tui {name}" in line for line in cli(name, "--help").lines)


def test_version(cli):
    assert cli("--version").lines == [f"bwt-tui {__version__}"]


def test_a_mistyped_command(cli):
    assert "--help" in cli("stat").error
    assert "did you mean optimize" in cli("optimze", "file").error


def test_a_closed_pipe_is_no_error():
    with spawn("debruijn", 6, "--count", 10**6) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.parametrize(
    ("words", "offered"), [("bwt-tui opt", "optimize"), ("bwt-tui stats --or", "--order")]
)
def test_shell_completion(monkeypatch, words, offered):
    monkeypatch.setenv("_BWT_TUI_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", words)
    monkeypatch.setenv("COMP_CWORD", str(words.count(" ")))
    assert subprocess.check_output(COMMAND, text=True).split() == [offered]


@pytest.mark.parametrize("name", ["transform", "invert", "encode", "decode", "tree"])
def test_the_input_is_never_written_over(cli, tmp_path, name):
    (tmp_path / "text").write_text("annb$aa")
    assert "is the input" in cli(name, tmp_path / "text", "-o", tmp_path / "text").error
    assert (tmp_path / "text").read_text() == "annb$aa"


def test_a_session_stands_for_its_text(cli, tmp_path):
    run = tmp_path / "run.bwts"
    cli("optimize", "--text", "banana", "--save", run, "--seconds", "1m")
    assert cli("find", run, "ana").lines == ["1", "3"]
    assert "is a session" in cli("stats", "--text", "banana", "--order", f"@{run}").error


def test_encode_warns_when_an_ordering_may_be_for_other_bytes(cli, tmp_path):
    (tmp_path / "x.fa").write_text(">a\nACGT\n")
    arguments = ["encode", tmp_path / "x.fa", "-o", tmp_path / "out"]
    assert "as FASTA" in cli(*arguments, "--order", "T,A").stderr
    assert cli(*arguments).stderr == ""


def test_every_module_of_commands_is_a_command():
    modules = sorted(found.name for found in pkgutil.iter_modules(commands.__path__))
    assert [command.name for command in build_app().registered_commands] == modules


def test_optimize_may_be_spelt_as_the_app_spells_it(cli):
    assert cli("optimise", "--text", "mississippi", "--json").objects[0]["runs"] == 7
