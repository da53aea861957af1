import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui import read_text
from bwt_tui._api.transforms import bwt, inverse_bwt, stats
from bwt_tui.base import resources
from bwt_tui.base.errors import BwtError
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Records, Text
from tests import naive
from tests.matrix import naive_family
from tests.strategies import over, periodic, small_texts, with_order


@st.composite
def collections(draw):
    """Lines that are often periodic, equal, rotations of each other, or empty."""
    pool = draw(st.lists(st.one_of(over(b"ab", 60), periodic, small_texts), min_size=1, max_size=4))
    lines = []
    for string in draw(st.lists(st.sampled_from([*pool, b""]), max_size=7)):
        shift = draw(st.integers(0, 2))
        lines.append(string[shift:] + string[:shift] + draw(st.sampled_from([b"\n", b"\r\n"])))
    return b"".join(lines) + draw(st.one_of(over(b"ab", 3), st.just(b"b\n")))


def fibonacci(size):
    shorter, word = b"a", b"ab"
    while len(word) < size:
        shorter, word = word, word + shorter
    return word


def check_matrix(matrix, circles):
    rows = naive_family.sorted_rotations(circles, matrix.column_order.symbols)
    column = [rotation[-1] for _, rotation in rows]
    assert matrix.positions.tolist() == [position for position, _ in rows]
    assert matrix.last.data.tolist() == column
    assert (matrix.stats.runs, matrix.stats.rle_bytes) == naive.size(column)
    for row in range(0, len(rows), len(rows) // 12 + 1):
        position, rotation = rows[row]
        assert matrix.row_of(position) == row
        assert matrix.row_length(row) == len(rotation)
        assert bytes(matrix.rotation(row, 0, 2 * len(rotation)).tolist()) == rotation * 2
        assert row in matrix.sections[rotation[0]]
        assert matrix.inverse_lf(matrix.lf(row)) == row
        # LF steps one position back, round the primitive root.
        before, period = rows[matrix.lf(row)], (rotation * 2).find(rotation, 1)
        assert before[0] in (position - 1, position - 1 + period)
        assert before[1] == rotation[-1:] + rotation[:-1]
        pattern = (rotation * 3)[:3]
        if matrix.text.normalise_pattern(pattern) == pattern:
            starting = [i for i, (_, other) in enumerate(rows) if (other * 3).startswith(pattern)]
            assert list(matrix.find(pattern)) == starting


def test_check_values():
    assert bwt("banana", variant="cyclic").last == b"nnbaaa"
    assert bwt("aabbcc", variant="cyclic").last == b"caabcb"
    assert bwt("bana\nna", variant="extended").last == b"nbnaaa"
    assert inverse_bwt("abbababa", variant="extended") == b"a\naabbb\nab\n"


@given(with_order())
def test_cyclic_matrix(case):
    data, order = case
    check_matrix(build_matrix(Text(data), Ordering(order), "cyclic"), [(0, data)])


@given(with_order())
def test_reversing_the_ordering_keeps_the_cyclic_runs(case):
    data, order = case
    forwards, backwards = (stats(data, way, variant="cyclic") for way in (order, order[::-1]))
    assert forwards.runs == backwards.runs


@settings(max_examples=200)
@given(with_order(collections()))
def test_extended_matrix_and_its_inverse(case):
    data, order = case
    lines = naive_family.lines(data)
    check_matrix(build_matrix(Text(data), Ordering(order), "extended"), lines)
    restored = inverse_bwt(bwt(data, order, variant="extended")).split(b"\n")[:-1]
    assert sorted(restored) == naive_family.necklaces([line for _, line in lines], order)


@given(over(b"abc", 400))
def test_every_string_is_an_extended_transform(column):
    assert bwt(inverse_bwt(column, variant="extended"), variant="extended").last == column


def test_records():
    text = Text(b"\nGATA\n\nTATA\nC", records=Records("vwxyz", np.array([0, 4, 0, 4, 1])))
    extended = build_matrix(text, Ordering(b"TGCA"), "extended")
    check_matrix(extended, [(1, b"GATA"), (7, b"TATA"), (12, b"C")])
    assert [extended.position(extended.row_of(position)) for position in (0, 5, 6)] == [1, 4, 4]
    check_matrix(build_matrix(text, Ordering(b"TGCA"), "cyclic"), [(0, text.data)])


@pytest.mark.parametrize(
    "data",
    [b"a" * 10**6, b"a" * 720_719 + b"b", fibonacci(10**6), b"abc" * 300_000],
    ids=["one letter", "almost one letter", "fibonacci", "periodic"],
)
def test_two_methods_agree_on_hostile_texts(data):
    cyclic, extended = (
        build_matrix(Text(data), Ordering(b"bac"), kind) for kind in ("cyclic", "extended")
    )
    assert np.array_equal(cyclic.positions, extended.positions)
    assert inverse_bwt(bwt(data, variant="cyclic")) == data


def test_a_million_equal_lines():
    transform = bwt(b"bab\n" * 10**6, variant="extended")
    assert transform.last == b"b" * 2 * 10**6 + b"a" * 10**6
    assert inverse_bwt(transform) == b"abb\n" * 10**6


@pytest.mark.slow
def test_genomes_invert_to_their_necklaces(data):
    text = read_text(data / "genomes" / "sarscov2.fa.xz")
    genomes = text.data.split(b"\n")
    necklaces = inverse_bwt(bwt(text, variant="extended")).split()
    assert len(genomes) == 418
    assert necklaces == sorted(
        inverse_bwt(bwt(g, variant="cyclic").last, variant="cyclic") for g in genomes
    )


def test_refusals(monkeypatch):
    with pytest.raises(BwtError, match="only empty lines"):
        bwt("\n\r\n", variant="extended")
    monkeypatch.setattr(resources, "available_memory", lambda: 10**6)
    for variant in ("cyclic", "extended"):
        with pytest.raises(BwtError, match=r"needs .* of memory"):
            bwt(b"ab" * 10**6, variant=variant)


def test_small_views_need_no_numba():
    script = """
import sys
from bwt_tui._api.transforms import bwt, cycles, league_table
from bwt_tui.textbook.debruijn.method import trace_construction
bwt("banana"), bwt("banana", variant="cyclic"), cycles("abba"), league_table("banana")
trace_construction(5, b"ab", 0)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
