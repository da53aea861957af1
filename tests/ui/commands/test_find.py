async def test_search_as_you_type(explore):
    async with explore(b"mississippi\x00", "reverse") as user:
        assert "4 matches" in await user.press("/ s")
        assert "2 matches" in await user.press("s")
        assert "match 1 of 2" in await user.press("enter")
        assert "ssissippi" in await user.cursor_line()
        assert "ssippi" in await user.cursor_line("n")
        assert "match 1 of 2" in await user.press("n")
        assert "match 2 of 2" in await user.press("N")
        here = await user.cursor_line()
        assert "1 match" in await user.press("/ 'i\\x00")
        assert await user.cursor_line("escape") == here
        assert "a backslash must" in await user.press("/ '\\q")
