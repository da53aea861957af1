"""Matches in the columns that MUMmer 3 prints."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from bwt_tui._arrays import chunks
from bwt_tui.cli.places import Places
from bwt_tui.index.matches import Matcher, Matches, MatchSettings, record_bounds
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
        self._places = Places(self.reference)
        self._named = self.always_name or len(self._places.names) > 1
        self._name_width = max(len(printable(name)) for name in self._places.names)

    def lines(self, queries: list[Text]) -> Iterator[str]:
        matcher = Matcher(self.reference, self.settings, queries)
        reversals = self.settings.reversals
        for query in queries:
            bounds = record_bounds(query)
            headers, written = self._headers(query), 0
            for batch in matcher.matches(query):
                due = batch.record * len(reversals) + reversals.index(batch.reverse) + 1
                yield from islice(headers, due - written)
                written = due
                yield from self._rows(batch, bounds[batch.record], bounds[batch.record + 1] - 1)
            yield from headers

    def _headers(self, query: Text) -> Iterator[str]:
        lengths = np.diff(record_bounds(query)) - 1
        for name, length in zip(Places(query).names, lengths, strict=True):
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
            fields = *self._places.locate(starts), columns[part].tolist(), lengths, starts.tolist()
            for record, offset, column, length, start in zip(*fields, strict=True):
                name = f"  {self._places.name(record):{self._name_width}}  " if self._named else ""
                yield f"{name}{offset + 1:8}  {column:8}  {length:8}\n"
                if self.show_strings:
                    yield self._string(start, length)

    def _string(self, start: int, length: int) -> str:
        matched = self.reference.data[start : start + length]
        return format_pattern(matched if self.reference.records is None else matched.lower()) + "\n"
