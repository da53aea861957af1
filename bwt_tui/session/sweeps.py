"""A sweep as seen from outside: two hidden files beside its CSV say how far it is, and what it is.

`.NAME.state` is replaced every second. `.NAME.plan` is written once, to resume the sweep and to
find the texts of its rows.
"""

import json
import os
import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

import msgpack
import zstandard

from bwt_tui.base.choices import Format
from bwt_tui.base.errors import USER_ERRORS, BwtError, DamagedError, blaming
from bwt_tui.base.files import atomic_write, try_lock, write_file
from bwt_tui.base.resources import require_memory
from bwt_tui.optimize.search.settings import Moves, Scan
from bwt_tui.optimize.sweep.grid import MAX_TASKS, Grid, digest_of
from bwt_tui.optimize.sweep.table import has_header
from bwt_tui.session.container import Fields
from bwt_tui.session.lock import HEARTBEAT_SECONDS, sidecar
from bwt_tui.session.results import pack_settings, unpack_settings
from bwt_tui.session.searches import SearchState, describe_death, wait_for_stop
from bwt_tui.session.storage import pack_text, unpack_text
from bwt_tui.sources.opening import read_source
from bwt_tui.text.escapes import printable
from bwt_tui.text.model import Text
from bwt_tui.text.read import open_input

VERSION = 1

_MOST_KEPT_BYTES = 1 << 24


@dataclass(frozen=True)
class SweepProgress:
    """What a sweep's process last said. It says `dead` if it failed."""

    state: SearchState
    done: int
    total: int
    skipped: int = 0
    """How many were done before this process began, `seconds` ago."""
    seconds: float = 0.0
    curve: Sequence[tuple[int, float]] = ()
    """How many searches were done, and the least `change_percent` by then."""
    message: str = ""
    """Why it failed, or what it is waiting for."""
    table_bytes: int = 0
    host: str = field(default_factory=socket.gethostname)
    pid: int = field(default_factory=os.getpid)
    written: float = field(default_factory=time.time)

    @property
    def seconds_left(self) -> float | None:
        searched = self.done - self.skipped
        return self.seconds * (self.total - self.done) / searched if searched > 0 else None


@dataclass(frozen=True)
class SweepStatus:
    state: SearchState | Literal["ended"]
    """`ended` where there is only the CSV, which cannot say whether its grid is complete."""
    progress: SweepProgress | None

    def describe_death(self) -> str:
        last = self.progress
        assert last is not None, "only a sweep that reported can be dead"
        error = last.message if last.state == "dead" else ""
        return describe_death("sweep", error, last.pid, last.host, last.written)


