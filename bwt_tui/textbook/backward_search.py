"""Backward search on a matrix, with the working of every step kept."""

from dataclasses import dataclass

from bwt_tui.matrix.model import Matrix


@dataclass(frozen=True)
class Step:
    """From the rows that start with a suffix of the pattern to those with one symbol more."""

    symbol: int
    before: range
    smaller: int
    """C: the symbols that sort before this one. Under contexts it depends on the next k too."""
    ranks: tuple[int, int]
    """How often the symbol occurs in L above each end of `before`."""
    followed_by: bytes
    """The symbols of the pattern that C depends on: none without contexts."""

    @property
    def after(self) -> range:
        return range(self.smaller + self.ranks[0], self.smaller + self.ranks[1])


def backward_steps(matrix: Matrix, pattern: bytes) -> list[Step]:
    """A step for each symbol from the last, until the pattern ends or no row is left."""
    steps: list[Step] = []
    rows = range(len(matrix))
    for symbol in reversed(pattern):
        ranks = matrix.last.rank(symbol, rows.start), matrix.last.rank(symbol, rows.stop)
        suffix = pattern[len(pattern) - len(steps) - 1 :]
        followed_by = suffix[1 : matrix.order.depth + 1]
        steps.append(Step(symbol, rows, _smaller(matrix, suffix), ranks, followed_by))
        if not (rows := steps[-1].after):
            break
    return steps


def _smaller(matrix: Matrix, suffix: bytes) -> int:
    depth = matrix.order.depth
    if not depth or not (extended := matrix.find(suffix[: depth + 1])):
        return matrix.smaller_symbols(suffix[0])
    interval = matrix.find(suffix[1 : depth + 1])
    return extended.start - matrix.last.rank(suffix[0], interval.start)
