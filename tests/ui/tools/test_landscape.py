import re
from pathlib import Path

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
        assert sorted(re.findall(r"\w", presets)) == sorted("arlmpvcif")
        assert sorted(re.findall(r"\w", ours)) == ["1", "2"]
        assert "┃" in lines["box"] and "█" in lines["density"] and "%" in lines["change"]
        await user.press("E enter enter")
    assert Path("sample-landscape.csv").read_text().count("\nrandom,") == 10_000
