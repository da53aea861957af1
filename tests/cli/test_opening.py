import gzip

import pytest

import bwt_tui
from bwt_tui.base import resources
from bwt_tui.base.errors import TooLarge
from bwt_tui.cli import opening
from bwt_tui.indexing import methods
from bwt_tui.text import pipes, read

FASTA = b"".join(b">r%d\n%s\n" % (n, b"GATTACATTGCA"[n % 5 :] * 3) for n in range(40))
COMMANDS = [
    "stats --json --order reverse --order ascii",
    "stats --json --order ascii --variant multi --records optimal --both-strands",
    "transform --variant multi --order T,A",
    "find TTGCATTA --both-strands",
    "optimize --json --variant multi --method exhaustive",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", None)
    (tmp_path / "x.fa").write_bytes(FASTA)
    (tmp_path / "x.fa.gz").write_bytes(gzip.compress(FASTA))
    return tmp_path


def limit_size(monkeypatch):
    """Only where inputs are opened: the builder's own batches are far below the real limit."""
    in_memory = opening.Opening._in_memory

    def limited(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(resources, "MAX_TEXT_BYTES", 500)
            patch.setattr(read, "PIECE", 100)
            patch.setattr(pipes, "PIECE", 100)
            return in_memory(*arguments)

    monkeypatch.setattr(opening.Opening, "_in_memory", limited)


def answer(outcome):
    if not outcome.stdout.startswith(b"{"):
        return outcome.lines
    return [(found["runs"], found["bytes"], found["order"]) for found in outcome.objects]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("source", ["x.fa", "x.fa.gz", "-"])
def test_a_text_past_the_limit_gives_the_same_answer(cli, folder, monkeypatch, command, source):
    name, *options = command.split()
    if source == "-" and "--variant" not in options and name == "stats":
        options += ["--variant", "marker"]
    expected = cli(name, source, *options, stdin=FASTA)
    limit_size(monkeypatch)
    found = cli(name, source, *options, stdin=FASTA)
    assert answer(found) == answer(expected)
    assert "building an index" in found.stderr and "building an index" not in expected.stderr
    assert len(list(folder.iterdir())) == 2


def test_several_inputs_of_which_one_is_a_compressed_pipe(cli, monkeypatch):
    arguments = "stats", "-", "x.fa", "--variant", "multi", "--order", "ascii", "--json"
    expected = cli(*arguments, stdin=gzip.compress(FASTA)).objects
    limit_size(monkeypatch)
    assert cli(*arguments, stdin=gzip.compress(FASTA)).objects == expected


def test_records_that_cannot_be_sorted_as_one_text_get_a_marker_each(cli, monkeypatch):
    expected = cli("stats", "x.fa", "--variant", "multi", "--order", "ascii", "--json")
    limit_size(monkeypatch)
    monkeypatch.setattr(methods, "sorting_bytes", lambda _: 1 << 60)
    found = cli("stats", "x.fa", "--order", "ascii", "--json")
    assert found.objects == expected.objects and "as under --variant multi" in found.stderr
    refused = cli("stats", "x.fa", "--variant", "marker")
    assert refused.status and "as one text needs" in refused.stderr


@pytest.mark.parametrize("command", ["stats --variant cyclic", "encode -o x", "transform --sa x"])
def test_work_that_needs_the_text_is_refused_at_once(cli, monkeypatch, command):
    limit_size(monkeypatch)
    assert "past the limit" in cli(*command.split(), "x.fa").error


def test_the_explorer_opens_an_index_in_place_of_the_text(monkeypatch):
    from bwt_tui.cli.commands.explore import _load

    limit_size(monkeypatch)
    session = _load(["x.fa"], None, [], opening.Opening(variant="multi"), True).session
    assert isinstance(session.text, bwt_tui.RunIndex) and session.text.name == "x.fa"
    assert [pane.variant for pane in session.panes] == ["multi"]
    with pytest.raises(TooLarge):
        _load(["/dev/zero"], None, [], opening.Opening(), False)


def test_both_strands_in_memory(cli, folder):
    (folder / "y.fa").write_bytes(b">a\nGAUUACR\n>b\n>c\nGG\n")
    strands = ["GAUUACR", "YGUAAUC", "", "", "GG", "CC"]
    column = cli("transform", "y.fa", "--both-strands", "--variant", "multi").stdout
    assert column == bwt_tui.bwt(strands, variant="multi").last
    assert list(bwt_tui.both_strands(bwt_tui.read_text("y.fa")).records.names)[:2] == ["a", "a/rc"]
    options = "--variant", "multi", "--records", "optimal", "--json"
    (best,) = cli("optimize", "x.fa", "--both-strands", "--objective", "runs", *options).objects
    order = ",".join(map(chr, best["order"]))
    (built,) = cli(
        "index", "x.fa", "-o", "x.bwtx", "--both-strands", "--order", order, *options
    ).objects
    assert (built["runs"], built["bytes"]) == (best["runs"], best["bytes"])
    assert "no other strand" in cli("stats", "--text", "hello", "--both-strands").error
