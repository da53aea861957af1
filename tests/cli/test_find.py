import gzip
import lzma
import random

import pytest

from bwt_tui import read_text
from tests import peers
from tests.cli.test_repeats import RECORDS
from tests.queries.naive import records

GENOME = b">one\nGAATTCAAGG\n>two\nCCTTGNA\n"


def test_find(cli):
    assert cli("find", "--text", "banana", "ana").lines == ["1", "3"]
    assert cli("find", "-", r"\0$", stdin=b"\0$\0$").lines == ["0", "2"]
    assert cli("find", "--text", "banana", "x").lines == []
    assert cli("find", "--text", "banana", "a", "--count").lines == ["3"]
    assert cli("find", "--text", "banana", "x", "--count").lines == ["0"]


def test_find_in_records(cli):
    outcome = cli("find", "-", "gta", stdin=gzip.compress(RECORDS))
    assert outcome.lines == ["one\t2", "t\\x1bwo\t0"]
    assert "as gzip, FASTA, 3 records" in outcome.stderr
    assert cli("find", "-", "ACGTACG", stdin=RECORDS).lines == []
    assert cli("find", "-", ">", "--format", "raw", "--count", stdin=RECORDS).lines == ["3"]


def test_find_refusals(cli):
    assert "no pattern" in cli("find", "--text", "banana").error
    assert "pattern is empty" in cli("find", "-", "").error
    assert "backslash" in cli("find", "--text", "banana", r"\q").error
    assert "not both" in cli("find", "--text", "banana", "file", "a").error


def test_strands_codes_and_mismatches(cli):
    def find(*arguments):
        return cli("find", "-", *arguments, stdin=GENOME).lines

    assert find("caagg", "--both-strands") == ["one\t5\t+", "two\t0\t-"]
    assert find("GAATTC", "--both-strands") == ["one\t0\t+", "one\t0\t-"]
    assert find("GAATTC", "--both-strands", "--count") == ["2"]
    assert find("GN") == ["two\t4"]
    assert find("GN", "--iupac") == ["one\t0", "one\t8"]
    assert find("TGCA", "--mismatches", 1) == ["one\t3", "two\t3"]
    assert cli("find", "--text", "GAAUUCUU", "AAG", "--both-strands").lines == ["5\t-"]


def test_bad_criteria(cli):
    assert "'E', which is no IUPAC" in cli("find", "-", "GAE", "--iupac", stdin=GENOME).error
    assert "no complement" in cli("find", "-", "GE", "--both-strands", stdin=GENOME).error
    assert "--mismatches" in cli("find", "-", "G", "--mismatches", -1).error
    assert "--mismatches" in cli("find", "-", "G", "--mismatches", 9).error
    assert "not both" in cli("find", "-", "G", "--patterns", "file").error
    assert "standard input" in cli("find", "-", "--patterns", "-").error
    assert "cannot read" in cli("find", "--text", "a", "--patterns", "absent").error


def test_notes_on_surprises(cli):
    assert "'R', which matches only itself" in cli("find", "-", "GRA", stdin=GENOME).stderr
    assert "has 'U' where" in cli("find", "-", "GAAUUC", stdin=GENOME).stderr
    assert "does not look like" in cli("find", "--text", "one cat", "cat", "--iupac").stderr
    assert cli("find", "--text", "banana", "ana").stderr == ""
    assert cli("find", "-", "GRU", "--iupac", stdin=GENOME).stderr.count("\n") == 1


@pytest.fixture
def find_listed(cli, tmp_path):
    def find(listed, *options, text=GENOME):
        (file := tmp_path / "list.txt").write_bytes(listed)
        return cli("find", "-", "--patterns", file, *options, stdin=text)

    return find


@pytest.mark.parametrize(
    "listed",
    [
        b"TTG\nCCC\nGAA",
        b"\xef\xbb\xbfTTG\r\nCCC\r\nGAA\r\n\r\n\x1a",
        b"# primers\r TTG\t\rCCC\xc2\xa0\rGAA\r",
        "TTG\nCCC\nGAA\n".encode("utf-16"),
        gzip.compress(b"TTG\nCCC\nGAA\n", mtime=0),
        b">TTG first\ntt\ng\n\n>CCC\nCCC\n>GAA\nGAA\n",
        b"@TTG\nTTG\n+\n@II\n@CCC\nCCC\n+\nIII\n@GAA\nGAA\n+\nIII\n",
    ],
)
def test_files_of_patterns(find_listed, listed):
    assert find_listed(listed).lines == ["TTG\ttwo\t2", "GAA\tone\t0"]
    assert find_listed(listed, "--count", "--both-strands").lines == ["TTG\t2", "CCC\t0", "GAA\t2"]


