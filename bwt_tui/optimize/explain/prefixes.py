"""Where two matrices of one text differ in runs, by the prefix that their rows start with.

A prefix has the same rows under every ordering, and they stand together. Its **share** of the
difference is the change in the runs within those rows. That is the sum of its branches' shares
and its own: the change at the **partings**, where one branch ends and the next begins.

This walks the repeat tree from the top, in the matrices themselves, so any two can be compared.
"""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from bwt_tui.matrix.model import Matrix
from bwt_tui.orderings.model import MARKER


class Prefix(NamedTuple):
    """The rows that start with some symbols. Each pair is for the two matrices."""

    symbols: tuple[int, ...]
    """The last may be `MARKER`."""
    rows: tuple[range, ...]
    runs: tuple[int, ...]
    joins: tuple[bool | None, ...] = (None, None)
    """Whether its first run goes on from the branch above; None if it is the first branch."""

    @property
    def share(self) -> int:
        return self.runs[1] - self.runs[0]

    @property
    def has_branches(self) -> bool:
        """As in the repeat tree, a single run is a leaf."""
        return max(self.runs) > 1 and self.symbols[-1:] != (MARKER,)


class Node(NamedTuple):
    """A prefix that has been opened."""

    prefix: Prefix
    """It is extended by as much as all its rows have in common."""
    branches: list[Prefix]
    """First those that do most to make its share what it is."""

    @property
    def own_share(self) -> int:
        return self.prefix.share - sum(branch.share for branch in self.branches)


def whole(matrices: Sequence[Matrix]) -> Prefix:
    """The empty prefix, whose share is all of the difference."""
    rows = tuple(range(len(matrix)) for matrix in matrices)
    return Prefix((), rows, tuple(matrix.last.size[0] for matrix in matrices))


def open_prefix(matrices: Sequence[Matrix], prefix: Prefix) -> Node:
    symbols = _extended(matrices, prefix) if prefix.symbols else ()
    sides = [
        _branches(matrix, rows, len(symbols))
        for matrix, rows in zip(matrices, prefix.rows, strict=True)
    ]
    branches = [
        Prefix((*symbols, symbol), *zip(*(side.get(symbol, _ABSENT) for side in sides)))  # noqa: B905
        for symbol in sides[1] | sides[0]
    ]

    def weight(branch: Prefix) -> tuple[int, int]:
        before, after = (joins is False for joins in branch.joins)
        return _direction(prefix) * branch.share, _direction(prefix) * (after - before)

    return Node(prefix._replace(symbols=symbols), sorted(branches, key=weight, reverse=True))


def leading_prefixes(matrices: Sequence[Matrix], most: int) -> list[Prefix]:
    """Those that are met by always opening the one that has most of the difference."""
    root, turn = whole(matrices), count()
    found: list[Prefix] = []
    waiting = [(0, next(turn), root)]
    while waiting and len(found) < most:
        *_, prefix = heapq.heappop(waiting)
        found += [prefix] * (prefix is not root)
        for branch in open_prefix(matrices, prefix).branches if prefix.has_branches else ():
            if (part := _direction(root) * branch.share) > 0:
                heapq.heappush(waiting, (-part, next(turn), branch))
    return sorted(found, key=lambda prefix: -abs(prefix.share))


class _Side(NamedTuple):
    """A branch in one matrix."""

    rows: range
    runs: int
    joins: bool | None


# Only where the variants differ does one matrix lack a branch that the other has.
_ABSENT = _Side(range(0), 0, None)


def _direction(prefix: Prefix) -> int:
    return 1 if prefix.share > 0 else -1


def _extended(matrices: Sequence[Matrix], prefix: Prefix) -> tuple[int, ...]:
    """The symbols that all its rows start with, in both matrices, short of a marker."""
    sides = [pair for pair in zip(matrices, prefix.rows, strict=True) if pair[1]]
    # Two rows that agree for twice the text's length agree for ever.
    length = min(each.common_prefix(rows[0], rows[-1], 2 * len(each)) for each, rows in sides)
    first, last = (each.rotation(rows[0], 0, length) for each, rows in (sides[0], sides[-1]))
    shared = np.append((first != last) | (first == MARKER), True).argmax()
    return tuple(first[:shared].tolist())


def _branches(matrix: Matrix, rows: range, depth: int) -> dict[int, _Side]:
    """By their symbols in the column `depth`, before which all the rows agree."""
    if not rows:
        return {}
    found = dict(_stretches(matrix, rows, depth))
    bounds = np.array([(each.start, each.start + 1, each.stop) for each in found.values()])
    counts = matrix.last.runs_above(bounds.ravel()).reshape(-1, 3).tolist()
    return {
        symbol: _Side(
            own, 1 + to_end - with_first, above == with_first if own[0] > rows[0] else None
        )
        for (symbol, own), (above, with_first, to_end) in zip(found.items(), counts, strict=True)
    }


def _stretches(matrix: Matrix, rows: range, column: int) -> Iterator[tuple[int, range]]:
    def symbol_in(row: int) -> int:
        return int(matrix.rotation(row, column, column + 1)[0])

    while rows:
        symbol = symbol_in(rows[0])
        size = bisect_left(rows, True, lo=1, key=lambda row: symbol_in(row) != symbol)
        yield symbol, rows[:size]
        rows = rows[size:]
