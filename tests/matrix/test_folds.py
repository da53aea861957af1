from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.columns import byte_column
from bwt_tui.columns.last_column import BEYOND
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests.columns.cases import collection, genomes, index_of, matrices
from tests.matrix.record_orders.naive import collections

other_variants = st.builds(
    lambda case, variant: build_matrix(collection(case[0]), Ordering(case[1]), variant),
    collections().filter(lambda case: any(case[0])),
    st.sampled_from(["cyclic", "extended", "multi-colex", "multi-optimal"]),
)


def check_fold(ours, matrix, row, columns):
    shown = [list(matrix.shown_columns(each, 0, columns.stop)) for each in range(len(matrix))]
    alike = [each for each in range(len(matrix)) if shown[each] == shown[row]]
    last = [BEYOND, *matrix.last.symbols(0, len(matrix)).tolist(), BEYOND]
    fold = ours.fold(row, columns)
    assert (list(fold.rows), list(fold.columns)) == (alike, shown[row][columns.start :])
    counts = Counter(last[each + 1] for each in alike)
    assert fold.last.counts == sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
    assert (fold.last.above, fold.last.below) == (last[alike[0]], last[alike[-1] + 2])


@given(matrices, st.integers(0, 999), st.integers(0, 3), st.integers(1, 5))
def test_a_fold_is_the_rows_that_look_the_same(folder, matrix, row, start, width):
    for ours in (matrix, RunMatrix(index_of(matrix, folder))):
        check_fold(ours, matrix, row % len(matrix), range(start, start + width))


@given(other_variants, st.integers(0, 999), st.integers(1, 5))
def test_every_variant_folds(matrix, row, width):
    check_fold(matrix, matrix, row % len(matrix), range(width))


def test_wide_folds_of_related_genomes(tmp_path):
    matrix = build_matrix(collection(genomes(5, 500)), Ordering(b"\nACGNT"), "multi")
    index = RunMatrix(index_of(matrix, tmp_path)).prepare()
    for row, width in [(0, 9), (300, 1), (700, 40), (1500, 300), (len(matrix) - 1, 300)]:
        for ours in (matrix, index):
            check_fold(ours, matrix, row, range(width))


def test_a_tally_counts_whole_blocks_from_the_table(monkeypatch):
    monkeypatch.setattr(byte_column, "_BLOCK", 4)
    data = b"mississippi\nmiss\nsip"
    for variant in ("marker", "multi"):
        last = build_matrix(Text(data), Ordering(b"\nimps"), variant).last
        for start in range(len(last)):
            for stop in range(start + 1, len(last) + 1):
                counts = Counter(last.symbols(start, stop).tolist())
                assert dict(last.tally(range(start, stop)).counts) == counts
