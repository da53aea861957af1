import random
from pathlib import Path

from tests.samples import prose


async def test_backward_search(explore):
    async with explore(b"mississippi") as user:
        assert "lo = C[i] + rank(i, 0) = 1 + 0 = 1" in await user.press("\\ 'ssi enter")
        screen = await user.press("right")
        assert "[1, 5)" in screen and "hi = C[s] + rank(s, 5) = 8 + 2 = 10" in screen
        assert screen.count("s ★") == 2 and screen.count("›") == 3
        assert "occurs 2 times" in await user.press("right right right")
        assert "[8, 10)" in await user.press("left")
        assert "does not occur" in await user.press("enter 'zi enter right right")


async def test_repeats_show_in_every_pane(explore):
    async with explore(b"banana", "ascii", "reverse") as user:
        screen = await user.press("v R")
        assert "2 maximal repeats" in screen
        assert "▸ana$ba" in screen and "▹ana$ba" in screen
        assert "▸a$bana" in await user.press("down")
        assert "Nothing of length 4" in await user.press("c 4 enter")


async def test_matches_and_the_dot_plot(explore):
    bases = "".join(random.Random(0).choices("ACGT", k=300))
    turned = bases[200:][::-1].translate(str.maketrans("ACGT", "TGCA"))
    Path("b.fa").write_text(f">q\n{bases[:150]}N{turned}\n")
    async with explore(bases.encode()) as user:
        assert "1 MUMs" in await user.press("D 'b.fa enter")
        screen = await user.press("r")
        assert "2 MUMs" in screen and "150 +" in screen and "100 −" in screen and "◆" in screen
        assert bases[200:230] in await user.cursor_line("down")
        assert "MEMs ─" in await user.press("w")


async def test_cycles_join_and_split(explore):
    async with explore(b"banana") as user:
        assert "1 cycle " in await user.press("Y")
        screen = await user.press("X")
        assert "split in two" in screen and "2 cycles" in screen
        screen = await user.press("c 'abbababa enter")
        for cycle in ("(0)", "aabbb", "(1 4 6 7 3)", "(2 5)", "B →4"):
            assert cycle in screen
        assert "goes back to the panes" in await user.press("x")
        assert "same symbol" in await user.press("j X")
        screen = await user.press("k X")
        assert "A and B joined" in screen and "2 cycles" in screen
        assert "$banan" in await user.press("escape")


async def test_the_league_table(explore):
    async with explore(b"mississippi") as user:
        screen = await user.press("W down right right right")
        assert "M[1][4] is a tie, so W borrows from ◆ [5][8], where s > p" in screen
        (line,) = [line for line in screen.splitlines() if "+●" in line]
        assert line.strip("│ ").split()[-2:] == ["−3", "4"]
        assert "0●" in await user.press("w")
        assert "W[5][8] = M[5][8]" in await user.press("enter")
    async with explore(prose(500_001)) as user:
        assert "limit" in await user.press("W")


async def test_de_bruijn_construction(explore):
    async with explore(b"banana") as user:
        assert "8 blocks" in await user.press("U")
        assert "not one sequence yet" in await user.press("enter")
        assert "unhappy" in await user.press("right right")
        assert "joins their cycles" in await user.press("right")
        assert "One cycle is left" in await user.press("right " * 9)
        assert "16 bytes" in await user.press("enter")
        text = user.explorer.session.text.data
        assert len({(text + text)[start : start + 4] for start in range(16)}) == 16
        assert "order 2 over xyz" in await user.press("U c 2 space 'xyz enter")


async def test_advice_is_shown_applied_and_repeated(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        screen = await user.press("A")
        assert "r 11 (+2)" in screen and "worse" in screen and "Rows 7-8 interrupt" in screen
        assert (await user.cursor_line()).startswith("7 ")
        assert "Repeated until it stalled" in await user.press("r")
        assert "2 h1 ─ r 6" in await user.press("enter")
    async with explore(b"aabaaabac") as user:
        assert "Nothing helps" in await user.press("A")


async def test_the_landscape_where_all_orderings_are_equal(explore):
    async with explore(b"aaa") as user:
        await user.press("L")
        screen = await user.see("10,000 random orderings")
        lines = {line[2:10].strip(): line[10:] for line in screen.splitlines()}
        assert lines["density"].index("█") == lines["box"].index("┃") and "33%" in lines["change"]


async def test_the_landscape(explore):
    async with explore(prose(600), "ascii", "reverse") as user:
        await user.press("L")
        screen = await user.see("10,000 random orderings")
        lines = {line[2:10].strip(): line[10:] for line in screen.splitlines()}
        assert sorted(lines["presets"].strip("│ ").replace(" ", "")) == sorted("arlmpvcif")
        assert sorted(lines["ours"].strip("│ ").replace(" ", "")) == ["1", "2"]
        assert "┃" in lines["box"] and "█" in lines["density"] and "%" in lines["change"]
        await user.press("E enter enter")
    assert Path("sample-landscape.csv").read_text().count("\nrandom,") == 10_000


async def test_comparing_two_panes(explore):
    async with explore(b"aacaacaacbdccccc", "ascii", "c,a,b,d") as user:
        screen = await user.press("C")
        assert "r −3" in screen and "1 symbol moved c" in screen
        screen = await user.press("enter")
        first = next(line for line in screen.splitlines()[10:] if "▸" in line).split("▸")[1][0]
        assert f"▸{first}" in screen and f"▹{first}" in screen
        assert "runs in c,a,b,d" in await user.press("w")
    async with explore(b"banana") as user:
        assert "takes two panes" in await user.press("C")


async def test_a_very_long_repeat_is_found_in_the_background(explore):
    async with explore(b"a" * 50_000) as user:
        screen = await user.press("R down")
        assert "49,998▸" in screen and "49,999›" in screen and "49,997›" not in screen
