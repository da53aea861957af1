"""The last column of the parse itself, in runs, with the text positions of some rows."""

from typing import NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.indexing.parsing.copies import InnerRuns, Keys, RequireRoom, inner_runs, sort_keys
from bwt_tui.indexing.parsing.parse import Entries, count_entries
from bwt_tui.indexing.parsing.phrases import END
from bwt_tui.matrix.sorting.induced import sort_primitive_circle

_SAMPLE_GAP = 16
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
    owned: Int32s
    """How many positions of the text each phrase stands for."""
    sampled_rows: Int64s
    """Ascending. They take in each record's first entry, and the repeated ones."""
    sampled_positions: Int64s


class Unsorted(NamedTuple):
    """All that sorting needs of a parse. Phrases go by their ranks."""

    keys: Int32s
    meaning: Keys
    tops: Int64s
    """The first row of each phrase."""
    owned: Int32s
    sampled: Int64s
    """Some entries, ascending."""
    sampled_positions: Int64s

    @classmethod
    def of(cls, entries: Entries, ranks: Int32s, owned: Int32s) -> "Unsorted":
        """`ranks` has each phrase's place among the phrases."""
        by_rank = ranks.argsort()
        tops = _sums_before(count_entries(entries, len(ranks))[by_rank])
        return cls(*sort_keys(entries, ranks), tops, owned[by_rank], *_sample(entries, owned))


def sort_parse(parse: Unsorted, require_room: RequireRoom) -> ParseColumn:
    keys, meaning, tops = parse.keys, parse.meaning, parse.tops
    rows = sort_primitive_circle(keys, len(meaning.families))
    is_sampled = np.zeros(len(rows), bool)
    is_sampled[parse.sampled] = True
    sampled_rows = np.flatnonzero(is_sampled[rows])
    sampled_positions = np.empty_like(parse.sampled_positions)
    sampled_positions[rows[sampled_rows].argsort()] = parse.sampled_positions
    del is_sampled

    # The last column takes the place of the rows: as keys at first, and then as ranks.
    last, key_ranks = rows, meaning.families >> 1
    for part in chunks(len(rows)):
        last[part] = keys.take(rows[part] - 1)
    inner = inner_runs(last, meaning, tops, require_room)
    for part in chunks(len(last)):
        last[part] = key_ranks.take(last[part])

    before, lengths, starting_with = _runs(last, tops, inner, require_room)
    del last, rows
    sampled_rows += _sums_before(inner.lengths)[inner.rows.searchsorted(sampled_rows, "right")]
    return ParseColumn(
        before,
        lengths,
        starting_with,
        by_before=before.argsort(kind="stable").astype(np.int32),
        ending_with=_sums_before(np.bincount(before, minlength=len(parse.owned))),
        owned=parse.owned,
        sampled_rows=sampled_rows,
        sampled_positions=sampled_positions,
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


def _sample(entries: Entries, owned: Int32s) -> tuple[Int64s, Int64s]:
    """Some entries, and the text position at which each starts."""
    is_sampled = np.roll(entries.phrases == END, 1)
    is_sampled[::_SAMPLE_GAP] = is_sampled[entries.repeated] = True
    sampled = np.flatnonzero(is_sampled)
    distances = np.zeros(len(sampled) - 1, np.int64)  # to the next, without inner copies
    for part in chunks(len(distances)):
        first, stop = sampled[part.start], sampled[part.stop]
        sizes = owned[entries.phrases[first:stop]]
        np.add.reduceat(sizes, sampled[part] - first, out=distances[part])
    inner = (entries.copies - 1) * owned[entries.phrases[entries.repeated]]
    inner_before = _sums_before(inner)[entries.repeated.searchsorted(sampled)]
    return sampled, _sums_before(distances) + inner_before


def _sums_before(sizes: Int64s) -> Int64s:
    """Where each would start if they stood end to end, and where the last would end."""
    return np.append(0, sizes.cumsum())


class ParseWalk:
    """Finds text positions by LF from many rows at once, each until it meets a sample."""

    def __init__(self, parse: ParseColumn) -> None:
        self._parse, self._tops = parse, parse.lengths.cumsum() - parse.lengths
        self._shifts = -self._tops  # how far LF moves each run
        target = 0
        for part in chunks(len(parse.by_before)):
            lengths = parse.lengths[parse.by_before[part]]
            self._shifts[parse.by_before[part]] += target + lengths.cumsum() - lengths
            target += lengths.sum()

    def positions(self, runs: Int64s, offsets: Int64s) -> Int64s:
        """The text position of the row at each offset in a run."""
        parse, positions = self._parse, np.zeros(len(runs), np.int64)
        walkers, rows = np.arange(len(runs)), self._tops[runs] + offsets
        while len(rows):
            order = rows.argsort()  # the searches are far quicker on sorted rows
            walkers, rows = walkers[order], rows[order]
            samples = parse.sampled_rows.searchsorted(rows, "right") - 1
            arrived = parse.sampled_rows[samples] == rows
            positions[walkers[arrived]] += parse.sampled_positions[samples[arrived]]
            walkers, (rows, passed) = walkers[~arrived], self._step(rows[~arrived])
            positions[walkers] += passed
        return positions

    def _step(self, rows: Int64s) -> tuple[Int64s, Int64s]:
        """The rows that LF leads to, and how many positions of the text it passes on the way."""
        parse, runs = self._parse, self._tops.searchsorted(rows, "right") - 1
        shifts, above, before = self._shifts[runs], rows - self._tops[runs], parse.before[runs]
        # A run of inner copies has no samples, so take all the steps that stay in it at once.
        is_inner = (parse.starting_with[before] <= runs) & (runs < parse.starting_with[before + 1])
        room = np.where(shifts < 0, above, parse.lengths[runs] - 1 - above)
        steps = np.ones(len(rows), np.int64)
        steps[is_inner] += room[is_inner] // abs(shifts[is_inner])
        return rows + steps * shifts, steps * parse.owned[before]
