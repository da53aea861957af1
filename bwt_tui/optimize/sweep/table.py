"""A sweep's CSV file. Each finished search is appended at once, so a rerun can skip it."""

import codecs
import csv
import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bwt_tui.base.choices import Objective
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

VERSION = 2
COLUMNS = (
    *("file", "method", "objective", "start", "moves", "scan", "seed"),
    *("max_seconds", "max_evaluations", "bytes", "alphabet", "runs", "rle_bytes"),
    *("change_percent", "evaluations", "improvements", "seconds", "order", "task", "format"),
)
# Version 2 has one more. A table gets it only if it begins with that objective.
_COMPRESSED = "compressed_bytes"
_WIDER = (*COLUMNS, _COMPRESSED)

Row = dict[str, str]

_HEADERS = {",".join(columns).encode(): columns for columns in (COLUMNS, _WIDER)}
# A watcher holds the lock for an instant to test it, so a writer tries more than once.
_ATTEMPTS, _RETRY_SECONDS = 10, 0.03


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
        "format": 2 if progress.best.compressed_bytes else 1,
    }
    names = (name for name in _WIDER if name in values)
    return {name: "" if values[name] is None else str(values[name]) for name in names}


def change_of(row: Row) -> float:
    """A search's result against its text's size, in percent. If it was compressed, that counts."""
    if _COMPRESSED in row:
        return 100 * (int(row[_COMPRESSED]) / int(row["bytes"]) - 1)
    return float(row["change_percent"])


def has_header(start: bytes) -> bool:
    """Whether a file that starts with these bytes is a sweep's, even as a spreadsheet saves it."""
    return bool(_columns_of(start))


def _columns_of(start: bytes) -> tuple[str, ...]:
    first_line = b"".join(start.removeprefix(codecs.BOM_UTF8).splitlines()[:1])
    return _HEADERS.get(first_line.replace(b'"', b""), ())


def parse_row(line: bytes, path: Path, number: int) -> Row | None:
    """None for a blank line, and for a last one that is cut short."""
    try:
        (cells,) = csv.reader([line.decode("utf-8", "replace")])
        if cells[len(COLUMNS) :] == [""]:
            cells.pop()
        is_wide = cells[2:3] == ["compressed"]
        row = dict(zip(_WIDER if is_wide else COLUMNS, map(plain_cell, cells), strict=True))
        version, sizes = int(row["format"]), int(row["runs"]) + int(row["rle_bytes"])
        # Without its line end, a last figure may have lost digits.
        is_whole = not is_wide or line.endswith((b"\n", b"\r"))
        if not (is_whole and math.isfinite(sizes + float(row["change_percent"]) + change_of(row))):
            raise ValueError(line)
    except (csv.Error, ValueError, ArithmeticError):
        if line.endswith((b"\n", b"\r")) and line.strip(b", \r\n"):
            raise BwtError(f"{path}, line {number}: this is not a row of a sweep") from None
        return None
    if version > VERSION:
        raise BwtError(f"{path} has sweep format {version}: upgrade bwt-tui")
    return row


