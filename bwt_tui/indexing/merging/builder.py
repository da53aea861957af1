"""Cutting a collection into parts, sorting them, and merging neighbours until one is left.

A merge holds only its earlier part in memory. So the parts pair off like a tournament while they
are small, and the largest that fit are then merged into the rest one by one, from the last.
"""

import re
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import chunks
from bwt_tui.base.choices import RecordOrder
from bwt_tui.base.cluster import Call, Cluster
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import format_size
from bwt_tui.base.threads import iterate_ahead, map_in_threads, thread_count
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.indexing.merging.parts import find_gaps, merging_bytes, part_bytes, sort_part
from bwt_tui.indexing.merging.record_order import arrange_ties
from bwt_tui.indexing.resources import Resources
from bwt_tui.indexing.stored import Array, StoredArray, whole_records
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR
from bwt_tui.text.pieces import PIECE

# A few seconds' work, which is the most that a kill or a lost worker costs.
_PART_SYMBOLS = 64_000_000
# Less is not worth another thread or worker.
_UNSHARED_SYMBOLS = 1 << 20
_LEAST_PART_SYMBOLS = 1 << 12
_COPIES_IN_TRANSIT = 6
_ROWS_A_WINDOW = 1 << 20
# Part of every file's name. Raise it when the cells change their meaning.
_VERSION = 1


class _Merge(NamedTuple):
    earlier: range
    later: range

    @property
    def span(self) -> range:
        return range(self.earlier.start, self.later.stop)


def merged_column(
    text: Array, digest: str, symbols: bytes, records: RecordOrder, resources: Resources
) -> Iterator[Runs]:
    """L of a collection whose records each end in the separator. `symbols` are in order.

    `digest` tells this text from all others, and so which parts in the folder are its own.
    """
    coding = Coding(bytes([SEPARATOR]) + symbols, keeps_ties=records != "input")
    windows = _Builder(
        text, coding, _PartFiles(resources.folder, digest, coding), resources
    ).build()
    if coding.keeps_ties:
        windows = iterate_ahead(arrange_ties(windows, coding, optimal=records == "optimal"))
    by_code = np.array([MARKER, *symbols], np.int16)
    for window in windows:
        codes, lengths = Runs.of(window)
        yield Runs(by_code[codes], lengths)


class _PartFiles:
    """The finished parts of one text under one coding. Those of any other are deleted.

    Each is named after its stretch of the text. Most live for seconds, and waiting for each to
    reach the disk would take longer than making it. So a name also has a checksum, by which a
    later build knows a part that a power cut has spoilt.
    """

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


class _Builder:
    def __init__(
        self, text: Array, coding: Coding, files: _PartFiles, resources: Resources
    ) -> None:
        self._text, self._coding, self._files, self._resources = text, coding, files, resources

    def build(self) -> Iterator[Cells]:
        finished = self._finished_parts()
        missing = self._missing_parts(finished)
        advance = self._resources.meter("sorting", sum(map(len, missing)))
        if missing and self._resources.cluster:
            self._sort_on(self._resources.cluster, missing, advance)
        elif missing:
            self._sort_here(missing, advance)
        parts = sorted(finished + missing, key=lambda part: part.start)
        merges = list(self._plan(parts))
        held = max((len(merge.earlier) for merge in merges), default=0)
        purpose = f"merging a record of {format_size(held)}"
        self._resources.require_memory(merging_bytes(held, self._coding), purpose)
        work = sum(len(merge.later) + len(merge.span) for merge in merges)
        advance = self._resources.meter("merging", work)
        for merge in merges[:-1]:
            self._files.write(merge.span, self._merge(merge, advance))
            self._files.delete(merge.earlier)
            self._files.delete(merge.later)
        if merges:
            yield from self._merge(merges[-1], advance)
        else:
            with self._files.open(parts[0]) as column:
                for rows in chunks(len(column), _ROWS_A_WINDOW):
                    yield np.asarray(column[rows])

    def _finished_parts(self) -> list[range]:
        """A build with more memory may have left parts that this one could not merge."""
        parts = [
            part
            for part in self._files.finished()
            if self._fits(part) or part.stop == len(self._text)
        ]
        if parts:
            share = sum(map(len, parts)) / len(self._text)
            give_note(f"carrying on from an earlier build, which had sorted {share:.0%}")
        return parts

    def _missing_parts(self, finished: list[range]) -> list[range]:
        cpus, cluster = thread_count(), self._resources.cluster
        each = len(self._text) // max(cpus, cluster.threads if cluster else 1)
        size, share = min(_PART_SYMBOLS, each + _UNSHARED_SYMBOLS), self._resources.memory // cpus
        while size > _LEAST_PART_SYMBOLS and part_bytes(size, self._coding) > share:
            size -= size // 8
        ends = [range(0), *finished, range(len(self._text), len(self._text))]
        return [
            range(before.stop + part.start, before.stop + part.stop)
            for before, after in pairwise(ends)
            for part in whole_records(self._text[before.stop : after.start], size)
        ]

    def _sort_here(self, parts: list[range], advance: Callable[[int], None]) -> None:
        longest = max(map(len, parts))
        needed = part_bytes(longest, self._coding)
        self._resources.require_memory(needed, f"sorting a record of {format_size(longest)}")
        room = threading.Semaphore(self._resources.memory // needed)

        def sort(part: range) -> None:
            with room:
                self._files.write(part, [sort_part(np.asarray(self._stretch(part)), self._coding)])
            advance(len(part))

        map_in_threads(sort, parts)

    def _sort_on(
        self, cluster: Cluster, parts: list[range], advance: Callable[[int], None]
    ) -> None:
        """The workers share no disk with this process, so texts and columns pass through it."""
        calls = (
            Call(f"the sort of part {number:,}", sort_part, (np.asarray(text), self._coding))
            for number, text in enumerate(map(self._stretch, parts), start=1)
        )
        most = self._resources.memory // (_COPIES_IN_TRANSIT * max(map(len, parts)))
        for number, cells in cluster.run(calls, at_once=lambda: min(cluster.threads + 1, most)):
            self._files.write(parts[number], [cells])
            advance(len(parts[number]))

    def _plan(self, parts: list[range]) -> Iterator[_Merge]:
        """The merges that make one part of these, in the order in which to do them."""
        waiting = []
        while len(parts) > 1:
            start, stop, count = parts[0].start, parts[-1].stop, 1
            for part in parts[1:]:
                is_past_middle = part.start + part.stop >= start + stop
                if is_past_middle or not self._fits(range(start, part.stop)):
                    break
                count += 1
            yield from self._plan(parts[:count])
            parts = parts[count:]
            waiting.append(_Merge(range(start, parts[0].start), range(parts[0].start, stop)))
        yield from reversed(waiting)

    def _merge(self, merge: _Merge, advance: Callable[[int], None]) -> Iterator[Cells]:
        with self._files.open(merge.earlier) as earlier, self._files.open(merge.later) as later:
            gaps = find_gaps(earlier, self._stretch(merge.later), self._coding, advance)
            for window in iterate_ahead(gaps.interleave(earlier, later)):
                advance(len(window))
                yield window

    def _fits(self, earlier: range) -> bool:
        return merging_bytes(len(earlier), self._coding) <= self._resources.memory

    def _stretch(self, part: range) -> Array:
        return self._text[part.start : part.stop]


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while piece := file.read(PIECE):
            checksum = zlib.crc32(piece, checksum)
    return checksum
