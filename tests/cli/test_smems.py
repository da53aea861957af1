"""`smems` prints what `ropebwt3 mem` prints."""

import gzip
import random

import pytest

from bwt_tui.text import pieces
from bwt_tui.text.strands import reverse_complement
from tests import peers
from tests.columns.cases import genomes
from tests.queries.naive import fasta_bytes


@pytest.fixture
def files(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    records, chance = genomes(5, 1500), random.Random(0)
    reads = [b"ACG", b"", b"N" * 30, bytes(chance.choices(b"ACGT", k=80)), records[2]]
    for _ in range(40):
        read = bytearray(chance.choice(records)[chance.randrange(1200) :][:150])
        for _ in range(chance.randrange(5)):
            read[chance.randrange(len(read))] = chance.choice(b"ACGTNRa")
        reads.append(chance.choice([bytes, reverse_complement])(bytes(read)))
    (tmp_path / "g.fa").write_bytes(fasta_bytes(records))
    (tmp_path / "q.fa").write_bytes(fasta_bytes(reads))
    (tmp_path / "q.txt").write_bytes(b"\n".join(reads[2:]) + b"\n")
    for name in ("g.fmd", "g.bwtx"):
        assert cli("index", "g.fa", "-o", name).status == 0
    return tmp_path


@pytest.mark.peer
@pytest.mark.parametrize("flags", ["", "-l 31", "-c 3", "-c 2 -l 9", "--gap 5", "--cov", "-L"])
def test_the_lines_are_ropebwt3s(cli, files, monkeypatch, flags):
    monkeypatch.setattr(pieces, "PIECE", 700)
    query = files / ("q.txt" if flags == "-L" else "q.fa")
    expected = peers.output_of("ropebwt3", "mem", *flags.split(), files / "g.fmd", query)
    assert expected.count(b"\n") > 10
    for source in ("g.fmd", "g.bwtx", "g.fa"):
        assert cli("smems", source, query, *flags.split()).stdout == expected


@pytest.mark.parametrize("name", ["x.fmd", "x.bwtx", "x.fa"])
def test_positions_are_on_the_forward_strand(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.fa").write_text(">a\nCCGATTACAGG\n>b\x1b\nTTGTAATCT\n>c\nGATTACA\n")
    assert name == "x.fa" or cli("index", "x.fa", "-o", name).status == 0
    query = gzip.compress(b"@q\x07 x\ngattaca\n+\nIIIIIII\n")
    assert cli("smems", name, "-", "-l", 7, "-p", 9, stdin=query).lines == [
        "q\\x07\t0\t7\t3\t3\ta:+:2\tb\\x1b:-:1\tc:+:0"
    ]
    (line,) = cli("smems", name, "-", "-l", 7, "-p", 2, stdin=query).lines
    assert line.split("\t")[3:5] == ["3", "2"]


def test_a_document_is_one_query(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.txt").write_text("to be, or not to be:\nthat is the question\n")
    (tmp_path / "new.txt").write_text("or not to be:\nthat is IT, question\n")
    assert cli("smems", "old.txt", "new.txt", "-l", 8, "-p", 1).lines == [
        "new.txt\t0\t22\t1\t1\told.txt:+:7",
        "new.txt\t25\t35\t1\t1\told.txt:+:32",
    ]
    assert cli("smems", "old.txt", "new.txt", "-l", 8, "--gap", 2).lines == ["new.txt\t22\t25\t35"]
    assert cli("smems", "old.txt", "new.txt", "-l", 8, "--cov").lines == ["new.txt\t35\t32"]
    assert cli("smems", "old.txt", "new.txt", "-l", 99, "-p", 1).lines == []


def test_what_cannot_match_is_said(cli, files):
    assert "U, which does not match T" in cli("smems", "g.fa", "-", stdin=b">r\nACGU\n").stderr
    assert "other letters match N" in cli("smems", "g.fmd", "q.fa").stderr
    assert "missing.fa" in cli("smems", "g.fmd", "q.fa", "missing.fa").error
    assert "not both" in cli("smems", "g.fmd", "q.fa", "--gap", 5, "--cov").error
