"""The multi variant through the commands, and against ropebwt3 and optimalBWT."""

import gzip
import random
from itertools import groupby
from pathlib import Path

import pytest

from tests import peers
from tests.matrix.record_orders.naive import lines

PAPER = b"ATATG\nTGA\nACG\nATCA\nGGA\n"
MULTI = ("--variant", "multi")
ROPE_ORDER = ("--order", "A,C,G,T,N")


def fasta(records):
    return b"".join(b">r%d\n%s\n" % numbered for numbered in enumerate(records))


@pytest.fixture(params=[1, 2, 3])
def reads(request, tmp_path):
    """Overlapping and equal reads of a tiny genome, and a file of them."""
    draw = random.Random(request.param)
    genome = bytes(draw.choices(b"ACGTN", [6, 6, 6, 6, 1], k=20 * request.param**2))
    starts = draw.choices(range(len(genome)), k=60 * request.param)
    records = [genome[start : start + draw.randint(1, 15)] for start in starts]
    path = tmp_path / "reads.fa"
    path.write_bytes(fasta(records))
    return records, path


@pytest.mark.parametrize(
    ("records", "column"),
    [("input", b"GAGAAGCG$$$TTATCTG$AAA$"), ("colex", b"AAAGGCGG$$$TTACTGT$AAA$")],
)
def test_the_published_example(cli, records, column):
    assert cli("transform", "-", *MULTI, "--records", records, stdin=PAPER).stdout == column


@pytest.mark.parametrize(("records", "runs"), [("input", 17), ("colex", 14), ("optimal", 12)])
def test_stats_and_both_ways_back(cli, tmp_path, records, runs):
    options = (*MULTI, "--records", records)
    (stats,) = cli("stats", "-", *options, "--order", "ascii", "--json", stdin=PAPER).objects
    assert (stats["runs"], bytes(stats["order"])) == (runs, b"ACGT")
    column = cli("transform", "-", *options, stdin=PAPER).stdout
    back = cli("invert", "-", *options, stdin=column).stdout
    assert sorted(back.split()) == sorted(PAPER.split())
    assert cli("transform", "-", *MULTI, stdin=back).stdout == column

    encoded = tmp_path / "paper.bwtr"
    cli("encode", "-", "-o", encoded, *options, stdin=PAPER)
    assert encoded.stat().st_size == stats["rle_bytes"] + 4 + 38
    decoded = cli("decode", encoded)
    assert (decoded.stdout, f"{records} order" in decoded.stderr) == (back, records != "input")
    assert cli("decode", encoded, *options).stdout == back
    assert f"--records {records}" in cli("decode", encoded, "--variant", "marker").error


def test_version_2_is_still_read_and_written(cli):
    sample = Path(__file__).parents[1] / "stored" / "encoded-v2-multi.bwtr"
    records = lines([b"GATTACA", b"", b"A" * 300, b"$"])
    assert cli("decode", sample).stdout == records
    assert cli("encode", "-", "-o", "-", *MULTI, stdin=records).stdout == sample.read_bytes()


def test_several_files_are_one_collection(cli, tmp_path):
    first, second = tmp_path / "a.fq.gz", tmp_path / "b.txt"
    first.write_bytes(gzip.compress(b"@x\ngattaca\n+\nIIIIIII\n"))
    second.write_bytes(b"TACA\r\nGATA")
    assert cli("transform", first, second, *MULTI).stdout == b"AAACCTTTGGAA$$AT$A"
    assert "3 records in input order" in cli("stats", first, second, *MULTI).lines[0]
    encoded = cli("encode", first, second, *MULTI, "-o", "-").stdout
    assert cli("decode", "-", stdin=encoded).lines == ["GATTACA", "TACA", "GATA"]
    assert "--variant multi" in cli("transform", first, second).error
    assert "is the input" in cli("transform", first, second, *MULTI, "-o", second).error


@pytest.mark.parametrize("text", [b"5$\n$6\n", b"5%\n6%\n\n", b"$%\n&a\n"])
def test_lines_that_hold_a_marker_come_back_as_the_note_says(cli, text):
    made = cli("transform", "-", *MULTI, stdin=text)
    options = made.stderr.partition("invert INPUT ")[2].split()
    assert cli("invert", "-", *options, stdin=made.stdout).stdout == text
    unaided = cli("invert", "-", *MULTI, stdin=made.stdout)
    assert unaided.stdout == text or "--marker" in unaided.error


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("invert", "--text", "AAACCTTTGGAA$$AT$A"), "--variant multi"),
        (("invert", "--text", "ACGT", *MULTI), "no marker"),
        (("invert", "--text", "$AC", *MULTI), "in no record"),
        (("invert", "--text", "$$", *MULTI), "only a marker"),
        (("invert", "--text", "A$", *MULTI, "--row", "1"), "without a row"),
        (("stats", "--text", "AC", "--records", "colex"), "--variant multi"),
        (("encode", "--text", "AC", "-o", "-", "--variant", "cyclic"), "not cyclic"),
    ],
)
def test_refusals(cli, arguments, cause):
    assert cause in cli(*arguments).error


@pytest.mark.peer
@pytest.mark.parametrize(("order", "flags"), [("input", ["-R"]), ("colex", ["-R", "-s"])])
def test_the_column_is_ropebwt3s(cli, reads, order, flags):
    records, path = reads
    theirs = peers.output_of("ropebwt3", "build", *flags, path)
    assert cli("transform", path, *MULTI, *ROPE_ORDER, "--records", order).stdout + b"\n" == theirs
    if order == "colex":
        records = sorted(records, key=lambda record: record[::-1].replace(b"N", b"Z"))
    assert cli("invert", "-", *MULTI, *ROPE_ORDER, stdin=theirs).stdout == lines(records)


def runs_beside_optimalbwts(cli, records, path):
    path.write_bytes(fasta(records))
    theirs = peers.output_of("optsais", path, written=path.with_name(f"{path.name}.optbwt"))
    assert sorted(cli("invert", "-", *MULTI, stdin=theirs).stdout.split()) == sorted(records)
    ours = cli("transform", path, *MULTI, "--records", "optimal").stdout
    return [len(list(groupby(column))) for column in (ours, theirs)]


@pytest.mark.peer
def test_the_fewest_runs_are_optimalbwts_but_for_a_join_that_it_may_miss(cli, reads):
    ours, theirs = runs_beside_optimalbwts(cli, *reads)
    assert theirs - ours in (0, 1)


@pytest.mark.peer
def test_the_last_block_is_joined_where_optimalbwt_leaves_it(cli, tmp_path):
    assert runs_beside_optimalbwts(cli, [b"G", b"AG"], tmp_path / "two.fa") == [3, 4]
