"""Files from other programs are read for what they are, and files for them are what they take."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.columns.runs import Contents, Runs
from bwt_tui.formats import pairs
from bwt_tui.formats.index_files import open_index, write_index
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from tests.cli.test_index import ropebwt3
from tests.columns.cases import collection, column_of, genomes
from tests.formats.test_index_files import FORMATS, strands


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fasta(*records):
    Path("x.fa").write_text("".join(f">r{at}\n{each}\n" for at, each in enumerate(records)))
    return "x.fa"


def text_of(path):
    return open_index(Path(path)).whole().data.decode().split("\n")


@pytest.mark.parametrize("records", [["GATTACAGGC" * 6] * 3, ["MKVLEE", "", "MKVLEE", "PQ"]])
def test_movis_separator_parts_records(cli, records):
    assert cli("index", fasta(*records), "-o", "x.bwt.heads").lines
    assert text_of("x.bwt.heads") == records
    (longest,) = cli("repeats", "x.bwt.heads", "--top", 1, "--json").objects
    assert longest["length"] == len(records[0])
    assert cli("index", "x.bwt.heads", "-o", "x.bwtx", "--variant", "multi").lines
    assert text_of("x.bwtx") == records


@pytest.mark.parametrize("records", [["CCGATTACAT", "TGTAATCGG", "ACG"], ["GATTACAC"]])
def test_both_strands_in_movis_pair_count_once(cli, records):
    assert cli("index", fasta(*records), "-o", "x.bwt.heads", "--both-strands").lines
    query = "GATTACA", "--both-strands", "--count"
    outcome = cli("find", "x.bwt.heads", *query)
    assert outcome.lines == cli("find", "x.fa", *query).lines or "all twice" in outcome.stderr
    assert "DNA" not in outcome.stderr
    assert cli("index", "x.bwt.heads", "-o", "x.fmd").lines
    assert cli("index", "x.fa", "-o", "y.fmd").lines
    assert Path("x.fmd").read_bytes() == Path("y.fmd").read_bytes()


def test_movis_own_text_ends_in_a_separator(cli):
    bwt_tui.build_index(collection([b"GATTACA", b"TGTAATC", b""]), "x.bwt.heads")
    assert "all twice" in cli("find", "x.bwt.heads", "TAC", "--both-strands", "--count").stderr


def test_a_percent_sign_in_a_plain_text_stays_one(cli):
    for text in ("100% sure", "x%z"):
        assert cli("index", "--text", text, "-o", "x.bwt.heads").lines
        assert text_of("x.bwt.heads") == [text]
    assert "would part records" in cli("index", "--text", "AC%GT", "-o", "x.bwt.heads").error


@pytest.mark.parametrize("source", ["x.fa", "x.fmd", "x.bwtx"])
def test_with_both_strands_movi_gets_its_four_letters(cli, source):
    fasta("GCNRMT", "", "CCCCN")
    if source != "x.fa":
        assert cli("index", "x.fa", "-o", source, "--both-strands").lines
    assert "became A" in cli("index", source, "-o", "x.bwt.heads", "--both-strands").stderr
    assert text_of("x.bwt.heads") == ["GCAAAT", "ATTTGC", "", "", "CCCCA", "TGGGG"]


@pytest.mark.parametrize("record", ["ACGTN", "ACGTR"])
@pytest.mark.parametrize("options", [[], ["--both-strands", "--order", "ascii"]])
def test_letters_that_are_kept_get_a_note_if_the_program_cannot_take_them(cli, record, options):
    for output, note in (("x.bwt.heads", "Movi would answer"), ("x.bre", "ropebwt3 cannot read")):
        is_readable = (output, record, options) == ("x.bre", "ACGTN", [])
        assert (note in cli("index", fasta(record), "-o", output, *options).stderr) != is_readable
        assert text_of(output)[0] == record


@pytest.mark.parametrize("record", ["GATTACARYK", "gattNacaB"])
def test_with_both_strands_a_bre_is_that_of_ropebwt3(cli, record):
    assert "became N" in cli("index", fasta(record), "-o", "x.bre", "--both-strands").stderr
    assert Path("x.bre").read_bytes() == ropebwt3("build", "-e", "x.fa")


@pytest.mark.parametrize("record", ["ACGGCU" * 30, "AUUU" * 30])
def test_rna_is_told_what_becomes_of_it(cli, record):
    assert "U becomes N, and a .bwtx keeps it" in cli("index", fasta(record), "-o", "x.fmd").stderr


def test_a_search_of_such_rna_is_promised_no_match(cli):
    assert cli("index", fasta("GAUUACAGGCCGG"), "-o", "x.fmd").lines
    assert "but not a U that became N" in cli("find", "x.fmd", "GAUUACA").stderr


@pytest.mark.parametrize("lines", ["AAAACCGT\nTTTG\n", "GGAAC\nCCTTG\n"])
@pytest.mark.parametrize("name", ["x.fmd", "x.bre"])
def test_counts_alone_do_not_make_two_strands(cli, lines, name):
    options = "--forward-only", "--variant", "multi"
    assert cli("index", "-", "-o", name, *options, stdin=lines.encode()).lines
    assert not open_index(Path(name)).contents.both_strands
    Path("x.fmd.len.gz").unlink(missing_ok=True)
    assert not open_index(Path(name)).contents.both_strands


@pytest.mark.parametrize("records", [genomes(3, 900), [b"ACGGT" * 300 + b"N" + b"TTGA" * 9]])
def test_a_column_that_was_sorted_with_n_before_t_is_named(cli, records):
    matrix = build_matrix(collection(strands(records)), Ordering(b"ACGNT"), "multi")
    write_index(Path("x.fmd"), [Runs.of(column_of(matrix))], Contents(Ordering(b"ACGTN"), "multi"))
    assert "sorted with N before T" in cli("find", "x.fmd", "ACGT", "--count").error


def test_so_is_one_of_over_two_million_rows(cli):
    test_a_column_that_was_sorted_with_n_before_t_is_named(cli, genomes(4, 280_000))


@pytest.mark.parametrize(
    ("name", "contents", "reason"),
    [
        ("x.fmd", b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS"),
        ("x.bwtx", b"\n<!DOCTYPE html><title>Sign in</title>", "a web page"),
        ("x.fmd.gz", b"<html>", "a web page"),
        ("x.fmd.gz", gzip.compress(b"<html>"), "a web page"),
        ("x.BRE", bytes(5000), "zeros"),
        ("x.bwtx", b"", "empty"),
        ("x.fmd", b">a\nACGT\n", "--format raw or fasta"),
        ("x", b"RLD\2" + bytes(99), "fermi"),
        ("x.fmd", b"CRL\1" + bytes(99), "ropebwt2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_index_is_not_searched_as_a_text(cli, name, contents, reason):
    Path(name).write_bytes(contents)
    assert reason in cli("find", name, "ACGT", "--count").error
    assert reason in cli("index", name, "-o", "out.bwtx").error
    assert not contents or cli("find", name, "ACGT", "--count", "--format", "raw").lines


def test_a_compressed_index_may_keep_its_name(cli):
    Path("x.fmd").write_bytes(gzip.compress((FORMATS / "ropebwt3.fmd").read_bytes()))
    assert cli("stats", "x.fmd").lines[1:] == cli("stats", FORMATS / "ropebwt3.fmd").lines[1:]


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize("pairs_lost", [1, 40])
def test_a_column_without_its_end_is_not_converted(cli, monkeypatch, is_long, pairs_lost):
    if is_long:
        monkeypatch.setattr(pairs, "_ROWS_TO_PROVE", 0)
    sound = (FORMATS / "grlbwt.rl_bwt").read_bytes()
    Path("x.rl_bwt").write_bytes(sound[: -pairs_lost * sum(struct.unpack_from("<QQ", sound))])
    assert cli("index", FORMATS / "grlbwt.rl_bwt", "-o", "x.bre").lines
    assert "not the transform of any text" in cli("index", "x.rl_bwt", "-o", "x.bre").error


@pytest.mark.parametrize(("run", "bit"), [(100, 39), (7, 30)])
def test_a_flipped_high_bit_of_a_length_is_refused_on_opening(run, bit):
    bwt_tui.build_index(genomes(1, 900)[0], "x.bwt.heads")
    lengths = bytearray(Path("x.bwt.len").read_bytes())
    lengths[5 * run + bit // 8] ^= 1 << bit % 8
    Path("x.bwt.len").write_bytes(lengths)
    with pytest.raises(BwtError, match="not the transform of any text"):
        open_index(Path("x.bwt.heads"))


def bre(symbols, kind=0, size=1000):
    body = np.array([(symbol, 1) for symbol in symbols] + [(0, 0)], "<u2").tobytes()
    header = struct.pack("<4sBBBBqq", b"BRE\1", 2, 2, 0, kind, size, 0)
    return header + body + struct.pack("<qqq", *[len(symbols)] * 3)


def test_wide_symbols_are_read_if_they_are_bytes_and_are_no_damage_otherwise(cli):
    Path("x.bre").write_bytes(bre([97, 0]))
    assert text_of("x.bre") == ["a"]
    Path("x.bre").write_bytes(bre([999, 0]))
    Path("x.rl_bwt").write_bytes(struct.pack("<QQ4H", 2, 2, 999, 1, 0, 1))
    for name in ("x.bre", "x.rl_bwt"):
        assert "has the symbol 999, and we read only those up to 255" in cli("stats", name).error
    Path("x.bre").write_bytes(bre([1000, 0]))
    assert "damaged" in cli("stats", "x.bre").error


@pytest.mark.parametrize(("kind", "said"), [(2, "all alike"), (4, "its own"), (5, "do not know")])
def test_the_type_of_a_bre_is_heeded(cli, kind, said):
    Path("x.bre").write_bytes(bre([97, 98, 0, 0], kind))
    assert said in cli("stats", "x.bre").stderr
