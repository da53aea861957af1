import gzip
import os
import shutil
import subprocess
import threading

import numpy as np
import pytest

import bwt_tui
from bwt_tui.base.threads import in_background
from bwt_tui.formats.index_files import open_index
from bwt_tui.text import pieces
from tests.indexing.columns import expanded, listing

FASTA = b">one first\nGATTACA\nTTG\n>empty\n>two\nacgtnr\n"
RECORDS = ["GATTACATTG", "", "ACGTNR"]
STRANDS = ["GATTACATTG", "CAATGTAATC", "", "", "ACGTNR", "YNACGT"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.fa").write_bytes(FASTA)
    return tmp_path


def column(path):
    """With the marker as `$`."""
    return bytes(s if s >= 0 else ord("$") for s in expanded(open_index(path).column.runs()))


def multi(strings, order="ascii", records="input"):
    return bwt_tui.bwt(strings, order, variant="multi", records=records).last


def listed(path):
    records = open_index(path).contents.records
    return records and list(zip(records.names, records.lengths.tolist(), strict=True))


@pytest.mark.parametrize("records", ["input", "colex", "optimal"])
@pytest.mark.parametrize("order", ["ascii", "most-frequent", "appearance", "T,N,A"])
def test_the_json_is_that_of_stats(cli, folder, order, records):
    options = "--order", order, "--records", records, "--json"
    (built,) = cli("index", "x.fa", "-o", "x.bwtx", *options).objects
    (measured,) = cli("stats", "x.fa", "--variant", "multi", *options).objects
    assert built.pop("index_bytes") == (folder / "x.bwtx").stat().st_size
    assert built | {"name": order} == measured
    assert column(folder / "x.bwtx") == multi(RECORDS, order, records)
    names = [("one", 10), ("empty", 0), ("two", 6)] if records == "input" else None
    assert listed(folder / "x.bwtx") == names
    assert listing() == ["x.bwtx", "x.fa"]


def test_a_plain_text_has_one_marker_and_any_bytes(cli, folder):
    data = bytes(range(256)) * 3 + bytes(700)
    (built,) = cli("index", "-", "-o", "x.bwtx", "--order", "reverse", "--json", stdin=data).objects
    assert built.items() >= bwt_tui.stats(data, "reverse").to_dict().items()
    assert open_index(folder / "x.bwtx").whole().data == data


def test_contexts(folder):
    data = b"the cat sat on the mat, and the rat at that hat" * 3
    best = bwt_tui.best_order(data, context=2, objective="runs", evaluations=3000).best
    assert best.contexts
    assert bwt_tui.build_index(data, "x.bwtx", best.order).stats == best
    assert column(folder / "x.bwtx") == bwt_tui.bwt(data, best.order).last


def test_a_sequence_file_as_one_text(cli, folder):
    assert cli("index", "x.fa", "-o", "x.bwtx", "--variant", "marker", "--order", "reverse").lines
    assert column(folder / "x.bwtx") == bwt_tui.bwt(bwt_tui.read_text("x.fa"), "reverse").last
    assert len(listed(folder / "x.bwtx")) == 3


@pytest.mark.parametrize("piece", [2, 5, 1000])
def test_several_inputs_on_both_strands(cli, folder, monkeypatch, piece):
    monkeypatch.setattr(pieces, "PIECE", piece)
    (folder / "lines.gz").write_bytes(gzip.compress(b"AAC\r\nGT\r\n"))
    fastq = b"@read\nTTA\n+\n@II\n"
    assert cli(
        "index", "x.fa", "lines.gz", "-", "-o", "x.bwtx", "--both-strands", stdin=fastq
    ).lines
    assert column(folder / "x.bwtx") == multi([*STRANDS, "AAC", "GTT", "GT", "AC", "TTA", "TAA"])
    assert listed(folder / "x.bwtx")[2:] == [("two", 6), ("1", 3), ("2", 2), ("read", 3)]


def test_named_pipes_that_one_writer_fills_in_turn(cli, folder):
    def fill():
        with open(folder / "a", "wb", 0) as first, open(folder / "b", "wb", 0) as second:  # noqa: PTH123
            second.write(b"GATTACA" * 20_000)
            first.write(b"CAT")

    os.mkfifo("a")
    os.mkfifo("b")
    threading.Thread(target=fill, daemon=True).start()
    assert cli("index", "a", "b", "-o", "x.bwtx").lines
    assert column(folder / "x.bwtx") == multi(["CAT", "GATTACA" * 20_000])


def test_an_fmd_has_five_letters_and_both_strands(cli, folder):
    outcome = cli("index", "x.fa", "-o", "x.fmd")
    folded = [each.replace("R", "N").replace("Y", "N") for each in STRANDS]
    assert column(folder / "x.fmd") == multi(folded, "A,C,G,T,N")
    assert "1 symbol of x.fa became N" in outcome.stderr
    assert listed(folder / "x.fmd") == [("one", 10), ("empty", 0), ("two", 6)]
    assert cli("index", "x.fa", "-o", "x.fmd", "--forward-only").lines
    assert column(folder / "x.fmd") == multi(folded[::2], "A,C,G,T,N")
    assert cli("index", "x.fa", "-o", "x.fmd", "--forward-only", "--records", "colex").lines
    assert listed(folder / "x.fmd") is None and (folder / "x.fmd.len.gz.old").exists()


@pytest.mark.parametrize(
    "first, second, expected",
    [
        ([], [], multi(RECORDS)),
        (["--order", "reverse"], [], multi(RECORDS, "reverse")),
        ([], ["--order", "least-frequent"], multi(RECORDS, "least-frequent")),
        ([], ["--records", "optimal"], multi(RECORDS, records="optimal")),
        ([], ["--both-strands"], multi(STRANDS)),
        (["--both-strands"], ["--order", "reverse"], multi(STRANDS, "reverse")),
        (["--variant", "marker"], ["--variant", "multi"], multi(RECORDS)),
        ([], ["x.fa"], multi(RECORDS * 2)),
        (["--both-strands"], ["x.fa", "first.bwtx"], multi(STRANDS * 3)),
    ],
)
def test_an_index_as_input(cli, folder, first, second, expected):
    assert cli("index", "x.fa", "-o", "first.bwtx", *first).lines
    assert cli("index", "first.bwtx", *second, "-o", "second.bwtx").lines
    assert column(folder / "second.bwtx") == expected
    if "optimal" not in second:
        copies = 1 + sum("." in argument for argument in second)
        assert listed(folder / "second.bwtx") == listed(folder / "first.bwtx") * copies


def test_strands_without_names_are_not_taken_for_pairs(cli, folder):
    assert cli("index", "x.fa", "-o", "best.bwtx", "--both-strands", "--records", "colex").lines
    loose = sorted(STRANDS, key=lambda strand: strand[::-1])
    joined = cli("index", "best.bwtx", "x.fa", "-o", "all.bwtx")
    assert column(folder / "all.bwtx") == multi(loose + STRANDS)
    assert listed(folder / "all.bwtx") is None and "none are kept" in joined.stderr
    assert cli("index", "best.bwtx", "-o", "one.bwtx", "--variant", "marker").lines
    assert [length for _, length in listed(folder / "one.bwtx")] == list(map(len, loose))
    assert "must too" in cli("index", "best.bwtx", "-o", "x.fmd", "--forward-only").error


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_an_index_in_a_pipe(cli, folder, pack):
    assert cli("index", "x.fa", "-o", "x.fmd").lines
    outcome = cli("index", "-", "-o", "x.bre", stdin=pack((folder / "x.fmd").read_bytes()))
    assert column(folder / "x.bre") == column(folder / "x.fmd")
    assert "plain bytes" not in outcome.stderr


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("x.fa -o x.idx", "end it in .bwtx"),
        ("x.fa -o x.BWT.HEADS", "end it in .bwtx"),
        ("x.fa -o nowhere/x.bwtx", "cannot write"),
        ("x.fa missing.fa -o x.bwtx", "cannot read missing.fa"),
        ("-o x.bwtx", "no input"),
        ("- - -o x.bwtx", "only one input"),
        ("x.fa -o x.bwtx --variant cyclic", "needs the marker or multi"),
        ("x.fa -o x.bwtx --variant marker --records colex", "--variant multi"),
        ("x.fa -o x.bwtx --memory lots", "no size"),
        ("x.fa -o x.fmd --order reverse", "ordering A,C,G,T,N"),
        ("x.fa -o x.fmd --both-strands --forward-only", "not both"),
        ("x.fa -o x.fmd --variant marker", "in a marker; use --variant multi"),
        ("x.fa -o x.bwt.heads --variant multi", "one marker; use --variant marker"),
        ("--text hello -o x.bwtx --both-strands", "no other strand"),
        (f"--text {'hello' * 30} -o x.fmd", "is not DNA"),
        ("--text \n\n -o x.bwtx --variant multi", "only empty lines"),
        ("x.fa --format fastq -o x.bwtx", "line 1"),
    ],
)
def test_refusals_leave_nothing_behind(cli, arguments, cause):
    outcome = cli("index", *arguments.split(" "))
    assert outcome.status and cause in outcome.stderr.splitlines()[-1]
    assert listing() == ["x.fa"]


