"""H1: move a run breaker out of a potential run."""

from typing import NamedTuple

import numpy as np

from bwt_tui.columns.byte_column import ByteColumn
from bwt_tui.matrix.suffix_array import SuffixMatrix
from bwt_tui.optimize.advice.proposal import (
    Proposal,
    is_movable,
    name_prefix,
    name_rows,
    name_symbol,
)
from bwt_tui.orderings.model import move_symbol

_CANDIDATES = 48
# Runs carried into the next batch, so that a potential run may span two.
_OVERLAP = 256


class PotentialRun(NamedTuple):
    """Two runs of one symbol, with only other symbols between them."""

    upper: range
    lower: range

    @property
    def breakers(self) -> range:
        return range(self.upper.stop, self.lower.start)

    @property
    def length(self) -> int:
        return len(self.upper) + len(self.lower)


def move_breakers(matrix: SuffixMatrix) -> list[Proposal]:
    """One proposal for each of the most promising potential runs, the heuristic's own first."""
    proposals = (_move_first_breaker(matrix, run) for run in potential_runs(matrix.last))
    return [proposal for proposal in proposals if proposal]


def potential_runs(last: ByteColumn) -> list[PotentialRun]:
    """By rows gained for each breaker row, then by length, then from the top."""
    found: set[PotentialRun] = set()
    starts = lengths = np.empty(0, np.int64)
    for new_starts, new_lengths in last.run_batches():
        ordinary = new_starts != last.marker_row
        starts = np.concatenate((starts[-_OVERLAP:], new_starts[ordinary]))
        lengths = np.concatenate((lengths[-_OVERLAP:], new_lengths[ordinary]))
        symbols = last.data[starts]
        by_symbol = symbols.argsort(kind="stable")
        same = symbols[by_symbol[:-1]] == symbols[by_symbol[1:]]
        upper, lower = by_symbol[:-1][same], by_symbol[1:][same]
        total = lengths[upper] + lengths[lower]
        worth = total / (starts[lower] - starts[upper] - lengths[upper])
        for pair in np.lexsort((upper, -total, -worth))[:_CANDIDATES]:
            runs = (upper[pair], lower[pair])
            found.add(PotentialRun(*(range(starts[i], starts[i] + lengths[i]) for i in runs)))
    ranked = sorted(
        found, key=lambda run: (-run.length / len(run.breakers), -run.length, run.upper.start)
    )
    return ranked[:_CANDIDATES]


def _move_first_breaker(matrix: SuffixMatrix, run: PotentialRun) -> Proposal | None:
    """Send it past one end of the run, if possible the end that leaves the run's rows alone."""
    breaker, limit = run.breakers.start, len(matrix)
    # Moving a symbol drags along every row that shares the prefix and that symbol.
    dragged = max(
        matrix.common_prefix(breaker, row, limit) for row in (run.upper[-1], run.lower.start)
    )
    options = []
    for side, far_row in (("after", run.lower[-1]), ("before", run.upper.start)):
        depth = matrix.common_prefix(breaker, far_row, limit)
        own, other = (int(matrix.rotation(row, depth, depth + 1)[0]) for row in (breaker, far_row))
        if is_movable(matrix, own) and is_movable(matrix, other):
            options.append((dragged > depth, side, depth, own, other))
    if not options:
        return None
    _, side, depth, own, other = min(options)
    reason = (
        f"{name_rows(run.breakers).capitalize()} interrupt{'s' * (len(run.breakers) == 1)} "
        f"a run of {run.length:,} {name_symbol(matrix.last[run.upper.start])} in "
        f"{name_rows(range(run.upper.start, run.lower.stop))}; after "
        f"{name_prefix(matrix, breaker, depth)}, {name_symbol(own)} decides where row "
        f"{breaker:,} sorts, so move {name_symbol(own)} just {side} {name_symbol(other)}."
    )
    symbols = matrix.order.symbols
    order = move_symbol(symbols, symbols.index(own), symbols.index(other))
    return Proposal(order, reason, (range(run.upper.start, run.lower.stop),), breaker, depth)
