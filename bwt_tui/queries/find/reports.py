"""More about hits than their places: how many each record or file has, and the text round them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.queries.find.finder import Finder, Hits
from bwt_tui.queries.records import Catalogue, Grouping
from bwt_tui.text.strands import complement_table

_BYTES_AT_ONCE = 1 << 24


class Tallies(NamedTuple):
    """They ascend by pattern, and then by record or file. No count is 0."""

    patterns: Int64s
    groups: Int64s
    counts: Int64s


class Surroundings(NamedTuple):
    """Of each hit, as read on its own strand."""

    hits: Hits
    before: list[bytes]
    matched: list[bytes]
    after: list[bytes]


def tallies(finder: Finder, by: Grouping) -> Iterator[Tallies]:
    """In batches. The last pattern of a batch of hits may go on in the next, and so is held."""
    catalogue = Catalogue(finder.text)
    size = len(catalogue.group_names(by))
    keys = counts = np.zeros(0, np.int64)
    for hits in finder.hits():
        fresh = hits.patterns * size + catalogue.groups_of(hits.records, by)
        weights = np.append(counts, np.ones_like(fresh))
        keys, which = np.unique(np.append(keys, fresh), return_inverse=True)
        counts = np.bincount(which, weights).astype(np.int64)
        done = keys.searchsorted(hits.patterns[-1] * size)
        yield Tallies(*np.divmod(keys[:done], size), counts[:done])
        keys, counts = keys[done:], counts[done:]
    yield Tallies(*np.divmod(keys, size), counts)


def surroundings(finder: Finder, reach: int) -> Iterator[Surroundings]:
    """With up to `reach` symbols on either side, as far as the record goes."""
    text, catalogue = finder.text, Catalogue(finder.text)
    complements, reach = complement_table(text.alphabet), min(reach, len(text))
    widest = 2 * reach + int(finder.patterns.lengths.max(initial=1))
    for batch in finder.hits():
        for hits in map(batch.at, chunks(len(batch.offsets), _BYTES_AT_ONCE // widest + 1)):
            lengths, turns = finder.patterns.lengths[hits.patterns], hits.reverse
            records, offsets = hits.records, hits.offsets
            room = catalogue.lengths[records // catalogue.strands] - offsets - lengths
            if catalogue.strands == 2:  # the hit's own strand is stored, and was just located
                offsets, room = np.where(turns, (room, offsets), (offsets, room))
                records, turns = records + turns, np.zeros_like(turns)
            left, right = np.minimum(offsets, reach), np.minimum(room, reach)
            spelled = catalogue.stretches(records, offsets - left, offsets + lengths + right)
            for hit in np.flatnonzero(turns).tolist():
                spelled[hit] = spelled[hit][::-1].translate(complements)
            starts = np.where(turns, right, left)
            parts = list(zip(spelled, starts.tolist(), (starts + lengths).tolist(), strict=True))
            yield Surroundings(
                hits,
                [own[:start] for own, start, _ in parts],
                [own[start:stop] for own, start, stop in parts],
                [own[stop:] for own, _, stop in parts],
            )
