"""A text or an index as queries take it: a column, and a way from its rows to places."""

from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from bwt_tui.base.arrays import Bytes, Int32s, Int64s, read_only
from bwt_tui.base.progress import current_report, start_long_work
from bwt_tui.base.resources import require_memory
from bwt_tui.base.threads import in_background
from bwt_tui.columns.column import Column
from bwt_tui.columns.positions import rows_in
from bwt_tui.columns.run_index import RunIndex
from bwt_tui.columns.samples import Places
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.matrix.sorting.variants import with_suffix_array
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Source

_BYTES_A_SYMBOL = {False: 12, True: 18}


class Searchable:
    """By itself, a column whose queries answer with rows."""

    mirror: Column | None = None
    """That of the reversed text, with which a string can grow at either end."""
    text: Bytes = read_only(np.zeros(0, np.uint8))
    """With the suffix array, it spares the last steps of a search. Both may be empty."""
    suffix_array: Int32s = np.zeros(0, np.int32)

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix

    @property
    def column(self) -> Column:
        if isinstance(self._matrix, RunMatrix):
            return _led_by_separator(self._matrix.column.on_blocks, self._matrix.text)
        return with_suffix_array(self._matrix).column

    def for_steps(self, steps: int) -> Column:
        """The same column, on the backing that suits so many steps more."""
        return self.column

    def locate(self, lows: Int64s, sizes: Int64s) -> Places:
        """The record and offset of each row of some intervals."""
        return Places(*self._matrix.text.places_of(self._matrix.positions_of(rows_in(lows, sizes))))


class _OnRuns(Searchable):
    _matrix: RunMatrix

    def for_steps(self, steps: int) -> Column:
        column = self._matrix.column.for_steps(steps, current_report())
        return _led_by_separator(column, self._matrix.text)

    def locate(self, lows: Int64s, sizes: Int64s) -> Places:
        return self._matrix.text.locate(lows, sizes)


class _Sorted(Searchable):
    _matrix: SuffixMatrix

    def __init__(self, matrix: SuffixMatrix, mirror: SuffixMatrix | None = None) -> None:
        super().__init__(matrix)
        self.text, self.suffix_array = matrix.text.array, matrix.positions
        self.mirror = None if mirror is None else mirror.column

    def for_steps(self, steps: int) -> Column:
        return self._matrix.quickest_column


def searchable(source: Source, *, both_ways: bool = False) -> Searchable:
    """`both_ways` asks for a mirror, if one can be had."""
    start_long_work()
    if isinstance(source, RunIndex):
        return _OnRuns(RunMatrix(source))
    text = source.whole()
    require_memory(_BYTES_A_SYMBOL[both_ways] * len(text), f"indexing {text.name}")
    texts, order = [text], Ordering(text.alphabet)
    if both_ways:
        texts.append(replace(text, data=text.data[::-1]))
    # Sorting needs no numba, whose import takes about as long as sorting a bacterial genome.
    sorts = [in_background(partial(sort_rotations, each, order)) for each in texts]
    import_module("numba")
    return _Sorted(*(sort.result() for sort in sorts))


def _led_by_separator(column: Column, source: Source) -> Column:
    is_led = bool(source.separator) and source.separator[0] in column.symbol_of
    return column._replace(first_code=1 + is_led)
