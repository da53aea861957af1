"""Matches in the columns that MUMmer 3 prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from bwt_tui.base.arrays import chunks
from bwt_tui.cli.tables import PositionNames
from bwt_tui.queries.matches import Matcher, Matches, MatchSettings, record_boundaries
from bwt_tui.text.escapes import format_pattern, printable
from bwt_tui.text.model import Text


@dataclass
class MatchTable:
    """A header for each query record and strand, with its matches below. Positions count from 1."""

    reference: Text
    settings: MatchSettings
    forward_positions: bool
    always_name: bool
    show_lengths: bool
    show_strings: bool

    def __post_init__(self) -> None:
        self._places = PositionNames(self.reference)
        self._named = self.always_name or len(self._places.names) > 1
        width = max(len(printable(name)) for name in self._places.names)
        self._layout = (
            f"  %-{width}s  " * self._named + "%8d  %8d  %8d\n" + "%s" * self.show_strings
        )

    def lines(self, queries: list[Text]) -> Iterator[str]:
        matcher = Matcher(self.reference, self.settings, queries)
        reversals = self.settings.reversals
        for query in queries:
            bounds = record_boundaries(query)
            headers, written = self._headers(query), 0
            for batch in matcher.matches(query):
                due = batch.record * len(reversals) + reversals.index(batch.reverse) + 1
                yield from islice(headers, due - written)
                written = due
                yield from self._rows(batch, bounds[batch.record], bounds[batch.record + 1] - 1)
            yield from headers

    def _headers(self, query: Text) -> Iterator[str]:
        lengths = np.diff(record_boundaries(query)) - 1
        for name, length in zip(PositionNames(query).names, lengths, strict=True):
            ending = f"  Len = {length}\n" if self.show_lengths else "\n"
            for reverse in self.settings.reversals:
                yield f"> {printable(name)}{' Reverse' * reverse}{ending}"

    def _rows(self, batch: Matches, record_start: int, record_stop: int) -> Iterator[str]:
        if not batch.reverse:
            columns = batch.query - record_start + 1
        elif self.forward_positions:
            columns = batch.query + batch.lengths - record_start
        else:
            columns = record_stop - (batch.query + batch.lengths) + 1
        for part in chunks(len(columns)):
            starts, lengths = batch.reference[part], batch.lengths[part].tolist()
            records, offsets = self._places.locate(starts, first=1)
            fields: list[Iterable[object]] = [offsets, columns[part].tolist(), lengths]
            if self._named:
                fields.insert(0, map(self._places.name, records))
            if self.show_strings:
                fields.append(map(self._string, starts.tolist(), lengths))
            rows = map(self._layout.__mod__, zip(*fields, strict=True))
            # Strings can be long, so their rows are not gathered.
            yield from rows if self.show_strings else ["".join(rows)]

    def _string(self, start: int, length: int) -> str:
        matched = self.reference.data[start : start + length]
        return format_pattern(matched if self.reference.records is None else matched.lower()) + "\n"
