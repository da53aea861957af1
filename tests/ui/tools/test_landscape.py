import re
from pathlib import Path

import bwt_tui
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_order
from tests.samples import prose


async def test_the_landscape_where_all_orderings_are_equal(explore):
    async with explore(b"aaa") as user:
        await user.press("L")
        screen = await user.see("10,000 random orderings")
        lines = {line[2:10].strip(): line[10:] for line in screen.splitlines()}
        assert lines["density"].index("█") == lines["box"].index("┃") and "33%" in lines["change"]
        assert screen.splitlines()[2].startswith("╭ Landscape")
        assert "0▸$" in await user.press("( ( (")


async def test_the_landscape(explore):
    async with explore(prose(600), "ascii", "reverse") as user:
        await user.press("L")
        screen = await user.see("10,000 random orderings")
        lines = {line[2:10].strip(): line[10:] for line in screen.splitlines()}
        presets, ours = re.search(r"│ presets (.*)│ ours(.*?)──", screen, re.DOTALL).groups()
        assert sorted(re.findall(r"\w", presets)) == sorted("arlmpvcifk")
        assert sorted(re.findall(r"\w", ours)) == ["1", "2"]
        assert "┃" in lines["box"] and "█" in lines["density"] and "%" in lines["change"]
        await user.press("E enter enter")
    assert Path("sample-landscape.csv").read_text().count("\nrandom,") == 10_000


async def test_a_pane_with_contexts_does_not_stretch_the_axis(explore):
    def axis(screen):
        return next(line for line in screen.splitlines() if "┬" in line)

    text = prose(3000)
    best = bwt_tui.best_order(text, context=4, evaluations=200_000).best.order
    async with explore(text, "ascii", format_order(Ordering.from_public(best))) as user:
        await user.press("L")
        screen = await user.see("10,000 random orderings")
        assert re.search(r"beyond +← 2 ", screen)
        assert axis(await user.press("2 x")) == axis(screen)


async def test_dna_is_offered_no_presets_for_english(explore):
    async with explore(b"GATTACAGATTTACCA\n") as user:
        await user.press("L")
        for screen in (await user.see("most-frequent"), await user.press("escape a")):
            assert "reverse" in screen and "vowels" not in screen and "chapin" not in screen
        assert "2 vowels" in await user.press("'vowels enter")
