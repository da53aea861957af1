import re

import pytest

from tests import naive
from tests.samples import prose


async def test_advice_is_shown_applied_and_repeated(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        screen = await user.press("A")
        assert re.search(r"▸.*best ★", screen) and screen.index("best ★") < screen.index("worse")
        while "▸move a breaker" not in screen:
            screen = await user.press("down")
        assert "11 runs (+2)" in screen and "worse" in screen and "Rows 7-8 interrupt" in screen
        assert (await user.cursor_line()).startswith("7 ")
        assert "Repeated until it stalled" in await user.press("r")
        assert "2 h1 ─ 6 runs" in await user.press("enter")
    async with explore(b"aabaaabac") as user:
        assert "Nothing helps" in await user.press("A")


@pytest.mark.parametrize("choice", range(3))
async def test_each_suggestion_opens_a_pane_with_the_runs_that_it_promised(explore, choice):
    data = prose(300)
    async with explore(data) as user:
        promised = re.findall(r"(\d+) runs \([+−]?\d+\)", await user.press("A" + " down" * choice))
        screen = await user.press("enter")
        true_runs, _ = naive.size(
            naive.last_column(data, user.explorer.workspace.pane.order.symbols)
        )
        assert int(promised[choice]) == true_runs and f"─ {true_runs} runs" in screen


async def test_one_symbol_has_nothing_to_reorder(explore):
    async with explore(b"aaaa") as user:
        assert "Nothing helps" in await user.press("A")
        assert "there is no suggestion" in await user.press("enter")
