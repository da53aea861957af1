"""Files that are taken as plain bytes, but not in silence."""

import gzip
import io
import tarfile
import zipfile

import pytest

import bwt_tui
from bwt_tui.text.read import parse_text
from tests.text.archives import bgzip

BASES = b"GATTACAGGCTTAACCGGATCGATTTACGCGA"
FASTA = b">a\n%s\n>b\n%s\n" % (BASES, BASES)
ALIGNMENT = b"r\t0\tchr\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n"
FEATURE = b"chr\tus\tgene\t1\t9\t.\t+\t.\t"


def zipped():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.fa", FASTA)
    return file.getvalue()


def tarred(format):
    member = tarfile.TarInfo("a.fa")
    member.size = len(FASTA)
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w", format=format) as archive:
        archive.addfile(member, io.BytesIO(FASTA))
    return file.getvalue()


UNREAD = [
    ("SAM; convert it with `samtools fasta`", b"@HD\tVN:1.6\n" + ALIGNMENT),
    ("SAM", ALIGNMENT),
    ("BAM", bgzip(b"BAM\1" + bytes(8))),
    ("CRAM", b"CRAM\3\0" + bytes(20)),
    ("2bit", (0x1A412743).to_bytes(4, "little") + bytes(12)),
    ("2bit", (0x1A412743).to_bytes(4, "big") + bytes(12)),
    ("GFF3", b"##gff-version 3\n" + FEATURE + b"ID=g\n##FASTA\n" + FASTA),
    ("GFF3", b"# no version\r\n" + FEATURE + b"ID=g\r\n"),
    ("GTF", FEATURE + b'gene_id "g";\n'),
    ("VCF", b"##fileformat=VCFv4.2\n"),
    ("GFA", b"H\tVN:Z:1.0\n"),
    ("Stockholm", b"# STOCKHOLM 1.0\n"),
    ("zip archive; unpack it", zipped()),
    ("tar archive", tarred(tarfile.GNU_FORMAT)),
    ("tar archive", gzip.compress(tarred(tarfile.PAX_FORMAT))),
    ("second layer of compression", gzip.compress(gzip.compress(FASTA))),
    ("wrapped over lines", BASES + b"\n" + BASES + b"\n"),
    ("wrapped over lines", BASES.lower() + b"\r\ngat"),
    ("wrapped over lines", b" 1 gattacagat tacannacgt\n21 tga\n"),
    ("wrapped over lines", b"MKVLAAGIVGLLLAQEWERTYH\nMKV\n"),
    ("FASTA with a fault in line 2: '>' .* joined without a newline", b">a\nGATTACA>b\nTACA\n"),
    ("FASTA with a fault in line 2: '>'", b">a\nMKVLQ>b and more words\nMKW\n"),
    ("FASTA with a fault in line 2: '1'", b">a\n1 gattacagat\n"),
    (r"FASTA with a fault in line 2: '\$'", b">a\nGATTACA$\n"),
    ("--format fasta reads it", b">p1\nMKV\n>p2\nLLW\n"),
    ("--format fasta reads it", b">p1\nmkv\n"),
    ("--format fasta reads it", b"A title\nof\nfive\nwhole\nlines\n" + FASTA),
    ("FASTQ with a fault in line 2: '0'", b"@colours\nT0123\n+\n!IIII\n"),
]


@pytest.mark.parametrize(("words", "file"), UNREAD, ids=[words for words, _ in UNREAD])
def test_a_note_or_a_refusal_names_the_format(words, file, caplog):
    text = parse_text(file, "x")
    assert text.records is None and text.caveat
    assert caplog.messages == [f"took x as plain bytes, but it {text.caveat}"]
    with pytest.raises(bwt_tui.BwtError, match=f"^x .*{words}.*--format raw"):
        bwt_tui.mums(BASES, text)
    assert parse_text(file, "x", "raw").caveat == ""


def test_the_commands(cli, tmp_path):
    (tmp_path / "a.fa").write_bytes(FASTA)
    found = cli("find", "-", "ACGT", stdin=ALIGNMENT)
    assert found.lines == [str(ALIGNMENT.index(b"ACGT"))] and "samtools" in found.stderr
    for command in ("mums", "mems"):
        assert "SAM" in cli(command, tmp_path / "a.fa", "-", stdin=ALIGNMENT).error
        assert "SAM" in cli(command, "-", tmp_path / "a.fa", stdin=ALIGNMENT).error
        raw = cli(command, "-", "-", "--format", "raw", stdin=ALIGNMENT)
        assert raw.lines[1].split() == ["1", "1", str(len(ALIGNMENT))] and not raw.stderr
    assert "SAM" in cli("reorder", "-", "-o", tmp_path / "b", stdin=ALIGNMENT).error
    assert not cli("encode", "-", "-o", "-", stdin=ALIGNMENT).stderr


def test_lines_are_no_wrapping_where_they_are_records(cli):
    reads = BASES + b"\n" + BASES + b"\n"
    assert "wrapped" in cli("stats", "-", stdin=reads).stderr
    for variant in ("multi", "extended"):
        assert not cli("stats", "-", "--variant", variant, stdin=reads).stderr


@pytest.mark.parametrize(
    "file",
    [
        BASES + b"\n",
        b"ACGT\nACGA\n",
        b"aabbaabbaabbaabbaabbab\nababababbbbbaaaaabbbaa\n",
        b"INTERNATIONAL\nCOMMUNICATION\n",
        b"CRAM it in",
        b"x" * 256 + b"mustard",
        b"> Shall we meet?\n\nMonday is fine.\n\nBob\n",
        b">>> 1 + 1\n2\n",
        b"a\t1\tb\t2\n",
    ],
)
def test_ordinary_texts_get_no_note(file, caplog):
    assert parse_text(file, "x").data == file and not caplog.messages


def test_extensions_that_have_other_uses_too():
    assert parse_text(b">p1\nMKV\n>p2\nLLW\n", "x.pep").data == b"MKV\nLLW"
    assert parse_text(b"TEMPLATE = app\n", "x.pro").records is None
    assert "starts with LOCUS" in parse_text(b"ORIGIN\n1 acgt\n//\n", "x.gb").caveat
    assert parse_text(b"a cartridge\0", "x.gb").caveat == ""


def test_a_header_may_look_like_another_format():
    for line in (ALIGNMENT, FEATURE + b"ID=g\n"):
        assert parse_text(b">" + line + BASES, "x").data == BASES


def test_no_corpus_file_gets_a_note(data, caplog):
    for path in [*data.glob("canterbury/*"), *data.glob("artificial/*"), *data.glob("large/*")]:
        assert bwt_tui.read_text(path).records is None
    assert not caplog.messages
