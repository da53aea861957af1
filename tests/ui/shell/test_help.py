import re

import pytest

from bwt_tui.text.read import parse_text
from bwt_tui.ui.config import Config
from bwt_tui.ui.shared.actions import Keymap
from bwt_tui.ui.shell.table import all_actions


async def test_the_first_page_has_what_a_newcomer_needs_and_no_more(explore):
    async with explore(b"banana") as user:
        screen = await user.press("?")
        for line in ("p +A lesson", "/ +Find", "o +Search", "O +Open", "E +Export", "q +Quit"):
            assert re.search(line, screen)
        assert "League" not in screen and "run breaker" not in screen and "↓ more" in screen


async def test_the_tools_are_listed_by_job_with_the_textbook_ones_last(explore):
    async with explore(b"banana") as user:
        screen = await user.press("t")
        words = ("Better orderings", "Advice", "Inside the text", "repeats", "Textbook", "League")
        assert sorted(words, key=screen.index) == list(words)
        assert "1/9 Rotations" in await user.press("'lesson enter")


async def test_the_palette_finds_indexes_and_figures(explore):
    async with explore(b"banana") as user:
        screen = await user.press(": 'index")
        assert "Write an index" in screen and "Open a file, index" in screen
        assert "Export a figure" in await user.press("escape : 'figure")


async def test_the_legend_says_that_long_runs_are_split(explore):
    async with explore(b"a" * 600) as user:
        assert "2 runs ─ 8 B" in await user.screen()
        assert "a run of over 255 rows is split" in await user.press("*")


@pytest.mark.parametrize("key", ["F", "\\"])
async def test_a_message_names_the_users_key_and_no_flag(explore, key):
    config = Config(keymap=Keymap(all_actions(), {"find.options": [key]}))
    async with explore(parse_text(b">a\nACGT\n", "in.fa"), config=config) as user:
        screen = await user.press("/ 'A[CG]T enter")
        assert f"({key} then i)" in screen and "--" not in screen
        quoting = "no row starts with --iupac"
        command = "to undo this, run: bwt-tui invert INPUT --variant cyclic"
        assert list(map(user.explorer.with_keys, (quoting, command))) == [quoting, command]
