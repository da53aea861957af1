async def test_marks_show_on_the_same_rotation_everywhere(explore):
    async with explore(b"mississippi", "ascii", "reverse") as user:
        screen = await user.press("v / 'ssip enter space")
        marked = [cell for line in screen.splitlines() for cell in line.split("│") if "◆" in cell]
        assert len(marked) == 2 and all("ssippi$miss" in cell for cell in marked)
        assert "ssippi$miss" in await user.cursor_line("tab m")
        await user.press("g tab g ' enter")
        assert "ssippi$miss" in await user.cursor_line("tab")
        assert "◆" not in await user.press("space")
