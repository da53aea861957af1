from bwt_tui.session import workspace
from bwt_tui.ui.shell import pane_matrices
from tests.samples import prose


def tabs(screen):
    return [tab.split()[1] for tab in screen.splitlines()[1].split("│")]


async def test_add_move_close_and_undo(explore):
    async with explore(b"cacatcg") as user:
        assert "─ 6 runs" in await user.press("a 'a,g,c,t enter")
        assert tabs(await user.press("a 'rev enter")) == ["ascii", "a,g,c,t", "reverse"]
        assert tabs(await user.press("< <")) == ["reverse", "ascii", "a,g,c,t"]
        assert tabs(await user.press("3 x")) == ["reverse", "ascii"]
        assert tabs(await user.press("u u")) == ["ascii", "reverse", "a,g,c,t"]
        assert "the last pane stays open" in await user.press("x x x")
        assert "names a twice" in await user.press("a 'a,a enter")


async def test_following(explore):
    async with explore(b"mississippi", "ascii", "reverse") as user:
        rotation = (await user.cursor_line("f j j j")).split()[1]
        assert (await user.cursor_line("tab")).split()[1] == rotation
        assert (await user.cursor_line("f j tab")).split()[1] == rotation


async def test_side_by_side_and_resizing(explore):
    async with explore(prose(900), "ascii", "reverse", "vowels", "fda") as user:
        assert (await user.press("v")).splitlines()[2].count("╭") == 3
        assert "4 fda" in (await user.press("4")).splitlines()[2]
        await user.pilot.resize_terminal(200, 50)
        before = (await user.press("1")).splitlines()[2]
        after = (await user.press("+ +")).splitlines()[2]
        assert before.count("╭") == 4 and after.index("╮") > before.index("╮")
        await user.pilot.resize_terminal(20, 4)
        assert "Too small" in await user.press("j")
        await user.pilot.resize_terminal(200, 50)
        assert (await user.screen()).splitlines()[2] == after


async def test_variants(explore):
    async with explore(b"bana\nna\n") as user:
        screen = await user.press("V 'ext enter")
        assert "─ 4 runs" in screen and "extended" in screen  # nbnaaa
        assert "3 matches" in await user.press("/ a")
        assert "◆" in await user.press("enter space V 'cyc enter")


async def test_hidden_panes_give_way_when_memory_is_short(explore, monkeypatch):
    async with explore(prose(20_000), "ascii", "reverse") as user:
        here = await user.cursor_line("# '777 enter")
        for module in (workspace, pane_matrices):
            monkeypatch.setattr(module, "available_memory", lambda: 0)
        screen = await user.press("a 'vow enter")
        assert [pane.matrix is None for pane in user.explorer.session.panes] == [True, True, False]
        assert screen.splitlines()[1].count("%") == 3
        assert await user.cursor_line("1") == here


async def test_copying(explore):
    async with explore(b"b,a", "reverse") as user:
        await user.press("y")
        assert user.app.clipboard == "b,a,0x2c"


async def test_redo_brings_back_what_was_undone_until_the_next_change(explore):
    async with explore(b"banana") as user:
        assert "nothing to redo" in await user.press("ctrl+r")
        assert "2 reverse" not in await user.press("a 'reverse enter space u u")
        screen = await user.press("ctrl+r")
        assert "2 reverse" in screen and "1 mark" not in screen
        assert "1 mark" in await user.press("ctrl+r")
        assert "nothing to redo" in await user.press("u j space ctrl+r")
