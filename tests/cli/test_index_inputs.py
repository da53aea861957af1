"""An index is an input like any other."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.cli.commands import transform
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.formats.index_files import write_index
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.collection import as_collection
from bwt_tui.text.model import Text
from tests.columns.cases import collection, column_of, genomes, write
from tests.formats.test_index_files import READS, dna, strands

FORMATS = Path(__file__).parents[1] / "stored"
GENOMES = genomes()
ORDER = ("--order", "A,C,G,T,N")


@pytest.fixture(scope="module")
def fasta(folder):
    path = folder / "genomes.fa"
    path.write_bytes(b"".join(b">r%d\n%s\n" % each for each in enumerate(GENOMES)))
    return path


@pytest.fixture(scope="module", params=["x.fmd", "x.bwtx"])
def index(request, folder):
    return write(dna(GENOMES), folder / request.param)


def test_stats_are_those_of_the_index_itself(cli, fasta, index):
    (expected,) = cli("stats", fasta, "--variant", "multi", *ORDER, "--json").objects
    assert cli("stats", index, "--json").objects == [expected | {"name": "index"}]
    assert "6 records in input order" in cli("stats", index).lines[0]
    for piped in (index.read_bytes(), gzip.compress(index.read_bytes())):
        assert cli("stats", "-", "--json", stdin=piped).objects[0]["runs"] == expected["runs"]
    (raw, *_) = cli("stats", index, "--format", "raw", "--json").objects
    assert raw["bytes"] == index.stat().st_size


@pytest.mark.parametrize(
    "options",
    [
        ("--variant", "multi"),
        ("--variant", "marker"),
        ("--variant", "multi", "--records", "optimal"),
    ],
)
def test_other_matrices_come_from_the_same_text(cli, fasta, index, options):
    options = (*options, "--order", "reverse")
    assert (
        cli("stats", index, *options, "--json").objects
        == cli("stats", fasta, *options, "--json").objects
    )
    assert cli("transform", index, *options).stdout == cli("transform", fasta, *options).stdout


@pytest.mark.parametrize(
    "options",
    [(), ("--count",), ("--both-strands", "--mismatches", "1", "--bed"), ("--circular", "--iupac")],
)
def test_find_lists_the_same(cli, fasta, index, options):
    pattern = GENOMES[0][2000:2007].decode().lower()
    assert (
        cli("find", index, pattern, *options).lines
        == cli("find", fasta, pattern, *options).lines
        != []
    )


def test_both_strands_of_an_index_are_not_searched_twice(cli, fasta, tmp_path):
    column, records = Runs.of(column_of(dna(strands(GENOMES)))), collection(GENOMES).records
    write_index(tmp_path / "x.fmd", [column], Contents(Ordering(b"ACGTN"), "multi", records, True))
    expected = cli("find", fasta, "GATTC", "--both-strands").lines
    assert cli("find", tmp_path / "x.fmd", "GATTC", "--both-strands").lines == expected
    listed = cli("find", tmp_path / "x.fmd", "GATTC").lines
    assert sum("/rc\t" in line for line in listed) == sum(line[-1] == "-" for line in expected) > 0
    (tmp_path / "x.fmd.len.gz").unlink()
    assert "finds all twice" in cli("find", tmp_path / "x.fmd", "GATTC", "--both-strands").stderr


def test_records_without_names_go_by_number(cli):
    assert cli("find", FORMATS / "grlbwt.rl_bwt", "CNNG").lines == ["2\t1"]
    assert cli("find", FORMATS / "ropebwt3.fmd", "CNNG").lines == ["3\t1", "4\t301"]


@pytest.mark.parametrize("name", ["x.fmd", "x.bwtx", "x.bre"])
def test_records_that_are_all_empty(cli, tmp_path, name):
    path = write(dna([b"", b"", b""]), tmp_path / name)
    assert cli("stats", path, "--json").objects[0]["runs"] == 1
    assert cli("find", path, "A", "--mismatches", 1).lines == []
    assert cli("invert", path).stdout == b"\n\n\n"


def test_lines_keep_their_case(cli, tmp_path):
    write(build_matrix(Text(b"Ab\nab\nAB"), Ordering(b"ABab"), "multi"), tmp_path / "x.bwtx")
    assert cli("find", tmp_path / "x.bwtx", "ab").lines == ["2\t0"]


def test_invert_gives_the_records_or_the_text(cli, tmp_path):
    lines = b"".join(record + b"\n" for record in strands(READS))
    for name in ("ropebwt3.fmd", "ropebwt3.bre"):
        assert cli("invert", FORMATS / name).stdout == lines
        assert cli("invert", "-", stdin=(FORMATS / name).read_bytes()).stdout == lines
    for path in FORMATS.glob("*.bwtr"):
        assert cli("invert", path).stdout == bwt_tui.decode(path.read_bytes())
    assert "carries its own" in cli("invert", FORMATS / "ropebwt3.fmd", "--order", "ascii").error


@pytest.mark.parametrize("longest_held", [0, 1 << 20])
@pytest.mark.parametrize("data", [b"mississippi$", bytes(range(256)) * 2], ids=["short", "all"])
def test_transform_says_how_to_undo_it(cli, tmp_path, monkeypatch, data, longest_held):
    monkeypatch.setattr(transform, "_LONGEST_HELD", longest_held)
    order = bytes(sorted(set(data), reverse=True))
    done = cli("transform", write(build_matrix(Text(data), Ordering(order)), tmp_path / "x.bwtx"))
    assert done.stdout == bwt_tui.bwt(data, order).last
    assert "to undo this, run: bwt-tui invert INPUT --" in done.stderr


@pytest.mark.parametrize("longest_held", [0, 1 << 20])
def test_transform_orders_the_records_anew_under_another_ordering(
    cli, tmp_path, monkeypatch, longest_held
):
    monkeypatch.setattr(transform, "_LONGEST_HELD", longest_held)
    reads = ["ATATG", "TGA", "ACG", "ATCA", "GGA"]
    colex = build_matrix(
        as_collection([Text("\n".join(reads).encode())]), Ordering(b"ACGT"), "multi-colex"
    )
    index = write(colex, tmp_path / "x.bwtx")
    done = cli("transform", index, "--records", "colex", "--order", "reverse")
    assert done.stdout == bwt_tui.bwt(reads, "reverse", variant="multi", records="colex").last


def test_other_tools_get_the_whole_text_if_it_fits(cli, fasta, index, data, monkeypatch):
    monkeypatch.setattr("bwt_tui.base.resources.available_memory", lambda: 1 << 32)
    assert cli("repeats", index, "-l", 900).lines == cli("repeats", fasta, "-l", 900).lines != []
    wide = data / "indexes" / "wide.fmd"
    assert "the text of wide.fmd has 73 GB, past the limit" in cli("substrings", wide).error
    assert cli("find", wide, "GATTACA", "--count").lines == ["536870912"]
    assert "listing 536,870,912 occurrences" in cli("find", wide, "GATTACA").error


def test_the_api_takes_an_index(fasta, index):
    ours, text = bwt_tui.read_index(index), bwt_tui.read_text(fasta)
    for function in (bwt_tui.stats, bwt_tui.bwt, bwt_tui.encode):
        assert function(ours) == function(text, b"ACGTN", variant="multi")
    assert np.array_equal(
        bwt_tui.lcp_array(ours), bwt_tui.lcp_array(text, b"ACGTN", variant="multi")
    )
    assert list(bwt_tui.find(ours, "GATTC")) == list(bwt_tui.find(text, "GATTC"))
    assert bwt_tui.inverse_bwt(ours) == bwt_tui.read_text(index).data + b"\n" == text.data + b"\n"
    assert bwt_tui.ordering(ours) == b"ACGTN"
    with pytest.raises(bwt_tui.BwtError, match="is not an index"):
        bwt_tui.read_index(fasta)


@pytest.mark.parametrize(
    ("contents", "advice"),
    [
        (b"RB\2" + bytes(40), "ropebwt3 build -d -i"),
        (struct.pack("<5Q", 3, 2, 5, 7, 9) + bytes(4 + 64), "bwa's .bwt"),
        (b"\x93NUMPY\1\0v\0{'descr': '|u1', 'fortran_order': False, 'shape': (9,), }\n", "msbwt"),
    ],
    ids=["fmr", "bwa", "msbwt"],
)
def test_indexes_that_we_do_not_read_are_named(cli, contents, advice):
    assert advice in cli("find", "-", "ACGT", "--count", stdin=contents).stderr


@pytest.mark.parametrize(
    "command", [("advise", "--json"), ("tree",), ("encode", "--format", "auto", "-o", "-")]
)
def test_commands_that_rebuild_the_text_keep_the_ordering(cli, tmp_path, command):
    index = write(build_matrix(Text(b"mississippi"), Ordering(b"spmi")), tmp_path / "x.bwtx")
    own, usual = (
        cli(*command, "--text", "mississippi", "--order", o) for o in ("reverse", "ascii")
    )
    assert cli(*command, index).stdout == own.stdout != usual.stdout


def test_commands_that_take_a_files_bytes_say_that_it_is_an_index(cli, index, tmp_path):
    done = cli("encode", index, "-o", "-")
    assert bwt_tui.decode(done.stdout) == index.read_bytes()
    assert "an index; --format auto takes its text" in done.stderr
    assert "`bwt-tui index --records optimal`" in cli("reorder", index, "-o", tmp_path / "x").error
