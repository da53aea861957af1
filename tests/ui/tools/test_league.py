from tests.samples import prose


async def test_the_league_table(explore):
    async with explore(b"mississippi") as user:
        screen = await user.press("W down right right right")
        assert "M[1][4] is a tie, so W borrows from ◆ [5][8], where s > p" in screen
        (line,) = [line for line in screen.splitlines() if "+●" in line]
        assert line.strip("│ ").split()[-2:] == ["−3", "4"]
        assert "0●" in await user.press("w")
        assert "W[5][8] = M[5][8]" in await user.press("enter")
    async with explore(prose(500_001)) as user:
        assert "limit" in await user.press("W")
