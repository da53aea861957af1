"""The source files that a module depends on, and a digest of their contents."""

import hashlib
import re
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from bwt_tui.base import IMPORTED_AT

_ROOT = Path(__file__).parents[2]
# Parsing the files would add tens of milliseconds to every start. Lint bans relative imports.
_IMPORT = re.compile(
    r"^[ \t]*(?:from (bwt_tui[\w.]*) import (\([^)]*\)|.*)|import (bwt_tui[\w.]*))", re.MULTILINE
)


def sources_digest(file: Path) -> str | None:
    """A digest of `file` and all that it imports from this package, wherever that is installed.

    None if the files cannot vouch for the loaded code: one is missing, or has changed since.
    """
    try:
        files = import_closure(file)
        if any(IMPORTED_AT <= path.stat().st_ctime <= time.time() for path in files):
            return None
    except (OSError, UnicodeError):
        return None
    digests = sorted(_read(path)[0] for path in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()


def import_closure(file: Path) -> set[Path]:
    """`file` and the files of this package that it imports, directly or not."""
    found, waiting = {file}, [file]
    while waiting:
        new = _read(waiting.pop())[1] - found
        found |= new
        waiting += new
    return found


@cache
def _read(file: Path) -> tuple[bytes, frozenset[Path]]:
    """The file's digest, which covers its name, and the files that it imports."""
    source = file.read_bytes()
    name = file.relative_to(_ROOT).as_posix() if file.is_relative_to(_ROOT) else ""
    digest = hashlib.sha256(f"{name}\0".encode() + source).digest()
    return digest, frozenset(_imported_files(source.decode()))


def _imported_files(source: str) -> Iterator[Path]:
    for parent, names, whole in _IMPORT.findall(source):
        path = _ROOT.joinpath(*(parent or whole).split("."))
        if whole or not path.is_dir():
            yield _file_of(path)
            continue
        for clause in re.sub(r"#.*|[()]", "", names).split(","):
            if words := clause.split():
                child = _file_of(path / words[0])
                yield child if child.exists() else _file_of(path)


def _file_of(module: Path) -> Path:
    package = module / "__init__.py"
    return package if package.exists() else module.with_suffix(".py")
