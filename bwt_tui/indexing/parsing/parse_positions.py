"""Where in the text the parse's rows start: known for a sample, and found by LF for the rest."""

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.indexing.parsing.parse_column import ParseColumn


class ParseWalk:
    """Walks from many rows at once, each until it meets a sample."""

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
