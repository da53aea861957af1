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
