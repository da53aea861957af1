from pathlib import Path

from bwt_tui.ui.draw.lines import signed
from tests import naive
from tests.samples import prose


async def test_the_editor_shows_each_change_and_can_take_it_back(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        assert "+2 runs" in await user.press("e right space right")
        assert "$ a c b d" in await user.screen()
        assert "─ 9 runs" in await user.press("escape")
        assert "−3 runs" in await user.press("e t 'c,a")
        assert "─ 6 runs" in await user.press("enter enter")
        assert "─ 9 runs" in await user.press("u")
        assert "★ −6 B" in await user.press("e right right")
        assert "−3 runs" in await user.press("*")


async def test_an_edit_cancelled_before_its_sort_keeps_the_figures(explore):
    async with explore(prose(20_000)) as user:
        title = (await user.screen()).splitlines()[2]
        await user.press("e space")
        await user.send("right", "escape")
        assert " runs ─" in title and (await user.press("up")).splitlines()[2] == title


async def test_a_carried_symbol_has_the_true_figures_at_every_place(explore):
    data, others = b"abracadabraarbadacarba", b"bcdr"
    before = naive.size(naive.last_column(data, b"a" + others))
    async with explore(data) as user:
        await user.press("e space")
        for place in range(1, 5):
            runs, size = naive.size(naive.last_column(data, others[:place] + b"a" + others[place:]))
            screen = await user.press("right")
            assert f"─ {runs} runs ─ {size} B" in screen
            assert f"{signed(runs - before[0])} runs  {signed(size - before[1])} B  since" in screen


async def test_a_typed_mistake_changes_nothing(explore):
    async with explore(b"mississippi") as user:
        assert "names s twice" in await user.press("e t ctrl+u 's,s enter")
        assert "$ i m p s" in await user.press("escape escape")


async def test_sizes_by_place_are_exported_only_where_they_are_scored(explore):
    async with explore(b"mississippi") as user:
        screen = await user.press("e V 'cyclic enter right E enter enter")
        assert "needs the marker variant" in screen and not list(Path().glob("*.csv"))
        await user.press("V 'marker enter E enter enter")
        assert Path("sample-sizes-by-place.csv").read_text().split()[1].startswith("m,0,")
