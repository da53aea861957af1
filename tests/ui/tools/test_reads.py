import re
from pathlib import Path

import pytest
from textual import events

import bwt_tui
from bwt_tui.text.strands import reverse_complement
from tests.samples import prose
from tests.ui.genomes import BEFORE, GENOME, RECORDS

READ = RECORDS[-1][560:640] + GENOME[646:700]
WHOLE = GENOME[100:190]


async def paste(user, text):
    await user.app.on_event(events.Paste(text))


async def test_a_read_with_a_deletion_is_placed_in_one_record(explore, genomes):
    async with explore(genomes) as user:
        await user.press("escape /")
        await paste(user, f">mine a comment\r\n{READ[:60].lower()}\r\n{READ[60:]}\r\n")
        screen = await user.press("enter")
        assert "Read ─ mine ─ length 134 ─ 2 SMEMs" in screen
        assert re.search(
            r"▸ +0 +8\d +3 ━+─+ +g5:560 \+.*\n.* 134 +8 ─+━+ +g5:64\d \+ 6 deleted", screen
        )
        screen = await user.press("enter")
        assert "at g5:560" in screen and " of 3 " in screen
        assert GENOME[646:670] in await user.cursor_line("down enter")


async def test_a_file_of_reads_on_either_strand(explore, genomes):
    inserted = reverse_complement(f"{GENOME[200:250]}NNN{GENOME[250:300]}".encode()).decode()
    Path("r.fa").write_text(f">turned\n{inserted}\n>empty\n>short\nACGT\n")
    async with explore(genomes) as user:
        screen = await user.press("escape / '@r.fa enter")
        assert "turned ─ 1 of 3" in screen
        assert re.search(r"g0:250 −.*\n.*g0:200 − 3 inserted", screen)
        assert "at g0:250" in await user.press("enter")
        assert "empty is empty" in await user.press("right")
        assert "No stretch of 19 or more" in await user.press("right")
        assert "1 SMEM ≥ 4" in await user.press("c 4 enter")
        assert "missing.fa is not there" in await user.press("/ '@missing.fa enter")


@pytest.mark.parametrize(
    "text",
    [f">r\n{WHOLE}", f"{WHOLE[:50]}\n{WHOLE[50:]}\n", f"@r\n{WHOLE}\n+\n{'I' * 90}\n", WHOLE],
    ids=["fasta", "lines", "fastq", "bare"],
)
async def test_a_read_that_matches_whole_is_the_search(explore, text):
    async with explore(GENOME.encode()) as user:
        await user.press("/")
        await paste(user, text)
        screen = await user.press("enter")
        assert "match 1 of 1" in screen and "at 100 " in screen and "SMEM" not in screen


async def test_fasta_that_arrives_as_keys_runs_no_action(explore):
    async with explore(GENOME.encode()) as user:
        screen = await user.press(f"/ '>r enter '{WHOLE[:50]} enter '{WHOLE[50:]} enter")
        assert "3 lines; enter ends them" in screen
        assert "at 100 " in await user.press("enter")


async def test_a_passage_of_a_plain_text_is_found_in_pieces(explore):
    text = b"@home ".join([prose(300), b"The quick brown fox jumps over the lazy dog and the cat."])
    async with explore(text) as user:
        assert "match 1 of 1" in await user.press("/ '@home enter")
        await user.press("/")
        await user.type("The quick brown fox jumped over the lazy dog and")
        assert re.search(r"2 SMEMs(.*\n)+.* 306 \+.*\n.* 1 inserted", await user.press("enter"))


async def test_records_that_an_index_has_turned_keep_their_variants_and_places(explore):
    given = [*RECORDS[:5], *(reverse_complement(own.encode()).decode() for own in RECORDS[5:])]
    Path("g.fa").write_text("".join(f">g{number}\n{own}\n" for number, own in enumerate(given)))
    bwt_tui.build_index(["g.fa"], "g.bwtx", orient=True)
    async with explore(bwt_tui.read_index("g.bwtx")) as user:
        other_strand = reverse_complement(BEFORE.encode()).decode()
        for typed in (BEFORE, other_strand):
            screen = await user.press(f"escape / '{typed} enter X")
            assert f"{typed} ─ 8 occurrences" in screen and "match 1 of 8" in screen
        screen = await user.press(f"/ '{READ} enter")
        assert re.search(r"g5:55\d −.*\n.*g5:500 − 6 deleted|g5:560 −.*\n.* − 6 deleted", screen)
        assert "at g5/rc:560" in await user.press("enter")
