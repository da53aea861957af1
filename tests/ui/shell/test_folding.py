"""Rows that look the same take one line, on a text and on its index."""

import re
from pathlib import Path

from bwt_tui.session.document import Document
from bwt_tui.sources.opening import read_source
from tests.ui.genomes import AFTER, BEFORE, GENOME, OTHER, OWN


def row_of(line):
    return int(line.split()[0].strip("◆").replace(",", ""))


async def test_a_collection_opens_folded_and_moves_by_lines(explore, genomes):
    async with explore(genomes) as user:
        await user.press("escape")
        assert (await user.cursor_line()).startswith(f"0 ×8 $ {GENOME[-1]}")
        assert (await user.cursor_line("j")).startswith("8 ×8 ")
        assert row_of(await user.cursor_line("pagedown pageup k")) == 0
        assert row_of(await user.cursor_line("G")) == 8 * 1201 - 1
        assert (await user.cursor_line("g ~ j")).startswith(f"1 $ {GENOME[-1]}")


async def test_a_fold_has_its_number_and_the_counts_of_l(explore, genomes):
    async with explore(genomes) as user:
        line = await user.cursor_line(f"escape / '{AFTER} enter")
        assert f"×8 {AFTER}" in line and f" {OWN}×5 {OTHER}×3" in line
        assert (await user.screen()).count(f" {AFTER}") == 1
        assert (await user.press("enter")).count(f"  ∙ {AFTER}") == 8
        assert row_of(await user.cursor_line("j j")) == row_of(line) + 2
        assert "×8" in await user.cursor_line("enter")


async def test_the_next_match_is_on_the_next_line(explore, genomes):
    async with explore(genomes) as user:
        lines = [await user.cursor_line(keys) for keys in (f"escape / '{BEFORE} enter", "n", "n")]
        assert {line.split()[1] for line in lines} == {"×5", "×3"} and lines[0] == lines[2]
        assert await user.cursor_line("N") == lines[1]


async def test_matches_that_differ_out_of_view_get_a_line_of_their_own(explore, genomes):
    async with explore(genomes) as user:
        assert "×5" in await user.cursor_line(f"escape / '{GENOME[450:601]} enter")
        assert f"×3 {GENOME[450:470]}" in await user.screen()
        assert "×8" in await user.cursor_line("escape")


async def test_marks_arrays_and_other_panes_follow_the_cursors_row(explore, genomes):
    async with explore(genomes) as user:
        line = await user.cursor_line("escape c # 'g2:100 enter space")
        assert line.startswith("◆") and f"2,502 ×8 {GENOME[100:120]}" in line
        assert re.search(f"◆.*×8 {GENOME[100:120]}", await user.press("j"))
        assert await user.cursor_line("g m") == line
        screen = await user.press("c a 'reverse enter v f j k")
        assert re.search(f"▹ +×8 {GENOME[100:110]}.*▸ +×8 {GENOME[100:110]}", screen)


async def test_a_click_a_figure_and_a_session(explore, genomes):
    async with explore(genomes) as user:
        await user.press("escape")
        await user.pilot.click(offset=(30, 7))
        assert (await user.cursor_line()).startswith("24 ×8")
        await user.press("E 'view space 'svg enter 'folds.svg enter")
        assert Path("folds.svg").read_text().count("×") >= 17
        await user.press("~ s 'plain enter")
    async with explore(Document.of_file(Path("plain.bwts"))) as user:
        assert "×8" not in await user.screen()


async def test_a_billion_rows_take_one_line(explore, data):
    async with explore(Document.of_text(read_source(data / "indexes/wide.fmd"))) as user:
        screen = await user.press("escape")
        assert "×1.1G $" in screen and "1,073,741,824 " in screen
        assert (await user.cursor_line("enter j")).startswith("1 ∙ $")
