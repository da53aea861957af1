import gzip
import os
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.text.compression import detect_compression, expand
from tests.matrix.record_orders import naive

READS = [b"ATATG", b"tga", b"ACG", b"ATCA", b"GGA"]


def fastq(reads, side=1):
    return [
        b"@r%d/%d caf\xe9\xc2\xa0x\n%s\n+\n%s\n" % (number, side, read, b"@" * len(read))
        for number, read in enumerate(reads)
    ]


def fasta(reads):
    return [b">r%d  x\n;\n%s\n%s\n\n" % (n, read[:2], read[2:]) for n, read in enumerate(reads)]


def wrapped_fastq(reads):
    return [
        b"@r%d\n%s+r%d\n%s"
        % (number, naive.lines(read.partition(b"C")), number, b"@\n" * len(read))
        for number, read in enumerate(reads)
    ]


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.fq").write_bytes(b"".join(fastq(READS)))
    (tmp_path / "b.fq.gz").write_bytes(gzip.compress(b"".join(fastq(READS[::-1], 2))))
    return tmp_path


@given(
    naive.collections(),
    st.sampled_from([(fasta, "fasta"), (fastq, "fastq"), (wrapped_fastq, "fastq")]),
    st.sampled_from([b"\n", b"\r\n", b"\r"]),
    st.sampled_from([b"", b"\xef\xbb\xbf", b"My reads\n\n"]),
    st.sampled_from(["colex", "optimal"]),
)
def test_records_move_whole(tmp_path_factory, collection, layout, line_end, title, order):
    reads, symbols = collection
    source, output = (tmp_path_factory.getbasetemp() / name for name in ("in", "out"))
    records = [record.replace(b"\n", line_end) for record in layout[0]([*reads, b"ACA"])]
    records[-1] = records[-1].rstrip() + line_end
    title = title.replace(b"\n", line_end)
    for tail, kept in ((b"", b""), (line_end, b""), (line_end * 3, line_end * 2)):
        source.write_bytes(title + b"".join(records).removesuffix(line_end) + tail)
        done = bwt_tui.reorder(source, output, symbols, records=order, format=layout[1])
        assert sorted(done.numbers) == list(range(len(records)))
        assert output.read_bytes() == title + b"".join(records[n] for n in done.numbers) + kept
    before, after = (bwt_tui.read_text(path, layout[1]) for path in (source, output))
    assert done.before == bwt_tui.stats(before, symbols, variant="multi")
    assert done.after == bwt_tui.stats(before, symbols, variant="multi", records=order)
    assert done.after == bwt_tui.stats(after, symbols, variant="multi")


@pytest.mark.parametrize("lost", [0, 1, 2])
def test_an_empty_last_read_keeps_its_four_lines(cli, lost):
    records = fastq([*READS, b""])
    whole = b"".join(records)
    done = cli("reorder", "-", "-o", "-", "--records", "colex", stdin=whole[: len(whole) - lost])
    assert done.stdout.startswith(records[-1] + b"@")


def test_mates_stay_in_step(cli, pair):
    done = cli("reorder", "a.fq", "-o", "c.fq", "--mate", "b.fq.gz", "--mate-output", "d.fq")
    assert done.lines == ["5 records in optimal order: 17 runs before, 12 after (-29.4%)"]
    assert not done.stderr
    reads, mates = (bwt_tui.read_text(name) for name in ("c.fq", "d.fq"))
    numbers = [int(name[1]) for name in reads.records.names]
    assert (pair / "d.fq").read_bytes() == b"".join(fastq(READS[::-1], 2)[n] for n in numbers)
    assert bwt_tui.stats(reads, variant="multi").runs == 12 and len(mates.records) == 5


@pytest.mark.parametrize(
    ("suffix", "codec"),
    [("gz", "gzip"), ("BGZ", "bgzip"), ("bz2", "bzip2"), ("xz", "xz"), ("zst", "zstd")],
)
def test_the_extension_chooses_the_compression(cli, pair, monkeypatch, suffix, codec):
    monkeypatch.setattr("bwt_tui.text.record_file._PIECE_BYTES", 70_000)
    draw = random.Random(0)
    (pair / "a.fq").write_bytes(
        b"".join(fastq(bytes(draw.choices(b"AC", k=900)) for _ in range(90)))
    )
    (report,) = cli("reorder", "a.fq", "-o", f"c.fq.{suffix}", "--json").objects
    assert report["records"] == 90 and report["runs_before"] > report["runs_after"]
    written = (pair / f"c.fq.{suffix}").read_bytes()
    assert detect_compression(written) == codec
    assert expand(written, "") == (cli("reorder", "a.fq", "-o", "-").stdout, codec)


