"""The column of short DNA records, by the method of Bauer, Cox and Rosone (2013).

Round j inserts each record's suffix of length j into the column so far, at the row that LF gave in
the round before. So a round is one pass from the top, which on bit planes takes 64 rows at a time.
"""

from collections.abc import Iterator

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s, Structs, chunks, structs
from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.base.jit.intrinsics import count_ones
from bwt_tui.indexing.merging.coding import Cells, Coding
from bwt_tui.text.model import SEPARATOR

# Three planes hold a row's code, and the fourth whether it ties with the row above.
_CODE_BITS, _PLANES = 3, 4
_CODES = 1 << _CODE_BITS
# Longer records take more time than a suffix sort, and shorter ones more memory.
_LONGEST_RECORD, _LEAST_MEAN_RECORD = 600, 24
_CODES_A_WORD = 63 // _CODE_BITS
_WINDOW = 1 << 18


def are_short_reads(text: Bytes, codes: int) -> bool:
    """Whether the method suits these records, which have so many possible codes."""
    ends = np.flatnonzero(text[:_WINDOW] == SEPARATOR)
    if codes > _CODES or not 0 < len(ends) <= min(len(text), _WINDOW) // _LEAST_MEAN_RECORD:
        return False
    return bool(np.diff(_record_ends(text), prepend=-1).max() <= _LONGEST_RECORD)


def sort_short_reads(text: Bytes, coding: Coding) -> Iterator[Cells]:
    """Their column, a window at a time."""
    ends, code_of = _record_ends(text), coding.codes
    # `upcoming` has the codes before the suffix, the nearest lowest.
    fields = {"row": np.int32, "end": np.int32, "upcoming": np.int64, "is_tied": np.bool_}
    suffixes, spare = structs(len(ends), **fields), structs(len(ends), **fields)
    suffixes.row, suffixes.end, suffixes.is_tied[1:] = np.arange(len(ends)), ends, True
    column, grown = np.zeros((2, len(text) // 64 + 2, _PLANES), np.int64)
    rows = length = 0
    while len(suffixes):
        if length % _CODES_A_WORD == 0:
            _read_ahead(suffixes, text, code_of, length)
        rows, length = rows + len(suffixes), length + 1
        counts = np.zeros(_CODES, np.int64)
        _insert(suffixes, column, grown[: rows // 64 + 1], counts)
        counts[0] = len(ends)
        left = _extend(suffixes, counts.cumsum() - counts, spare, *np.zeros((2, _CODES), np.int64))
        suffixes, spare, column, grown = spare[:left], suffixes, grown, column
    del suffixes, spare
    for part in chunks(rows, _WINDOW):
        planes = np.ascontiguousarray(column[part.start // 64 : part.stop // 64 + 1].T, "<i8")
        bits = np.unpackbits(planes.view(np.uint8), 1, part.stop - part.start, "little")
        yield bits[0] + 2 * bits[1] + 4 * bits[2] + coding.tie * bits[3]


def _record_ends(text: Bytes) -> Int64s:
    parts = chunks(len(text), _WINDOW)
    return np.concatenate([part.start + np.flatnonzero(text[part] == SEPARATOR) for part in parts])


@lean_kernel
def _read_ahead(suffixes: Structs, text: Bytes, code_of: Bytes, length: int) -> None:
    """A word of codes at once, since each record is far from the last in memory."""
    for index in range(len(suffixes)):
        start, upcoming = int(suffixes[index].end) - length, 0
        for position in range(max(start - _CODES_A_WORD, 0), start):
            upcoming = upcoming << _CODE_BITS | int(pointer(code_of)[pointer(text)[position]])
        suffixes[index].upcoming = upcoming


@helper
def _rows_with(planes: Int64s, code: int) -> int:
    rows = -1
    for plane in range(_CODE_BITS):
        rows &= int(planes[plane]) ^ (((code >> plane) & 1) - 1)
    return rows


@lean_kernel
def _insert(suffixes: Structs, column: Int64s, grown: Int64s, counts: Int64s) -> None:
    """Write the column with the new rows, and count its codes. Each `row` becomes a rank."""
    inserted = 0
    for block in range(len(grown)):
        planes = row_pointer(grown, block)
        source, shift = (64 * block - inserted) >> 6, np.uint64((64 * block - inserted) & 63)
        for plane in range(_PLANES):
            low = np.uint64(row_pointer(column, source)[plane]) >> shift
            high = np.uint64(row_pointer(column, source + 1)[plane]) << (np.uint64(63) - shift)
            planes[plane] = np.int64(low | high << np.uint64(1))
        while inserted < len(suffixes) and suffixes[inserted].row >> 6 == block:
            suffix = suffixes[inserted]
            code, place = int(suffix.upcoming) & (_CODES - 1), np.int64(suffix.row & 63)
            cell, above = code | int(suffix.is_tied) << _CODE_BITS, ~(np.int64(-1) << place)
            suffix.row = pointer(counts)[code] + count_ones(_rows_with(planes, code) & int(above))
            for plane in range(_PLANES):
                moved = (planes[plane] & ~above) << 1
                planes[plane] = (planes[plane] & above) | ((cell >> plane) & 1) << place | moved
            inserted += 1
        for code in range(1, _CODES):
            pointer(counts)[code] += count_ones(_rows_with(planes, code))


@lean_kernel
def _extend(suffixes: Structs, tops: Int64s, longer: Structs, slots: Int64s, ties: Int64s) -> int:
    """List by row the suffixes that are one symbol longer, and return their number.

    `tops` has the first row that starts with each code. `slots` and `ties` are zeroed work space.
    """
    for index in range(len(suffixes)):
        pointer(slots)[suffixes[index].upcoming & (_CODES - 1)] += 1
    total = 0
    for code in range(1, _CODES):
        slots[code], total = total, total + slots[code]
    tie = 0  # numbers the groups of equal suffixes
    for index in range(len(suffixes)):
        suffix = suffixes[index]
        tie += 1 - int(suffix.is_tied)
        code = int(suffix.upcoming) & (_CODES - 1)
        if code:
            extended = longer[pointer(slots)[code]]
            extended.row, extended.end = pointer(tops)[code] + suffix.row, suffix.end
            extended.upcoming = suffix.upcoming >> _CODE_BITS
            extended.is_tied = pointer(ties)[code] == tie
            pointer(ties)[code] = tie
            pointer(slots)[code] += 1
    return total
