"""Variants: where the occurrences of a string first differ, on either side, and which has what.

It works on intervals of rows, so its time does not follow the number of occurrences.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from bwt_tui.base.arrays import Int64s, chunks
from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import current_report
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER
from bwt_tui.text.strands import complement_table

REACH = 60
"""How far to either side a difference is looked for."""
MOST_STRINGS = 1_000

_BYTES_A_CARRIER = 80

Side = Literal["match", "after", "before"]


class Occurrences(NamedTuple):
    """The rows that start with one string of this length."""

    rows: range
    length: int
    is_reverse: bool = False
    """Whether that string is the other strand's."""
    last: int | None = None
    """If just the rows that start a record are meant: the marker or separator that they end in."""


class Allele(NamedTuple):
    """One of the things that the occurrences have on a side, or that they are."""

    side: Side
    symbols: bytes
    """From the left. They reach from the match to the first difference."""
    is_end: bool
    """Whether that difference is the record's end, or its start."""
    total: int
    occurrences: list[Occurrences]


def alleles(matrix: Matrix, matches: Iterable[Occurrences]) -> list[Allele]:
    """Side by side, the commonest first. Those of the match are given only if there are several.

    The rows of one of the `matches` may hold several strings.
    """
    split = (
        match._replace(rows=rows)
        for match in matches
        for rows in _split(matrix, match.rows, match.length)
    )
    if len(strings := list(islice(split, MOST_STRINGS + 1))) > MOST_STRINGS:
        raise BwtError(f"the search matches over {MOST_STRINGS:,} different strings")
    spellings: dict[bytes, list[Occurrences]] = defaultdict(list)
    for each in strings:
        spellings[spelling(matrix, each)].append(each)
    within = [
        Allele("match", symbols, False, sum(len(each.rows) for each in own), own)
        for symbols, own in spellings.items()
    ]
    sides = within * (len(within) > 1), *(_flank(matrix, strings, own) for own in (True, False))
    return [each for side in sides for each in sorted(side, key=lambda own: -own.total)]


def spelling(matrix: Matrix, occurrences: Occurrences) -> bytes:
    """Their string, as the forward strand has it, up to any marker."""
    symbols = _spelled(matrix, occurrences)
    return symbols[::-1].translate(_complements(matrix)) if occurrences.is_reverse else symbols


def carriers(matrix: Matrix, allele: Allele, most: int | None = None) -> Int64s:
    """The text positions of its occurrences or of so many, ascending. They include the flank."""
    left, parts = min(allele.total, most or allele.total), []
    require_memory(_BYTES_A_CARRIER * left, f"listing {left:,} carriers")
    for rows in (rows for own in allele.occurrences for rows in _rows_of(matrix, own)):
        parts.append(rows[:left])
        if not (left := left - len(parts[-1])):
            break
    return np.sort(matrix.positions_of(np.concatenate(parts)))


def _spelled(matrix: Matrix, occurrences: Occurrences) -> bytes:
    row, length = occurrences.rows.start, occurrences.length
    if matrix.kind.has_markers:
        return matrix.suffix(row, length)
    return matrix.rotation(row, 0, length).astype(np.uint8).tobytes()


def _rows_of(matrix: Matrix, occurrences: Occurrences) -> Iterator[Int64s]:
    top = occurrences.rows.start
    for part in chunks(len(occurrences.rows)):
        current_report()(0)
        start, stop = top + part.start, top + part.stop
        if occurrences.last is not None:
            yield start + np.flatnonzero(matrix.last.symbols(start, stop) == occurrences.last)
        else:
            yield np.arange(start, stop)


def _flank(matrix: Matrix, strings: list[Occurrences], is_after: bool) -> list[Allele]:
    """Grow them all by a symbol at a time, for as long as that is the same one."""
    shared, complements, ends = b"", _complements(matrix), (MARKER, *matrix.text.separator)
    while True:
        current_report()(0)
        grown: dict[int, list[Occurrences]] = defaultdict(list)
        counts: dict[int, int] = defaultdict(int)
        for each in strings:
            grow = _grow_right if is_after != each.is_reverse else _grow_left
            for own, count, longer in grow(matrix, each):
                symbol = MARKER if own in ends else complements[own] if each.is_reverse else own
                grown[symbol].append(longer)
                counts[symbol] += count
        if len(grown) != 1 or MARKER in grown or len(shared) + 1 == REACH:
            break
        ((symbol, strings),) = grown.items()
        shared += bytes([symbol])
    found = []
    for symbol, own_strings in grown.items():
        outwards = shared if symbol == MARKER else shared + bytes([symbol])
        side: Side = "after" if is_after else "before"
        symbols = outwards if is_after else outwards[::-1]
        found.append(Allele(side, symbols, symbol == MARKER, counts[symbol], own_strings))
    return found


def _grow_right(matrix: Matrix, string: Occurrences) -> Iterator[tuple[int, int, Occurrences]]:
    """Each symbol that follows, how often, and the rows of the longer string."""
    for rows in _split(matrix, string.rows, string.length + 1):
        longer = string._replace(rows=rows, length=string.length + 1)
        symbols = _spelled(matrix, longer)
        yield symbols[-1] if len(symbols) == longer.length else MARKER, len(rows), longer


def _grow_left(matrix: Matrix, string: Occurrences) -> Iterator[tuple[int, int, Occurrences]]:
    """The same for each symbol that precedes."""
    last, length = matrix.last, string.length + 1
    for symbol, count in last.tally(string.rows).counts:
        if symbol in (MARKER, *matrix.text.separator):
            yield symbol, count, string._replace(last=symbol)
        else:
            row = matrix.lf(last.select(symbol, last.rank(symbol, string.rows.start)))
            rows = matrix.fold(row, range(length - 1, length)).rows
            yield symbol, count, string._replace(rows=rows, length=length)


def _split(matrix: Matrix, rows: range, length: int) -> Iterator[range]:
    """Into those that start with each string of this length."""
    start = rows.start
    while start < rows.stop:
        stop = min(matrix.fold(start, range(max(length - 1, 0), length)).rows.stop, rows.stop)
        yield range(start, stop)
        start = stop


def _complements(matrix: Matrix) -> bytes:
    return complement_table(matrix.text.alphabet)
