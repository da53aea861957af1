"""A collection's records as they were given: a table of them, and their text by name."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import numpy as np

from bwt_tui.base.arrays import Int64s
from bwt_tui.base.choices import require_choice
from bwt_tui.base.errors import BwtError
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import start_long_work
from bwt_tui.base.quantities import counted
from bwt_tui.sources.matrices import runs_by_record
from bwt_tui.text.model import Source
from bwt_tui.text.names import ChosenNames
from bwt_tui.text.strands import is_rna, reverse_complement

Grouping = Literal["record", "file"]

_RANGE = re.compile(r"(\d[\d,]{0,30})?(?:-(\d[\d,]{0,30})?)?", re.ASCII)
_BRACED = re.compile(r"\{(.*)\}(?::([^:}]*))?", re.DOTALL)
_PIECE_BYTES = 1 << 24


@dataclass(frozen=True, eq=False)
class RecordTable:
    """Arrays and lists with an item for each record, or for each file."""

    names: Sequence[str]
    files: Sequence[str]
    """For files, the same as `names`."""
    records: Int64s
    """How many each stands for."""
    lengths: Int64s
    own_runs: Int64s | None = None
    """r, less the r of the collection without it; None if they were not asked for."""

    def __len__(self) -> int:
        return len(self.names)


class Region(NamedTuple):
    """A stretch of a record that is numbered as it was given."""

    record: int
    start: int
    stop: int


class Catalogue:
    """Where both strands are stored, the two are one record here. So is a plain text."""

    def __init__(self, source: Source) -> None:
        self.source, records = source, source.records
        self.strands = 2 if records is not None and records.are_paired else 1
        stored = [source.name] if records is None else records.names
        self.names = ChosenNames(stored, range(0, len(stored), self.strands))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def lengths(self) -> Int64s:
        records = self.source.records
        return np.array([len(self.source)]) if records is None else records.lengths[:: self.strands]

    def groups_of(self, stored: Int64s, by: Grouping) -> Int64s:
        """The record or the file that each of these stored records belongs to."""
        return self.source.files.of(stored) if by == "file" else stored // self.strands

    def group_names(self, by: Grouping) -> Sequence[str]:
        require_choice("grouping", by, get_args(Grouping))
        return self.source.files.names if by == "file" else self.names

    def file_numbers(self, records: Int64s) -> Int64s:
        return self.source.files.of(records * self.strands)

    def table(self, by: Grouping = "record", *, with_runs: bool = False) -> RecordTable:
        names, lengths = self.group_names(by), self.lengths
        if self.source.has_both_strands and self.strands == 1:
            give_note(f"{self.source.name} has no names, so each strand is listed as a record")
        files, own = self.file_numbers(np.arange(len(self))), None
        if with_runs:
            own = self.own_runs(by)
        if by == "record":
            file_names = ChosenNames(self.source.files.names, files)
            return RecordTable(names, file_names, np.ones_like(lengths), lengths.copy(), own)
        sums = np.zeros(len(names), np.int64)
        np.add.at(sums, files, lengths)
        return RecordTable(names, names, np.bincount(files, minlength=len(names)), sums, own)

    def own_runs(self, by: Grouping) -> Int64s:
        report = start_long_work()
        from bwt_tui.columns.own_runs import own_runs  # imports numba

        column = runs_by_record(self.source)
        groups = self.groups_of(np.arange(column.markers), by)
        return own_runs(column, groups, len(self.group_names(by)), report)

    def regions(self, typed: Sequence[str], file: str | None = None) -> list[Region]:
        """Each is `NAME` or `NAME:FROM-TO`, from 1 and inclusive, as `samtools faidx` has it."""
        readings = list(map(_readings, typed))
        found: dict[str, list[int]] = {name: [] for own in readings for name, _ in own}
        for record, name in enumerate(self.names):
            if name in found:
                found[name].append(record)
        where = self.source.name
        if file is not None:
            where, wanted = file, self._files_named(file)
            for name, records in found.items():
                numbers = np.array(records, np.int64)
                found[name] = numbers[np.isin(self.file_numbers(numbers), wanted)].tolist()
        regions = []
        for region, own in zip(typed, readings, strict=True):
            if not (possible := [(name, span) for name, span in own if found[name]]):
                raise BwtError(f"{where} has no record {own[-1][0]}; `bwt-tui records` lists them")
            if len(possible) > 1:
                name, span = possible[1]
                raise BwtError(
                    f"{region} is a record, and also a range of {name}; "
                    f"write {{{region}}} or {{{name}}}:{span}"
                )
            name, span = possible[0]
            regions.append(self._region(self._only(name, found[name]), span))
        return regions

    def spell(self, regions: Sequence[Region]) -> Iterator[tuple[int, bytes]]:
        """The regions' numbers and their bytes, in pieces. An empty one has one piece."""
        pieces = [
            (number, record, at, min(at + _PIECE_BYTES, stop))
            for number, (record, start, stop) in enumerate(regions)
            for at in range(start, max(stop, start + 1), _PIECE_BYTES)
        ]
        numbers, records, starts, stops = np.array(pieces, np.int64).reshape(-1, 4).T
        sizes = stops - starts
        cuts = np.flatnonzero(np.diff((sizes.cumsum() - sizes) // _PIECE_BYTES)) + 1
        for part in np.split(np.arange(len(sizes)), cuts):
            spelled = self.stretches(records[part] * self.strands, starts[part], stops[part])
            yield from zip(numbers[part].tolist(), spelled, strict=True)

    def stretches(self, stored: Int64s, starts: Int64s, stops: Int64s) -> list[bytes]:
        """Of these stored records, between these offsets on the strands that were given."""
        source, sizes, turned = self.source, stops - starts, np.zeros(len(stored), np.bool_)
        if source.records is not None and source.turned is not None:
            turned = source.turned[stored]
            starts = np.where(turned, source.records.lengths[stored] - stops, starts)
        positions = source.positions_at(stored, starts)
        spelled, rna = source.extract_each(positions, positions + sizes), is_rna(source.alphabet)
        for at in np.flatnonzero(turned).tolist():
            spelled[at] = reverse_complement(spelled[at], rna=rna)
        return spelled

    def _files_named(self, typed: str) -> list[int]:
        """A path may lack its first folders, and so may the name that was stored."""
        names, path = list(map(os.path.normpath, self.source.files.names)), os.path.normpath(typed)
        for is_meant in (
            [name == path for name in names],
            [name.endswith(os.sep + path) for name in names],
            [name == Path(path).name for name in names],
        ):
            if numbers := [number for number, is_so in enumerate(is_meant) if is_so]:
                return numbers
        raise BwtError(
            f"{self.source.name} has no records from a file {typed}; "
            "`bwt-tui records --by file` lists the files"
        )

    def _only(self, name: str, records: list[int]) -> int:
        if len(records) == 1:
            return records[0]
        numbers = self.file_numbers(np.array(records)).tolist()
        first, *others = dict.fromkeys(self.source.files.names[number] for number in numbers)
        if not others:
            raise BwtError(f"{first} has {len(records):,} records named {name}")
        raise BwtError(
            f"{counted(1 + len(others), 'file')} have a record {name}, such as {first} and "
            f"{others[0]}; --file says which is meant"
        )

    def _region(self, record: int, span: str) -> Region:
        name, length = self.names[record], int(self.lengths[record])
        if not (bounds := _RANGE.fullmatch(span)):
            raise BwtError(f"{name}:{span} has no range such as 1-100 after its name")
        first, last = (own and int(own.replace(",", "")) for own in bounds.groups())
        if 0 in (first, last):
            raise BwtError(f"{name}:{span} has a 0, but ranges count from 1")
        if max(first or 0, last or 0) > length:
            raise BwtError(f"{name}:{span} goes past the end: the record's length is {length:,}")
        if first and last and last < first:
            raise BwtError(f"{name}:{span} ends before it starts")
        return Region(record, (first or 1) - 1, last or length)


def _readings(region: str) -> list[tuple[str, str]]:
    """What it may mean, as names and ranges: a name may have colons itself."""
    if braced := _BRACED.fullmatch(region):
        return [(braced[1], braced[2] or "")]
    name, colon, span = region.rpartition(":")
    return [(region, ""), (name, span)] if colon and _RANGE.fullmatch(span) else [(region, "")]
