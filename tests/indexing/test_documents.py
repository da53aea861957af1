"""Indexes of whole files, against brute force."""

import gzip
import random
from itertools import groupby, product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bwt_tui
from bwt_tui.indexing import documents, methods
from bwt_tui.orderings.model import MARKER
from tests.debugging_modes import small_if_plain
from tests.indexing.columns import expanded

EVERY_BYTE = bytes(range(256))
TEXTS = {"a.txt": b"one\ntwo\n", "b/empty": b"", "b/two": b"two\nthree\ntwo\n", "c": b"\none"}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@st.composite
def document_lists(draw):
    """Some empty and some equal; with no newline, with a byte to spare, or with none."""
    symbols = st.sampled_from(draw(st.sampled_from([b"xy", b"\n", b"\nx\0", b"\0\1\2\3\n\xff"])))
    pool = draw(st.lists(st.lists(symbols, max_size=12).map(bytes), min_size=1, max_size=4))
    pool += draw(st.sampled_from([[], [EVERY_BYTE], [EVERY_BYTE[4:] * 3, EVERY_BYTE]]))
    return draw(st.permutations(pool + draw(st.lists(st.sampled_from(pool), max_size=2))))


def naive_column(contents, order):
    ranks = bytes.maketrans(bytes(order), EVERY_BYTE[: len(order)])
    rows = sorted(
        (each[at:].translate(ranks), number, each[at - 1] if at else MARKER)
        for number, each in enumerate(contents)
        for at in range(len(each) + 1)
    )
    return [last for *_, last in rows]


def indexed(contents, path, order=None):
    bwt_tui.build_index(contents, path, order, documents=True)
    return bwt_tui.read_index(path)


def saved(texts=TEXTS, top="d"):
    for name, contents in texts.items():
        Path(top, name).parent.mkdir(parents=True, exist_ok=True)
        Path(top, name).write_bytes(contents)


@settings(max_examples=40)
@given(document_lists().filter(any), st.sampled_from(["ascii", "reverse", "random", "appearance"]))
def test_the_column_in_any_ordering(folder, contents, order):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(documents, "PIECE", 100)
        patch.setattr(documents, "_RUNS_AT_ONCE", 50)
        index = indexed(contents, folder / "x.bwtx", order)
    assert expanded(index.column.runs()) == naive_column(contents, index.order.symbols)
    bwt_tui.build_index(index, folder / "y.bwtx", "least-frequent")
    index = bwt_tui.read_index(folder / "y.bwtx")
    assert expanded(index.column.runs()) == naive_column(contents, index.order.symbols)


def test_the_optimiser_counts_the_runs_of_documents():
    contents = [*TEXTS.values(), EVERY_BYTE]
    best = bwt_tui.best_order(indexed(contents, "x.bwtx"), evaluations=200, threads=1).best
    assert best.runs == len(list(groupby(naive_column(contents, best.order))))


def test_revisions_with_every_byte_are_parsed(monkeypatch):
    monkeypatch.setattr(methods, "_SAMPLE_BYTES", 2000)
    first, stages = random.Random(0).randbytes(1200) + EVERY_BYTE, set()
    contents = [first[:cut] + b"\0\1\n" + first[cut:] for cut in range(0, 40, 4)]
    note_stage = lambda stage, _: stages.add(stage)  # noqa: E731
    bwt_tui.build_index(contents, "x.bwtx", documents=True, on_progress=note_stage)
    assert "sorting phrases" in stages
    column = bwt_tui.read_index("x.bwtx").column
    assert expanded(column.runs()) == naive_column(contents, EVERY_BYTE)


@settings(max_examples=small_if_plain(30, 4))
@given(document_lists().filter(any), st.data())
def test_no_hit_crosses_from_one_to_the_next(folder, contents, data):
    index = indexed(contents, folder / "x.bwtx")
    joined = data.draw(st.sampled_from([b"", b"\n", b"\0"])).join(contents)
    at = data.draw(st.integers(0, len(joined) - 1))
    patterns = [joined[at : at + length] for length in (1, 2, 4)]
    for mismatches in (0, 1):
        found = bwt_tui.locate(index, patterns, mismatches=mismatches)
        assert list(zip(found.pattern, found.record, found.offset, strict=True)) == [
            (number, record, start)
            for number, pattern in enumerate(patterns)
            for record, each in enumerate(contents)
            for start in range(len(each) - len(pattern) + 1)
            if sum(a != b for a, b in zip(pattern, each[start:], strict=False)) <= mismatches
        ]
    query = joined[at : at + 9]
    spans = product(range(len(query) + 1), repeat=2)
    shared = {(i, j) for i, j in spans if i < j and any(query[i:j] in each for each in contents)}
    if index.alphabet != b"\n":  # which passes for DNA
        found = bwt_tui.smems(index, [query], min_length=1)
        assert list(zip(found.start, found.end, strict=True)) == sorted(
            (i, j) for i, j in shared if (i - 1, j) not in shared and (i, j + 1) not in shared
        )
    assert bwt_tui.records(index).lengths.tolist() == list(map(len, contents))


