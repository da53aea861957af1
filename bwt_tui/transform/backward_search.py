"""Backward search on a matrix, with the working of every step kept."""

from dataclasses import dataclass

from bwt_tui.transform.matrix import Matrix


@dataclass(frozen=True)
class Step:
    """From the rows that start with a suffix of the pattern to those with one symbol more."""

    symbol: int
    before: range
    smaller: int
    """C: the symbols of the text that sort before this one."""
    ranks: tuple[int, int]
    """How often the symbol occurs in L above each end of `before`."""

    @property
    def after(self) -> range:
        return range(self.smaller + self.ranks[0], self.smaller + self.ranks[1])


def backward_steps(matrix: Matrix, pattern: bytes) -> list[Step]:
    """A step for each symbol from the last, until the pattern ends or no row is left."""
    steps: list[Step] = []
    rows = range(len(matrix))
    for symbol in reversed(pattern):
        ranks = matrix.last.rank(symbol, rows.start), matrix.last.rank(symbol, rows.stop)
        steps.append(Step(symbol, rows, matrix.smaller_symbols(symbol), ranks))
        if not (rows := steps[-1].after):
            break
    return steps
