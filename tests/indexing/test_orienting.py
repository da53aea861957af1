"""An index with chosen strands answers as the records that it was given do."""

import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.indexing import orienting, resources
from bwt_tui.text.strands import reverse_complement, turn_records

pytestmark = pytest.mark.bounds

GENOME = bytes(random.Random(0).choices(b"ACGT", k=3000))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@st.composite
def read_lists(draw):
    """From either strand of a stretch with an N and a palindrome; some empty and some equal."""
    stretch = GENOME[:40] + b"NR" + GENOME[40:70] + b"GAATTC"
    spans = st.tuples(st.integers(0, 45), st.sampled_from([0, 3, 30, 50, 78]), st.booleans())
    reads = [
        reverse_complement(stretch[at:][:size]) if is_turned else stretch[at:][:size]
        for at, size, is_turned in draw(st.lists(spans, min_size=1, max_size=6))
    ]
    reads = [stretch, *reads, *draw(st.lists(st.sampled_from(reads), max_size=2))]
    reads = draw(st.permutations(reads))
    return [read.replace(b"T", b"U") for read in reads] if draw(st.booleans()) else reads


def fasta(path, reads, prefix=b"r"):
    Path(path).write_bytes(b"".join(b">%s%d\n%s\n" % (prefix, *each) for each in enumerate(reads)))
    return path


def by_name(found, *fields):
    names = (found.record_names[record] for record in found.record)
    return sorted(zip(names, *(getattr(found, field) for field in fields), strict=True))


def scattered(count, size, seed=0):
    chance = random.Random(seed)
    reads = [GENOME[at : at + size] for at in chance.choices(range(3001 - size), k=count)]
    return reads, [reverse_complement(read) if chance.random() < 0.5 else read for read in reads]