@settings(max_examples=30)
@given(document_lists().filter(lambda each: any(each) and EVERY_BYTE not in each))
def test_no_match_or_repeat_crosses_either(folder, contents):
    index, query = indexed(contents, folder / "x.bwtx"), b"\0".join(contents) + b"\n".join(contents)
    starts = index.records.starts.tolist()
    places = [(each, at) for each in contents for at in range(len(each))]
    positions = [
        first + at for first, each in zip(starts, contents, strict=True) for at in range(len(each))
    ]

    def shared(a, i, b, j):
        """The length of the maximal match that starts here, or 0."""
        if i and j and a[i - 1] == b[j - 1]:
            return 0
        return next(n for n in range(99) if not a[i + n :] or a[i + n :][:1] != b[j + n :][:1])

    assert sorted(match[:3] for match in bwt_tui.mems(index, query, min_length=2)) == [
        (position, j, length)
        for position, place in zip(positions, places, strict=True)
        for j in range(len(query))
        if (length := shared(*place, query, j)) >= 2
    ]
    assert {repeat.string for repeat in bwt_tui.maximal_repeats(index)} == {
        a[i : i + shared(a, i, *other)] for n, (a, i) in enumerate(places) for other in places[:n]
    } - {b""}
    substrings = {each[at:][:n] for each, at in places for n in range(1, 13)}
    assert bwt_tui.distinct_substrings(index) == len(substrings)


def test_a_file_is_its_exact_bytes_whatever_it_looks_like(cli):
    bwt_tui.build_index(b"banana", "i.bwtx")
    texts = TEXTS | {"every": EVERY_BYTE, "r.fa": b">r\r\nacgt\r\n", "z.gz": gzip.compress(b"z")}
    saved(texts := texts | {"i.bwtx": Path("i.bwtx").read_bytes(), "new\nline": b"ACGT"})
    assert cli("index", "d", "--documents", "-o", "x.bwtx").stderr == ""
    assert [
        (own["name"], own["file"], own["length"])
        for own in cli("records", "x.bwtx", "--json").objects
    ] == [(f"d/{name}", f"d/{name}", len(texts[name])) for name in sorted(texts)]
    for name, contents in texts.items():
        assert cli("extract", "x.bwtx", f"d/{name}").stdout == contents
    assert cli("find", "x.bwtx", r"two\n").lines == ["d/a.txt\t4", "d/b/two\t0", "d/b/two\t10"]
    assert "they leave none" in cli("repeats", "x.bwtx").error


def test_joining_and_adding_gives_the_file_that_one_build_does(cli):
    saved(TEXTS | {"every": EVERY_BYTE})
    for name, inputs in {"all": ["d"], "a": ["d/a.txt", "d/b"], "b": ["d/c", "d/every"]}.items():
        cli("index", *inputs, "--documents", "-o", f"{name}.bwtx")
    cli("index", "a.bwtx", "b.bwtx", "-o", "joined.bwtx")
    cli("index", "a.bwtx", "d/c", "d/every", "--documents", "-o", "added.bwtx")
    cli("index", "all.bwtx", "-o", "copied.bwtx")
    for name in ("joined", "added", "copied"):
        assert Path(f"{name}.bwtx").read_bytes() == Path("all.bwtx").read_bytes()
    for inputs in (["a.bwtx", "d/a.txt"], ["d/a.txt", "a.bwtx"]):
        assert "needs --documents" in cli("index", *inputs, "-o", "no.bwtx").error


@pytest.mark.parametrize(
    "command",
    [
        ["encode", "--format", "auto", "-o", "no"],
        ["transform"],
        ["stats", "--variant", "cyclic"],
        ["stats", "--records", "colex"],
        ["stats", "--both-strands"],
        ["find", "one", "--circular"],
        ["index", "-o", "no.bre"],
        ["index", "--variant", "marker", "-o", "no.bwtx"],
        ["index", "--records", "colex", "-o", "no.bwtx"],
        ["index", "--orient", "-o", "no.bwtx"],
    ],
    ids=" ".join,
)
def test_what_takes_a_newline_for_a_records_end_is_refused(cli, command):
    saved()
    cli("index", "d", "--documents", "-o", "x.bwtx")
    assert "documents" in cli(command[0], "x.bwtx", *command[1:]).error
    assert not list(Path().glob("no*"))


def test_without_the_flag_plain_files_are_lines_with_one_note(cli):
    saved(dict.fromkeys("abcdefg", b"line\n"))
    (note,) = cli("index", "d", "-o", "x.bwtx").stderr.splitlines()
    assert "--documents" in note
    assert len(bwt_tui.read_index("x.bwtx").records) == 7