def test_lines_of_reads_and_wide_files(cli):
    colex = ("reorder", "-", "-o", "-", "--records", "colex")
    assert cli(*colex, stdin=b"ACG\r\n\r\nTGA").stdout == b"\r\nTGA\r\nACG\r\n"
    assert cli(*colex, "--format", "raw", stdin=b"b z\nc y").stdout == b"c y\nb z\n"
    wide = cli(*colex, stdin=">é\nACG\n>b\nTGA\n".encode("utf-16-le"))
    assert wide.stdout.decode() == ">b\nTGA\n>é\nACG\n" and "UTF-8" in wide.stderr


def test_doubtful_pairs_get_a_note(cli, pair):
    both = [record for two in zip(fastq(READS), fastq(READS, 2), strict=True) for record in two]
    assert "interleaved" in cli("reorder", "-", "-o", "c.fq", stdin=b"".join(both)).stderr
    mates = ("--mate", "-", "--mate-output", "d.fq")
    shifted = b"".join(fastq([b"A", *READS], 2)[1:])
    assert (
        "pair 1, r0/1 and r1/2"
        in cli("reorder", "a.fq", "-o", "c.fq", *mates, stdin=shifted).stderr
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.fq -o a.fq", "is the input"),
        ("a.fq -o link.fq", "is the input"),
        ("a.fq -o b.fq.gz --mate b.fq.gz --mate-output d.fq", "is the input"),
        ("a.fq -o c.fq --mate b.fq.gz --mate-output ./c.fq", "an output each"),
        ("a.fq -o c.fq --mate b.fq.gz", "go together"),
        ("a.fq -o c.fq --mate b.fq.gz --mate-output no/d.fq", "cannot write"),
        ("a.fq -o c.fq --mate short.fq --mate-output d.fq", "5 records and short.fq has 4"),
        ("- -o c.fq --mate - --mate-output d.fq", "only one input"),
        ("a.fq -o - --mate b.fq.gz --mate-output /dev/stdout", "an output each"),
        ("a.fq -o c.fq --interleaved", "5 records, an odd number"),
        ("a.fq -o c.fq --interleaved --mate b.fq.gz --mate-output d.fq", "not both"),
        ("a.fq -o c.fq --mate b.fq.gz --mate-output /dev/full", "/dev/full: No space"),
        ("a.fq -o c.zip", "choose .gz"),
        ("prose -o c.fq", "FASTA or FASTQ"),
        ("cut.fq -o c.fq", "line 20"),
        ("cut.fq -o c.fq --format raw", "would not survive"),
    ],
)
def test_refusals_leave_every_file_as_it_was(cli, pair, arguments, cause):
    os.link("a.fq", "link.fq")
    (pair / "short.fq").write_bytes(b"".join(fastq(READS[1:])))
    (pair / "cut.fq").write_bytes(b"".join(fastq(READS))[:-2])
    (pair / "prose").write_text("It was the best of times,\nit was the worst of times.\n")
    before = {path: path.read_bytes() for path in pair.iterdir()}
    assert cause in cli("reorder", *arguments.split()).error
    assert {path: path.read_bytes() for path in pair.iterdir()} == before


def test_an_interruption_among_the_mates_leaves_neither_file(pair):
    def interrupt(stage, fraction):
        if stage == "writing" and fraction > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bwt_tui.reorder("a.fq", "c.fq", mate="b.fq.gz", mate_output="d.fq", on_progress=interrupt)
    assert sorted(path.name for path in pair.iterdir()) == ["a.fq", "b.fq.gz"]


def test_real_reads_get_the_optimal_runs(cli, data, tmp_path):
    source, output = data / "reads" / "sam1F.fastq.gz", tmp_path / "out.fastq.gz"
    cli("reorder", source, "-o", output)
    (stats,) = cli("stats", output, "--variant", "multi", "--order", "ascii", "--json").objects
    assert stats["runs"] == 18_271
    lines = [sorted(gzip.decompress(path.read_bytes()).split(b"\n")) for path in (source, output)]
    assert lines[0] == lines[1]
