"""Every answer from an index is the one from its text."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import TakesLong, reporting_to, without_waiting
from bwt_tui.columns import positions, sampling
from bwt_tui.columns.blocks import last_column
from bwt_tui.columns.runs import Runs
from bwt_tui.formats import bwtx
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from bwt_tui.textbook.backward_search import backward_steps
from tests.columns import cases
from tests.columns.cases import collection, column_of, genomes, index_of, matrices


@pytest.fixture(autouse=True)
def small_steps(monkeypatch):
    monkeypatch.setattr(last_column, "_STRETCH", 3)
    monkeypatch.setattr(positions, "WIDEST_GAP_BITS", 2)


@st.composite
def with_rows(draw):
    matrix = draw(matrices)
    return matrix, draw(st.lists(st.integers(0, len(matrix) - 1), min_size=5, max_size=5))


@given(with_rows())
def test_rows_hold_the_same(folder, case):
    matrix, rows = case
    ours = RunMatrix(index_of(matrix, folder))
    assert (len(ours), ours.stats, ours.sections) == (len(matrix), matrix.stats, matrix.sections)
    assert ours.last.marker_row == matrix.last.marker_row
    for row, other in zip(rows, [*rows[1:], max(rows[-1] - 1, 0)], strict=True):

        def answers(of, row=row, other=other):
            return (
                of.rotation(row, 3, 50).tolist(),
                list(of.shown_columns(row, 2, 30)),
                (of.suffix(row, 9), of.first(row), of.row_length(row)),
                (of.lf(row), of.inverse_lf(row), of.marker_number(row)),
                of.common_prefix(row, other, 200),
            )

        assert answers(ours) == answers(matrix)


@given(with_rows())
def test_runs_lie_in_the_same_rows(folder, case):
    matrix, rows = case
    ours, theirs = RunMatrix(index_of(matrix, folder)).last, matrix.last
    edges = np.array([0, *rows, len(matrix)])
    assert ours.runs_above(edges).tolist() == theirs.runs_above(edges).tolist()
    assert np.array_equal(*(np.hstack(list(of.run_batches())) for of in (ours, theirs)))
    for row in rows:
        assert np.array_equal(ours.symbols(row - 4, row + 9), theirs.symbols(row - 4, row + 9))
        for kind in ("run", "breaker"):
            for step in (1, -1):
                assert ours.next_boundary(kind, row, step) == theirs.next_boundary(kind, row, step)


@given(with_rows(), st.booleans(), st.booleans())
def test_positions_are_the_same(folder, monkeypatch, case, is_sampled, has_names):
    matrix, rows = case
    monkeypatch.setattr(bwtx, "SHORT_RECORD", 0 if is_sampled else 1 << 20)
    monkeypatch.setattr(sampling, "_LEAST_BYTES", 20)
    contents = cases.contents_of(matrix)
    if not has_names and matrix.variant == "multi":
        contents = replace(contents, records=None)
    write_index(folder / "x.bwtx", [Runs.of(column_of(matrix))], contents)
    ours, positions = RunMatrix(open_index(folder / "x.bwtx")), matrix.positions_of(np.array(rows))
    assert (ours.positions.samples is not None) == is_sampled
    for row, position in zip(rows, positions.tolist(), strict=True):
        if contents.records is matrix.text.records:
            assert ours.describe_row(row) == matrix.describe_row(row)
        assert ours.row_of(row) == matrix.row_of(row)
        assert ours.position(row) == position
        assert ours.text.extract(row, row + 7) == matrix.text.extract(row, row + 7)
    assert ours.positions_of(np.array(rows)).tolist() == positions.tolist()
    assert ours.room_after(positions).tolist() == matrix.room_after(positions).tolist()


@given(with_rows(), st.binary(max_size=1))
def test_searches_find_the_same_rows(folder, case, stray):
    matrix, rows = case
    ours = RunMatrix(index_of(matrix, folder))
    for length, row in enumerate(rows):
        found = matrix.suffix(row, 2 * length)
        for pattern in (found, found[::-1], found + stray, stray + found.lower()):
            ours_found, theirs = ours.find(pattern), matrix.find(pattern)
            assert (ours_found.start, ours_found.stop) == (theirs.start, theirs.stop)
        assert backward_steps(ours, found) == backward_steps(matrix, found)


@given(matrices)
def test_the_source_is_the_text(folder, matrix):
    index, text = index_of(matrix, folder), matrix.text
    whole = index.whole()
    assert (len(index), index.alphabet, whole.data) == (len(text), text.alphabet, text.data)
    assert index.counts.tolist() == text.counts.tolist()
    for ours in (index, whole) if text.records else ():
        assert list(ours.records.names) == list(text.records.names)
        assert ours.records.starts.tolist() == text.records.starts.tolist()


@given(with_rows())
def test_another_ordering_has_the_same_positions(folder, case):
    matrix, rows = case
    index = index_of(
        build_matrix(matrix.text, Ordering(matrix.text.alphabet), matrix.variant), folder
    )
    ours = RunMatrix.rearranged(index, matrix.order, [Runs.of(column_of(matrix))])
    assert ours.stats == matrix.stats
    for row in rows:
        assert (ours.position(row), ours.row_of(row)) == (matrix.position(row), matrix.row_of(row))


def test_long_work_can_be_declined_followed_and_is_then_at_hand(tmp_path):
    matrix = build_matrix(collection(genomes()), Ordering(b"ACGTN"), "multi")
    write_index(
        tmp_path / "x.fmd",
        [Runs.of(column_of(matrix))],
        replace(cases.contents_of(matrix), records=None),
    )
    ours = RunMatrix(open_index(tmp_path / "x.fmd"))
    assert ours.known_stats is None
    for ask in (lambda of: of.stats, lambda of: of.position(9000), lambda of: of.row_of(9000)):
        with without_waiting(), pytest.raises(TakesLong):
            ask(ours)
        shares = []
        with reporting_to(shares.append):
            assert ask(ours) == ask(matrix)
        with without_waiting():
            assert shares and ask(ours) == ask(matrix)


def test_a_screenful_of_rows_imports_no_numba(tmp_path):
    cases.write(build_matrix(Text(b"".join(genomes())), Ordering(b"ACGNT")), tmp_path / "x.bwtx")
    program = f"""
import sys
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.sources.opening import read_source
matrix = RunMatrix(read_source({str(tmp_path / "x.bwtx")!r}, at_once=True))
rows = [matrix.shown_columns(row, 0, 180) for row in range(45)], matrix.last.symbols(-1, 46)
sys.exit(matrix.known_stats is not None or "numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_rows_past_32_bits(data):
    matrix = RunMatrix(open_index(data / "indexes" / "wide.fmd"))
    assert (len(matrix), matrix.stats.runs) == (73_014_444_032, 381)
    row = matrix.find(b"gattaca")[-1]
    assert matrix.suffix(row, 7) == b"GATTACA"
    assert matrix.inverse_lf(matrix.lf(row)) == row
    record, offset = matrix.positions.place(row)
    assert matrix.suffix(matrix.inverse_lf(record), 99)[offset:].startswith(b"GATTACA")
    with pytest.raises(BwtError, match="has 73 GB, past the limit"):
        matrix.text.whole()
