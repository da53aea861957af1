"""The files that were opened or saved last. The list is a convenience, so it never fails."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write
from bwt_tui.base.typed_files import read_typed_file

_KEPT = 20
# What is under these differs from one process to the next.
_PASSING = ("/dev/fd/", "/dev/stdin", "/proc/")
_NO_LIST = (OSError, RuntimeError, BwtError, ValueError)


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
