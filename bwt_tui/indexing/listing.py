"""The files that a folder, or a list of paths, stands for."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.quantities import counted
from bwt_tui.text.compression import expand
from bwt_tui.text.encoding import to_utf8
from bwt_tui.text.read import full_name, read_bytes

# Editors, spreadsheets and "Copy as path" leave these round a path.
_BLANKS = " \t\x1a\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}"
_QUOTED = re.compile("[\"'\u201c\u2018](.*)[\"'\u201d\u2019]")


def listed_paths(source: str | os.PathLike[str]) -> list[str]:
    """One a line, or as `find -print0` writes them. All must be there."""
    name, contents = full_name(source), expand(*read_bytes(source))[0]
    if contents.endswith(b"\0") and b"\0\0" not in contents and not _is_wide(contents):
        lines = contents.split(b"\0")
    else:
        lines = to_utf8(contents, name).removeprefix(codecs.BOM_UTF8).splitlines()
    if any(b"\0" in line for line in lines):
        raise BwtError(f"{name} is not a list of paths, one a line")
    typed = dict(enumerate(map(os.fsdecode, lines), start=1))
    paths = _found(typed, "")
    if paths and not any(paths.values()):
        beside = _found(typed, f"{Path(name).parent}{os.sep}")
        if all(beside.values()):
            give_note(f"the paths in {name} are not found from here, and are taken from its folder")
            paths = beside
    if not paths:
        raise BwtError(f"{name} lists no file")
    if missing := [number for number, path in paths.items() if not path]:
        more = f" (nor those of {counted(len(missing) - 1, 'later line')})" * (len(missing) > 1)
        path = typed[missing[0]].strip(_BLANKS)[:300]
        raise BwtError(f"{name}, line {missing[0]:,}: cannot find the file {path}{more}")
    return list(paths.values())


def _is_wide(contents: bytes) -> bool:
    """UTF-16 ends in a NUL too."""
    return contents.startswith(codecs.BOM_UTF16_LE) or b"\n\0" in contents


def _found(lines: dict[int, str], folder: str) -> dict[int, str]:
    """By line, the path if it is there, and otherwise nothing. Comments and blanks are left out."""
    paths = {}
    for number, line in lines.items():
        bare = line.strip(_BLANKS).rstrip(",;" + _BLANKS)
        bare = quoted[1] if (quoted := _QUOTED.fullmatch(bare)) else bare
        bare = f"{Path.home()}{bare[1:]}" if bare.startswith("~/") else bare
        readings = (folder + each for each in (line, bare) if each)
        path = next(filter(os.path.exists, readings), "")
        if path or (bare and not bare.startswith("#")):
            paths[number] = "./-" if path == "-" else path
    return paths


def files_under(folder: str, left_out: Sequence[Path], *, with_empty: bool) -> list[str]:
    """At any depth, in the byte order of their paths. A link to a folder is not followed."""
    own = {(path.name, os.path.realpath(path.parent)) for path in left_out}
    files: list[os.DirEntry[str]] = []
    others: list[os.DirEntry[str]] = []
    try:
        for entry in sorted(_walk(folder, own), key=lambda entry: os.fsencode(entry.path)):
            is_taken = entry.is_file() and (with_empty or entry.stat().st_size)
            (files if is_taken else others).append(entry)
    except OSError as error:
        raise BwtError(f"cannot read {error.filename}: {error.strerror}") from error
    if not files:
        raise BwtError(f"{folder} has no file{' with anything in it' * bool(others)}")
    if others:
        what = "empty" if others[0].is_file() else "no regular file"
        more = f" (and {len(others) - 1:,} more, with nothing to read)" * (len(others) > 1)
        give_note(f"left out {others[0].path}, which is {what}{more}")
    return [entry.path for entry in files]


def _walk(top: str, left_out: set[tuple[str, str]]) -> Iterator[os.DirEntry[str]]:
    """`left_out` has names, each with the real path of its folder."""
    waiting = [top]
    while waiting:
        real = os.path.realpath(folder := waiting.pop())
        with os.scandir(folder) as entries:
            for entry in (entry for entry in entries if (entry.name, real) not in left_out):
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(entry.path)
                else:
                    yield entry
