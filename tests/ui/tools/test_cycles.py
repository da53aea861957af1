async def test_cycles_join_and_split(explore):
    async with explore(b"banana") as user:
        assert "1 cycle " in await user.press("Y")
        screen = await user.press("X")
        assert "split in two" in screen and "2 cycles" in screen
        screen = await user.press("c 'abbababa enter")
        for cycle in ("(0)", "aabbb", "(1 4 6 7 3)", "(2 5)", "B →4"):
            assert cycle in screen
        assert "goes back to the panes" in await user.press("x")
        assert "same symbol" in await user.press("j X")
        screen = await user.press("k X")
        assert "A and B joined" in screen and "2 cycles" in screen
        assert "$banan" in await user.press("escape")
