async def test_backward_search(explore):
    async with explore(b"mississippi") as user:
        assert "lo = C[i] + rank(i, 0) = 1 + 0 = 1" in await user.press("\\ 'ssi enter")
        screen = await user.press("right")
        assert "[1, 5)" in screen and "hi = C[s] + rank(s, 5) = 8 + 2 = 10" in screen
        assert screen.count("s ★") == 2 and screen.count("›") == 3
        assert "occurs 2 times" in await user.press("right right right")
        assert "[8, 10)" in await user.press("left")
        assert "does not occur" in await user.press("enter 'zi enter right right")
