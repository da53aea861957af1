"""`records`, `extract`, and what `find` says of records and files."""

import pytest

from tests import peers
from tests.columns import cases

EXAMPLE = b">a\nGATTACA\n>b\nGATTACA\n>c\nGATCACA\n>d\nTTGG\n"
INDEXES = [("x.bwtx",), ("x.bwtx", "--both-strands"), ("x.bwtx", "--variant", "marker"), ("x.fmd",)]


def indexed(cli, source, name, *options):
    assert cli("index", source, "-o", source.with_name(name), *options).status == 0
    return source.with_name(name)


def test_records_lists_names_lengths_and_own_runs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.fa").write_bytes(EXAMPLE)
    assert cli("records", "x.fa").lines[2:] == ["c\tx.fa\t7", "d\tx.fa\t4"]
    listed = cli("records", "x.fa", "--runs", "--json").objects
    assert listed[3] == {"name": "d", "file": "x.fa", "length": 4, "own_runs": 5}
    assert cli("records", "x.fa", "--by", "file", "--runs", "--json").objects == [
        {"file": "x.fa", "records": 4, "length": 25, "own_runs": 15}
    ]
    index = indexed(cli, tmp_path / "x.fa", "x.bwtx")
    assert [line.split("\t")[3] for line in cli("records", index, "--runs").lines] == list("0045")


@pytest.mark.peer
def test_extract_prints_what_samtools_does(cli, tmp_path):
    names = ["one", "HLA:01:02", "one:1-5", "three"]
    genomes = zip(names, cases.genomes(4, 500), strict=True)
    fasta = tmp_path / "x.fa"
    fasta.write_bytes(b"".join(b">%s more\n%s\n" % (name.encode(), own) for name, own in genomes))
    regions = ["three", "one:1-60", "one:2-62", "HLA:01:02", "HLA:01:02:400", "{one:1-5}:7-7"]
    regions += ["{one}:1-5", "three:-120", "three:1,00-", "one:500-500"]
    expected = peers.output_of("samtools", "faidx", fasta, *regions)
    assert cli("extract", fasta, *regions).stdout == expected
    for options in INDEXES:
        assert cli("extract", indexed(cli, fasta, *options), *regions).stdout == expected


def test_a_plain_text_comes_out_as_its_bytes_and_a_line_with_its_end(cli, tmp_path):
    (plain := tmp_path / "all").write_bytes(bytes(range(256)))
    assert cli("extract", plain, "all:2-256", "all:1-1").stdout == bytes([*range(1, 256), 0])
    (lines := tmp_path / "lines").write_bytes(b"one\n\nthree\n")
    index = indexed(cli, lines, "x.bwtx", "--variant", "multi")
    assert cli("extract", index, "3", "2", "1:2-3").stdout == b"three\n\nne\n"


def test_one_bad_region_leaves_no_output(cli):
    assert "no record e" in cli("extract", "-", "a", "e", stdin=EXAMPLE).error
    assert "past the end" in cli("extract", "-", "a", "d:1-5", stdin=EXAMPLE).error


def test_names_stay_text(cli):
    fasta = b">\x1b[2J\xff\nACGT\n"
    assert cli("records", "-", stdin=fasta).lines[0].startswith("\\x1b[2J\\xff\t")
    assert cli("extract", "-", "\x1b[2J\udcff", stdin=fasta).lines == [">\\x1b[2J\\xff", "ACGT"]


def test_find_counts_by_record_and_shows_what_is_around(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (fasta := tmp_path / "x.fa").write_bytes(EXAMPLE)
    (tmp_path / "list").write_text(">p\nAT\n>none\nCCC\n>q\nCAA\n")
    assert cli("find", fasta, "TT", "--by", "record").lines == ["a\t1", "b\t1", "d\t1"]
    assert cli("find", fasta, "CCC", "--by", "record").lines == []
    assert cli("find", fasta, "GG", "--by", "record", "--with-file").lines == ["x.fa\td\t1"]
    listed = "--patterns", "list", "--both-strands"
    assert cli("find", fasta, *listed, "--by", "file").lines == ["p\tx.fa\t6", "q\tx.fa\t1"]
    lines = cli("find", fasta, *listed, "--with-file", "--around", 2).lines
    assert lines[:2] == ["p\tx.fa\ta\t1\t+\tG\tAT\tTA", "p\tx.fa\ta\t1\t-\tTA\tAT\tC"]
    assert lines[-1] == "q\tx.fa\td\t0\t-\tC\tCAA\t"


@pytest.mark.parametrize("name", ["x.bwtx", "x.fmd"])
def test_on_both_strands_a_hit_goes_to_its_record(cli, tmp_path, name):
    (fasta := tmp_path / "x.fa").write_bytes(EXAMPLE)
    index = indexed(cli, fasta, name, "--both-strands")
    counted = cli("find", index, "CAA", "--by", "record")
    assert counted.lines == ["d\t1"] and "both strands" in counted.stderr
    assert cli("find", index, "CAA", "--around", 9).lines == ["d\t0\t-\tC\tCAA\t"]


def test_what_is_around_is_written_as_patterns_are(cli):
    found = cli("find", "-", "x", "--around", 3, stdin=b"a\\\t\0x\n\xff")
    assert found.lines == ["4\t\\\\\\t\\x00\tx\t\\n\\xff"]


def test_flags_that_do_not_go_together(cli):
    clashes = [("--bed", other) for other in ("--by=file", "--around=0", "--with-file")]
    clashes += [("--around=1", other) for other in ("--count", "--by=record", "--circular")]
    for flags in (*clashes, ("--with-file", "--count")):
        assert "not both" in cli("find", "-", "A", *flags, stdin=EXAMPLE).error


def test_a_line_is_known_by_its_file_and_its_number_there(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.py").write_bytes(b"one\nTODO a\n")
    (tmp_path / "b.py").write_bytes(b"x\ny\n# TODO b\n")
    assert cli("index", "a.py", "b.py", "-o", "x.bwtx").status == 0
    assert cli("find", "x.bwtx", "TODO", "--with-file").lines == ["a.py\t2\t0", "b.py\t3\t2"]
    assert cli("extract", "x.bwtx", "2", "--file", "b.py").lines == ["y"]
    assert "--file says which" in cli("extract", "x.bwtx", "2").error
