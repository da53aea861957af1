"""Run as usual, and with bounds checks by `make test-kernels`."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from bwt_tui.base.jit.compiling import helper, lean_kernel, pointer, row_pointer
from bwt_tui.base.jit.intrinsics import (
    WIDTH,
    count_ones,
    first_byte,
    leading_word,
    matching_bytes,
    prefetch,
)

IS_CHECKED = numba.config.BOUNDSCHECK and not numba.config.DISABLE_JIT
pytestmark = pytest.mark.bounds
checked = pytest.mark.skipif(not IS_CHECKED, reason="needs NUMBA_BOUNDSCHECK=1")


@helper
def item(items, index):
    return items[index]


@lean_kernel
def copy(array, source, target):
    prefetch(pointer(array), 1 << 40)
    pointer(array)[target] = item(pointer(array), source)


@lean_kernel
def cell(table, row, column):
    return row_pointer(table, row)[column]


@lean_kernel
def read_wide(array, matched, searched, packed):
    text = pointer(array)
    return (
        matching_bytes(text, 0, matched),
        first_byte(text, searched, 9),
        leading_word(text, packed, 2),
    )


def test_a_pointer_goes_through_all_the_rows():
    table = np.arange(6).reshape(2, 3)
    copy(table, 5, 0)
    assert table.tolist() == [[5, 1, 2], [3, 4, 5]]
    assert cell(table, 1, 2) == 5


def test_wide_reads_may_end_at_the_last_byte():
    text = np.arange(WIDTH + 4, dtype=np.uint8)
    assert read_wide(text, 4, 4, WIDTH - 4) == (0, 5, (WIDTH - 4 << 8) + WIDTH - 3)


def test_ones_are_counted_in_signed_and_unsigned_words():
    ones = lean_kernel(lambda words, index: count_ones(pointer(words)[index]))
    for words in (np.array([0, 5, -1]), np.array([0, 5, -1]).view(np.uint64)):
        assert [ones(words, index) for index in range(3)] == [0, 2, 64]


@checked
@pytest.mark.parametrize(("source", "target"), [(3, 0), (0, 3), (-1, 0), (0, -1)])
def test_an_index_out_of_bounds_raises(source, target):
    around = np.arange(5)
    with pytest.raises(IndexError):
        copy(around[1:4], source, target)
    assert around.tolist() == [0, 1, 2, 3, 4]


@checked
@pytest.mark.parametrize(("row", "column"), [(2, 0), (-1, 0), (0, 3), (1, -1)])
def test_leaving_a_row_raises(row, column):
    with pytest.raises(IndexError):
        cell(np.zeros((2, 3), np.int64), row, column)


@checked
@pytest.mark.parametrize("places", [(5, 0, 0), (0, 5, 0), (0, 0, WIDTH - 3), (0, 0, -1)])
def test_a_wide_read_past_an_end_raises(places):
    with pytest.raises(IndexError):
        read_wide(np.zeros(WIDTH + 4, np.uint8), *places)


@checked
def test_an_array_with_gaps_is_refused():
    with pytest.raises(numba.TypingError, match="contiguous"):
        copy(np.arange(6)[::2], 0, 0)


@pytest.mark.parametrize("mode", ["NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT"])
def test_either_variable_makes_an_overrun_raise(mode):
    script = f"import numpy, {__name__} as here; here.copy(numpy.arange(9)[:3], 3, 0)"
    ran = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {mode: "1"}, capture_output=True, text=True
    )
    assert ran.stderr.splitlines()[-1].startswith("IndexError")
