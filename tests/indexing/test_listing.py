"""Lists and folders of inputs, and the files that an index remembers."""

import os
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.indexing import build, resources
from bwt_tui.indexing.listing import listed_paths

PATHS = ["g/a b.fa", "g/é.fa", "g/#c.fa"]
SEQUENCES = dict(zip(PATHS, [["GATTACA", "CCCA"], ["TTG"], ["AAC", "", "GGGG"]], strict=True))


@pytest.fixture(autouse=True)
def genomes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g").mkdir()
    for path, own in SEQUENCES.items():
        Path(path).write_text("".join(f">c{at}\n{each}\n" for at, each in enumerate(own)))


def files_and_sequences(path):
    index = bwt_tui.read_index(path)
    lines = bwt_tui.inverse_bwt(index).decode().splitlines()[:: 1 + index.records.are_paired]
    return list(zip(bwt_tui.records(index).files, lines, strict=True))


def expected(paths=PATHS):
    return [(path, each) for path in paths for each in SEQUENCES[path]]


@pytest.mark.parametrize(
    "contents",
    [
        "\n".join(PATHS).encode(),
        "\r\n".join([*PATHS, ""]).encode("utf-8-sig"),
        "\r\n".join([*PATHS, ""]).encode("utf-16"),
        "\r".join(PATHS).encode(),
        "\0".join([*PATHS, ""]).encode(),
        "\n\n".join(["# genomes", *(f'  "{path}", ' for path in PATHS)]).encode(),
    ],
)
def test_a_list_as_people_save_it(contents):
    Path("list").write_bytes(contents)
    assert listed_paths("list") == PATHS


def test_a_list_may_be_relative_to_its_own_folder(cli):
    Path("g/list").write_text("a b.fa\né.fa\n#c.fa\n")
    assert "its folder" in cli("index", "--inputs", "g/list", "-o", "x.bwtx").stderr
    assert files_and_sequences("x.bwtx") == expected()


def test_faults_in_a_list_get_one_line_before_any_work(cli, monkeypatch):
    monkeypatch.delattr(build, "Inputs")
    for listed, reason in [
        (
            f"{PATHS[0]}\n\ng/gone.fa\nnor\n",
            "line 3: cannot find the file g/gone.fa (nor those of 1",
        ),
        ("# nothing\n", "lists no file"),
        ("a\0\0b", "not a list of paths"),
    ]:
        assert reason in cli("index", "--inputs", "-", "-o", "x.bwtx", stdin=listed.encode()).error


def test_a_folder_is_its_files_sorted_without_the_index_itself(cli):
    Path("g/empty").touch()
    os.mkfifo("g/pipe")
    for _ in range(2):
        assert "left out g/empty" in cli("index", "g", "-o", "g/x.bwtx", "--threads", 1).stderr
        assert files_and_sequences("g/x.bwtx") == expected(sorted(PATHS))
    Path("none").mkdir()
    assert "none has no file" in cli("index", "none", "-o", "x.bwtx").error


@pytest.mark.parametrize("options", [{}, {"both_strands": True}, {"variant": "marker"}])
def test_files_are_remembered_through_joins_and_orderings(options):
    bwt_tui.build_index(PATHS[0], "a.bwtx", **options)
    bwt_tui.build_index(PATHS[1:], "b.bwtx", **options)
    bwt_tui.build_index(["a.bwtx", "b.bwtx"], "c.bwtx", variant=options.get("variant"))
    bwt_tui.build_index("c.bwtx", "d.bwtx", "reverse")
    assert files_and_sequences("c.bwtx") == files_and_sequences("d.bwtx") == expected()
    assert Path("d.bwtx").read_bytes()[8] == 1  # older releases can do without the files


@pytest.mark.parametrize("records", ["colex", "optimal"])
def test_files_follow_their_records_into_another_order(records):
    bwt_tui.build_index(PATHS, "a.bwtx", records=records)
    bwt_tui.build_index(["a.bwtx", PATHS[1]], "b.bwtx", both_strands=True)
    assert (
        sorted(files_and_sequences("a.bwtx")) == sorted(expected()) != files_and_sequences("a.bwtx")
    )
    assert files_and_sequences("b.bwtx") == files_and_sequences("a.bwtx") + expected(PATHS[1:2])


def test_without_the_memory_for_that_a_note_says_so(cli, monkeypatch):
    monkeypatch.setattr(build, "BYTES_A_TRACED_RECORD", resources.available_memory())
    assert "files are not kept" in cli("index", *PATHS, "--records", "colex", "-o", "x.bwtx").stderr
    assert set(bwt_tui.records(bwt_tui.read_index("x.bwtx")).files) == {"x.bwtx"}
