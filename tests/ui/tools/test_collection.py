import csv
import re
from pathlib import Path

import bwt_tui
from bwt_tui.session.document import Document
from bwt_tui.text.read import parse_text
from bwt_tui.text.strands import reverse_complement
from bwt_tui.ui.tools import collection
from tests.columns.cases import genomes

FASTA = b">a\nGATTACA\n>b\nGATTACA\n>c\nGATCACA\n>d\nTTGG\n"


def index_of(*contents, **options):
    paths = [Path(f"f{number}.fa") for number in range(len(contents))]
    for path, own in zip(paths, contents, strict=True):
        path.write_bytes(own)
    bwt_tui.build_index(paths, "x.bwtx", **options)
    return Document.of_text(bwt_tui.read_index("x.bwtx"))


def table(screen):
    """The headings, and then the rows."""
    lines = screen[screen.index("Records") :].splitlines()[1:]
    rows = (re.sub("[│▸]", " ", line).split() for line in lines if line.startswith("│"))
    return [" ".join(row) for row in rows if row]


async def settled(user, keys=""):
    for _ in range(3):  # each job's result starts the next
        await user.press(keys)
        await user.until(lambda: not user.explorer.jobs.active)
        keys = ""
    return await user.screen()


async def test_an_index_opens_on_its_records_which_sort_and_filter(explore):
    async with explore(index_of(FASTA)) as user:
        rows = table(await settled(user))
        assert rows == ["record length N own runs", "a 7 0 0", "b 7 0 0", "c 7 0 4", "d 4 0 5"]
        assert table(await user.press("left -"))[1] == "d 4 0 5"
        assert "at d:0" in await settled(user, "enter")
        assert table(await user.press("f 'own<5 enter"))[1:] == ["c 7 0 4", "a 7 0 0", "b 7 0 0"]
        await user.press("E 'records enter enter")
        (written,) = Path().glob("*.csv")
        assert list(csv.reader(written.read_text().splitlines()))[1] == ["c", "7", "0", "4"]


async def test_the_records_without_a_hit_are_one_key_away(explore):
    async with explore(parse_text(FASTA, "x.fa")) as user:
        assert "Records" not in await user.screen()
        assert "there is no search" in await settled(user, "r 0")
        screen = await settled(user, "/ 'aca enter")
        assert "3 have aca" in screen and [row[-1] for row in table(screen)[1:]] == list("1110")
        assert "at c:4" in await settled(user, "down down enter")
        assert table(await user.press("0"))[1:] == ["d 4 0 5 0"]
        assert len(table(await user.press("0"))) == 5
        assert len(table(await settled(user, "0 escape escape r"))) == 5


async def test_both_strands_are_one_record_and_count_once(explore):
    async with explore(index_of(b">a\nGANNA\n>b\nCCTCC\n", both_strands=True)) as user:
        for keys in ("/ 'ga enter", "F b enter"):
            screen = await settled(user, keys)
            rows = [row.split() for row in table(screen)[1:]]
            assert [[*row[:3], row[4]] for row in rows] == [list("a521"), list("b501")]
            assert "both strands are counted" in screen


async def test_a_large_index_is_walked_only_when_asked(explore, monkeypatch):
    monkeypatch.setattr(collection, "_UNASKED_SYMBOLS", 9)
    async with explore(index_of(FASTA)) as user:
        assert table(await settled(user))[4] == "d 4 … …"
        assert table(await settled(user, "W"))[4] == "d 4 0 5"


async def test_a_name_is_completed(explore):
    fasta = b">Wuhan/Hu-1\nGATTACA\n>Wuhan/WH01\nTTGG\n>HLA:01\nCC\n>twin\nA\n>twin\nA\n"
    async with explore(parse_text(fasta, "x.fa")) as user:
        screen = await user.press("# 'W tab")
        assert "Go to Wuhan/\n" in screen and "2 names: Wuhan/Hu-1  Wuhan/WH01" in screen
        assert "at Wuhan/WH01:2" in await user.press("'W tab '2 enter")
        assert "at Wuhan/Hu-1:0" in await user.press("# 'hu- tab enter")
        assert "at HLA:01:0" in await user.press("# 'HLA:01 enter")
        assert "2 records are named twin; r lists them" in await user.press("# 'twin enter")


async def test_files_have_a_table_too(explore):
    async with explore(index_of(FASTA[:22], FASTA[22:])) as user:
        assert table(await settled(user))[3] == "c f1.fa 7 0 4"
        rows = table(await settled(user, "/ 'gat enter b"))
        assert rows[0] == "file records length N own runs hits"
        assert re.fullmatch(r"f0.fa 2 14 0 \d+ 2", rows[1])
        assert "at c:0" in await settled(user, "escape escape r down enter")


async def test_a_record_that_is_held_on_its_other_strand_has_its_hits(explore):
    (genome,) = genomes(1, 600)
    fasta = b">a\n%s\n>b\n%s\n" % (genome, reverse_complement(genome))
    async with explore(index_of(fasta, orient=True)) as user:
        screen = await settled(user, f"/ '{reverse_complement(genome)[:20].decode()} enter r")
        assert "both strands are counted" in screen and "2 have" in screen
        assert "at b/rc:594" in await settled(user, "# 'b:5 enter")
        assert "at b/rc:5" in await settled(user, "# 'b/rc:5 enter")
