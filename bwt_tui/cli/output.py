"""Results to standard output, notes to standard error."""

import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import check_writable, write_file
from bwt_tui.base.notes import Listener
from bwt_tui.cli.progress import clear_status
from bwt_tui.text.escapes import printable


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


def emit(line: str) -> None:
    """One line of results. Pass names from the user through `printable` first."""
    sys.stdout.buffer.write(line.encode("utf-8", "backslashreplace") + b"\n")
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
    if path is not None and str(path) != "-":
        check_writable(path)
        inputs = [Path(source) for source in sources if source]
        if path.is_file() and any(each.exists() and path.samefile(each) for each in inputs):
            raise BwtError(f"{path} is the input, and would be lost; write to another file")


def emit_bytes(data: bytes, path: Path | None = None) -> None:
    """Exact bytes to a file or a pipe. A terminal gets control bytes as escapes."""
    if path is not None and str(path) != "-":
        write_file(path, data)
    elif sys.stdout.isatty():
        for line in os.fsdecode(data).removesuffix("\n").split("\n"):
            emit(printable(line))
    else:
        sys.stdout.buffer.write(data)
