"""A sweep's CSV file. Each finished search is appended at once, so a rerun can skip it."""

import codecs
import csv
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bwt_tui.base.csv_cells import format_csv, plain_cell
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write, check_writable, try_lock
from bwt_tui.base.streams import is_stream
from bwt_tui.optimize.search.progress import Progress
from bwt_tui.optimize.sweep.grid import Task
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_order
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Text

VERSION = 1
COLUMNS = (
    *("file", "method", "objective", "start", "moves", "scan", "seed"),
    *("max_seconds", "max_evaluations", "bytes", "alphabet", "runs", "rle_bytes"),
    *("change_percent", "evaluations", "improvements", "seconds", "order", "task", "format"),
)

Row = dict[str, str]


def make_row(task: Task, text: Text, progress: Progress) -> Row:
    settings, is_local = task.settings, task.settings.method == "local"
    assert progress.best is not None, "a finished search has a result"
    values = progress.best.to_dict() | {
        "file": printable(text.name),
        "method": settings.method,
        "objective": settings.objective,
        "start": printable(task.start_name),
        "moves": settings.moves if is_local else None,
        "scan": settings.scan if is_local else None,
        "seed": settings.seed,
        "max_seconds": settings.seconds,
        "max_evaluations": settings.evaluations,
        "change_percent": round(progress.best.change_percent, 6),
        "evaluations": progress.evaluations,
        "improvements": progress.improvements,
        "seconds": round(progress.seconds, 3),
        "order": format_order(Ordering(progress.best.order)),
        "task": task.id,
        "format": VERSION,
    }
    return {name: "" if values[name] is None else str(values[name]) for name in COLUMNS}


@contextmanager
def open_table(path: Path) -> Iterator["Table"]:
    """A file is locked against a second sweep, and removed if it stays empty."""
    check_writable(path)
    if is_stream(path):
        with atomic_write(path) as stream:
            yield Table(stream)
        return
    with path.open("a+b", buffering=0) as file:
        if try_lock(file.fileno()) is False:
            raise BwtError(f"another sweep is writing {path}")
        try:
            yield _FileTable(file, path)
        finally:
            if not file.seek(0, os.SEEK_END):
                path.unlink(missing_ok=True)


class Table:
    """By itself, a table on a stream. That cannot be read back, so every search is run."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.rows: dict[str, Row] = {}
        """The rows so far, by task."""

    def append(self, row: Row) -> None:
        self._write(format_csv([list(row.values())]))
        self.rows[row["task"]] = row

    def _write(self, data: bytes) -> None:
        self._file.write(data if self.rows else format_csv([COLUMNS]) + data)
        self._file.flush()


class _FileTable(Table):
    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path = file, path
        self.rows = self._read()

    def _write(self, data: bytes) -> None:
        """Whole lines or nothing, even on a full disk."""
        size = self._file.seek(0, os.SEEK_END)
        data = data if size else format_csv([COLUMNS]) + data
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            self._file.truncate(size)
            raise BwtError(f"cannot write {self._path}: {error.strerror}") from error

    def _read(self) -> dict[str, Row]:
        self._file.seek(0)
        if not (start := self._file.read(1 << 12)):
            return {}
        first_line = start.removeprefix(codecs.BOM_UTF8).splitlines()[:1]
        if [line.replace(b'"', b"") for line in first_line] != [",".join(COLUMNS).encode()]:
            raise BwtError(
                f"{self._path} exists and does not begin with a sweep's header in UTF-8 "
                "with commas; choose another name"
            )
        lines = (start + self._file.read()).splitlines(keepends=True)
        rows = {}
        for number, line in enumerate(lines[1:], start=2):
            is_ended = line.endswith((b"\n", b"\r"))
            if row := self._parse(line):
                rows[row["task"]] = row
            elif not is_ended:  # the last sweep was killed while it wrote this line
                self._file.truncate(sum(map(len, lines[:-1])))
                return rows
            elif line.strip(b", \r\n"):
                raise BwtError(f"{self._path}, line {number}: this is not a row of a sweep")
        if not lines[-1].endswith((b"\n", b"\r")):
            self._write(b"\n")
        return rows

    def _parse(self, line: bytes) -> Row | None:
        try:
            (cells,) = csv.reader([line.decode("utf-8", "replace")])
            row = dict(zip(COLUMNS, map(plain_cell, cells), strict=True))
            version = int(row["format"])
            int(row["runs"]), int(row["rle_bytes"]), float(row["change_percent"])
        except (csv.Error, ValueError):
            return None
        if version > VERSION:
            raise BwtError(f"{self._path} has sweep format {version}: upgrade bwt-tui")
        return row
