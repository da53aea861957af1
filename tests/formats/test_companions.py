"""The files beside an index are its own, or are left aside, and no output replaces them."""

import gzip
import os
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.formats import companions
from bwt_tui.formats.index_files import open_index
from bwt_tui.matrix.sorting.variants import build_matrix
from tests.cli.test_index import ropebwt3
from tests.columns.cases import row_samples
from tests.formats.test_index_files import FORMATS
from tests.indexing.columns import listing

PATTERN = "GATTACAGATTACA"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def records(*lengths):
    """The first starts with the pattern."""
    chance = np.random.default_rng(0)
    drawn = ["".join(chance.choice(list("ACGT"), length)) for length in lengths]
    drawn[0] = PATTERN + drawn[0][len(PATTERN) :]
    return [(f"r{number}", bases) for number, bases in enumerate(drawn)]


def build(named, output="x.fmd", **options):
    Path("in.fa").write_text("".join(f">{name}\n{bases}\n" for name, bases in named))
    bwt_tui.build_index("in.fa", output, **options)


def build_in_place(named, **options):
    """As another program does, which leaves the files beside the index as they are."""
    build(named, "other.fmd", **options)
    shutil.copy("other.fmd", "x.fmd")


def write_names(named, age=0):
    lines = "".join(f"{name}\t{len(bases)}\n" for name, bases in named)
    Path("x.fmd.len.gz").write_bytes(gzip.compress(lines.encode()))
    date("x.fmd.len.gz", age)


def write_samples():
    index = open_index(Path("x.fmd"))
    own, markers = (
        row_samples(build_matrix(index.whole(), index.order, "multi"), 5),
        index.column.markers,
    )
    header = struct.pack("<4sIIQQ", b"SSA\1", 5, own.record_bits, markers, own.stops.regular)
    Path("x.fmd.ssa").write_bytes(header + own.numbers.tobytes())


def samples():
    return open_index(Path("x.fmd")).positions.samples


def date(path, age):
    modified = Path("x.fmd").stat().st_mtime_ns - age * 10**9
    os.utime(path, ns=(modified, modified))


def exchanged(named, first, second):
    named = list(named)
    named[first], named[second] = named[second], named[first]
    return named


def found(cli, index="x.fmd"):
    outcome = cli("find", index, PATTERN, "--bed")
    (line,) = outcome.lines
    return line.split()[0], outcome.stderr


@pytest.mark.parametrize("lengths", [(5000, 4500, 6000), (60, 60, 60)])
def test_our_names_know_their_index(cli, lengths):
    build(named := records(*lengths))
    build_in_place(named)
    name, notes = found(cli)
    assert name == "r0" and "len.gz" not in notes
    build_in_place(exchanged(named, 0, 2))
    name, notes = found(cli)
    assert not name.startswith("r") and "does not list the records of x.fmd" in notes


@pytest.mark.parametrize("steps", [1, 1 << 20], ids=["one record", "all"])
@pytest.mark.parametrize("has_samples", [False, True])
def test_other_names_are_checked_at_any_length(cli, monkeypatch, steps, has_samples):
    monkeypatch.setattr(companions, "_QUICK_STEPS", steps)
    monkeypatch.setattr(companions, "_THOROUGH_STEPS", steps)
    build(named := records(5000, 4500, 6000))
    if has_samples:
        write_samples()
    write_names(named)
    name, notes = found(cli)
    assert name == "r0" and "len.gz" not in notes
    write_names(exchanged(named, 0, 1))
    assert "does not list the records of x.fmd" in found(cli)[1]


def test_names_that_cannot_be_checked_get_a_note_if_they_are_older(cli):
    build(named := records(5000, 5000))
    write_names(named[::-1], age=1)
    for command in (["find", "x.fmd", PATTERN], ["index", "x.fmd", "-o", "x.bwtx"]):
        assert "x.fmd.len.gz is older than x.fmd" in cli(*command).stderr


def test_names_that_were_added_to_ours_are_read(cli):
    named = records(300, 200, 100)
    build(named[:2])
    build_in_place(named)
    with Path("x.fmd.len.gz").open("ab") as names:
        names.write(gzip.compress(b"r2\t100\n"))
    assert found(cli)[0] == "r0"


@pytest.mark.parametrize("age", [0, 1])
def test_samples_of_two_exchanged_records_among_many_are_left_aside(caplog, monkeypatch, age):
    monkeypatch.setattr(companions, "_QUICK_STEPS", 1)
    named = records(*[40] * 1000)
    build(named, both_strands=False)
    write_samples()
    build_in_place(exchanged(named, 7, 9), both_strands=False)
    date("x.fmd.ssa", age)
    assert samples() is None and "does not hold the samples of x.fmd" in caplog.text


