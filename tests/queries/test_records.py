"""Own runs and stretches of records, against their definitions."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui import BwtError
from bwt_tui.columns import positions
from bwt_tui.columns.blocks.column import RunColumn
from bwt_tui.columns.positions import Positions
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries import records
from bwt_tui.queries.records import Catalogue, Region
from bwt_tui.text.model import Files, Records, Text
from bwt_tui.text.strands import reverse_complement, with_both_strands
from tests.columns import cases

ALL_BUT_NEWLINE = bytes(range(256)).replace(b"\n", b"")


@st.composite
def collections(draw, alphabets=(b"A", b"AC", b"ACGT", ALL_BUT_NEWLINE)):
    """Records, some empty and some equal, and the file of each."""
    symbols = st.sampled_from(draw(st.sampled_from(alphabets)))
    pool = draw(st.lists(st.lists(symbols, max_size=12).map(bytes), min_size=1, max_size=5))
    chosen = draw(st.lists(st.sampled_from(pool), min_size=1, max_size=7).filter(any))
    return chosen, draw(st.lists(st.integers(0, 2), min_size=len(chosen), max_size=len(chosen)))


def text_of(strings, files, **facts):
    text = cases.collection(strings)
    known = Files(["f0", "f1", "f2"], np.arange(len(files)), np.array(files))
    return replace(text, records=replace(text.records, files=known, **facts))


def naive_runs(strings, order=bytes(range(256))):
    rows = sorted(
        ([order.index(byte) for byte in string[at:]], number, string[at - 1 : at] if at else b"")
        for number, string in enumerate(strings)
        for at in range(len(string) + 1)
    )
    return len(list(groupby(last for *_, last in rows)))


def naive_own_runs(strings, groups, count, order=bytes(range(256))):
    others = [[s for s, g in zip(strings, groups, strict=True) if g != own] for own in range(count)]
    return [naive_runs(strings, order) - naive_runs(rest, order) for rest in others]


def test_the_worked_example():
    strings = b"GATTACA GATTACA GATCACA TTGG".split()
    assert naive_runs(strings) == 15
    assert Catalogue(cases.collection(strings)).own_runs("record").tolist() == [0, 0, 4, 5]


@given(collections())
def test_a_table_by_record_and_by_file(case):
    strings, files = case
    catalogue, count = Catalogue(text_of(*case)), len(strings)
    table = catalogue.table(with_runs=True)
    assert list(table.files) == [f"f{file}" for file in files]
    assert table.lengths.tolist() == list(map(len, strings))
    assert table.own_runs.tolist() == naive_own_runs(strings, range(count), count)
    table = catalogue.table("file", with_runs=True)
    assert table.records.tolist() == [files.count(file) for file in range(3)]
    assert table.lengths.tolist() == np.bincount(files, list(map(len, strings)), 3).tolist()
    assert table.own_runs.tolist() == naive_own_runs(strings, files, 3)


@given(collections(), st.sampled_from(["marker", "multi"]))
def test_an_index_has_own_runs_under_its_ordering(folder, case, variant):
    strings, text = case[0], cases.collection(case[0])
    order = text.alphabet[::-1]
    index = cases.index_of(build_matrix(text, Ordering(order), variant), folder)
    expected = naive_own_runs(strings, range(len(strings)), len(strings), order)
    assert Catalogue(index).own_runs("record").tolist() == expected


@given(collections([b"ACGT"]))
def test_a_record_is_both_its_strands(case):
    strings, count = case[0], len(case[0])
    table = Catalogue(with_both_strands(text_of(*case))).table(with_runs=True)
    strands = [strand for string in strings for strand in (string, reverse_complement(string))]
    assert list(table.names) == [f"r{number}" for number in range(count)]
    assert table.lengths.tolist() == list(map(len, strings))
    assert table.own_runs.tolist() == naive_own_runs(strands, np.arange(2 * count) // 2, count)


@given(collections([b"ACGT"]), st.text("ACGT", min_size=1, max_size=3).map(str.encode))
def test_chosen_strands_have_the_stored_runs_and_the_given_hits(folder, case, pattern):
    strings = [string * 3 for string in case[0]]  # long enough to share k-mers
    strings = [reverse_complement(own) if at % 2 else own for at, own in enumerate(strings)]
    bwt_tui.build_index(text_of(strings, case[1]), folder / "x.bwtx", "ascii", orient=True)
    index = bwt_tui.read_index(folder / "x.bwtx")
    pairs = zip(strings, index.turned, strict=True)
    stored = [reverse_complement(string) if is_turned else string for string, is_turned in pairs]
    expected = naive_own_runs(stored, range(len(stored)), len(stored))
    assert bwt_tui.records(index, own_runs=True).own_runs.tolist() == expected
    strands = pattern, reverse_complement(pattern)
    assert bwt_tui.count(index, pattern, by="record")[0].tolist() == [
        sum(string.startswith(own, at) for own in strands for at in range(len(string)))
        for string in strings
    ]


def test_a_plain_text_owns_every_run():
    assert Catalogue(Text(bytes(range(256)) * 2)).own_runs("record").tolist() == [257]


@pytest.mark.parametrize("backing", cases.QUERY_BACKINGS)
@given(matrix=cases.matrices, gap_bits=st.sampled_from([None, 0, 2, "text"]), data=st.data())
def test_stretches_come_from_any_samples_on_any_backing(folder, backing, matrix, gap_bits, data):
    index = cases.index_of(matrix, folder)
    if gap_bits != "text":
        samples = None if gap_bits is None else cases.row_samples(matrix, gap_bits)
        index.positions = Positions(index.column, lambda: samples)
    catalogue = Catalogue(index)
    strings = matrix.text.data.split(b"\n") if matrix.text.records else [matrix.text.data]
    regions = []
    for record in data.draw(st.lists(st.integers(0, len(strings) - 1), max_size=6)):
        offsets = st.integers(0, len(strings[record]))
        regions.append(Region(record, *sorted([data.draw(offsets), data.draw(offsets)])))
    column = cases.on_backing(index.column, backing)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RunColumn, "for_steps", lambda *_: column)
        patch.setattr(positions, "_SPELLED_AT_ONCE", 9)
        patch.setattr(records, "_PIECE_BYTES", 5)
        pieces = list(catalogue.spell(regions))
    spelled = [b"".join(p for n, p in pieces if n == number) for number in range(len(regions))]
    assert spelled == [strings[record][start:stop] for record, start, stop in regions]


def test_a_short_stretch_takes_a_short_walk(tmp_path, monkeypatch):
    genomes = cases.genomes(2, 60_000)
    matrix = build_matrix(cases.collection(genomes), Ordering(b"ACGNT"), "multi")
    index, walks, make = cases.index_of(matrix, tmp_path), [], Positions._walks
    monkeypatch.setattr(Positions, "_walks", lambda *given: walks.append(make(*given)) or walks[-1])
    assert list(Catalogue(index).spell([Region(1, 5, 25)])) == [(0, genomes[1][5:25])]
    assert sum(own.steps_taken for own in walks) < 3_000


def named(*names, files=None):
    listed = Records(names, np.full(len(names), 2000), files=files)
    return Catalogue(Text(b"\n".join([b"A" * 2000] * len(names)), "all.fa", listed))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("a", (0, 0, 2000)),
        ("a:", (0, 0, 2000)),
        ("a:7", (0, 6, 2000)),
        ("a:7-", (0, 6, 2000)),
        ("a:-7", (0, 0, 7)),
        ("a:1,001-2,000", (0, 1000, 2000)),
        ("HLA:01:02", (1, 0, 2000)),
        ("HLA:01:02:3-3", (1, 2, 3)),
        ("{a:1-5}", (2, 0, 2000)),
        ("{a}:1-5", (0, 0, 5)),
        ("a:1-5:2-3", (2, 1, 3)),
    ],
)
def test_regions_are_read_as_samtools_reads_them(typed, expected):
    assert named("a", "HLA:01:02", "a:1-5").regions([typed]) == [expected]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("b", "all.fa has no record b"),
        ("b:1-2", "all.fa has no record b"),
        ("a:x", "no record a:x"),
        ("{a}:x", "no range"),
        ("a:0-5", "count from 1"),
        ("a:5-4", "ends before"),
        ("a:1-2001", "past the end"),
        ("a:2001", "past the end"),
        ("a:1-5", r"write \{a:1-5\} or \{a\}:1-5"),
        ("twice", "all.fa has 2 records named twice"),
    ],
)
def test_a_bad_region_is_refused_with_its_cause(typed, cause):
    with pytest.raises(BwtError, match=cause):
        named("a", "a:1-5", "twice", "twice").regions([typed])


def test_a_file_tells_equal_names_apart():
    files = Files(["x/one.fa", "y/one.fa", "x/two.fa"], np.arange(3), np.arange(3))
    catalogue = named("c", "c", "c", files=files)
    for file, record in (("y/one.fa", 1), ("./x/one.fa", 0), ("two.fa", 2)):
        assert catalogue.regions(["c:1-2"], file) == [(record, 0, 2)]
    for file, cause in (
        (None, "3 files.*--file"),
        ("one.fa", "2 files"),
        ("z/two.fa", "no records"),
    ):
        with pytest.raises(BwtError, match=cause):
            catalogue.regions(["c"], file)
