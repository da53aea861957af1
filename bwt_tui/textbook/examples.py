"""What a lesson on a short text points at. All is plain Python, so that none waits for numba."""

from collections import Counter
from itertools import groupby, permutations

from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.model import Matrix
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text

LESSON_TEXT = "mississippi"
LONGEST_LESSON = 60

_PATTERN_BYTES = 3


def lesson_text(data: bytes) -> Text:
    if not 0 < len(data) <= LONGEST_LESSON:
        raise BwtError(f"a lesson's text has 1 to {LONGEST_LESSON} bytes, and this has {len(data)}")
    return Text(data)


def sorted_up_to(matrix: Matrix, columns: int) -> list[int]:
    """The rows in the order of the text, and then sorted by their first columns alone."""
    place = {symbol: rows.start for symbol, rows in matrix.sections.items()}
    rows = sorted(range(len(matrix)), key=matrix.position)
    return sorted(rows, key=lambda row: [place[s] for s in matrix.rotation(row, 0, columns)])


def telling_run(matrix: Matrix) -> tuple[range, int] | None:
    """The most neighbours that agree in both F and L, and the length of their common prefix."""
    found = []
    for _, group in groupby(range(len(matrix)), lambda row: (matrix.first(row), matrix.last[row])):
        first, *others = group
        if others:
            shared = matrix.common_prefix(first, others[-1], len(matrix))
            found.append((range(first, others[-1] + 1), shared))
    return max(found, key=lambda each: (len(each[0]), each[1]), default=None)


def telling_pattern(data: bytes) -> bytes:
    """A short pattern that occurs more than once, if there is one.

    >>> telling_pattern(b"banana"), telling_pattern(b"word")
    (b'ana', b'wor')
    """
    for length in range(min(_PATTERN_BYTES, len(data)), 1, -1):
        starts = reversed(range(len(data) - length + 1))
        ((pattern, count),) = Counter(data[at : at + length] for at in starts).most_common(1)
        if count > 1:
            return pattern
    return data[:_PATTERN_BYTES]


def rival_matrix(matrix: Matrix) -> Matrix:
    """The text under another ordering: the best that a few moves of one symbol lead to."""
    text, own = matrix.text.whole(), matrix.order.symbols

    def runs(symbols: bytes) -> int:
        ranked = text.data.translate(bytes.maketrans(symbols, bytes(range(1, len(symbols) + 1))))
        starts = sorted(range(len(ranked) + 1), key=lambda start: ranked[start:])
        return sum(1 for _ in groupby(ranked[start - 1] if start else 0 for start in starts))

    def moved(symbols: bytes, source: int, target: int) -> bytes:
        rest = symbols[:source] + symbols[source + 1 :]
        return rest[:target] + symbols[source : source + 1] + rest[target:]

    best, fewest = own[::-1], runs(own[::-1])
    for _ in range(2):
        for source, target in permutations(range(len(own)), 2):
            if (tried := moved(best, source, target)) != own and (count := runs(tried)) < fewest:
                best, fewest = tried, count
    return sort_rotations(text, Ordering(best))