def test_older_samples_get_a_note_unless_all_were_checked(caplog, monkeypatch):
    build(records(500, 400))
    write_samples()
    date("x.fmd.ssa", 1)
    assert samples() and "ssa" not in caplog.text
    monkeypatch.setattr(companions, "_THOROUGH_STEPS", 1)
    assert samples() and "x.fmd.ssa is older than x.fmd" in caplog.text


def test_a_build_leaves_no_companion_that_it_did_not_write(cli):
    build(records(50, 50))
    write_samples()
    Path("x.fmd.len").write_text("a\t50\nb\t50\n")
    Path("lines").write_text("".join(f"{bases}\n" for _, bases in records(50, 50)[::-1]))
    assert "now x.fmd.ssa.old" in cli("index", "lines", "-o", "x.fmd").stderr
    assert listing()[2:] == ["x.fmd", "x.fmd.len.gz", "x.fmd.len.old", "x.fmd.ssa.old"]
    assert gzip.decompress(Path("x.fmd.len.gz").read_bytes()) == b"1\t50\n2\t50\n"
    assert found(cli)[0] == "2"


@pytest.mark.parametrize(("ending", "other"), [(".fmd", ".fmd.len.gz"), (".bwt.heads", ".bwt.len")])
def test_through_a_link_the_companions_are_beside_its_target(cli, ending, other):
    Path("store").mkdir()
    build(records(30, 50)[::-1], f"store/real{ending}")
    Path(f"link{ending}").symlink_to(f"store/real{ending}")
    shutil.copy(f"store/real{other}", f"link{other}")
    build(records(40, 60), f"link{ending}")
    assert listing("store") == [f"real{ending}", f"real{other}"]
    assert not Path(f"link{other}").exists()
    for index in (f"link{ending}", f"store/real{ending}"):
        assert found(cli, index)[0] == ("r0" if ending == ".fmd" else "1")


@pytest.mark.parametrize("names", [("x.fmd", "x.fmd.len.gz"), ("x.bwt.heads", "x.bwt.len")])
def test_links_to_files_with_other_names_are_companions_too(cli, names):
    build(records(40, 60), names[0])
    expected = found(cli, names[0])[0]
    for number, name in enumerate(names):
        Path(name).symlink_to(Path(name).replace(f"object{number}"))
    assert found(cli, names[0])[0] == expected


@pytest.mark.parametrize(
    "command",
    [
        "invert x.fmd -o x.fmd.len.gz",
        "transform x.fmd -o x.fmd.ssa",
        "invert link.fmd -o x.fmd.len.gz",
        "invert x.bwt.heads -o x.bwt.len",
        "tree x.bwt.len -o x.bwt.heads",
        "optimize x.fmd -o x.fmd.len.gz",
    ],
)
def test_no_output_replaces_a_part_of_its_input(cli, command):
    build(records(40))
    build(records(40), "x.bwt.heads")
    write_samples()
    Path("link.fmd").symlink_to("x.fmd")
    before = Path(command.split()[-1]).read_bytes()
    assert "would be lost" in cli(*command.split()).error
    assert Path(command.split()[-1]).read_bytes() == before


@pytest.mark.parametrize("command", ["transform", "encode", "tree", "optimize"])
def test_no_output_replaces_the_index_of_a_session_that_is_read(cli, command):
    build(records(40))
    cli("optimize", "x.fmd", "--save", "s.bwts")
    for output in ("x.fmd", "x.fmd.len.gz"):
        assert "would be lost" in cli(command, "s.bwts", "-o", output).error


def test_the_stored_stamp_vouches_for_its_names(cli):
    for name in ("stamp-1.fmd", "stamp-1.fmd.len.gz"):
        shutil.copy(FORMATS / name, name)
    os.utime("stamp-1.fmd.len.gz", (0, 0))  # which would get a note, without the stamp
    outcome = cli("find", "stamp-1.fmd", "GATTACA")
    assert outcome.lines == ["first\t2"] and "stamp-1.fmd.len.gz" not in outcome.stderr


@pytest.mark.parametrize("at", [0, 1, 2])
def test_ropebwt3_names_its_matches_beside_an_empty_record(at):
    named = records(90, 70)
    build([*named[:at], ("empty", ""), *named[at:]])
    assert open_index(Path("x.fmd")).contents.records.lengths[at] == 0
    assert Path("x.fmd").read_bytes() == ropebwt3("build", "-2", "-d", "in.fa")
    Path("x.fmd.ssa").write_bytes(ropebwt3("ssa", "x.fmd"))
    Path("read.fa").write_text(f">read\n{named[1][1][5:45]}\n")
    assert ropebwt3("mem", "-p", "1", "x.fmd", "read.fa").split()[-1] == b"r1:+:5"
