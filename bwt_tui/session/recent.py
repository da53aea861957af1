"""The files that were opened or saved last, and the searches and sweeps that were started.

The lists are a convenience, so they never fail.
"""

import hashlib
import json
import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from bwt_tui.base.errors import BwtError, DamagedError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.typed_files import read_typed_file
from bwt_tui.session.container import Fields

STARTED_VERSION = 1

_KEPT = 20
_NAMED_INPUTS = 3
# What is under these differs from one process to the next.
_PASSING = ("/dev/fd/", "/dev/stdin", "/proc/")
_NO_LIST = (OSError, RuntimeError, BwtError, ValueError, DamagedError)


def recent_files() -> list[Path]:
    """Those that are still there, the newest last."""
    return [path for path in map(Path, _listed()) if _is_file(path)]


def note_recent(path: Path) -> None:
    with suppress(*_NO_LIST):
        name = str(path.absolute())
        if name.startswith(_PASSING) or not _is_file(path):
            return
        listed = [*(other for other in _listed() if other != name), name]
        _store().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with atomic_write(_store(), private=True) as file:
            file.write(json.dumps(listed[-_KEPT:], indent=0).encode())


class Started(NamedTuple):
    """A search or a sweep. Each has a file of its own, so that hosts need no lock to add one."""

    path: Path
    kind: str
    input: str
    host: str
    noted: float

    def forget(self) -> None:
        with suppress(*_NO_LIST):
            _entry_for(self.path).unlink()


def note_started(path: Path, kind: str, inputs: Sequence[str]) -> None:
    named = ", ".join(inputs)
    if len(inputs) > _NAMED_INPUTS:
        named = f"{inputs[0]} and {len(inputs) - 1:,} more"
    with suppress(*_NO_LIST):
        started = Started(path.resolve(), kind, named, socket.gethostname(), time.time())
        fields = {"format": STARTED_VERSION, **started._asdict(), "path": str(started.path)}
        _store().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _started_folder().mkdir(mode=0o700, exist_ok=True)
        with atomic_write(_entry_for(started.path), private=True) as file:
            file.write(json.dumps(fields).encode())


def all_started() -> list[Started]:
    """The newest first."""
    entries: list[Path] = []
    with suppress(*_NO_LIST):
        entries = list(_started_folder().glob("*.json"))
    found = []
    for entry in entries:
        with suppress(*_NO_LIST):
            fields = Fields(json.loads(entry.read_bytes()))
            fields.integer("format", 1, STARTED_VERSION)
            path, kind = Path(fields.get("path", str)), fields.choice("kind", ("search", "sweep"))
            about = fields.get("input", str), fields.get("host", str), fields.number("noted")
            found.append(Started(path, kind, *about))
    return sorted(found, key=lambda started: -started.noted)


def _started_folder() -> Path:
    return _store().with_name("started")


def _entry_for(path: Path) -> Path:
    return _started_folder() / f"{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}.json"


def _store() -> Path:
    return user_state_path("bwt-tui") / "recent.json"


def _listed() -> list[str]:
    with suppress(*_NO_LIST):
        listed = json.loads(read_typed_file(_store(), "list of recent files"))
        if isinstance(listed, list):
            return [name for name in listed[-_KEPT:] if isinstance(name, str)]
    return []


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # in a folder that can no longer be read
        return path.is_file()
    return False