@pytest.mark.parametrize(
    "output, beside", [("x.fmd", "x.fmd.len.gz"), ("x.bwt.heads", "x.bwt.len")]
)
def test_an_input_is_not_lost_to_the_file_beside_the_output(cli, folder, output, beside):
    (folder / beside).write_bytes(FASTA)
    assert "would be lost" in cli("index", beside, "--format", "fasta", "-o", output).error


def test_notes_of_one_kind_are_summed_up(cli, folder):
    for number in range(40):
        (folder / f"{number}.fa").write_text(
            f">r{number}\nAC\n" + f">s{number}\nR\n" * (number % 2)
        )
        (folder / f"{number}.c").write_text("int x;\n" * number + "\n\tx++;\n" * (1 + number % 3))
    notes = cli("index", *sorted(folder.glob("[0-9]*.fa")), "-o", "x.fmd").stderr.splitlines()
    assert len(notes) == 4 and "FASTA" in notes[2] and notes[2].endswith("last of 40 such notes)")
    notes = cli("index", *sorted(folder.glob("*.c")), "-o", "x.bwtx").stderr.splitlines()
    assert len(notes) == 5 and all(note.endswith("of 40 such notes)") for note in notes[2:4])


@pytest.mark.parametrize("command", ["index -o x.bwtx", "stats --variant multi"])
def test_a_name_in_two_files_gets_a_note(cli, folder, command):
    (folder / "y.fq").write_text("@two\nAC\n+\nII\n@three\nA\n+\nI\n")
    (folder / "lines").write_text("AC\nGT\n")
    assert "x.fa and y.fq both have a record two;" in cli(*command.split(), "x.fa", "y.fq").stderr
    assert "both have" not in cli(*command.split(), "x.fa", "lines", "lines").stderr


