"""Index files: what is written comes back, and is what the formats' own programs write."""

import gzip
import logging
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.columns.blocks import packing
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.formats.codec.encoded_file import encode_matrix
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.run_matrix import RunMatrix
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import MARKER, Ordering
from bwt_tui.orderings.notation import resolve_order
from bwt_tui.text.model import Text
from bwt_tui.text.strands import reverse_complement
from tests.columns.cases import (
    collection,
    column_of,
    contents_of,
    genomes,
    index_of,
    listed,
    matrices,
    write,
)

FORMATS = Path(__file__).parents[1] / "stored"
# What ropebwt3 3.10 and grlBWT were given to make the files there.
READS = [b"GATTACA" * 5, b"ACNNGT" + b"T" * 300, b"GATTACA" * 5, *genomes(3, 400)]


def runs_of(matrix):
    return listed([Runs.of(column_of(matrix))])


def strands(records):
    return [
        s
        for each in records
        for s in (each, each[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA")))
    ]


def dna(records):
    text = collection(records)
    return build_matrix(text, Ordering(b"ACGTN").restricted_to(text.alphabet), "multi")


@given(matrices)
def test_a_bwtx_holds_any_matrix(folder, matrix):
    index = index_of(matrix, folder)
    assert listed(index.column.runs()) == runs_of(matrix)
    assert replace(index.contents, records=None) == replace(contents_of(matrix), records=None)
    if (records := matrix.text.records) is not None:
        assert list(index.contents.records.names) == list(records.names)
        assert index.contents.records.lengths.tolist() == records.lengths.tolist()
    rows = [row for row in range(len(matrix)) if matrix.last[row] != MARKER]
    assert list(map(index.column.lf, rows)) == list(map(matrix.lf, rows))


@given(matrices)
def test_an_encoded_file_is_an_index(folder, matrix):
    (folder / "text.bwtr").write_bytes(encode_matrix(matrix))
    index = open_index(folder / "text.bwtr")
    assert (index.variant, listed(index.column.runs())) == (matrix.variant, runs_of(matrix))
    rows = [row for row in range(len(matrix)) if matrix.last[row] != MARKER]
    assert list(map(index.column.lf, rows)) == list(map(matrix.lf, rows))


@pytest.mark.parametrize(
    ("name", "data", "order", "variant"),
    [
        ("x.fmd", b"ANT\n\nTTA", b"ATN", "multi"),
        ("x.bre", b"ANT\n\nTTA", b"ATN", "multi"),
        ("x.bre", b"ANT\n\nTTA", b"ANT", "multi"),
        ("x.bre", b"MGC", b"CMG", "marker"),
        ("x.bre", b"\xff" * 70_000 + b"\n", b"\n\xff", "marker"),
        ("x.bwt.heads", b"banana\n", b"\nabn", "marker"),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_the_other_formats_give_their_runs_back(tmp_path, name, data, order, variant):
    matrix = build_matrix(Text(data), Ordering(order), variant)
    index = index_of(matrix, tmp_path, name)
    assert (index.order.symbols, index.variant) == (order, variant)
    assert listed(index.column.runs()) == runs_of(matrix)


@pytest.mark.parametrize("name", ["ropebwt3.fmd", "ropebwt3.bre"])
def test_files_are_those_of_ropebwt3(tmp_path, name):
    matrix = dna(strands(READS))
    assert write(matrix, tmp_path / name).read_bytes() == (FORMATS / name).read_bytes()
    assert listed(open_index(FORMATS / name).column.runs()) == runs_of(matrix)


def test_the_file_of_grlbwt_opens():
    index = open_index(FORMATS / "grlbwt.rl_bwt")
    assert listed(index.column.runs()) == runs_of(
        build_matrix(collection(READS), Ordering(b"ACGNT"), "multi")
    )


def test_the_last_word_of_each_of_ropebwt3s_arrays_is_left_empty():
    runs = Runs(np.array([65, MARKER] * 500, np.int16), np.ones(1000, np.int64))
    buffer = packing._Buffer(np.zeros(200, np.int64), (1 << 23) - 16, np.zeros(7, np.int64))
    packing._pack(packing.Layout.of(6), buffer, 128, runs.symbols % 2, runs.lengths)
    assert [bool(word) for word in buffer.words[7:24:8]] == [True, False, True]


@pytest.mark.parametrize(
    ("name", "rows", "records", "runs", "hits"),
    [
        ("phg_testIndex.fmd", 622_632, 232, 210_532, 0),
        ("mtb_crop.fmd", 13_236_130, 30, 626_467, 90),
        ("wide.fmd", 73_014_444_032, 1 << 30, 381, 1 << 29),
    ],
)
def test_published_indexes_are_read_and_written_alike(
    data, tmp_path, name, rows, records, runs, hits
):
    index = open_index(data / "indexes" / name)
    column = index.column
    assert (len(column), column.markers, len(column.search(b"GATTACA"))) == (rows, records, hits)
    assert sum(len(batch.symbols) for batch in column.runs()) == runs
    write_index(tmp_path / name, column.runs(), index.contents)
    assert (tmp_path / name).read_bytes() == index.path.read_bytes()
    assert index.contents.both_strands
    assert (index.positions.samples is not None) == name.startswith("phg")


def test_an_fmd_has_its_names_beside_it(tmp_path, caplog):
    records = collection(READS).records
    column = [Runs.of(column_of(dna(strands(READS))))]
    write_index(tmp_path / "x.fmd", column, Contents(Ordering(b"ACGTN"), "multi", records, True))
    names = gzip.decompress((tmp_path / "x.fmd.len.gz").read_bytes())
    assert names.startswith(b"r0\t35\nr1\t306\n")
    (tmp_path / "x.fmd.len.gz").unlink()
    for saved in (names, names.replace(b"\n", b"\r\n") + b"\r\n", names.replace(b"\t", b" ")):
        (tmp_path / "x.fmd.len").write_bytes(saved)
        contents = open_index(tmp_path / "x.fmd").contents
        assert (list(contents.records.names), contents.both_strands) == (records.names, True)
    (tmp_path / "x.fmd.len").write_bytes(names.replace(b"35", b"36"))
    with caplog.at_level(logging.WARNING):
        assert open_index(tmp_path / "x.fmd").contents.records is None
    assert "does not list the records of x.fmd" in caplog.text


@pytest.mark.parametrize("stored", [[b"GA", b"ACC"], [b"ACC", b"ACC", b"GA", b"TC"]])
def test_names_of_records_in_another_order_are_left_aside(tmp_path, stored):
    write(dna(stored), tmp_path / "x.fmd")
    (tmp_path / "x.fmd.len.gz").write_bytes(gzip.compress(b"a\t3\nb\t2\n"))
    assert list(open_index(tmp_path / "x.fmd").records.names)[:2] == ["1", "2"]


def test_samples_of_another_index_are_left_aside(tmp_path, caplog):
    for records, gap_bits in ((READS, 4), (READS[::-1], None)):
        path = write(dna(strands(records)), tmp_path / "x.fmd")
        (tmp_path / "x.fmd.ssa").write_bytes((FORMATS / "ropebwt3.fmd.ssa").read_bytes())
        samples = open_index(path).positions.samples
        assert (samples and samples.stops.gap_bits) == gap_bits
    assert "does not hold the samples of x.fmd" in caplog.text


def test_movis_pair_parts_records_as_movi_does(tmp_path, caplog):
    write(build_matrix(collection([b"GA", b"AG"]), Ordering(b"AG")), tmp_path / "x.bwt.heads")
    column = bwt_tui.bwt("GA%AG").last.replace(b"$", b"\0")
    heads, lengths = ((tmp_path / f"x.bwt.{end}").read_bytes() for end in ("heads", "len"))
    assert b"".join(bytes([head]) * lengths[5 * at] for at, head in enumerate(heads)) == column
    assert "parted by %" in caplog.text


@pytest.mark.parametrize(
    ("name", "contents", "reason"),
    [
        ("x.fmd", Contents(Ordering(b"ACGNT"), "multi"), "always in the ordering A,C,G,T,N"),
        ("x.fmd", Contents(Ordering(b"ACR"), "multi"), "cannot hold the byte 0x52"),
        ("x.bre", Contents(Ordering(b"ba")), "always in byte order"),
        ("x.bre", Contents(Ordering(b"\0a")), "cannot hold the byte 0x00"),
        ("x.bwt.heads", Contents(Ordering(b"CA")), "always in byte order"),
        ("x.idx", Contents(Ordering(b"a")), "end it in .bwtx"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, contents, reason):
    with pytest.raises(BwtError, match=reason):
        write_index(tmp_path / name, [], contents)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["x.bwtx", "x.fmd", "x.bre", "x.bwt.heads"])
def test_a_failed_write_leaves_the_old_file(tmp_path, name):
    def column():
        yield Runs.of(np.array([65, MARKER], np.int16))
        raise KeyboardInterrupt

    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write_index(tmp_path / name, column(), Contents(Ordering(b"A")))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_fmd_whose_names_cannot_be_written_leaves_the_old_one(tmp_path):
    (tmp_path / "x.fmd").write_bytes(b"old")
    (tmp_path / "x.fmd.len.gz").mkdir()
    with pytest.raises(BwtError, match=r"cannot write .*x\.fmd\.len\.gz"):
        write(dna([b"GATTACA"]), tmp_path / "x.fmd")
    assert (tmp_path / "x.fmd").read_bytes() == b"old"


def test_files_of_version_1_stay_readable():
    contexts = {
        "order": list(b"rdcba"),
        "context": 2,
        "contexts": {"61": list(b"bd"), "7261": [99]},
    }
    text = Text(b"abracadabracadabr" * 70)
    for name, matrix in [
        ("index-1.bwtx", dna([*READS, *genomes(2, 1100)])),
        ("index-1-contexts.bwtx", build_matrix(text, resolve_order(contexts, text))),
    ]:
        index = open_index(FORMATS / name)
        assert (index.order, index.whole().data) == (matrix.order, matrix.text.data)
        assert index.positions.samples is not None
        rows = np.arange(len(matrix))
        assert np.array_equal(RunMatrix(index).positions_of(rows), matrix.positions)
    assert list(open_index(FORMATS / "index-1.bwtx").records.names)[-1] == "r7"


def test_files_with_origins_stay_readable():
    """Their text is spelled out here, so that no change to a generator can hide a fault."""
    genome = b"GATTACAGGCTTAACCGTAGCATCGGATCCTAGCTAAGT" * 30
    table = bwt_tui.records(open_index(FORMATS / "index-1-files.bwtx"))
    assert (list(table.names), list(table.files)) == (["x", "y", "z"], ["a.fa", "a.fa", "b.fa"])

    index = open_index(FORMATS / "index-2-oriented.bwtx")
    given = [genome, reverse_complement(genome[5:90]), genome[9:70]]
    assert (index.turned.tolist(), index.files.names) == ([False, True, False], ["a.fa", "b.fa"])
    assert [bwt_tui.extract(index, name) for name in "xyz"] == given
    assert index.positions.samples is not None
    found = bwt_tui.locate(index, genome[39:75])
    assert found.offset.tolist() == [*range(0, len(genome), 39), 15]
    assert found.reverse.tolist() == [False] * 30 + [True]

    index = open_index(FORMATS / "index-2-documents.bwtx")
    given = {"d/empty": b"", "d/lines": b"abra\ncadabra\n" * 90, "d/other": b"\0\xffa\nc"}
    assert {name: bwt_tui.extract(index, name) for name in index.records.names} == given
    assert index.positions.samples is not None
    assert bwt_tui.locate(index, b"a\nc").offset.tolist() == [*range(3, 1170, 13), 2]


def test_the_kept_samples_of_version_2_place_every_row():
    index = open_index(FORMATS / "index-2.bwtx")
    text = index.whole()
    assert zlib.crc32(text.data) == 3131507497
    assert len(index.positions.samples.segments.lows) == 220
    places = index.positions.places(np.array([0]), np.array([len(index) + 1]))
    expected = build_matrix(text, index.order, "multi").positions
    assert index.positions_at(*places).tolist() == expected.tolist()