@settings(max_examples=30)
@given(read_lists(), st.sampled_from(["input", "colex", "optimal"]), st.data())
def test_queries_answer_as_for_the_given_records(folder, reads, records, data):
    text = bwt_tui.read_text(path := fasta(folder / "r.fa", reads))
    bwt_tui.build_index(path, folder / "x.bwtx", orient=True, records=records)
    index, longest = bwt_tui.read_index(folder / "x.bwtx"), max(reads, key=len)
    for number, read in enumerate(reads):
        assert bwt_tui.extract(index, f"r{number}") == read
        assert not read or bwt_tui.extract(index, f"r{number}:2-3") == read[1:3]
    at = data.draw(st.integers(0, 72))
    patterns = [longest[at : at + 6], reverse_complement(longest[at : at + 4]), longest[-6:]]
    options = data.draw(st.sampled_from([{"around": 3}, {"mismatches": 1}, {"circular": True}]))
    fields = "pattern", "offset", "reverse", "mismatches", *["around"] * ("around" in options)
    assert by_name(bwt_tui.locate(index, patterns, **options), *fields) == by_name(
        bwt_tui.locate(text, patterns, both_strands=True, **options), *fields
    )
    query = longest[at // 2 :] + reverse_complement(longest[:30])
    ours, theirs = (
        bwt_tui.smems(each, query, min_length=5, positions=99) for each in (index, text)
    )
    assert ours.count.tolist() == theirs.count.tolist()
    assert by_name(ours, "smem", "offset", "reverse") == by_name(
        theirs, "smem", "offset", "reverse"
    )
    assert sorted(bwt_tui.inverse_bwt(index).splitlines()) == sorted(reads)
    if records == "input":
        assert bwt_tui.read_text(folder / "x.bwtx").data == text.data
        assert list(bwt_tui.mems(index, longest)) == list(bwt_tui.mems(text, longest))


@given(st.lists(st.tuples(st.text("ACGTN", max_size=6), st.booleans())), st.integers(1, 9))
def test_records_are_turned_wherever_the_pieces_are_cut(records, size):
    text = "".join(f"{each}\n" for each, _ in records).encode()
    pieces = (text[at : at + size] for at in range(0, len(text), size))
    turned = np.array([is_turned for _, is_turned in records], bool)
    assert b"".join(turn_records(pieces, turned, rna=False)).split(b"\n")[:-1] == [
        reverse_complement(each.encode()) if is_turned else each.encode()
        for each, is_turned in records
    ]


@pytest.mark.parametrize("count, size", [(400, 100), (12, 1200)])
def test_records_that_overlap_all_come_to_one_strand(monkeypatch, count, size):
    monkeypatch.setattr(orienting, "PIECE", 700)
    forward, mixed = scattered(count, size)
    bwt_tui.build_index(fasta("r.fa", mixed), "x.bwtx", orient=True)
    stored = bwt_tui.read_index("x.bwtx").whole().data.split(b"\n")
    assert stored in (forward, list(map(reverse_complement, forward)))


def test_with_little_memory_fewer_kmers_vote(monkeypatch):
    monkeypatch.setattr(orienting, "_LEAST_KMERS", 1)
    forward, mixed = scattered(100, 400)
    with open("spool", "w+b") as file:  # noqa: PTH123
        orienter = orienting.Orienter([read + b"\n" for read in mixed], "reads", file)
        room = resources.Resources(12_000, Path(), lambda *_: None)
        turned = orienter.choose(np.full(100, 400), room)
    assert len({(a == b) ^ c for a, b, c in zip(forward, mixed, turned, strict=True)}) == 1


def test_rna_comes_back_even_if_turning_could_leave_no_u():
    bwt_tui.build_index(fasta("r.fa", [b"A" * 40, b"U" * 30]), "x.bwtx", orient=True)
    assert bwt_tui.read_text("x.bwtx").data == b"A" * 40 + b"\n" + b"U" * 30


def test_joins_and_conversions_start_from_the_given_strands(cli):
    _, mixed = scattered(30, 1100)
    fasta("a.fa", mixed[:20]), fasta("b.fa", mixed[20:], b"s")
    cli("index", "a.fa", "--orient", "-o", "a.bwtx")
    for options, implied, ending in [
        (["b.fa"], ["--orient"], "bwtx"),
        (["--order", "reverse"], ["--orient"], "bwtx"),
        (["--forward-only"], [], "bwtx"),
        (["--both-strands"], [], "bwtx"),
        ([], [], "fmd"),
    ]:
        assert cli("index", "a.bwtx", *options, "-o", f"x.{ending}").status == 0
        assert cli("index", "a.fa", *options, *implied, "-o", f"y.{ending}").status == 0
        assert Path(f"x.{ending}").read_bytes() == Path(f"y.{ending}").read_bytes()


def test_commands_say_that_strands_were_turned(cli):
    cli(
        "index",
        fasta("r.fa", [GENOME[:90], reverse_complement(GENOME[:50])]),
        "--orient",
        "-o",
        "x.bwtx",
    )
    found = cli("find", "x.bwtx", GENOME[:10].decode())
    assert found.lines == ["r0\t0\t+", "r1\t40\t-"]
    assert "both strands are searched" in found.stderr
    assert "strands turned" in cli("stats", "x.bwtx").stderr
    assert bwt_tui.read_index("x.bwtx").describe_position(93) == "r1/rc:2"


@pytest.mark.parametrize(
    "reads, options, reason",
    [
        ([b"ACGT"], ["-o", "x.fmd"], "the format .fmd"),
        ([b"ACGT"], ["--both-strands"], "--both-strands"),
        ([b"ACGT"], ["--variant", "marker"], "--variant marker"),
        ([b"MEEPQSDPSV"], [], "not DNA or RNA"),
        ([b"ACGT", b"ACGU"], [], "both T and U"),
    ],
)
def test_refusals(cli, reads, options, reason):
    assert reason in cli("index", fasta("r.fa", reads), "--orient", "-o", "x.bwtx", *options).error
