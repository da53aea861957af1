import gzip
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui import read_text
from bwt_tui.session.document import Document

SEQUENCES = ["ATATG", "TGA", "ACG", "ATCA", "GGA"]
FASTQ = "".join(f"@r{n} note\n{s}\n+\n{str(n) * len(s)}\n" for n, s in enumerate(SEQUENCES))


def reads_in_optimal_order():
    Path("reads.fq.gz").write_bytes(gzip.compress(FASTQ.encode()))
    document = Document.of_text(text := read_text("reads.fq.gz"), variants=["multi-optimal"])
    document.origins[text] = Path("reads.fq.gz")
    return document


async def test_the_column_comes_with_the_command_that_inverts_it(explore, cli):
    async with explore(b"mi$$issippi", "reverse") as user:
        await user.press("E 'column enter enter")
        await user.see("bwt-tui invert INPUT --marker % --order s,p,m,i,0x24")
    undone = cli("invert", "sample.bwt", "--marker", "%", "--order", "s,p,m,i,0x24")
    assert undone.stdout == b"mi$$issippi"


async def test_the_encoded_file_is_that_of_encode(explore):
    async with explore(b"mississippi", "reverse") as user:
        await user.press("E 'encoded enter enter")
        assert Path("sample.bwtr").read_bytes() == bwt_tui.encode("mississippi", "reverse")
        screen = await user.press("V 'cyclic enter E")
        assert "last column" in screen and "encoded" not in screen and "records" not in screen


async def test_the_records_are_written_as_reorder_writes_them(explore):
    async with explore(reads_in_optimal_order()) as user:
        await user.press("E 'records enter enter")
    bwt_tui.reorder("reads.fq.gz", "expected.fq")
    written = gzip.decompress(Path("reads-reordered.fq.gz").read_bytes())
    assert written == Path("expected.fq").read_bytes() != FASTQ.encode()


async def test_records_whose_file_has_changed_are_written_as_fasta_with_a_note(explore):
    async with explore(reads_in_optimal_order()) as user:
        Path("reads.fq.gz").write_bytes(gzip.compress(FASTQ.replace("GGA", "GGG").encode()))
        await user.press("E 'records enter 'out.fa enter")
        await user.see("not at hand")
    assert bwt_tui.stats(read_text("out.fa"), variant="multi").runs == 12
    assert Path("out.fa").read_text().startswith(">r1\nTGA\n")


async def test_lines_are_written_as_lines(explore):
    async with explore("\n".join(SEQUENCES).encode()) as user:
        await user.press("V 'multi-colex enter E 'records enter enter")
    assert Path("sample-reordered.txt").read_text().split() == sorted(
        SEQUENCES, key=lambda s: s[::-1]
    )


async def test_the_index_is_that_of_index(explore):
    async with explore(reads_in_optimal_order()) as user:
        await user.press("E 'searchable enter enter")
        await user.see("Wrote")
    bwt_tui.build_index("reads.fq.gz", "expected.bwtx", records="optimal")
    (written,) = Path().glob("reads*.bwtx")
    assert written.read_bytes() == Path("expected.bwtx").read_bytes()


def strains():
    Path("in.fa").write_text(">a\nACGTNNRACGT\n>b\nGGATTACA\n")
    return read_text("in.fa")


@pytest.mark.parametrize(("answer", "both_strands"), [("y", True), ("n", False)])
async def test_an_fmd_is_made_from_a_fasta_at_the_first_try(explore, answer, both_strands):
    async with explore(strains(), "reverse") as user:
        assert "Make what in.fmd needs?" in await user.press("E 'ropebwt3 enter enter")
        assert "became N" not in await user.press("escape") and not Path("in.fmd").exists()
        await user.press(f": 'index space 'write enter 'in.fmd enter {answer}")
        assert "--" not in await user.see("1 symbol of in.fa became N")
    bwt_tui.build_index("in.fa", "expected.fmd", both_strands=both_strands)
    assert Path("in.fmd").read_bytes() == Path("expected.fmd").read_bytes()


async def test_a_text_with_both_strands_gets_no_more(explore):
    async with explore(bwt_tui.both_strands(strains())) as user:
        await user.press("E 'ropebwt3 enter enter enter")
    assert len(bwt_tui.read_index("in.fmd")) == len(bwt_tui.both_strands(strains()))


@pytest.mark.parametrize("name", ["out.bre", "out.bwt.heads"])
async def test_other_formats_get_their_own_ordering_after_a_question(explore, name):
    async with explore(b"mississippi", "reverse") as user:
        assert "needs?" in await user.press(f"E 'searchable enter '{name} enter")
        assert f"Wrote {name}" in await user.press("y")
    assert bwt_tui.read_index(name).order.symbols == b"imps"


async def test_no_note_speaks_of_an_index_that_was_not_written(explore, monkeypatch):
    def fail(*_arguments, **_options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("bwt_tui.indexing.build.write_index", fail)
    async with explore(strains()) as user:
        screen = await user.press("E 'ropebwt3 enter enter y")
        assert "No space" in screen and not user.explorer.notes
