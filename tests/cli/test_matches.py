import random
import re
import shutil
import subprocess

import pytest

from tests.peers import output_of
from tests.queries.naive import fasta_bytes


def mummer(*arguments):
    return output_of("mummer", *arguments)


def sections(output):
    """MUMmer lists the matches at one query position in the order of its own tree."""
    return [sorted(section.splitlines()) for section in re.split(rb"(?m)^(>.*)\n", output)]


def related_files(folder, seed):
    """Many records, made of shared pieces on either strand."""
    rng = random.Random(seed)
    alphabet = rng.choice(["ACGT", "ACGTacgtN", "AT", "ACGTNRYKMSWBDHV"])
    pieces = ["".join(rng.choices(alphabet, k=rng.randint(1, 30))) for _ in range(8)] + ["N" * 9]
    pieces += [piece[::-1].translate(str.maketrans("ACGT", "TGCA")) for piece in pieces]
    for name in ("ref.fa", "query.fa"):
        with (folder / name).open("w") as file:
            for record in range(rng.randint(1, 6)):
                sequence = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
                file.write(f">{'r' * rng.randint(1, 12)}{record} some description\n{sequence}\n")
    flags = rng.choice([[], ["-b"], ["-r"], ["-b", "-c"], ["-r", "-c"]])
    flags += [flag for flag in ("-n", "-F", "-L") if rng.random() < 0.4]
    return [*flags, "-l", str(rng.randint(2, 12)), folder / "ref.fa", folder / "query.fa"]


@pytest.mark.peer
@pytest.mark.parametrize("seed", range(30))
def test_mummer_agrees(cli, tmp_path, seed):
    arguments = related_files(tmp_path, seed)
    assert cli("mums", "-s", *arguments).stdout == mummer("-mum", "-s", *arguments)
    assert cli("mums", "--mumreference", *arguments).stdout == mummer("-mumreference", *arguments)
    assert sections(cli("mems", *arguments).stdout) == sections(mummer("-maxmatch", *arguments))


@pytest.mark.parametrize("command", ["mums", "mems"])
@pytest.mark.parametrize(
    ("flag", "starts"),
    [
        ("-mum", [1]),
        ("-mumreference", [1, 7, 7]),
        ("-mumcand", [1, 7, 7]),
        ("--mumreference", [1, 7, 7]),
        ("-maxmatch", [1, 7, 7, 13, 19]),
    ],
)
def test_mummers_modes(cli, tmp_path, command, flag, starts):
    (tmp_path / "ref.fa").write_bytes(fasta_bytes([b"AAACCNGGGTTNCTCTCNCTCTC"]))
    query = fasta_bytes([b"AAACCRGGGTTRGGGTTRCTCTC"])
    lines = cli(command, flag, "-l", 5, tmp_path / "ref.fa", "-", stdin=query).lines
    assert sorted(int(line.split()[0]) for line in lines[1:]) == starts


def test_rna_against_dna(cli, tmp_path):
    (tmp_path / "ref.fa").write_bytes(fasta_bytes([b"AAGGCUUCAGG"]))
    arguments = "mums", "-bns", "-l", 8, tmp_path / "ref.fa", "-"
    query = fasta_bytes([b"CCTGAAGCCTT"])
    exact = cli(*arguments, stdin=query)
    assert exact.lines == ["> r0", "> r0 Reverse"] and exact.stderr.count("--u-as-t") == 1
    joined = cli(*arguments, "--u-as-t", stdin=query)
    assert joined.lines[2:] == ["       1         1        11", "aaggcuucagg"]
    assert "RNA" not in joined.stderr


def test_helicobacter(cli, data):
    files = [data / f"genomes/H_pylori{strain}_Eslice.fasta" for strain in ("26695", "J99")]
    outcome = cli("mums", "-b", "-c", *files)
    assert outcome.stdout == (data / "genomes/H_pylori_Eslice.mums").read_bytes()
    assert len(outcome.lines) == 2 + 4031


def test_mitochondria(cli, data):
    files = data / "genomes/MT-human.fa", data / "genomes/MT-orang.fa"
    outcome = cli("mems", "-l", 12, *files)
    assert len(outcome.lines) == 1 + 407
    if shutil.which("mummer"):
        live = subprocess.run(["mummer", "-maxmatch", "-l", "12", *files], capture_output=True)
        assert sections(outcome.stdout) == sections(live.stdout)


def test_every_record_gets_its_headers(cli, tmp_path):
    (tmp_path / "ref.fa").write_bytes(b">\x1b[2J\n>x\nGATTACAG\n")
    query = fasta_bytes([b"", b"GGCTGTAATC", b""])
    assert cli("mums", "-bc", "-l", 5, tmp_path / "ref.fa", "-", stdin=query).lines == [
        "> r0",
        "> r0 Reverse",
        "> r1",
        "> r1 Reverse",
        "  x               1        10         8",
        "> r2",
        "> r2 Reverse",
    ]


def test_plain_files_and_several_queries(cli, tmp_path):
    (tmp_path / "a").write_bytes(b"one\x1b\ntwo")
    lines = cli("mems", "-s", "-l", 4, "-", tmp_path / "a", "-", stdin=b"e\x1b\nt").lines
    assert lines[:3] == ["> a", "       1         3         4", r"e\x1b\nt"]
    assert lines[3:5] == ["> standard input", "       1         1         4"]


def test_bad_flags(cli):
    assert "-b or -r" in cli("mums", "-c", "a", "b").error
    assert "not both" in cli("mems", "-b", "-r", "a", "b").error
    assert "-l" in cli("mems", "-l", 0, "a", "b").error
    assert "only one" in cli("mums", "-mum", "-maxmatch", "a", "b").error
    assert "QUERY" in cli("mums", "a").error
