"""The contexts that decide where one row sorts."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER

# Rows that share more than this are not looked into.
_MOST_COLUMNS = 256


class Mismatch(NamedTuple):
    """A column at which other rows first differ from this one."""

    column: int
    context: bytes
    symbol: int
    """This row's own symbol there."""


def mismatches_along(matrix: Matrix, row: int, most: int) -> list[Mismatch]:
    """The last few mismatches of a row of the marker variant, from the left."""
    own, above, below = matrix.suffix(row, _MOST_COLUMNS + 1), row - 1, row + 1
    found: list[Mismatch] = []
    column = _MOST_COLUMNS
    while column and len(found) < most:
        prefix = own[:column]

        def shares(other: int, prefix: bytes = prefix) -> bool:
            return matrix.suffix(other, len(prefix)) == prefix

        if len(prefix) == column:
            above = bisect_left(range(above + 1), True, key=shares) - 1
            below = bisect_left(range(len(matrix)), True, below, key=lambda row: not shares(row))
        beside = [other for other in (above, below) if 0 <= other < len(matrix)]
        column = max(matrix.common_prefix(row, other, column) for other in beside)
        symbol = own[column] if column < len(own) else MARKER
        found.append(Mismatch(column, matrix.order.contexts.ending(own[:column]), symbol))
    return found[::-1]


def followers(matrix: Matrix, context: bytes) -> bytes:
    """The symbols that follow a context in the text, in their order there, without a separator."""
    rows, found = matrix.find(context) if context else range(len(matrix)), bytearray()

    def after(row: int) -> bytes:
        return matrix.suffix(row, len(context) + 1)[len(context) :]

    while rows:
        found += (symbol := after(rows.start))
        rows = rows[bisect_right(rows, False, key=lambda row: after(row) != symbol) :]
    return bytes(found).replace(matrix.text.separator, b"")
