"""Asking for a path."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_writable, require_regular
from bwt_tui.base.streams import is_stream, is_terminal
from bwt_tui.session.recent import recent_files
from bwt_tui.session.storage import SUFFIX
from bwt_tui.ui.shared.dialogs import Choice, History, ListingPrompt, Prompt, Question
from bwt_tui.ui.shared.shell import Shell

_HELP = "tab completes the name"


def ask_to_read(
    shell: Shell, label: str, then: Callable[[Path], None], suggestion: Path | None = None
) -> None:
    """Offers the recent files."""

    def submit(typed: str) -> None:
        then(existing_file(typed))

    recent, initial = History(map(shorten, recent_files())), str(suggestion or "")
    shell.ask(
        ListingPrompt(
            label, submit, _HELP, initial, complete=_complete, history=recent, title="Recent files"
        )
    )


def existing_file(typed: str) -> Path:
    if not (path := _parse(typed)).is_file():
        raise BwtError(f"{path} is {'not a file' if path.exists() else 'not there'}")
    return path


def ask_to_write(shell: Shell, label: str, suggestion: Path, then: Callable[[Path], None]) -> None:
    """Checks the path, and asks before replacing a file."""

    def submit(typed: str) -> None:
        path = _parse(typed)
        if not path.suffix and not path.exists() and not is_stream(path):
            path = path.with_suffix(suggestion.suffix)
        if is_session := suggestion.suffix == SUFFIX:
            require_regular(path, "a session")
        check_writable(path)
        if is_terminal(path):
            raise BwtError(f"{path} is a terminal; name a file or a pipe")
        confirm_replacing(shell, path, then, is_session=is_session)

    shell.ask(Prompt(label, submit, _HELP, str(suggestion), complete=_complete))


def confirm_replacing(
    shell: Shell, path: Path, then: Callable[[Path], None], *, is_session: bool = True
) -> None:
    """Only a session goes over its own file unasked, and only if nobody else has written it."""
    document = shell.document
    if not path.exists() or is_stream(path) or (is_session and document.owns(path)):
        then(path)
        return
    is_changed = is_session and path == document.path
    text = f"{path} {'was changed by another process' if is_changed else 'already exists'}."
    shell.ask(Question("Replace?", text, {"y": Choice("replace it", lambda: then(path))}))


def suggest(name: str, suffix: str) -> Path:
    """A file name in the current folder, made from a name that may hold anything."""
    stem = "".join(c if c.isalnum() or c in "-_" else "-" for c in name.split(".")[0][:60])
    return Path(f"{stem.strip('-') or 'text'}{suffix}")


def shorten(path: Path) -> str:
    """As one would type it: from the current folder, or else from the home."""
    with suppress(OSError, ValueError):
        nearby = str(path.relative_to(Path.cwd()))
        return f"./{nearby}" if nearby.startswith(("~", " ")) else nearby
    with suppress(RuntimeError, ValueError):
        return f"~/{path.relative_to(Path.home())}"
    return str(path)


def _parse(typed: str) -> Path:
    if not typed.strip() or "\0" in typed:
        raise BwtError("type the name of a file")
    return Path(os.path.expanduser(typed.strip()))  # noqa: PTH111 - Path's raises on ~nobody


def _complete(typed: str) -> tuple[str, str]:
    folder, start = os.path.split(typed)
    try:
        names = sorted(
            path.name + "/" * path.is_dir()
            for path in _parse(folder or ".").iterdir()
            if path.name.startswith(start) and (start or not path.name.startswith("."))
        )
    except (OSError, BwtError):
        names = []
    if not names:
        return typed, "nothing starts like that"
    shared = os.path.commonprefix(names)  # noqa: RUF071 - by character is what is wanted
    return typed.removesuffix(start) + shared, "  ".join(names[:40]) if len(names) > 1 else ""
