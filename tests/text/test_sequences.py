import codecs
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwt_tui.base.errors import BwtError
from bwt_tui.text import sequences
from bwt_tui.text.read import parse_text

FASTA = ">one first\nACGTAC\ngtn\n>none\n>one\nTTGA\n"
FASTQ = "@one first\nACGTACgtn\n+\n@IIII+III\n@none\n\n+\n\n@one\nTTGA\n+one\n+@II\n"

SAVED_AS = {
    "clean": str.encode,
    "CRLF": lambda file: file.replace("\n", "\r\n").encode(),
    "CR": lambda file: file.replace("\n", "\r").encode(),
    "mark": lambda file: file.encode("utf-8-sig"),
    "UTF-16": lambda file: file.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": lambda file: codecs.BOM_UTF16_BE + file.encode("utf-16-be"),
    "UTF-16 without a mark": lambda file: file.encode("utf-16-le"),
    "UTF-32": lambda file: file.encode("utf-32"),
    "blank lines": lambda file: ("\n" + file.replace("\n", "\n\n")).encode(),
    "trailing blanks": lambda file: file.replace("\n", " \t\n").encode(),
    "no-break spaces": lambda file: file.replace(" ", "\xa0").replace("\n", "\xa0\n").encode(),
    "no last newline": lambda file: file.rstrip().encode(),
    "title": lambda file: f"Reads from Monday\n{file}".encode(),
    "comments": lambda file: f"# made by us\n;and by them\n{file}# the end\n".encode(),
    "Latin-1": lambda file: file.replace("first", "première").encode("latin-1"),
}


def contents(text):
    return list(zip(text.records.names, text.data.split(b"\n"), strict=True))


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("file", [FASTA, FASTQ], ids=["fasta", "fastq"])
def test_untidy_files_read_like_the_clean_one(file, saved_as):
    text = parse_text(SAVED_AS[saved_as](file), "no extension")
    assert contents(text) == [("one", b"ACGTACGTN"), ("none", b""), ("one", b"TTGA")]
    assert text.records.lengths.tolist() == [9, 0, 4]
    assert text.read_as.endswith(("FASTA, 3 records", "FASTQ, 3 records"))


@st.composite
def written_records(draw):
    record = st.tuples(st.text("ab>@+é", max_size=9), st.text("ACgtN*-", max_size=30))
    records = draw(st.lists(record, min_size=1, max_size=8).filter(lambda all: all[-1][1]))
    format, width = draw(st.sampled_from(["fasta", "fastq"])), draw(st.sampled_from([1, 7, 99]))

    def wrap(line):
        return [line[start : start + width] for start in range(0, len(line) or 1, width)]

    lines = []
    for name, residues in records:
        described = name and f"{name} about > it"
        if format == "fasta":
            lines += [f">{described}", *wrap(residues), *draw(st.sampled_from([[], ["; a > b"]]))]
        else:
            scores = draw(st.text("@+#>I", min_size=len(residues), max_size=len(residues)))
            lines += [f"@{described}", *wrap(residues), "+", *wrap(scores)]
    ending = draw(st.sampled_from(["\n", "\r\n"]))
    file = ending.join(lines) + draw(st.sampled_from(["", ending]))
    return file.encode(), format, [(name, residues.upper().encode()) for name, residues in records]


@settings(max_examples=300)
@given(written_records(), st.sampled_from([1, 2, 5, 16, 64, 1000]))
def test_any_layout_in_blocks_of_any_size(written, block):
    file, format, expected = written
    with patch.object(sequences, "BLOCK", block):
        text = parse_text(file, "file", format)
    assert contents(text) == expected
    assert text.records.names[:] == [name for name, _ in expected]
    assert text.records.names[-1] == expected[-1][0]


def test_joined_files_with_byte_order_marks():
    for file in (FASTA, FASTQ):
        assert len(parse_text(file.encode("utf-8-sig") * 2, "joined").records) == 6


@pytest.mark.parametrize(
    "file",
    [
        b"> Shall we meet on Monday?\n> Or later?\n\nMonday is fine.\n\nBob\n",
        b">Are you in?\nYes\n",
        b"> Which pet?\ncat\n",
        b"> Done?\nYES\n------------------------------\nBob\n",
        b">>> 1 + 1\n2\n",
        b"> only a quotation\n",
        b"@echo off\ndir\n",
        b"@@ -1 +1 @@\n-cat\n+act\n",
        b"@alice\nthanks\n+1\nagreed\n",
        b"ACGTACGTACGTACGT\n",
        "plain words".encode("utf-16"),
    ],
)
def test_look_alikes_are_plain_text(file):
    text = parse_text(file, "message")
    assert (text.data, text.records, text.read_as) == (file, None, "")


def test_the_extension_or_the_format_settles_a_doubt():
    assert parse_text(b">a\nYes\n", "x.FA").data == b"YES"
    assert parse_text(b">a\nYes\n", "x", "fasta").data == b"YES"
    assert parse_text(b">a\nACGT\n", "x.fa", "raw").data == b">a\nACGT\n"
    assert parse_text(FASTQ.encode(), "misnamed.fa").read_as == "FASTQ, 3 records"
    with pytest.raises(BwtError, match="unknown format"):
        parse_text(b"a", "x", "sam")


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("x.fa", b"hello\n", "line 1: expected a FASTA header"),
        ("x.fa", b"; note\nACGTACGT\n>a\nAC\n", "line 2: a sequence comes before"),
        ("x.fa", b">a\nAC\nGT>b\nAC\n", "line 3: '>' cannot be part"),
        ("x.fa", b">a\r\nAC\r\n\r\nG\x1bT\r\n", r"line 4: '\\x1b' cannot be part"),
        ("x.fa", b">a\n" + b"ACGT\n" * 100_000 + b"\0", "line 100002: "),
        ("x.fa", b">a\n>b\n", "holds no sequence"),
        ("x.fa", ">a\nAC\nGT".encode("utf-16")[:-1], "line 3: broken UTF-16"),
        ("x.fa", b"", "is empty"),
        ("x.fq", b"a\nAC\n+\nII\n@b\nAC\n+\nII\n", "line 1: expected a FASTQ header"),
        ("x.fq", b"@a\nAC\n+\nII\nAC\n", "line 5: expected a FASTQ header"),
        ("x.fq", b"@a\nAC\n+\nIII\n", "line 4: 3 quality symbols for a sequence of 2"),
        ("x.fq", b"@a\nACG\n+\nII\n@bb\nA\n+\nI\n", "line 4: 2 quality symbols"),
        ("x.fq", b"@a\nAC\n+\n", "line 3: 0 quality symbols"),
        ("x.fq", b"@a\nAC\n+\nI\0\n", "line 4: the byte 0x00"),
        ("x.fq", b"@a\nAC\n@b\nAC\n+\nII\n", r"line 3: the record ends before its '\+'"),
        ("x.fq", b"@a\nA1\n+\nII\n", "line 2: '1' cannot be part"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_files_are_refused_with_their_line(name, file, message):
    with pytest.raises(BwtError, match=message):
        parse_text(file, name)
