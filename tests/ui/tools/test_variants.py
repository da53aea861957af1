import re
from pathlib import Path

import pytest

import bwt_tui
from tests.ui.genomes import AFTER, BEFORE, GENOME, OTHER, OWN


async def test_the_variants_of_a_search_and_their_carriers(explore, genomes):
    async with explore(genomes) as user:
        screen = await user.press(f"escape / '{BEFORE[:-2]} enter X")
        assert "8 occurrences" in screen and "carried by 5 records" in screen
        assert re.search(rf"▸after +\+3 {BEFORE[-2:]}{OWN} +5 +g0 ", screen)
        assert re.search(rf"before +same …\w*{GENOME[570:580]} +8 ", screen)
        screen = await user.press("down")
        assert re.search(r"carried by 3 records.*\n.* g5 .*\n.* g6 .*\n.* g7 ", screen)
        assert "at g6:580" in await user.press("right right")
        await user.press("E 'carriers enter 'c.csv enter")
        assert f"after,{BEFORE[-2:]}{OTHER},0,3,g7,580" in Path("c.csv").read_text().split()
        assert "3 occurrences" in await user.press("enter")
        assert "in 3 records" in await user.press("@")


async def test_those_of_the_cursors_fold_and_of_an_inexact_search(explore, genomes):
    async with explore(genomes) as user:
        screen = await user.press("escape # 'g0:601 enter X")
        assert re.search(rf"before +−1 {OWN} +5 .*\n.*before +−1 {OTHER} +3 ", screen)
        screen = await user.press(f"F 1 enter / '{BEFORE[-9:]}{OWN}{AFTER[:9]} enter")
        assert re.search(rf"match +{BEFORE[-9:]}{OTHER}{AFTER[:9]} +3 ", screen)
        assert "match 1 of 3 " in await user.press("down enter")
        assert "There are no hits" in await user.press(f"/ '{'A' * 18} enter")


async def test_the_end_of_a_record_is_a_variant(explore):
    async with explore(b"ab\nabc\nxab") as user:
        screen = await user.press("V 'multi enter / 'ab enter X")
        assert re.search(r"after +\+1 \$ +2 +line 1 .*\n.*after +\+1 c +1 +line 3", screen)
        assert "cannot be searched for" in await user.press("enter")
        assert re.search(r"line 1 .*\n.* line 2 ", await user.press("down down"))


@pytest.mark.slow
async def test_d614g(explore, data, tmp_path):
    bwt_tui.build_index([data / "genomes/sarscov2.fa.xz"], tmp_path / "sars.bwtx")
    async with explore(bwt_tui.read_index(tmp_path / "sars.bwtx")) as user:
        screen = await user.press("escape / 'TTCTAACCAGGTTGCTGTTCTTTATCAGG enter X")
        assert re.search(r"\+1 G +262 .*\n.*\+1 A +155 ", screen)
        assert "carried by 262 records" in screen
