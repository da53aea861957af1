"""Every step and every walk, on each backing, against the sorted matrix."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.base.jit.compiling import lean_kernel
from bwt_tui.base.progress import reporting_to, unreported
from bwt_tui.columns import column as steps
from bwt_tui.columns import move_table, positions, sampling, walking
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.blocks.packing import pack
from bwt_tui.columns.positions import Positions, samples_agree
from bwt_tui.columns.runs import Runs
from bwt_tui.columns.samples import GAPS_A_WALK
from bwt_tui.columns.sampling import find_samples
from bwt_tui.columns.walking import Walks, spell_text
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import MARKER, Ordering
from tests.columns.cases import (
    BACKINGS,
    collection,
    genomes,
    matrices,
    on_backing,
    packed,
    row_samples,
    short_if_plain,
)


@pytest.fixture(params=BACKINGS)
def backing(request, monkeypatch):
    """Long work on an index goes by this one too."""
    monkeypatch.setattr(RunColumn, "for_steps", lambda runs, *_: on_backing(runs, request.param))
    return request.param


@lean_kernel
def all_steps(column, row, low, high, earlier, each, listed):
    earlier[0], earlier[1] = steps.lf(column, row)
    for code in range(len(each)):
        each[code, 0], each[code, 1] = steps.extend(column, code, low, high)
    return steps.extend_all(column, low, high, listed)


def check_steps(matrix, column, row, low, high):
    """The rows of an interval that hold a code go where LF takes them."""
    codes = len(column.symbol_of)
    earlier, each = np.zeros(2, np.int64), np.zeros((codes, 2), np.int64)
    count = all_steps(column, row, low, high, earlier, each, listed := steps.extension_list(codes))
    assert column.symbol_of[earlier[0]] == matrix.last[row]
    assert matrix.last[row] == MARKER or earlier[1] == matrix.lf(row)
    for code, symbol in enumerate(column.symbol_of[1:].tolist(), 1):
        landed = sorted(matrix.lf(own) for own in range(low, high) if matrix.last[own] == symbol)
        assert list(range(*each[code])) == landed
    expected = [(code, *bounds) for code, bounds in enumerate(each.tolist()) if len(range(*bounds))]
    assert listed[:count].tolist() == expected


@given(matrices, st.data())
def test_steps(backing, matrix, data):
    row = data.draw(st.integers(0, len(matrix) - 1))
    rows = matrix.find(matrix.suffix(row, data.draw(st.integers(0, 3)))) or range(len(matrix))
    check_steps(matrix, on_backing(packed(matrix), backing), row, rows.start, rows.stop)


def test_steps_over_many_runs(backing):
    """A rare symbol is far from both ends, and a directory's entry spans many runs."""
    matrix = build_matrix(
        collection([*genomes(3, 400), b"A" * 30_000]), Ordering(b"ACGTN"), "multi"
    )
    column = on_backing(packed(matrix), backing)
    for first in b"CGT":
        rows = matrix.sections[first]
        check_steps(matrix, column, rows[len(rows) // 2], rows.start, rows.stop)


def check_places(matrix, samples, lows, sizes):
    found = Positions(packed(matrix), lambda: samples)
    records, offsets = found.places(lows, sizes)
    expected = matrix.positions[positions.rows_in(lows, sizes)]
    assert (matrix.circles.starts[records] + offsets).tolist() == expected.tolist()
    assert found.row_at(found.place(int(lows[-1]))) == lows[-1]


@settings(max_examples=40)
@given(short_if_plain(matrices), st.integers(0, 6), st.sampled_from([1, 8, 40, 1000]))
def test_every_row_is_found_at_its_place(backing, monkeypatch, matrix, gap_bits, room):
    for name, value in {
        "_LEAST_BYTES": room,
        "_LEAST_MEAN_RUN": 0,
        "_SHORTEST_SEGMENT_BITS": 0,
    }.items():
        monkeypatch.setattr(sampling, name, value)
    monkeypatch.setattr(positions, "_ROWS_BY_PHI", 7)
    monkeypatch.setattr(positions, "_MANY_INTERVALS", gap_bits)
    monkeypatch.setattr(positions, "_WHOLE_WALK_SPEEDUP", 0)
    samples, by_rows = find_samples(packed(matrix), unreported), row_samples(matrix, gap_bits)
    assert (samples.lengths(len(matrix)) + 1).tolist() == matrix.circles.lengths.tolist()
    assert samples_agree(packed(matrix), by_rows)
    lows, sizes = np.array([0, len(matrix) // 2]), np.array([len(matrix), 1])
    for known in (samples, by_rows, None):
        check_places(matrix, known, lows, sizes)


@pytest.mark.parametrize(
    "records",
    [genomes(1, 3000) * 20, genomes(1, 40_000) * 2, [b"GATTACA" * 9000], genomes(60, 2000)],
    ids=["twenty copies", "two copies", "satellite", "relatives"],
)
def test_no_walk_to_a_sample_is_long(records):
    matrix = build_matrix(collection(records), Ordering(b"ACGTN"), "multi")
    runs, rows = packed(matrix), np.arange(len(matrix))
    samples = find_samples(runs, unreported)
    walked = Walks(runs.on_blocks, "", 0, unreported).to_nearest_stop(rows[::7], samples.stops)
    assert walked.steps.max() <= GAPS_A_WALK << samples.stops.gap_bits
    check_places(matrix, samples, np.array([0, 99]), np.array([len(matrix), 300]))


def steps_taken(monkeypatch):
    taken, advance = [], walking._advance
    monkeypatch.setattr(
        walking, "_advance", lambda *given: (taken.append(done := advance(*given)), done)[1]
    )
    return lambda: sum(steps for _, _, steps in taken)


def test_where_the_text_repeats_a_hit_costs_about_one_step(monkeypatch):
    matrix = build_matrix(collection(genomes(200, 20_000)), Ordering(b"ACGTN"), "multi")
    runs = packed(matrix)
    found = Positions(runs, (lambda samples: lambda: samples)(find_samples(runs, unreported)))
    hits = [matrix.find(matrix.text.data[start : start + 20]) for start in range(0, 19_000, 190)]
    total = steps_taken(monkeypatch)
    records, _ = found.places(np.array([own.start for own in hits]), np.array(list(map(len, hits))))
    assert total() < 3 * len(records)


@pytest.mark.parametrize("copies", [2, 16])
@pytest.mark.parametrize("gap_bits", [None, 6])
def test_no_listing_costs_much_more_than_one_walk(monkeypatch, copies, gap_bits):
    """Every 64th row lies in the first copy, so the hits of the others walk to their starts."""
    matrix = build_matrix(
        collection(genomes(1, 200_000 // copies) * copies), Ordering(b"ACGT"), "multi"
    )
    monkeypatch.setattr(walking, "_BUDGET", 1000)
    samples, rows, total = (
        gap_bits and row_samples(matrix, gap_bits),
        matrix.find(b"GATT"),
        steps_taken(monkeypatch),
    )
    check_places(matrix, samples, np.array([rows.start]), np.array([len(rows)]))
    assert total() < 4 * len(matrix)


@settings(max_examples=30)
@given(matrices, st.integers(0, 9))
def test_the_text_comes_back_a_piece_at_a_time(backing, monkeypatch, matrix, gap_bits):
    monkeypatch.setattr(walking, "_INVERSION_GAP_BITS", gap_bits)
    monkeypatch.setattr(walking, "_PIECE_BYTES", 7)
    monkeypatch.setattr(walking, "_PIECE_RECORDS", 3)
    assert b"".join(spell_text(packed(matrix), unreported)) == matrix.text.data + b"\n"


@pytest.mark.parametrize("gap_bits", [0, 1, 9])
def test_a_column_of_no_text_is_found_out(backing, monkeypatch, gap_bits):
    monkeypatch.setattr(walking, "_INVERSION_GAP_BITS", gap_bits)
    column = pack([Runs.of(np.array([97, MARKER, 99, 99, 98, 98], np.int16))], Ordering(b"abc"))
    for work in (
        lambda: list(spell_text(column, unreported)),
        lambda: find_samples(column, unreported),
        lambda: Positions(column, lambda: None).places(np.arange(6)),
    ):
        with pytest.raises(BwtError, match="not the transform of any text"):
            work()


def test_long_work_gets_the_smaller_table_that_fits():
    def backing_for(records, memory=None, steps=1 << 40):
        runs = packed(build_matrix(collection(records), Ordering(b"ACGTN"), "multi"))
        return type(runs.for_steps(steps, unreported, memory).backing).__name__

    assert backing_for(genomes(1, 3000)) == "RankTable"
    assert backing_for(genomes(1, 300) * 200) == move_table.MoveTable.__name__
    assert backing_for(genomes(1, 3000), memory=99) == backing_for(genomes(), steps=9) == "Blocks"


def test_a_report_can_stop_a_walk():
    column = pack([Runs(np.array([97, MARKER], np.int16), np.array([1 << 40, 1]))], Ordering(b"a"))

    def stop(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), reporting_to(stop):
        Positions(column, lambda: None).place(0)
