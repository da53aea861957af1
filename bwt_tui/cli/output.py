"""Results to standard output, notes to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from bwt_tui.base.files import Output, check_outputs, write_together
from bwt_tui.base.jit.compile_progress import set_compile_listener
from bwt_tui.base.notes import Listener
from bwt_tui.base.streams import STANDARD_OUTPUT, is_terminal
from bwt_tui.cli.progress import clear_status, spinner, with_spinner
from bwt_tui.text.escapes import printable

_WRITE_CHARACTERS = 1 << 16


def note(message: str) -> None:
    """One harmless line on standard error."""
    with suppress(OSError):  # a lost terminal must not end the work
        sys.stderr.write(f"bwt-tui: {printable(message)}\n")
        sys.stderr.flush()


def note_printer() -> Listener:
    """Prints each of the core's notes once, in place of any status line."""

    @cache
    def print_note(message: str) -> None:
        clear_status()
        note(message)

    return print_note


def announce_compiling() -> None:
    """From now on, say once why the command waits."""
    if not os.environ.get("BWT_TUI_QUIET_COMPILING"):
        message = "compiling for this machine; later commands will start sooner"
        set_compile_listener(partial(note_printer(), message))


def emit(line: str, end: str = "\n") -> None:
    """One line of results. Pass names from the user through `printable` first."""
    sys.stdout.buffer.write((line + end).encode("utf-8", "backslashreplace"))
    sys.stdout.buffer.flush()


def emit_json(fields: Mapping[str, object]) -> None:
    emit(json.dumps(fields))


def emit_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns: the first to the left, the figures to the right."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *figures in lines:
        emit("  ".join([first.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]))


def check_output(path: Path | None, *sources: str | None) -> None:
    """Refuse a bad `-o` before the work starts."""
    check_outputs([path] if path else [], files_read(sources))


def files_read(sources: Iterable[str | None]) -> list[str]:
    """The inputs, and the indexes that the sessions among them refer to."""
    files = list(filter(None, sources))
    if sessions := [Path(file) for file in files if file.lower().endswith(".bwts")]:
        from bwt_tui.session.storage import indexes_of

        files += [str(index) for session in sessions for index in indexes_of(session)]
    return files


def emit_bytes(data: bytes, path: Path | None = None, beside: Sequence[Output] = ()) -> None:
    """Exact bytes to a file or a stream. A terminal gets control bytes as escapes."""
    emit_pieces([data], path, beside)


def emit_pieces(pieces: Iterable[bytes], path: Path | None, beside: Sequence[Output] = ()) -> None:
    """`emit_bytes` for more than memory holds."""
    path = path or STANDARD_OUTPUT
    write_together([*beside, (path, _escaped(pieces) if is_terminal(path) else pieces)])


def _escaped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    piece = b""
    for piece in pieces:
        lines = map(printable, os.fsdecode(piece).split("\n"))
        yield "\n".join(lines).encode("utf-8", "backslashreplace")
    yield b"" if piece.endswith(b"\n") else b"\n"


def awaited(label: str, start: Callable[[], Iterator[bytes]]) -> Iterator[bytes]:
    """The pieces that `start` gives, with one status line for whenever the next is slow to come."""
    wait_for = spinner(label)
    pieces = wait_for(start)
    while (piece := wait_for(lambda: next(pieces, None))) is not None:
        yield piece


def emit_stream(label: str, pieces: Iterator[str]) -> None:
    """Write the pieces, newlines included, with a spinner whenever the next is slow to come."""

    def gather() -> str:
        taken, size = [], 0
        for piece in pieces:
            taken.append(piece)
            if (size := size + len(piece)) >= _WRITE_CHARACTERS:
                break
        return "".join(taken)

    while written := with_spinner(label, gather):
        emit(written, end="")
