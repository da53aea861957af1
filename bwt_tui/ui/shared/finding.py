"""The rows that the search matches, in any pane."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from bwt_tui.base.arrays import Bytes, Int64s
from bwt_tui.base.errors import BwtError
from bwt_tui.base.resources import require_memory
from bwt_tui.matrix.model import Matrix
from bwt_tui.queries.find.criteria import EXACT, Criteria
from bwt_tui.queries.find.finder import rows_of_pattern
from bwt_tui.session.workspace import Workspace
from bwt_tui.text.model import Text
from bwt_tui.ui.draw import styles
from bwt_tui.ui.draw.lines import Span
from bwt_tui.ui.draw.pane import Column, Highlight, Stretches
from bwt_tui.ui.shared.jobs import Jobs

_Search = tuple[bytes, Criteria]

STRAND_SIGNS = " +−±"
LEAST_SMEM = 19
LONGEST_QUERY = 20_000
"""A longer read is not searched for whole, which would hold up a key."""


@dataclass(frozen=True, eq=False)
class Matches:
    """The rows of one matrix that start with a match."""

    rows: Stretches
    above: Sequence[int]
    """How many matches lie above each stretch; then how many there are."""
    length: int
    strands: Bytes | None = None
    """For each match, from the top, a bit for each strand that it is on."""
    mismatches: Bytes | None = None
    """If any are allowed, for each stretch: those on the forward strand, and on the reverse."""

    @classmethod
    def of(cls, rows: range, length: int) -> "Matches":
        return cls(Stretches.of([rows]), [0, len(rows)], length)

    @property
    def count(self) -> int:
        return self.above[-1]

    def number(self, row: int) -> int | None:
        """Which match a row is, from 0."""
        if row not in self.rows:
            return None
        stretch = bisect_right(self.rows.starts, row) - 1
        return self.above[stretch] + row - self.rows.starts[stretch]

    def following(self, row: int, step: int) -> int:
        """The next match below a row (step 1) or above it (step −1), going round at the ends."""
        starts, stops = self.rows.starts, self.rows.stops
        if row + step in self.rows:
            return row + step
        if step > 0:
            return starts[bisect_right(starts, row) % len(starts)]
        return stops[bisect_left(starts, row) - 1] - 1

    def positions(self, matrix: Matrix) -> Int64s:
        """Where the matches lie in the text, ascending."""
        return np.sort(matrix.positions_of(self.row_numbers()))

    def row_numbers(self) -> Int64s:
        sizes = np.diff(self.above)[: len(self.rows.starts)]
        shifts = np.subtract(self.rows.starts, self.above[: len(sizes)]).astype(np.int64)
        return np.repeat(shifts, sizes) + np.arange(self.count)

    @property
    def highlight(self) -> Highlight:
        if (strands := self.strands) is None:
            return Highlight(self.rows, self.length)

        def sign(row: int) -> Span:
            number = self.number(row)
            return Span(f"{STRAND_SIGNS[0 if number is None else strands[number]]} ", styles.MATCH)

        return Highlight(self.rows, self.length, columns=(Column("  ", sign),))


class Finding:
    """An exact search is a bisection, done at once. Any other is done in the background."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._search: _Search = b"", EXACT
        self._found: WeakKeyDictionary[Matrix, Matches] = WeakKeyDictionary()
        self._waiting: list[Callable[[], object]] = []
        self.failure = ""
        """Why the search last asked about cannot be done."""
        self.reads: Text | None = None
        """What was last sought in pieces."""

    def matches(
        self, workspace: Workspace, matrix: Matrix, then: Callable[[], object] | None = None
    ) -> Matches | None:
        """The matches, if they are known. While they are sought, `then` waits for them."""
        query, criteria = search = _search_of(workspace)
        if search != self._search:
            self._jobs.drop(self)
            self._search, self._waiting, self.failure = search, [], ""
            self._found.clear()
        if not query or self.failure:
            return None
        if criteria == EXACT and matrix not in self._found:
            self._found[matrix] = Matches.of(workspace.find(matrix, query), len(query))
        if matrix in self._found:
            return self._found[matrix]
        self._waiting += [then] if then else []
        if self not in self._jobs.active:
            self._start(workspace, matrix)
        return None

    def require(self, workspace: Workspace, then: Callable[[], object]) -> Matches | None:
        """The active pane's `matches`, for an action that cannot do without a search."""
        matches = self.matches(workspace, workspace.matrix, then)
        if self.failure:
            raise BwtError(self.failure)
        return matches

    def _start(self, workspace: Workspace, matrix: Matrix) -> None:
        search = self._search

        def done(matches: Matches) -> None:
            self._jobs.drop(self)  # what has waited may ask about another pane
            self._found[matrix] = matches
            waiting, self._waiting = self._waiting, []
            for then in waiting if _search_of(workspace) == search else ():
                then()

        def failed(reason: str) -> None:
            self.failure = reason

        self._jobs.start(self, "searching", partial(search_rows, matrix, *search), done, failed)


def _search_of(workspace: Workspace) -> _Search:
    return workspace.session.query, workspace.session.criteria


def search_rows(matrix: Matrix, query: bytes, criteria: Criteria) -> Matches:
    """The rows of the hits that `find` gives."""
    starts, stops, bits, mismatches = rows_of_pattern(matrix, query, criteria)
    above, strands = np.append(0, (stops - starts).cumsum()), None
    if criteria.both_strands:
        require_memory(int(above[-1]), "telling the strands apart")
        strands = bits.repeat(stops - starts)
    rows = Stretches(starts.data, stops.data)
    return Matches(
        rows, above.data, len(query), strands, mismatches if criteria.mismatches else None
    )
