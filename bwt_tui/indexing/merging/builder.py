"""Cutting a collection into parts, sorting them, and merging neighbours until one is left.

A merge holds only its earlier part in memory. So the parts pair off like a tournament while they
are small, and the largest that fit are then merged into the rest one by one, from the last.
"""

import threading
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import chunks
from bwt_tui.base.choices import RecordOrder
from bwt_tui.base.cluster import Call, Cluster
from bwt_tui.base.notes import give_note
from bwt_tui.base.resources import available_cpus, format_size
from bwt_tui.base.threads import iterate_ahead, map_in_threads
from bwt_tui.columns.runs import Runs
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.indexing.merging.part_files import PartFiles
from bwt_tui.indexing.merging.parts import find_gaps, merging_bytes, part_bytes, sort_part
from bwt_tui.indexing.merging.record_order import arrange_ties
from bwt_tui.indexing.stored import Array, whole_records
from bwt_tui.indexing.workshop import Workshop
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.model import SEPARATOR

# A few seconds' work, which is the most that a kill or a lost worker costs.
_PART_SYMBOLS = 64_000_000
# Less is not worth another thread or worker.
_UNSHARED_SYMBOLS = 1 << 20
_LEAST_PART_SYMBOLS = 1 << 12
_COPIES_IN_TRANSIT = 6
_ROWS_A_WINDOW = 1 << 20


class _Merge(NamedTuple):
    earlier: range
    later: range

    @property
    def span(self) -> range:
        return range(self.earlier.start, self.later.stop)


def merged_column(
    text: Array, digest: str, symbols: bytes, records: RecordOrder, shop: Workshop
) -> Iterator[Runs]:
    """L of a collection whose records each end in the separator. `symbols` are in order.

    `digest` tells this text from all others, and so which parts in the folder are its own.
    """
    coding = Coding(bytes([SEPARATOR]) + symbols, keeps_ties=records != "input")
    windows = _Builder(text, coding, PartFiles(shop.folder, digest, coding), shop).build()
    if coding.keeps_ties:
        windows = iterate_ahead(arrange_ties(windows, coding, optimal=records == "optimal"))
    by_code = np.array([MARKER, *symbols], np.int16)
    for window in windows:
        codes, lengths = Runs.of(window)
        yield Runs(by_code[codes], lengths)


class _Builder:
    def __init__(self, text: Array, coding: Coding, files: PartFiles, shop: Workshop) -> None:
        self._text, self._coding, self._files, self._shop = text, coding, files, shop

    def build(self) -> Iterator[Cells]:
        finished = self._finished_parts()
        missing = self._missing_parts(finished)
        advance = self._shop.meter("sorting", sum(map(len, missing)))
        if missing and self._shop.cluster:
            self._sort_on(self._shop.cluster, missing, advance)
        elif missing:
            self._sort_here(missing, advance)
        parts = sorted(finished + missing, key=lambda part: part.start)
        merges = list(self._plan(parts))
        held = max((len(merge.earlier) for merge in merges), default=0)
        purpose = f"merging a record of {format_size(held)}"
        self._shop.require_memory(merging_bytes(held, self._coding), purpose)
        work = sum(len(merge.later) + len(merge.span) for merge in merges)
        advance = self._shop.meter("merging", work)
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
        cpus, cluster = available_cpus(), self._shop.cluster
        each = len(self._text) // max(cpus, cluster.threads if cluster else 1)
        size, share = min(_PART_SYMBOLS, each + _UNSHARED_SYMBOLS), self._shop.memory // cpus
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
        self._shop.require_memory(needed, f"sorting a record of {format_size(longest)}")
        room = threading.Semaphore(self._shop.memory // needed)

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
        most = self._shop.memory // (_COPIES_IN_TRANSIT * max(map(len, parts)))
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
        return merging_bytes(len(earlier), self._coding) <= self._shop.memory

    def _stretch(self, part: range) -> Array:
        return self._text[part.start : part.stop]