class RowReader:
    """Reads a table that may be growing, without its lock and a part at a time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_at_end = False
        self._offset = self._lines = 0
        self._last_line = b""

    def was_rewritten(self) -> bool:
        """Whether what has been read is no longer the start of the file."""
        with self.path.open("rb") as file:
            file.seek(self._offset - len(self._last_line))
            return file.read(len(self._last_line)) != self._last_line

    def read(self, most_bytes: int = 1 << 22) -> list[tuple[int, Row]]:
        """The next rows, each with the offset of its line."""
        with self.path.open("rb") as file:
            file.seek(self._offset)
            data = file.read(most_bytes)
        self.is_at_end, lines = len(data) < most_bytes, data.splitlines(keepends=True)
        if len(lines) > 1 and not self.is_at_end:
            lines.pop()
        rows, offset, count, last = [], self._offset, self._lines, self._last_line
        for line in lines:
            if not offset:
                if not has_header(line):
                    raise BwtError(f"{self.path} does not begin with a sweep's header")
            elif row := parse_row(line, self.path, count + 1):
                rows.append((offset, row))
            elif not line.endswith((b"\n", b"\r")):
                self.is_at_end = True
                break
            offset, count, last = offset + len(line), count + 1, line
        self._offset, self._lines, self._last_line = offset, count, last
        return rows

    def __iter__(self) -> Iterator[Row]:
        while not self.is_at_end:
            yield from (row for _, row in self.read())

    def row_at(self, offset: int) -> Row:
        if not self.was_rewritten():
            with self.path.open("rb") as file:
                file.seek(offset)
                lines = file.read(1 << 16).splitlines(keepends=True)
            if lines and (row := parse_row(lines[0], self.path, 0)):
                return row
        raise BwtError(f"{self.path} has just changed; try again")


@contextmanager
def open_table(path: Path, descriptor: int | None = None) -> Iterator["Table"]:
    """A file is locked against a second sweep, and removed if it stays empty.

    `descriptor` is that of a table which the parent process has opened.
    """
    if descriptor is None:
        check_writable(path)
        if is_stream(path):
            with atomic_write(path) as stream:
                yield Table(stream)
            return
    with open(path if descriptor is None else descriptor, "a+b", buffering=0) as file:  # noqa: PTH123
        for _ in range(_ATTEMPTS):
            if (is_locked := try_lock(file.fileno())) is not False:
                break
            time.sleep(_RETRY_SECONDS)
        else:
            raise BwtError(f"another sweep is writing {path}")
        try:
            yield FileTable(file, path, is_locked=bool(is_locked))
        finally:
            if not file.seek(0, os.SEEK_END):
                path.unlink(missing_ok=True)


class Table:
    """By itself, a table on a stream. That cannot be read back, so every search is run."""

    _columns: tuple[str, ...] = ()
    """None are settled until there is a header or an objective."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.rows: dict[str, Row] = {}
        """The rows so far, by task."""

    def make_room_for(self, objective: Objective) -> None:
        needed = _WIDER if objective == "compressed" else COLUMNS
        self._columns = self._columns or needed
        if len(self._columns) < len(needed):
            raise BwtError(f"the table has no column for {_COMPRESSED}; choose another name")

    def append(self, rows: Sequence[Row]) -> None:
        self._write(format_csv([row.get(name, "") for name in self._columns] for row in rows))
        self.rows |= {row["task"]: row for row in rows}

    def _write(self, data: bytes) -> None:
        self._file.write(data if self.rows else format_csv([self._columns]) + data)
        self._file.flush()


class FileTable(Table):
    def __init__(self, file: BinaryIO, path: Path, *, is_locked: bool) -> None:
        self._file, self._path = file, path
        self.descriptor, self.is_locked = file.fileno(), is_locked
        self.rows = self._read()

    @property
    def size(self) -> int:
        return self._file.seek(0, os.SEEK_END)

    def _write(self, data: bytes) -> None:
        """Whole lines or nothing, even on a full disk."""
        size = self.size
        data = data if size else format_csv([self._columns]) + data
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self.descriptor)
        except OSError as error:
            self._file.truncate(size)
            raise BwtError(f"cannot write {self._path}: {error.strerror}") from error

    def _read(self) -> dict[str, Row]:
        self._file.seek(0)
        if not (start := self._file.read(1 << 12)):
            return {}
        self._columns = _columns_of(start)
        if not self._columns:
            raise BwtError(
                f"{self._path} exists and does not begin with a sweep's header in UTF-8 "
                "with commas; choose another name"
            )
        lines = (start + self._file.read()).splitlines(keepends=True)
        rows = [parse_row(line, self._path, number) for number, line in enumerate(lines[1:], 2)]
        if not lines[-1].endswith((b"\n", b"\r")):
            if rows and rows[-1] is None:  # the last sweep was killed while it wrote this line
                self._file.truncate(sum(map(len, lines[:-1])))
            else:
                self._write(b"\n")
        return {row["task"]: row for row in rows if row}