def test_patterns_for_a_plain_text_are_taken_as_written(find_listed):
    outcome = find_listed(b"#a\na \n\\n\\x3e\n\x1b\na \n", text=b"a #a\n>\x1b")
    assert outcome.lines == ["#a\t2", "a \t0", "\\n\\x3e\t4", "\\x1b\t6", "a \t0"]
    assert "line 2: the pattern includes the blanks" in outcome.stderr
    assert find_listed(b">name\nAlice\n", text=b"alice, Alice").lines == ["name\t0", "name\t7"]


@pytest.mark.parametrize(
    ("listed", "complaint"),
    [
        (b"", "line 1: there is no pattern"),
        (b"# only this\n", "line 1: there is no pattern"),
        (b"# primers\nAC\n\nGT\n", "line 3: the pattern is empty"),
        (b"AC\nG\\q\n", "line 2: a backslash"),
        (b"AC\nname\tACGT\n", "line 2: the pattern has '\\t', which cannot be part"),
        (b"AC\nGT\nAEG\n", "line 3: the pattern has 'E', which is no IUPAC"),
        (b">a\nAC\nGT\n>b\n>c\nA\n", "line 4: the pattern b is empty"),
        (b"\n>a\n>b\n", "line 2: the pattern is empty"),
        (b">a\nAC\n>a\nA1\n", "line 4: '1' cannot be part"),
        (b"@a\nAC\n+\n@I\n@b\nEE\n+\nII\n", "line 5: the pattern b has 'E'"),
        (b"@a\nAC\n+\nI\n", "line 4: 1 quality symbols"),
    ],
)
def test_bad_patterns_are_named_with_their_line(find_listed, listed, complaint):
    assert f"list.txt, {complaint}" in find_listed(listed, "--iupac").error


def mutated_pieces(text, count, length, symbols):
    rng = random.Random(length)
    sequences = [record for _, record in records(text)]
    for _ in range(count):
        record = rng.choice(sequences)
        start = rng.randrange(len(record) - length)
        piece = bytearray(record[start : start + length])
        for _ in range(rng.randrange(4)):
            piece[rng.randrange(length)] = rng.choice(symbols)
        yield bytes(piece)


@pytest.mark.peer
@pytest.mark.parametrize(
    ("genome", "count", "length", "ours", "theirs"),
    [
        ("MT-human.fa", 60, 7, [], []),
        ("MT-orang.fa", 60, 9, ["--iupac"], ["-d"]),
        ("H_pylori26695_Eslice.fasta", 40, 13, ["--iupac"], ["-d"]),
        ("lambda_virus.fa", 60, 16, ["--mismatches", "3"], ["-m", "3"]),
        ("H_pyloriJ99_Eslice.fasta", 1000, 22, ["--mismatches", "2"], ["-m", "2"]),
        ("sarscov2.fa.xz", 4, 20, ["--mismatches", "1"], ["-m", "1"]),
    ],
)
def test_agreement_with_seqkit(cli, data, tmp_path, genome, count, length, ours, theirs):
    genome, listed = data / "genomes" / genome, tmp_path / "patterns.fa"
    symbols = b"RYSWKMBDHVNU" if "--iupac" in ours else b"ACGT"
    pieces = mutated_pieces(read_text(genome), count, length, symbols)
    listed.write_bytes(b"".join(b">p%d\n%s\n" % record for record in enumerate(pieces)))
    fasta = (lzma.decompress if genome.suffix == ".xz" else bytes)(genome.read_bytes())
    table = peers.output_of("seqkit", "locate", "-j", "1", "-i", *theirs, "-f", listed, stdin=fasta)
    rows = [line.split("\t") for line in table.decode().splitlines()[1:]]
    expected = [
        f"{name}\t{record}\t{int(start) - 1}\t{strand}"
        for record, name, _, strand, start, *_ in rows
    ]
    found = cli("find", genome, "--patterns", listed, "--both-strands", *ours).lines
    assert len(found) >= count // 2
    assert sorted(found) == sorted(expected)