@pytest.mark.parametrize("name", ["x.bwtx", "x.fmd", "x.bre"])
def test_the_size_is_right_for_a_stream_too(cli, folder, name):
    os.mkfifo(name)
    taken = in_background((folder / name).read_bytes)
    (built,) = cli("index", "x.fa", "-o", name, "--json").objects
    assert built["index_bytes"] == len(taken.result(5)) > 0


def test_a_folder_of_the_user_is_left_alone(cli, folder):
    (folder / "x.bwtx.parts").mkdir()
    (folder / "x.bwtx.parts" / "mine").touch()
    assert "is in the way" in cli("index", "x.fa", "-o", "x.bwtx").error
    assert listing("x.bwtx.parts") == ["mine"]


def test_the_optimum_over_both_strands(cli, data):
    (reads,) = data.glob("reads/ecoli_1K_1*")
    (built,) = cli("index", reads, "-o", "x.fmd", "--records", "optimal", "--json").objects
    assert built["runs"] == 7807


def ropebwt3(*arguments):
    if not shutil.which("ropebwt3"):
        pytest.skip("ropebwt3 is not on the PATH")
    command = ["ropebwt3", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True).stdout


@pytest.fixture
def reads(folder):
    rng = np.random.default_rng(0)
    genome = bytes(rng.choice(list(b"ACGT" * 40 + b"acgtNRU-"), 3000).tolist())
    records = (b">%d\n%s\n" % (at, genome[at : at + 80]) for at in rng.integers(0, 2990, 2000))
    (folder / "reads.fa").write_bytes(b"".join(records))
    return "reads.fa"


@pytest.mark.parametrize(
    "name, ours, theirs",
    [
        ("x.fmd", [], ["-d"]),
        ("x.fmd", ["--forward-only"], ["-d", "-R"]),
        ("x.fmd", ["--records", "colex"], ["-d", "-s"]),
    ],
)
def test_the_file_is_that_of_ropebwt3(cli, folder, reads, name, ours, theirs):
    expected = ropebwt3("build", *theirs, reads)
    assert cli("index", reads, "-o", name, *ours).lines
    assert (folder / name).read_bytes() == expected


def test_ropebwt3_finds_the_same_matches_in_the_optimal_order(cli, folder, reads):
    (folder / "theirs.fmd").write_bytes(ropebwt3("build", "-d", reads))
    assert cli("index", reads, "-o", "ours.fmd", "--records", "optimal").lines
    assert ropebwt3("mem", "ours.fmd", reads) == ropebwt3("mem", "theirs.fmd", reads) != b""
