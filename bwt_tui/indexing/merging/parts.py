"""A **part** is the column of some neighbouring records. Here one is sorted, and two are merged."""

from collections.abc import Callable, Iterator

import numpy as np

from bwt_tui.base.arrays import Bytes
from bwt_tui.base.threads import map_in_threads
from bwt_tui.columns.rank_table import build_table, table_bytes
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.indexing.merging.gaps import GAP_BYTES, Gaps
from bwt_tui.indexing.merging.short_reads import are_short_reads, sort_short_reads
from bwt_tui.indexing.merging.walk import Search, find_places
from bwt_tui.indexing.sorting import sort_text, sorting_bytes, translated
from bwt_tui.indexing.stored import Array, whole_records
from bwt_tui.matrix.sorting.multi import sort_column
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.text.model import SEPARATOR, Records, Text, newlines

# The suffix sort slows down once it leaves the cache, and by more than merging costs.
_BATCH_SYMBOLS = 10_000_000
# It takes some 70 bytes for each record, however short.
_BATCH_RECORDS = 1 << 18
_SYMBOLS_A_JOB = 1 << 21


def merging_bytes(earlier_rows: int, coding: Coding) -> int:
    """The memory that a merge takes. The later part only passes through."""
    return table_bytes(earlier_rows, len(coding.symbols)) + GAP_BYTES * earlier_rows


def part_bytes(rows: int, coding: Coding) -> int:
    """The memory that `sort_part` takes, with its text."""
    merging = rows * (1 + 2 * coding.cell.itemsize) + merging_bytes(rows, coding)
    return max(merging, sorting_bytes(rows) + rows * (1 + coding.cell.itemsize))


def sort_part(text: Bytes, coding: Coding) -> Cells:
    """The column of these records, each of which ends in the separator."""
    if are_short_reads(text, len(coding.symbols)):
        return _joined(sort_short_reads(text, coding), len(text), coding)
    middle = next(whole_records(text, len(text) // 2)).stop
    if middle == len(text):  # one record, which may be too long for a `Text`
        return _joined(_sort_record(text, coding), len(text), coding)
    if len(text) <= _BATCH_SYMBOLS and np.count_nonzero(text == SEPARATOR) <= _BATCH_RECORDS:
        return _sort_batch(text, coding)
    earlier, later = sort_part(text[:middle], coding), sort_part(text[middle:], coding)
    gaps = find_gaps(earlier, text[middle:], coding)
    return _joined(gaps.interleave(earlier, later), len(text), coding)


def find_gaps(
    earlier: Array, later_text: Array, coding: Coding, advance: Callable[[int], None] | None = None
) -> Gaps:
    """How the later records' rows go between the earlier ones'.

    With `advance`, which is told of the symbols done, this is the main job, and takes all CPUs.
    """
    table = build_table(lambda rows: np.asarray(earlier[rows]), len(earlier), len(coding.symbols))
    search = Search(table, coding.codes, coding.keeps_ties)
    gaps = Gaps(len(earlier), coding)

    def place(records: slice) -> None:
        for places in find_places(search, later_text[records]):
            gaps.add(places)
            if advance:
                advance(len(places))

    map_in_threads(place, list(whole_records(later_text, _SYMBOLS_A_JOB)), shared=bool(advance))
    return gaps


def _sort_record(text: Bytes, coding: Coding) -> Iterator[Cells]:
    codes = coding.codes
    for window in sort_text(text[:-1], coding.symbols):
        yield translated(np.where(window == MARKER, SEPARATOR, window).astype(np.uint8), codes)


def _sort_batch(text: Bytes, coding: Coding) -> Cells:
    joined = text[:-1].tobytes()
    lengths = np.diff(newlines(joined), prepend=-1) - 1
    batch = Text(joined, "a batch of records", Records([""] * len(lengths), lengths))
    column, _ = sort_column(batch, Ordering(coding.symbols[1:]), "multi")
    cells = translated(column.data, coding.codes).astype(coding.cell)
    if coding.keeps_ties:
        # Merged with itself, a suffix would go after the last row that equals it.
        cells[find_gaps(cells, text, coding).are_empty()[:-1]] |= coding.tie
        cells[0] &= coding.tie - 1
    return cells


def _joined(windows: Iterator[Cells], rows: int, coding: Coding) -> Cells:
    """`np.concatenate` would hold the column twice."""
    cells, row = np.empty(rows, coding.cell), 0
    for window in windows:
        cells[row : row + len(window)] = window
        row += len(window)
    return cells
