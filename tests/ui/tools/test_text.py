import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.ui.config import Config
from bwt_tui.ui.tools.text import layouts
from bwt_tui.ui.tools.text.layouts import Bases, Hex, LineNumbers, Prose, RunStarts
from tests.queries.naive import sequence_texts
from tests.strategies import texts

POEM = "the cat\nsat on the café\n\n日本 the end".encode()


def panel(screen):
    """The panel's title, and its lines without their frame and bar."""
    lines = screen.splitlines()
    top = next(n for n, line in enumerate(lines) if line[1:].startswith(" Text "))
    return lines[top], [line[2:-5].rstrip() for line in lines[top + 1 : -3] if line[2:-5].strip()]


def styled(user, word):
    """What the panel draws in a style, without the labels and bars."""
    lines = user.explorer.panel.body(*user.explorer.panel._size)
    return "".join(span.text for line in lines for span in line[2:-1] if word in span.style)


def positions(user):
    return [pane.matrix.position(pane.row) for pane in user.explorer.session.panes]


async def test_it_follows_the_cursor_and_moves_the_panes(explore):
    async with explore(POEM, "ascii", "reverse") as user:
        title, lines = panel(await user.press("v I # '@12 enter"))
        assert lines == [" 1 the cat↵", " 2▸sat on the café↵", " 3 ↵", " 4 日本 the end$"]
        assert "line 2" in title and styled(user, "reverse") == "o"
        for keys, position, glyph in [
            ("up", 4, "c"),
            ("down down", 25, "↵"),
            ("down", 32, " "),
            ("left", 29, "本"),
            ("left left left left", 22, "é"),
            ("right", 24, "↵"),
            ("end", len(POEM), "$"),
            ("home left", 0, "t"),
        ]:
            await user.press(keys)
            assert (positions(user), styled(user, "reverse")) == ([position] * 2, glyph)
        assert panel(await user.press("j"))[1][3] == " 4▸日本 the end$"
        await user.pilot.click(offset=(15, 15))
        assert positions(user) == [18, 18]


async def test_matches_and_marks_go_in_the_order_of_the_text(explore):
    async with explore(POEM) as user:
        assert "no search yet" in await user.press("I n")
        title, lines = panel(await user.press("/ 'the enter home space n"))
        assert "3 matches, 1 before here" in title and styled(user, "yellow") == "hethethe"
        assert [line[0] for line in lines] == ["◈", "•", " ", "•"]
        await user.press("n space n")
        assert positions(user) == [0]
        await user.press("m")
        assert positions(user) == [33] and styled(user, "magenta") == "tt"
        await user.press("M N N")
        assert positions(user) == [15]
        await user.send("F", "1", "enter", "/", *"bat", "enter", "n", "N", "N")
        await user.until(lambda: not user.explorer.jobs.active)
        assert styled(user, "yellow") == "catsat"


async def test_run_starts_follow_the_ordering(explore):
    async with explore(b"cacatcg", "ascii", "a,g,c,t") as user:
        assert "88% in view" in await user.press("I")
        assert styled(user, "underline") == "cactcg$"
        assert "75% in view" in await user.press("tab")


async def test_scrolling(explore):
    async with explore(b"".join(b"line %d\n" % n for n in range(1, 2000))) as user:

        async def view(keys):
            _, lines = panel(await user.press(keys))
            assert all(line[1:6].replace(",", "").strip() == line[12:-1] for line in lines[:-1])
            (cursor,) = (line for line in lines if "▸" in line)
            return lines[0][1:6].strip(), cursor[1:6].strip()

        assert await view("I") == ("1,993", "2,000")
        assert await view("home" + " down" * 7) == ("1", "8")
        assert await view("down") == ("2", "9")
        assert await view("pagedown") == ("10", "17")
        assert await view("up " * 8) == ("9", "9")
        assert await view("pageup pageup") == ("1", "1")
        assert await view("/ 'line space '1500 enter") == ("1,497", "1,500")


