"""The last column of the parse itself, in runs."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.indexing.parsing.copies import InnerRuns, Keys, RequireRoom, inner_runs, sort_keys
from bwt_tui.indexing.parsing.parse import Entries, count_entries
from bwt_tui.matrix.sorting.induced import sort_primitive_circle

_BYTES_PER_RUN = 28


class ParseColumn(NamedTuple):
    """Runs of rows that start with one phrase and end with one. Phrases go by their ranks."""

    before: Int32s
    """The phrase in the last column."""
    lengths: Int64s
    starting_with: Int64s
    """The runs from `starting_with[p]` up to `starting_with[p + 1]` start with phrase p."""
    by_before: Int32s
    """The runs, sorted by `before`."""
    ending_with: Int64s
    """The same bounds in `by_before` for those that end with it."""


class Unsorted(NamedTuple):
    """All that sorting needs of a parse. Phrases go by their ranks."""

    keys: Int32s
    meaning: Keys
    tops: Int64s
    """The first row of each phrase."""

    @classmethod
    def of(cls, entries: Entries, ranks: Int32s) -> "Unsorted":
        """`ranks` has each phrase's place among the phrases."""
        tops = _sums_before(count_entries(entries, len(ranks))[ranks.argsort()])
        return cls(*sort_keys(entries, ranks), tops)


def sort_parse(parse: Unsorted, require_room: RequireRoom) -> ParseColumn:
    keys, meaning, tops = parse.keys, parse.meaning, parse.tops
    rows = sort_primitive_circle(keys, len(meaning.families))

    # The last column takes the place of the rows: as keys at first, and then as ranks.
    last, key_ranks = rows, meaning.families >> 1
    for part in chunks(len(rows)):
        last[part] = keys.take(rows[part] - 1)
    inner = inner_runs(last, meaning, tops, require_room)
    for part in chunks(len(last)):
        last[part] = key_ranks.take(last[part])

    before, lengths, starting_with = _runs(last, tops, inner, require_room)
    del last, rows
    return ParseColumn(
        before,
        lengths,
        starting_with,
        by_before=before.argsort(kind="stable").astype(np.int32),
        ending_with=_sums_before(np.bincount(before, minlength=len(tops) - 1)),
    )


def _runs(
    last: Int32s, tops: Int64s, inner: InnerRuns, require_room: RequireRoom
) -> tuple[Int32s, Int64s, Int64s]:
    """The first three fields of the column: the runs of `last`, with the inner ones among them."""
    is_start = np.ones(len(last) + 1, bool)
    np.not_equal(last[1:], last[:-1], out=is_start[1:-1])
    is_start[tops] = is_start[inner.rows] = True
    require_room(_BYTES_PER_RUN * (int(np.count_nonzero(is_start)) + len(inner.rows)))
    starts = np.flatnonzero(is_start)
    places = starts.searchsorted(inner.rows)
    return (
        np.insert(last[starts[:-1]], places, inner.ranks),
        np.insert(np.diff(starts), places, inner.lengths),
        starts.searchsorted(tops) + inner.ranks.searchsorted(np.arange(len(tops))),
    )


def _sums_before(sizes: Int64s) -> Int64s:
    """Where each would start if they stood end to end, and where the last would end."""
    return np.append(0, sizes.cumsum())
