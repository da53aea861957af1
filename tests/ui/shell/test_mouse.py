from tests.samples import prose


async def test_the_mouse(explore):
    async with explore(prose(500), "ascii", "reverse") as user:
        await user.pilot.click(offset=(20, 9))
        assert (await user.cursor_line()).startswith("5 ")
        tabs = (await user.screen()).splitlines()[1]
        await user.pilot.click(offset=(tabs.index("reverse"), 1))
        assert "▸2 reverse" in await user.screen()
        await user.pilot.click(offset=(66, 23))
        assert "Help" in await user.screen()