async def test_records_and_hex(explore):
    genome = parse_text(b">one\n" + b"ACGTT" * 13 + b"\n>t\x1bwo\nGG\n", "genome.fa")
    async with explore(genome) as user:
        title, lines = panel(await user.press("I home down right"))
        assert "record 1 of 2" in title and positions(user) == [51]
        assert [line.split()[:3] for line in lines[:2]] == [
            ["one:0", "ACGTTACGTT", "ACGTTACGTT"],
            ["one:50▸ACGTTACGTT", "ACGTT↵"],
        ]
        assert lines[2] == " …1bwo:0  GG$"
    async with explore(bytes(range(40))) as user:
        _, lines = panel(await user.press("I home down right"))
        assert lines[1].startswith(" 16▸1011 1213 1415 1617 1819 1a1b 1c1d 1e1f  ∃∇")
        assert styled(user, "reverse") == "11∇"
        assert panel(await user.press("H"))[1][0] == " 1 ∅₁₂₃₄₅₆₇⌫⇥↵"


async def test_the_cursor_passes_positions_that_start_no_row(explore):
    async with explore(b"ab\r\ncd", size=(200, 50), config=Config(ascii=True)) as user:
        user.explorer.workspace.reorder(
            user.explorer.workspace.pane, Ordering(b"\n\rabcd"), "extended"
        )
        screen = await user.press("I home right right right right")
        assert positions(user) == [4] and re.search(r"2[>▸]cd ", screen)


awkward = st.lists(
    st.sampled_from([*map(str.encode, "a \n日é\u0301\u200d\ufe0f\u202e❤😀\x1b"), b"\xe6", b"\x80"]),
    min_size=1,
    max_size=80,
).map(b"".join)


@given(
    st.tuples(st.sampled_from([Prose, Hex]), (awkward | texts).map(Text))
    | st.tuples(st.just(Bases), sequence_texts),
    st.integers(5, 40),
    st.booleans(),
)
def test_lines_cover_the_text_from_wherever_they_are_sought(chosen, width, has_marker):
    kind, text = chosen
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layouts, "_PARAGRAPH", 16)
        layout = kind(text, len(text) + has_marker, width)
        page = layout.page(layout.line_at(0), layout.end)
        assert [position for line in page for position in line.positions] == [*range(layout.end)]
        for line in page:
            assert {layout.line_at(each).positions for each in line.positions} == {line.positions}
            assert line.columns[-1] + cell_len(line.cells[-1].glyph) <= width
            assert all(cell.glyph.isprintable() and cell_len(cell.glyph) for cell in line.cells)


def test_a_long_line_is_not_cut_within_a_character():
    layout = Prose(text := Text("日本語".encode() * 1000), len(text), 70)
    page = layout.page(layout.line_at(0), len(text))
    assert "".join(cell.glyph for line in page for cell in line.cells).encode() == text.data


@given(texts, st.sampled_from(["marker", "cyclic"]), st.integers(0, 20))
def test_run_starts(data, variant, start):
    matrix = build_matrix(text := Text(data), Ordering(text.alphabet), variant)
    rows = [r for r in range(len(matrix)) if not r or matrix.last[r] != matrix.last[r - 1]]
    starts, shown = set(map(matrix.position, rows)), range(start % len(matrix), len(matrix))
    assert RunStarts(matrix).among(shown).tolist() == [each in starts for each in shown]


def test_line_numbers():
    data = bytes(random.Random(1).choices(b"abc\n", k=1 << 17))
    numbers = LineNumbers(Text(data))
    for position in (0, 1, 32_767, 32_768, 100_000, len(data)):
        assert numbers.at(position) == 1 + data[:position].count(b"\n")


async def test_a_click_on_the_text_is_no_answer_to_a_dialog(explore):
    async with explore(POEM) as user:
        await user.press("I home space '")
        await user.pilot.click(offset=(5, 13))
        assert "Take all panes to a mark" in await user.screen()


@given(st.text("ab \n\t", min_size=1, max_size=60), st.integers(2, 12), st.booleans())
def test_ascii_is_wrapped_as_any_other_text_is(letters, width, has_marker):
    def lines(first):
        text = Text(first + letters.encode().replace(b"a", first))
        layout = Prose(text, len(text) + has_marker, width)
        return [(line.positions, line.columns) for line in layout.page(layout.line_at(0), 99)]

    assert lines(b"a") == lines(b"\xff")
