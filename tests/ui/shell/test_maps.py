import gc
import random
import re
import weakref

from bwt_tui.session.document import Document
from bwt_tui.text.model import Text
from bwt_tui.ui.config import Config
from tests.samples import prose

# The upper half of the rows is one run, and the lower half has a run in most rows.
HALVES = b"A" * 1699 + bytes(random.Random(0).choices(b"bcdefgh", k=1700))


def map_of(screen, pane_end=80):
    """Its 17 lines, as the columns of the thumb, the sign, the bar and the arrow."""
    lines = [line[pane_end - 5 : pane_end] for line in screen.splitlines()[4:21]]
    thumb, signs, arrows = ("".join(line[x] for line in lines) for x in (0, 1, 4))
    return thumb, signs, [line[2:4].strip() for line in lines], arrows


async def test_the_map_shows_density_the_view_marks_and_matches(explore):
    async with explore(HALVES) as user:
        thumb, signs, bars, _ = map_of(await user.screen())
        assert thumb == "█" + "│" * 16 and not signs.strip()
        assert bars[:8] == ["▏"] + [""] * 7 and all(len(bar) == 2 for bar in bars[9:])
        thumb, signs, *_ = map_of(await user.press("# '500 enter space G space / 'h enter"))
        assert signs == "  ◆            •◈" and thumb.index("█") == 15
        assert map_of(await user.press("escape u"))[1] == "  ◆" + " " * 14


async def test_keys_and_clicks_step_through_the_bands(explore):
    async with explore(HALVES) as user:
        assert (await user.cursor_line("z z")).startswith("400 ")
        assert "Band 3 of 17: 0 runs in 200 rows" in await user.screen()
        assert (await user.cursor_line("Z Z Z")).startswith("3,200 ")
        await user.pilot.click(offset=(77, 9))
        assert (await user.cursor_line()).startswith("1,000 ")
        assert map_of(await user.screen())[0].index("█") == 5
        assert "│map│" not in await user.press("|")
        assert "│map│" in await user.press("|")


async def test_between_two_panes_the_arrows_point_to_fewer_runs(explore):
    async with explore(prose(9000), "ascii", "appearance") as user:
        arrows = map_of(await user.press("v G"), 40)[3]
        total = 0
        for arrow in arrows:
            said = re.search(r"(\d+) (fewer|more) than in pane 2", await user.press("z"))
            saved = int(said[1]) * (1 if said[2] == "fewer" else -1) if said else 0
            assert arrow in ("│<«" if saved > 0 else "│>»" if saved else "│")
            total += saved
        ours, theirs = (pane.stats.runs for pane in user.explorer.session.panes)
        assert total == theirs - ours and {"«", "»"} & set(arrows)
        assert set(map_of(await user.press("V 'cyclic enter"), 40)[3]) == {"│"}


async def test_the_map_in_ascii(explore):
    async with explore(HALVES, config=Config(ascii=True)) as user:
        screen = await user.press("space / 'h enter")
        thumb, signs, bars, _ = map_of(screen)
        assert screen.isascii() and "#" in thumb and signs == "*" + " " * 14 + "oo"
        assert bars[0] == "." and "##" in bars


async def test_a_column_that_is_in_view_has_no_map(explore):
    async with explore(b"banana") as user:
        screen = await user.press("z")
        assert "│map│" not in screen and "the whole column is in view" in screen


async def test_many_marks_are_found_in_the_background(explore):
    document = Document.of_text(Text(HALVES))
    document.session.marks = set(range(1700, 1900))
    async with explore(document) as user:
        assert map_of(await user.screen())[1] == " " * 8 + "◆" * 9


async def test_a_map_does_not_keep_a_closed_pane_in_memory(explore):
    async with explore(prose(900), "ascii", "reverse") as user:
        await user.press("v 2")
        matrix = weakref.ref(user.explorer.workspace.matrix)
        await user.press("x")
        gc.collect()
        assert matrix() is None


async def test_bands_that_differ_little_still_span_the_bars(explore):
    async with explore(bytes(random.Random(1).choices(b"ACGT", k=50_000))) as user:
        bars = map_of(await user.screen())[2]
        assert {"▏", "██"} <= set(bars) and len(set(bars)) > 5


async def test_bands_of_a_few_rows_get_no_map(explore):
    async with explore(b"she sells sea shells by the sea shore") as user:
        assert "│map│" not in await user.screen()
