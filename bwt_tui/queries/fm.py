"""The FM-index of Ferragina and Manzini, "Opportunistic data structures with applications"."""

import numpy as np

from bwt_tui.base.arrays import Int32s, Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.resources import require_memory
from bwt_tui.columns.bit_vector import bit_at, ones_before, pack_bits
from bwt_tui.columns.column import Column, lf, search, spell_backwards
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.find.patterns import PatternCoder
from bwt_tui.text.model import Text

BUILD_BYTES_PER_SYMBOL = 15

_STEPS = 1 << 18


class FMIndex:
    """The last column with rank, and the row of every `sampling`-th text position."""

    def __init__(self, text: Text, order: Ordering, sampling: int = 32) -> None:
        if sampling < 1:
            raise BwtError("sampling must be at least 1")
        self._length = len(text)
        self._sampling = min(sampling, len(text))
        needed = BUILD_BYTES_PER_SYMBOL * len(text) + 24 * len(text) // sampling
        require_memory(needed, f"indexing {text.name}")
        matrix = sort_rotations(text, order)
        self._column = matrix.column
        self._encode = PatternCoder(text, self._column)
        sampled = np.empty(len(matrix), np.bool_)
        for part in chunks(len(matrix)):
            sampled[part] = matrix.positions[part] % self._sampling == 0
        self._sampled = pack_bits(sampled)
        self._positions = matrix.positions[sampled]
        # A sample past the end stays 0, which is the row of the marker's position.
        self._rows = np.zeros(len(text) // self._sampling + 2, np.int32)
        self._rows[self._positions // self._sampling] = np.flatnonzero(sampled)

    def __len__(self) -> int:
        """The length of the text. There is one row more, the marker's."""
        return self._length

    @property
    def smaller(self) -> dict[int, int]:
        """The C array: for each byte of the ordering, the first row that starts with it."""
        _, tops, symbol_of, _, first = self._column
        return dict(zip(symbol_of[first:].tolist(), tops[first:-1].tolist(), strict=True))

    @property
    def context_bytes(self) -> int:
        """The memory that the intervals of the ordering's contexts take. It is 0 without any."""
        return sum(array[1:].nbytes for array in self._column.jumps)

    def rows(self, pattern: bytes | str, within: range | None = None) -> range:
        """The rows that start with the pattern, by backward search.

        Given the rows of some string as `within`, those of the pattern followed by that string.
        """
        within = range(self._length + 1) if within is None else within
        if within.step != 1 or not 0 <= within.start <= within.stop <= self._length + 1:
            raise IndexError(f"{within} is not an interval of this index's rows")
        codes = self._encode(pattern)
        return range(*_search(self._column, codes, within.start, within.stop))

    def count(self, pattern: bytes | str) -> int:
        """How often the pattern occurs, overlaps included."""
        return len(self.rows(pattern))

    def locate(self, pattern: bytes | str) -> Int64s:
        """The text positions at which the pattern occurs, ascending."""
        return np.sort(self.positions(self.rows(pattern)))

    def positions(self, rows: range) -> Int64s:
        """The text position at which each of these rows starts."""
        if rows and not (0 <= rows[0] <= self._length and 0 <= rows[-1] <= self._length):
            raise IndexError(f"{rows} is not among this index's {self._length + 1} rows")
        found = np.arange(rows.start, rows.stop, rows.step, dtype=np.int64)
        for part in chunks(len(found), _STEPS // self._sampling + 1):
            samples = self._sampled, self._positions
            _rows_to_positions(self._column, *samples, found[part])
        return found

    def extract(self, start: int = 0, stop: int | None = None) -> bytes:
        """The slice `text[start:stop]`, rebuilt from the index."""
        start, stop, _ = slice(start, stop).indices(self._length)
        sample = -(-stop // self._sampling)
        row = int(self._rows[sample])
        spelled = np.empty(max(min(sample * self._sampling, self._length) - start, 0), np.uint8)
        for part in reversed(list(chunks(len(spelled), _STEPS))):
            codes = np.empty(part.stop - part.start, np.int16)
            _, row = _spell_backwards(self._column, row, codes)
            spelled[part] = self._column.byte_of[codes[::-1]]
        return spelled[: max(stop - start, 0)].tobytes()


_search, _spell_backwards = lean_kernel(search), lean_kernel(spell_backwards)


@lean_kernel
def _rows_to_positions(column: Column, sampled: Int64s, positions: Int32s, rows: Int64s) -> None:
    for place in range(len(rows)):
        row, steps = rows[place], 0
        while not bit_at(sampled, 0, row):
            _, row = lf(column, row)
            steps += 1
        rows[place] = positions[ones_before(sampled, 0, row)] + steps
