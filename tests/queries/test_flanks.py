from collections import defaultdict

from hypothesis import example, given
from hypothesis import strategies as st

from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.flanks import REACH, Occurrences, alleles, carriers
from bwt_tui.text.strands import reverse_complement
from tests.columns.cases import collection, index_of, matrices, short_if_plain


def first_difference(flanks):
    """Which of these, read outwards, agree up to the first place where they do not all."""
    length = 1
    while length < REACH and len({own[:length] for own in flanks}) == 1:
        if len(flanks[0]) < length:
            break
        length += 1
    groups = defaultdict(list)
    for number, own in enumerate(flanks):
        groups[own[:length], len(own) < length].append(number)
    return groups


@example(build_matrix(collection([b"CA", b"AC", b"A"]), Ordering(b"AC")), 3, 1)
@given(short_if_plain(matrices), st.integers(0, 999), st.integers(1, 2))
def test_variants_and_carriers_are_those_of_the_occurrences(folder, matrix, row, length):
    text, pattern = matrix.text, matrix.suffix(row % len(matrix), length)
    if not pattern or not matrix.find(pattern):
        return
    starts = [at for at in range(len(text)) if text.data.startswith(pattern, at)]
    outwards = {
        "after": [text.data[at + len(pattern) :] for at in starts],
        "before": [text.data[:at][::-1] for at in starts],
    }
    expected = {}
    for side, flanks in outwards.items():
        flanks = [own.split(b"\n")[0] if text.records else own for own in flanks]
        for (symbols, is_end), numbers in first_difference(flanks).items():
            lead = len(symbols) * (side == "before")
            key = side, symbols[:: -1 if side == "before" else 1], is_end
            expected[key] = len(numbers), [starts[number] - lead for number in numbers]
    for ours in (matrix, RunMatrix(index_of(matrix, folder))):
        found = alleles(ours, [Occurrences(ours.find(pattern), len(pattern))])
        assert {own[:3]: (own.total, carriers(ours, own).tolist()) for own in found} == expected


def test_both_strands_are_counted_together():
    records = [b"TTGACCAGT", reverse_complement(b"TTGACCAGT"), reverse_complement(b"CTGACCATT")]
    matrix = build_matrix(collection(records), Ordering(b"\nACGT"), "multi")
    strands = [Occurrences(matrix.find(b"GACC"), 4), Occurrences(matrix.find(b"GGTC"), 4, True)]
    assert [(own.side, own.symbols, own.total) for own in alleles(matrix, strands)] == [
        *[("after", b"AG", 2), ("after", b"AT", 1)],
        *[("before", b"TT", 2), ("before", b"CT", 1)],
    ]
