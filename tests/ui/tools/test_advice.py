async def test_advice_is_shown_applied_and_repeated(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        screen = await user.press("A")
        assert "r 11 (+2)" in screen and "worse" in screen and "Rows 7-8 interrupt" in screen
        assert (await user.cursor_line()).startswith("7 ")
        assert "Repeated until it stalled" in await user.press("r")
        assert "2 h1 ─ r 6" in await user.press("enter")
    async with explore(b"aabaaabac") as user:
        assert "Nothing helps" in await user.press("A")
