async def test_comparing_two_panes(explore):
    async with explore(b"aacaacaacbdccccc", "ascii", "c,a,b,d") as user:
        screen = await user.press("C")
        assert "r −3" in screen and "1 symbol moved c" in screen
        screen = await user.press("enter")
        first = next(line for line in screen.splitlines()[10:] if "▸" in line).split("▸")[1][0]
        assert f"▸{first}" in screen and f"▹{first}" in screen
        assert "runs in c,a,b,d" in await user.press("w")
    async with explore(b"banana") as user:
        assert "takes two panes" in await user.press("C")
