"""Places and the text itself, from walks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.base.progress import unreported
from bwt_tui.columns import locating, walking
from bwt_tui.columns.blocks.packing import pack
from bwt_tui.columns.locating import find_samples, locate, spell_text
from bwt_tui.columns.runs import Runs
from bwt_tui.columns.walking import Walks
from bwt_tui.orderings.model import MARKER, Ordering
from tests.columns.cases import matrices
from tests.columns.test_column import packed


@pytest.fixture(params=["blocks", "table", "ranks"], autouse=True)
def either_structure(request, monkeypatch):
    monkeypatch.setattr(walking, "_STEPS_A_WORD", 1 << 40 if request.param == "blocks" else -1)
    if request.param == "ranks":
        monkeypatch.setattr(walking, "_TABLE_BYTES_A_RUN", 1 << 40)
    else:
        monkeypatch.setattr(walking, "table_bytes", lambda *_: 1 << 60)
    monkeypatch.setattr(walking, "_BUDGET", 50)


@given(matrices, st.integers(0, 6))
def test_every_row_is_found_at_its_place(matrix, gap_bits):
    column, rows = packed(matrix), np.arange(len(matrix))
    samples, lengths = find_samples(column, gap_bits, unreported)
    assert (lengths + 1).tolist() == matrix.circles.lengths.tolist()
    assert locating.samples_agree(column, samples)
    for known in (samples, None):
        records, offsets = locate(column, known, rows, Walks(column, 0, unreported))
        assert (matrix.circles.starts[records] + offsets).tolist() == matrix.positions.tolist()


@given(matrices, st.integers(0, 9))
def test_the_text_comes_back_a_page_at_a_time(monkeypatch, matrix, gap_bits):
    monkeypatch.setattr(locating, "_INVERSION_GAP_BITS", gap_bits)
    monkeypatch.setattr(locating, "_PAGE_BYTES", 7)
    monkeypatch.setattr(locating, "_PAGE_RECORDS", 3)
    assert b"".join(spell_text(packed(matrix), unreported)) == matrix.text.data + b"\n"


@pytest.mark.parametrize("gap_bits", [0, 1, 9])
def test_a_column_of_no_text_is_found_out(monkeypatch, gap_bits):
    monkeypatch.setattr(locating, "_INVERSION_GAP_BITS", gap_bits)
    column = pack([Runs.of(np.array([97, MARKER, 99, 99, 98, 98], np.int16))], Ordering(b"abc"))
    for work in (
        lambda: list(spell_text(column, unreported)),
        lambda: find_samples(column, gap_bits, unreported),
        lambda: locate(column, None, np.arange(6), Walks(column, 0, unreported)),
    ):
        with pytest.raises(BwtError, match="not the transform of any text"):
            work()


def test_a_report_can_stop_a_walk():
    column = pack([Runs(np.array([97, MARKER], np.int16), np.array([1 << 40, 1]))], Ordering(b"a"))

    def stop(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        locate(column, None, np.array([0]), Walks(column, 1 << 40, stop))
