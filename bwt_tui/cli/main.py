"""The entry point: lists the commands, and turns failures into one-line errors."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NoReturn

import typer
from typer.core import TyperGroup

from bwt_tui import __version__
from bwt_tui.base.errors import USER_ERRORS, describe_error
from bwt_tui.base.notes import notes_to
from bwt_tui.base.overwriting import ending_if_overwritten
from bwt_tui.cli import commands
from bwt_tui.cli.output import announce_compiling, note, note_printer

_HELP = """Explore the Burrows-Wheeler transform and find the ordering that compresses best.

With no command, 'bwt-tui FILE' opens the explorer. INPUT is a path, '-' for standard input,
or --text STRING.
"""
# Each command is a module of `commands`, and stands under one heading in the help.
_GROUPS = {
    "Explore": ("explore", "keys", "learn"),
    "Transform": ("debruijn", "decode", "encode", "invert", "reorder", "stats", "transform"),
    "Optimise": ("advise", "explain", "optimize", "stop", "sweep", "watch"),
    "Index": ("extract", "find", "index", "records"),
    "Repeats": ("mems", "mums", "repeats", "smems", "substrings", "tree"),
}
_COMMANDS = sorted(name for names in _GROUPS.values() for name in names)
_TOP_LEVEL_OPTIONS = ("--help", "-h", "--install-completion", "--show-completion")
_INTERRUPTED = 130


class _GroupedCommands(TyperGroup):
    """Plain help, which reads well on any terminal, with the commands under their headings."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for group, names in _GROUPS.items():
            own = [self.commands[name] for name in names]
            with formatter.section(group):
                formatter.write_dl([(f"{c.name:10}", c.get_short_help_str(200)) for c in own])


def build_app(names: Sequence[str] = _COMMANDS) -> typer.Typer:
    """The command line, with a command for each of these modules of `commands`."""
    app = typer.Typer(
        cls=_GroupedCommands,
        help=_HELP,
        context_settings={"help_option_names": ["--help", "-h"]},
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(lambda: None)  # so that even one command is called by its name
    for name in names:
        app.command(name)(import_module(f"{commands.__name__}.{name}").command)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    if list(arguments) == ["--version"]:
        sys.stdout.write(f"bwt-tui {__version__}\n")
        return 0
    known = {*_TOP_LEVEL_OPTIONS, *_COMMANDS}
    if arguments and arguments[0] == "optimise":  # as the app spells it
        arguments = ["optimize", *arguments[1:]]
    if not arguments or arguments[0] not in known:
        if complaint := _mistyped_command(arguments, known):
            note(complaint)
            return 2
        arguments = ["explore", *arguments]
    try:
        with notes_to(note_printer()), ending_if_overwritten():
            status = _call(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        return 0
    except SystemExit as error:
        # Typer turns a closed pipe into a failure, but the reader has all that it wants.
        if isinstance(error.__context__, BrokenPipeError):
            return 0
        raise
    except (KeyboardInterrupt, typer.Abort):
        return _INTERRUPTED
    except typer.Exit as ending:
        return ending.exit_code
    except typer.TyperException as error:
        note(" ".join(error.format_message().split()))
        return 2
    except USER_ERRORS as error:
        note(describe_error(error))
        return 1
    return status if isinstance(status, int) else 0


def _call(arguments: Sequence[str]) -> object:
    name, *rest = arguments
    # Setting up every command takes 20 ms. Help needs them all, and so does a shell's completion.
    needs_all = name in _TOP_LEVEL_OPTIONS or "_BWT_TUI_COMPLETE" in os.environ
    if name == "explore" and not needs_all and not any(each.startswith("-") for each in rest):
        # With no option to parse, the first screen need not wait for Typer to load its validators.
        return import_module(f"{commands.__name__}.{name}").command(rest)
    app = build_app(_COMMANDS if needs_all else [name])
    return app(list(arguments), prog_name="bwt-tui", standalone_mode=False)


def _mistyped_command(arguments: Sequence[str], known: set[str]) -> str:
    """A plain first word that names no file was probably meant as a command."""
    word = arguments[0] if arguments else "-"
    if not word.isalpha() or os.path.lexists(word):
        return ""
    guess = "".join(f"; did you mean {name}?" for name in get_close_matches(word, known, 1))
    return f"there is no file or command {word}{guess} (bwt-tui --help lists the commands)"


def _stand_in_for_closed_streams() -> None:
    """Results then fail with a message, notes are dropped, and no file takes their numbers."""
    for name, number, access in (("stdout", 1, os.O_RDONLY), ("stderr", 2, os.O_WRONLY)):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.dup2(os.open(os.devnull, access), number), "w"))


def main() -> NoReturn:
    """The `bwt-tui` command."""
    # numpy's BLAS would start a thread for every core of the machine, and none is ever used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _stand_in_for_closed_streams()
    announce_compiling()
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    # A normal exit would wait for a sort or a compilation that nobody needs any more.
    os._exit(status)
