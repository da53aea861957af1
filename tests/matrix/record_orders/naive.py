"""The multi variant by its definition, and collections to try it on."""

from itertools import accumulate, permutations

from hypothesis import strategies as st

from tests.naive import MARKER, run_lengths

_records = st.one_of(
    st.text(alphabet, max_size=size).map(str.encode)
    for alphabet, size in (("AC", 3), ("ACG", 4), ("ACGTN", 12))
)


@st.composite
def collections(draw, most=12):
    """Records, many of them empty or equal, and an ordering of their symbols."""
    kinds = draw(st.lists(_records, min_size=1, max_size=most).filter(any))
    records = draw(st.permutations(kinds + draw(st.lists(st.sampled_from(kinds), max_size=most))))
    records = records[:most] if any(records[:most]) else kinds
    return records, bytes(draw(st.permutations(sorted(set(b"".join(records))))))


def lines(records):
    return b"".join(record + b"\n" for record in records)


def rows(records, order):
    """Each row's record and offset."""
    suffixes = [(at, start) for at, own in enumerate(records) for start in range(len(own) + 1)]
    return sorted(suffixes, key=lambda row: [order.index(s) for s in records[row[0]][row[1] :]])


def column(records, order):
    return [records[at][start - 1] if start else MARKER for at, start in rows(records, order)]


def positions(records, order, numbers, line_end=1):
    """The rows' positions in the file of `records`, when they stand in the order `numbers`."""
    starts = [0, *accumulate(len(record) + line_end for record in records)]
    return [starts[numbers[at]] + start for at, start in rows([records[n] for n in numbers], order)]


def colex(records, order):
    return sorted(range(len(records)), key=lambda at: [order.index(s) for s in records[at][::-1]])


def fewest_runs(records, order):
    return min(len(run_lengths(column(each, order))) for each in set(permutations(records)))
