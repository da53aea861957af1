import random
from pathlib import Path

from bwt_tui.text.read import parse_text


async def test_matches_and_the_dot_plot(explore):
    bases = "".join(random.Random(0).choices("ACGT", k=300))
    turned = bases[200:][::-1].translate(str.maketrans("ACGT", "TGCA"))
    Path("b.fa").write_text(f">q\n{bases[:150]}N{turned}\n")
    async with explore(bases.encode()) as user:
        assert "1 MUM ─" in await user.press("D 'b.fa enter")
        screen = await user.press("r")
        assert "2 MUMs" in screen and "150 +" in screen and "100 −" in screen and "◆" in screen
        assert bases[200:230] in await user.cursor_line("down")
        assert "MEMs ─" in await user.press("w")


async def test_rna_against_dna_and_a_file_that_is_not_read(explore):
    bases = "".join(random.Random(0).choices("ACGT", k=60))
    Path("b.fa").write_text(f">q\n{bases.replace('T', 'U')}\n")
    Path("b.sam").write_text("@HD\tVN:1.6\n")
    async with explore(bases.encode()) as user:
        await user.press("D 'b.fa enter")
        assert "0 MUMs" in await user.see("mix RNA and DNA")
        await user.press(":")
        await user.type("Let U match")
        assert "1 MUM ─" in await user.press("enter")
        screen = await user.press("p ctrl+u 'b.sam enter")
        assert "looks like SAM" in screen and "1 MUM ─" not in screen


async def test_on_a_multi_pane_no_match_crosses_a_record(explore):
    Path("b").write_bytes(b"..abc\ndefg..")
    async with explore(b"xabc\ndefgy\n") as user:
        assert "8 +" in await user.press("D 'b enter c 3 enter")
        screen = await user.press("V 'multi enter")
        assert "2 MUMs" in screen and "line 2:0" in screen and "▸defgy$" in screen


async def test_its_key_always_asks_for_a_file(explore):
    Path("a").write_bytes(b"the quick brown fox jumps")
    Path("s").write_bytes(b"nothing alike")
    async with explore(b"see the quick brown fox jumps!") as user:
        assert "1 MUM ─" in await user.press("D a enter")
        assert "1 MUM ─" in await user.press("escape D enter")
        assert "0 MUMs" in await user.press("D s enter")
    assert not list(Path().glob("*.bwts"))


async def test_matches_that_are_not_unique_are_mentioned_and_names_stay_whole(explore):
    bases = "".join(random.Random(0).choices("ACGT", k=60))
    Path("b.fa").write_text(f">USA/WA-UW-1001/2020\n{bases}\n")
    twins = "".join(f">Australia/VIC{number}/2020\n{bases}\n" for number in (1000, 1008))
    async with explore(parse_text(twins.encode(), "a.fa")) as user:
        screen = await user.press("D 'b.fa enter")
        assert "2 matches have 20 bytes or more, but none is unique; w lists them" in screen
        assert "Australia/VIC1008/2020:0 USA/WA-UW-1001/2020:0" in await user.press("w")
        assert "No match has 61 bytes" in await user.press("w c '61 enter")
