from tests.samples import prose


async def test_the_editor_shows_each_change_and_can_take_it_back(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        assert "r 11 (+2)" in await user.press("e right space right")
        assert "$ a c b d" in await user.screen()
        assert "r 9" in await user.press("escape")
        assert "r 6 (−3)" in await user.press("e t 'c,a")
        assert "r 6" in await user.press("enter enter")
        assert "r 9" in await user.press("u")
        assert "★ −6 B" in await user.press("e right right")
        assert "r 6 (−3)" in await user.press("*")


async def test_an_edit_cancelled_before_its_sort_keeps_the_figures(explore):
    async with explore(prose(20_000)) as user:
        title = (await user.screen()).splitlines()[2]
        await user.press("e space")
        await user.send("right", "escape")
        assert "─ r " in title and (await user.press("up")).splitlines()[2] == title