def is_sweep_file(path: Path) -> bool:
    """A sweep in the foreground leaves its file empty until the first row."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(1 << 12)
            return has_header(start) if start else sidecar(path, "state").exists()
    return False


def sweep_status(path: Path) -> SweepStatus:
    # In this order, a sweep that ends between the two looks is not taken for dead.
    is_free, progress = _is_free(path), read_progress(path)
    if is_free is False or beats_unseen(progress, locks_work=bool(is_free)):
        return SweepStatus("running", progress)
    if progress and progress.state == "running":  # nor is one that began between them
        return SweepStatus("running" if _is_free(path) is False else "dead", progress)
    if progress and progress.table_bytes == path.stat().st_size:
        return SweepStatus(progress.state, progress)
    return SweepStatus("ended", None)  # or the file has been edited since


def beats_unseen(progress: SweepProgress | None, *, locks_work: bool) -> bool:
    """Whether this is fresh from a sweep whose lock we might not see."""
    if progress is None or progress.state != "running":
        return False
    is_out_of_sight = not locks_work or progress.host != socket.gethostname()
    return is_out_of_sight and time.time() - progress.written < HEARTBEAT_SECONDS


def stop_sweep(path: Path) -> SweepStatus:
    """End the sweep if it is running, and wait until it has."""
    status = sweep_status(path)
    if status.state == "running":
        if status.progress is None:
            raise BwtError(f"the sweep in {path} does not report; end it where it was started")
        wait_for_stop(path, "sweep", lambda: sweep_status(path).state == "running")
    return sweep_status(path)


def write_progress(path: Path, progress: SweepProgress) -> None:
    write_file(sidecar(path, "state"), json.dumps({"format": VERSION, **vars(progress)}).encode())


def read_progress(path: Path) -> SweepProgress | None:
    """None if it is missing or cannot be read: the rows are whole without it."""
    with suppress(OSError, ValueError, TypeError, DamagedError):
        fields = Fields(json.loads(sidecar(path, "state").read_bytes()))
        fields.integer("format", 1, VERSION)
        total = fields.integer("total", 1, MAX_TASKS)
        return SweepProgress(
            fields.choice("state", get_args(SearchState)),
            fields.integer("done", 0, total),
            total,
            fields.integer("skipped"),
            fields.number("seconds"),
            [(int(done), float(best)) for done, best in fields.items("curve", MAX_TASKS)],
            fields.get("message", str),
            fields.integer("table_bytes"),
            fields.get("host", str),
            fields.integer("pid"),
            fields.number("written"),
        )
    return None


def _is_free(path: Path) -> bool | None:
    with open_input(path) as file:
        return try_lock(file.fileno(), shared=True)


@dataclass(frozen=True)
class Origin:
    """A file from which a text can be read again."""

    path: Path
    format: Format


@dataclass(frozen=True)
class Plan:
    """All that a sweep was asked to do."""

    texts: Sequence[Text]
    grid: Grid
    scheduler: str | None = None
    origins: Sequence[Origin | None] = ()
    """For each text, if any has one. A text without one is kept in the plan, if it is small."""


def write_plan(path: Path, plan: Plan) -> None:
    texts, room = [], _MOST_KEPT_BYTES
    for text, origin in zip(plan.texts, plan.origins or [None] * len(plan.texts), strict=True):
        packed: dict[str, Any] = {"name": text.name, "digest": digest_of(text)}
        if origin:
            packed |= {"path": str(origin.path.absolute()), "format": origin.format}
            packed["relative"] = os.path.relpath(origin.path.resolve(), path.resolve().parent)
        elif len(text) <= room:
            blobs: list[memoryview] = []
            packed |= pack_text(text, blobs) | {"blobs": blobs}
            room -= len(text)
        texts.append(packed)
    grid = asdict(plan.grid) | {"settings": pack_settings(plan.grid.settings)}
    fields = {"format": VERSION, "texts": texts, "grid": grid, "scheduler": plan.scheduler}
    contents = msgpack.packb(fields, unicode_errors="surrogateescape")
    with atomic_write(sidecar(path, "plan"), private=True) as file:
        file.write(zstandard.ZstdCompressor(write_checksum=True).compress(contents))


def read_plan(path: Path) -> Plan:
    """With its texts, read again and known to be the same."""
    with blaming(sidecar(path, "plan")):
        fields = _plan_fields(path)
        grid, stored = fields.child("grid"), fields.children("texts", MAX_TASKS)
        starts, orders = grid.items("starts", MAX_TASKS), grid.child("orders")
        moves, scans = grid.items("moves", MAX_TASKS), grid.items("scans", MAX_TASKS)
        known = [*get_args(Moves), *get_args(Scan)]
        if not all(type(each) is str for each in starts) or any(
            each not in known for each in (*moves, *scans)
        ):
            raise DamagedError("its grid is unknown")
        texts, origins = zip(*(_text_again(each, path) for each in stored), strict=True)
        return Plan(
            texts,
            Grid(
                unpack_settings(grid.child("settings")),
                starts,
                moves,
                scans,
                grid.integer("seeds", 1),
                grid.integer("random_starts", 1),
                {start: orders.order(start) for start in starts if orders.has(start)},
            ),
            planned_scheduler(path),
            origins,
        )


def planned_scheduler(path: Path) -> str | None:
    with blaming(sidecar(path, "plan")):
        fields = _plan_fields(path)
        return fields.get("scheduler", str) if fields.has("scheduler") else None


def texts_named(path: Path, name: str) -> Iterator[Text]:
    """What a row's `file` may mean: the plan's texts, and then files beside the CSV or here."""
    stored: list[Fields] = []
    with suppress(*USER_ERRORS, DamagedError):
        stored = _plan_fields(path).children("texts", MAX_TASKS)
    for each in stored:
        with suppress(*USER_ERRORS, DamagedError):
            if printable(each.get("name", str)) == name:
                yield _text_again(each, path)[0]
    for folder in dict.fromkeys([path.resolve().parent, Path.cwd()]):
        with suppress(*USER_ERRORS, ValueError):
            if (file := folder / Path(name).name).is_file():
                yield read_source(file).whole()


def _plan_fields(path: Path) -> Fields:
    try:
        packed = sidecar(path, "plan").read_bytes()
    except FileNotFoundError:
        raise BwtError(f"{path} has no plan beside it; its own command resumes it") from None
    try:
        require_memory(2 * zstandard.frame_content_size(packed), f"reading the plan of {path}")
        contents = zstandard.decompress(packed)
        fields = Fields(msgpack.unpackb(contents, unicode_errors="surrogateescape"))
    except BwtError:
        raise
    except (zstandard.ZstdError, msgpack.UnpackException, ValueError, TypeError) as error:
        raise DamagedError("it is cut short or its bytes have changed") from error
    if (version := fields.integer("format", 1)) > VERSION:
        raise BwtError(f"the plan of {path} has format {version}: upgrade bwt-tui")
    return fields


def _text_again(fields: Fields, path: Path) -> tuple[Text, Origin | None]:
    """A file is also looked for where it would be if it had been moved with the CSV."""
    name = fields.get("name", str)
    if fields.has("blobs"):
        blobs = iter(fields.items("blobs", 2))
        return unpack_text(fields, lambda _: next(blobs, b""), name), None
    if not fields.has("path"):
        raise BwtError(f"{name} was too large to keep; the sweep's own command resumes it")
    own = Path(fields.get("path", str))
    files = [own, path.resolve().parent / fields.get("relative", str)]
    for file in (found := [file for file in files if file.is_file()]):
        origin = Origin(file, fields.choice("format", get_args(Format)))
        text = read_source(file, origin.format).whole()
        if digest_of(text) == fields.get("digest", str):
            return text, origin
    raise BwtError(f"{own} {'has changed' if found else 'has gone'} since the sweep began")
