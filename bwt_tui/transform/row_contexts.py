"""The contexts that decide where one row sorts."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from bwt_tui.transform.last_column import MARKER
from bwt_tui.transform.matrix import Matrix
from bwt_tui.transform.orderings.model import contexts_of

# Rows that share more than this are not looked into.
_MOST_COLUMNS = 256


class Turn(NamedTuple):
    """A column at which other rows part from this one."""

    column: int
    context: bytes
    symbol: int
    """This row's own symbol there."""


def turns_along(matrix: Matrix, row: int, most: int) -> list[Turn]:
    """The last few turns of a row of the marker variant, from the left."""
    data, positions, contexts = matrix.text.data, matrix.positions, contexts_of(matrix.order)
    start, above, below = matrix.position(row), row - 1, row + 1
    turns: list[Turn] = []
    column = _MOST_COLUMNS
    while column and len(turns) < most:
        prefix = data[start : start + column]

        def shares(other: int, prefix: bytes = prefix) -> bool:
            return data.startswith(prefix, positions.item(other))

        if len(prefix) == column:
            above = bisect_left(range(above + 1), True, key=shares) - 1
            below += bisect_left(
                range(below, len(matrix)), True, key=lambda other: not shares(other)
            )
        beside = [other for other in (above, below) if 0 <= other < len(matrix)]
        column = max(matrix.common_prefix(row, other, column) for other in beside)
        symbol = data[start + column] if start + column < len(data) else MARKER
        turns.append(Turn(column, contexts.ending(data[start : start + column]), symbol))
    return turns[::-1]


def followers(matrix: Matrix, context: bytes) -> bytes:
    """The symbols that follow a context in the text, in their order there, without a separator."""
    data, rows, found = matrix.text.data, range(len(matrix)), bytearray()
    if context:
        rows = matrix.find(context)

    def after(row: int) -> bytes:
        place = matrix.positions.item(row) + len(context)
        return data[place : place + 1]

    while rows:
        found += (symbol := after(rows.start))
        rows = rows[bisect_right(rows, False, key=lambda row: after(row) != symbol) :]
    return bytes(found).replace(matrix.text.separator, b"")
