"""Between the rows of a column and places in its text. Importing this imports no numba.

All of it is long work, since it walks by LF: to a sample where there are any, and otherwise to the
ends of a record.
"""

from collections.abc import Callable

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import blaming
from bwt_tui.base.notes import give_note
from bwt_tui.base.progress import remembered, start_long_work
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.samples import WIDEST_GAP_BITS, Place, Places, Samples, useful_gap_bits

# A step of a walk through the whole text is this many times as quick as one of a lone walk.
_WHOLE_WALK_SPEEDUP = 16
_ROWS_WORTH_A_NOTE = 1 << 25


class Positions:
    def __init__(self, column: RunColumn, read_samples: Callable[[], Samples | None]) -> None:
        self._column, self._read_samples = column, read_samples
        self._mean_length = len(column) // column.markers
        self._walked_samples: Samples | None = None
        self._known: dict[int, Place] = {}
        """The rows that were asked about, and a few from each walk without samples."""
        self._rows: dict[Place, int] = {}

    @property
    def samples(self) -> Samples | None:
        return self._walked_samples or self._stored_samples

    def place(self, row: int) -> Place:
        """Where one row starts. It takes no memory to speak of."""
        if row not in self._known:
            report = start_long_work()
            from bwt_tui.columns.locating import blaze_trail  # imports numba

            if self.samples is None:
                self._known |= blaze_trail(self._column, row, self._known, report)
            else:
                self._known[row] = Place(*(int(own[0]) for own in self.places(np.array([row]))))
        return self._known[row]

    def places(self, rows: Int64s) -> Places:
        """Where many rows start. If that is quicker, it samples the whole text first."""
        report, column = start_long_work(), self._column
        from bwt_tui.columns.locating import locate  # imports numba
        from bwt_tui.columns.walking import Walks

        is_worth_sampling = len(rows) * _WHOLE_WALK_SPEEDUP > column.markers
        if self.samples is None and is_worth_sampling and self._gap_bits is not None:
            if len(column) > _ROWS_WORTH_A_NOTE:
                give_note(
                    f"{column.name} has no position samples, so they take a walk through its "
                    "text; `bwt-tui index` can write a .bwtx, which keeps them"
                )
            _ = self.lengths
        samples, steps = self.samples, self._mean_length
        if samples is not None:
            steps = min(steps, 1 << samples.gap_bits)
        return locate(column, samples, rows, Walks(column, steps * len(rows), report))

    def row_at(self, place: Place) -> int:
        """The row that starts at a place, or at its record's marker if it lies beyond that."""
        if place not in self._rows:
            start_long_work()
            offset, row = min(self._known_from(place), default=(None, place.record))
            offset = self.place(row).offset if offset is None else offset
            self._rows[place] = self._column.step(row, offset - place.offset, backwards=True)
        return self._rows[place]

    @remembered
    def lengths(self) -> Int64s:
        """The symbols before each marker, from a walk through the whole text."""
        report = start_long_work()
        from bwt_tui.columns.locating import find_samples  # imports numba

        gap_bits = self._gap_bits or WIDEST_GAP_BITS
        self._walked_samples, lengths = find_samples(self._column, gap_bits, report)
        return lengths

    @remembered
    def _stored_samples(self) -> Samples | None:
        start_long_work()
        with blaming(self._column.name):
            return self._read_samples()

    @property
    def _gap_bits(self) -> int | None:
        column = self._column
        return useful_gap_bits(len(column), column.blocks.words.nbytes, self._mean_length)

    def _known_from(self, place: Place) -> list[tuple[int, int]]:
        """The offsets and rows of some known places in this one's record, from it on."""
        found = [
            (offset, row)
            for row, (record, offset) in self._known.copy().items()
            if record == place.record and offset >= place.offset
        ]
        if (samples := self.samples) is not None:
            for part in chunks(len(samples.packed), 1 << 20):
                records, offsets = samples.places(part)
                later = np.flatnonzero((records == place.record) & (offsets >= place.offset))
                if len(later):
                    nearest = int(later[offsets[later].argmin()])
                    found.append((int(offsets[nearest]), samples.row(part.start + nearest)))
        return found
