"""Queries on blocks of runs, against sums over the runs themselves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.columns.blocks import packing
from bwt_tui.columns.blocks.packing import pack
from bwt_tui.columns.runs import Runs
from bwt_tui.orderings.model import MARKER, Ordering
from tests.columns.cases import listed, matrices, packed


@st.composite
def columns(draw):
    """Any runs at all, with lengths of every size, and an ordering of their symbols."""
    chance = np.random.default_rng(draw(st.integers(0, 1 << 32)))
    order = bytes(chance.permutation(256)[: draw(st.sampled_from([1, 2, 5, 7, 40, 256]))].tolist())
    count, bits = draw(st.sampled_from([1, 9, 300, 3000])), draw(st.sampled_from([1, 4, 12, 35]))
    symbols = np.append(chance.choice([MARKER, *order], count), MARKER).astype(np.int16)
    lengths = chance.integers(1, 2 << chance.integers(0, bits, count + 1))
    return Runs(symbols, lengths), Ordering(order), chance


@given(columns())
def test_rank_select_and_runs(either_way, case):
    runs, order, chance = case
    column, bottoms = pack([runs], order), runs.lengths.cumsum()
    tops = bottoms - runs.lengths
    assert (len(column), listed(column.runs())) == (bottoms[-1], listed([runs]))
    for row in [0, len(column) - 1, *chance.choice(tops, 4), *chance.integers(len(column), size=4)]:
        own, other = runs.symbols[bottoms.searchsorted(row, "right")], chance.choice(runs.symbols)
        above = np.clip(row - tops, 0, runs.lengths)
        assert column[row] == own
        assert column.rank(other, row) == above[runs.symbols == other].sum()
        assert column.rank(other, len(column)) == runs.lengths[runs.symbols == other].sum()
        assert column.select(own, int(above[runs.symbols == own].sum())) == row
        assert column.inverse_lf(column.lf(row)) == row
        stop = chance.integers(row, len(column) + 1)
        inside = Runs(runs.symbols, np.clip(stop - tops, 0, runs.lengths) - above)
        assert listed(column.runs_in(row, stop)) == listed([inside])


@given(columns())
def test_batches_and_buffers_change_nothing(monkeypatch, case):
    runs, order, chance = case
    whole = pack([runs], order).blocks.words
    cuts = np.sort(chance.integers(len(runs.symbols), size=3))
    with monkeypatch.context() as patch:
        patch.setattr(packing, "_BUFFER_WORDS", 1100)
        patch.setattr(packing, "_FRAMES_AT_ONCE", 3)
        batches = map(Runs, np.split(runs.symbols, cuts), np.split(runs.lengths, cuts))
        assert np.array_equal(pack(batches, order).blocks.words, whole)


@given(matrices, st.data())
def test_steps_and_searches_are_those_of_the_matrix(either_way, matrix, data):
    column = packed(matrix)
    for row in data.draw(st.lists(st.integers(0, len(matrix) - 1), min_size=6, max_size=6)):
        if matrix.last[row] != MARKER:
            assert column.lf(row) == matrix.lf(row)
            assert column.inverse_lf(matrix.lf(row)) == row
        spelled = [*matrix.rotation(row, 0, 20).tolist(), MARKER]
        pattern = bytes(spelled[: spelled.index(MARKER)])
        assert bytes(column.spell(row, 20)[0].tolist()) == pattern
        pattern = pattern.split(b"\n")[0][: data.draw(st.integers(1, 12))]
        for each in (pattern, pattern[::-1]):
            if matrix.text.normalise_pattern(each) == each:
                assert column.search(each) == matrix.find(each)


def test_what_cannot_be_packed_is_refused():
    runs = Runs(np.array([97, MARKER], np.int16), np.array([3, 1]))
    with pytest.raises(BwtError, match="lacks the byte 0x61"):
        pack([runs], Ordering(b"b"))
    with pytest.raises(BwtError, match="no end marker"):
        pack([Runs(runs.symbols[:1], runs.lengths[:1])], Ordering(b"a"))
    with pytest.raises(BwtError, match="an index holds up to"):
        pack([runs._replace(lengths=np.array([1 << 43, 1]))], Ordering(b"a"))
    with pytest.raises(IndexError):
        pack([runs], Ordering(b"a"))[4]
