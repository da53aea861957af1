"""The terms of an explanation by their definitions, from sorted rows."""

from collections import Counter, defaultdict
from itertools import combinations, groupby, pairwise

from tests import naive_contexts
from tests.naive import MARKER


def text_rows(text, order):
    """Each row's symbols up to its marker, and its symbol in L."""
    symbols = (*text.data, MARKER)
    starts = naive_contexts.suffix_array(text.data, order, text.separator)
    return [(symbols[start:], symbols[start - 1]) for start in starts]


def collection_rows(records, order, colex):
    def ranked(symbols):
        return [[MARKER, *order.symbols].index(symbol) for symbol in symbols]

    records = sorted(records, key=lambda record: ranked(record[::-1])) if colex else records
    ended = [(*record, MARKER) for record in records]
    rows = [(each[start:], each[start - 1]) for each in ended for start in range(len(each))]
    return sorted(rows, key=lambda row: ranked(row[0]))


def runs(rows, prefix=()):
    return len(list(groupby(last for row, last in rows if row[: len(prefix)] == prefix)))


def shared(row, other):
    return next(at for at, symbol in enumerate(row) if symbol == MARKER or symbol != other[at])


def breaks_by_depth(rows):
    depths = Counter(
        min(shared(upper, lower), 8)
        for (upper, above), (lower, below) in pairwise(rows)
        if above != below
    )
    return [depths[depth] for depth in range(9)]


def kinship(rows):
    """kin_runs, and the strength of each pair, on the whole suffix tree."""
    kin_runs, strengths = 1, defaultdict(float)

    def mix_of(rows):
        nonlocal kin_runs
        if rows[0][0] == rows[-1][0]:  # equal up to their markers: each run is a child
            children = [(MARKER, {last: 1}) for last, _ in groupby(last for _, last in rows)]
        else:
            depth = shared(rows[0][0], rows[-1][0])
            branches = groupby(rows, lambda row: row[0][depth])
            children = [(symbol, mix_of(list(own))) for symbol, own in branches]
        kin_runs += sum(1 - dot(one, other) for (_, one), (_, other) in pairwise(children))
        pairs = [((a, b), dot(one, other)) for (a, one), (b, other) in combinations(children, 2)]
        mean = sum(chance for _, chance in pairs) / max(len(pairs), 1)
        for pair, chance in pairs:
            strengths[tuple(sorted(pair))] += (chance - mean) * (1 - 2 / len(children))
        mix = defaultdict(float)
        for _, child in children:
            for symbol, weight in child.items():
                mix[symbol] += weight / len(children)
        return mix

    mix_of(rows)
    return kin_runs, strengths


def dot(mix, other):
    return sum(weight * other.get(symbol, 0) for symbol, weight in mix.items())
