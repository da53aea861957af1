"""Finished parts on disk, each named after the stretch of text that it is the column of.

Most parts live for seconds, and waiting for each to reach the disk would take longer than making
it. So a name also has a checksum, by which a later build knows a part that a power cut has spoilt.
"""

import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.indexing.stored import StoredArray
from bwt_tui.text.pieces import PIECE

# Part of every name. Raise it when the cells change their meaning.
_VERSION = 1


class PartFiles:
    """The parts of one text under one coding. Those of any other are deleted."""

    def __init__(self, folder: Path, text_digest: str, coding: Coding) -> None:
        self._folder, self._cell = folder, coding.cell
        self._prefix = f"{_VERSION}-{text_digest}-{coding.digest}"
        self._paths: dict[range, Path] = {}

    def finished(self) -> list[range]:
        """The largest sound parts that an earlier build has left, in text order."""
        paths, covered = list(self._folder.glob("*.part")), 0
        names = (re.fullmatch(rf"{self._prefix}-(\d+)-(\d+)-(\d+)\.part", p.name) for p in paths)
        for name in sorted(filter(None, names), key=lambda name: (int(name[1]), -int(name[2]))):
            start, stop, checksum = map(int, name.groups())
            if start >= covered and _checksum(self._folder / name[0]) == checksum:
                self._paths[range(start, stop)], covered = self._folder / name[0], stop
        for path in set(paths) - set(self._paths.values()):
            path.unlink()
        return list(self._paths)

    @contextmanager
    def open(self, span: range) -> Iterator[StoredArray]:
        with self._paths[span].open("rb") as file:
            yield StoredArray(file, self._cell)

    def write(self, span: range, windows: Iterable[Cells]) -> None:
        stem, checksum = f"{self._prefix}-{span.start}-{span.stop}", 0
        draft = self._folder / f".{stem}.tmp"
        try:
            with draft.open("wb") as file:
                for window in windows:
                    file.write(window.data)
                    checksum = zlib.crc32(window.data, checksum)
            self._paths[span] = draft.replace(self._folder / f"{stem}-{checksum}.part")
        finally:
            draft.unlink(missing_ok=True)

    def delete(self, span: range) -> None:
        self._paths.pop(span).unlink()


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while piece := file.read(PIECE):
            checksum = zlib.crc32(piece, checksum)
    return checksum
