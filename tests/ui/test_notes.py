from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.base.threads import in_background


async def test_a_note_stays_until_the_next_action_and_can_be_read_again(explore):
    async with explore(b"banana") as user:
        await user.press("a 'x,y enter")
        assert "! 1 note" in await user.see("Note: the ordering names no byte")
        screen = await user.press("j")
        assert "names no byte" not in screen and "! 1 note" in screen
        assert "names no byte" in await user.press("!")
        assert "names no byte" not in await user.press("escape")


async def test_notes_from_any_thread_reach_the_app_alone_and_as_text(explore):
    outside = []
    with notes_to(outside.append):
        async with explore(b"banana") as user:
            for note in ("[b]\x1b[2J", "word " * 500 + "last", "[b]\x1b[2J"):
                in_background(lambda note=note: give_note(note)).result()
            assert "2 notes" in await user.see(r"Note: [b]\x1b[2J")
            assert "last" in await user.press("! pagedown pagedown")
        give_note("afterwards")
    assert outside == ["afterwards"]
