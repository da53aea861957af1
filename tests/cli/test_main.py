import subprocess
import sys

import pytest

from bwt_tui import __version__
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
    assert "did you mean optimize" in cli("optimise", "file").error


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
