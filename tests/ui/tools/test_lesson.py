import re
from itertools import groupby, pairwise

import pytest

from bwt_tui.ui.tools.lesson.panel import lesson_document
from tests import naive
from tests.samples import prose

TEXTS = ["mississippi", "banana", "a", "aaaa", "abcd", "tobeornottobe"]


def pane_rows(screen, pane=0):
    """The words of each row of a pane, without its signs."""
    cells = (line.split("│")[1 + 2 * pane] for line in screen.splitlines()[4:] if "││" in line)
    return [words for cell in cells if (words := re.sub("[▸▹›┓┃┛◂★]", " ", cell).split())]


def said(screen):
    """The words of a panel that stands beside the pane."""
    lines = (part.strip(" │") for part in re.findall("[│█]│(.*)", screen))
    return " ".join(" ".join(lines).split())


def count_runs(data, order):
    return naive.size(naive.last_column(data, order))[0]


@pytest.mark.parametrize("word", TEXTS)
async def test_every_number_of_the_lesson_is_that_of_the_definition(explore, word):
    text = word + "$"
    rotations = [text[start:] + text[:start] for start in range(len(text))]
    rows = sorted(rotations)
    first, last = ("".join(row[column] for row in rows) for column in (0, -1))
    sa = [rotations.index(row) for row in rows]
    lcp = [0] + [list(map(str.__eq__, *pair)).index(False) for pair in pairwise(rows)]

    def ranked(column):
        return [s + str(column[:at].count(s)) * (s != "$") for at, s in enumerate(column)]

    def lf(row):
        target, symbol = rows.index(rows[row][-1] + rows[row][:-1]), last[row]
        sum_ = f"{first.index(symbol)} + {last[:row].count(symbol)} = {target}"
        return target, f"LF({row}) = " + (
            "0" if symbol == "$" else f"C[{symbol}] + rank({symbol}, {row}) = {sum_}"
        )

    async with explore(lesson_document(word.encode())) as user:
        assert pane_rows(await user.screen()) == [[row] for row in rotations]
        by_first = sorted(rotations, key=lambda row: row[0])
        assert pane_rows(await user.press("right")) == [[row] for row in by_first]
        shown = pane_rows(await user.press("enter"))
        assert shown == [[str(n), str(sa[n]), row[:-1], row[-1]] for n, row in enumerate(rows)]

        runs = ["".join(run) for _, run in groupby(last)]
        words, size = said(await user.press("right")), 2 * len(runs)
        assert f"L {last} {len(runs)} runs {' '.join(runs)}" in words
        assert f"size {size} B, {100 * (size / len(word) - 1):+.2f}%" in words

        screen = await user.press("right")
        assert [int(row[1]) for row in pane_rows(screen)] == lcp
        claim = re.search(
            r"Rows (\d+) \w+ (\d+) start with (\w+), which follows (\w)", said(screen)
        )
        assert bool(claim) == any(lcp[n] and last[n] == last[n - 1] for n in range(len(rows)))
        for row in rows[int(claim[1]) : int(claim[2]) + 1] if claim else ():
            assert row.startswith(claim[3]) and row.endswith(claim[4])

        target = lf(1)[0]
        assert f"row 1 {rows[1]} row {target} {rows[target]}" in said(await user.press("right g j"))
        screen = await user.press("right g")
        assert [row[1:] for row in pane_rows(screen)] == [
            *map(list, zip(ranked(first), ranked(last), strict=True))
        ]
        assert " ".join(f"{s}:{first.index(s)}" for s in sorted(set(text))) in said(screen)
        for row in range(len(rows)):
            assert lf(row)[1] in said(screen)
            screen = await user.press("down")

        row = 0
        for unknown in reversed(range(len(word))):
            words = said(await user.press("right"))
            assert f"text {'?' * unknown}{text[unknown:]}" in words and lf(row)[1] in words
            row = lf(row)[0]
        assert f"from L alone. text {text}" in said(await user.press("right"))

        pattern = re.search(r"pattern (\w+) \[lo", said(await user.press("right")))[1]
        for start in reversed(range(len(pattern))):
            found = [n for n, row in enumerate(rows) if row.startswith(pattern[start:])]
            assert re.findall(r"= (\d+)(?: hi| step|$)", said(await user.screen())) == [
                str(found[0]),
                str(found[-1] + 1),
            ]
            assert f"[{found[0]}, {found[-1] + 1})" in await user.press("right")
        places = re.findall(r"SA\[\d+\] = (\d+)", await user.press("right"))
        assert sorted(map(int, places)) == [
            n for n in range(len(word)) if word.startswith(pattern, n)
        ]

        screen = await user.press("right")
        order = "".join(re.findall(r"╰ \$ ([a-z ]+)", screen)[1].split()).encode()
        assert sorted(order) == sorted(set(word.encode()))
        assert f"2 reordered ─ {count_runs(word.encode(), order)} runs" in screen

        screen = await user.press("right")
        assert "your turn" in said(screen) and "→ finish" in screen and "skip" not in screen
        screen = await user.press("right")
        assert "Lesson" not in screen and f"1 ascii ─ {len(runs)} runs" in screen
        assert not user.explorer.document.is_unsaved


@pytest.mark.parametrize("size", [(80, 24), (200, 50)])
async def test_stepping_back_shows_each_step_again_with_all_twelve_rows(explore, size):
    async with explore(lesson_document(), size=size) as user:
        screens = [await user.screen()]
        while "your turn" not in screens[-1]:
            screens.append(await user.press("right"))
        assert {len(pane_rows(screen)) for screen in screens} == {12}
        assert not any("…" in screen for screen in screens)
        assert "has 7 runs instead of 9" in " ".join(screens[-2].replace("│", "").split())
        for screen in reversed(screens[:-1]):
            again = await user.press("left")
            assert again.splitlines()[2] == screen.splitlines()[2]
            assert pane_rows(again) == pane_rows(screen)
        assert "5/9 LF" in await user.press("pagedown " * 5 + "pageup")


async def test_both_ends_of_the_first_lf_step_are_in_view_on_a_longer_text(explore):
    async with explore(lesson_document(b"she sells sea shells by the sea shore")) as user:
        assert "A space shows as ·." in said(await user.screen())
        screen = await user.press("pagedown " * 4)
        assert "▸" in screen.split("╭")[2] and "›" in screen


async def test_a_rotation_that_does_not_fit_shows_where_it_is_cut(explore):
    text = "she·sells·sea·shells·by·the·sea·shore$"
    async with explore(lesson_document(b"she sells sea shells by the sea shore")) as user:
        rows = re.findall(r"(\S+)…(\S)", await user.screen())
        assert len(rows) == 17
        for start, (shown, last) in enumerate(rows):
            assert (2 * text).startswith(shown, start) and last == text[start - 1]
        assert "$ < · < a < b < e < h < l < o < r < s < t < y" in said(await user.press("right"))


async def test_the_last_step_invites_a_search_that_then_shows(explore):
    async with explore(lesson_document()) as user:
        screen = await user.press("pagedown " * 9 + "/ 'ss enter")
        assert "match 1 of 2" in screen and "11›" in screen


async def test_a_long_text_is_left_only_for_one_that_the_user_confirms(explore):
    async with explore(prose(500)) as user:
        assert "this leaves sample.txt" in await user.press("p")
        assert "500 bytes" in await user.press("escape")
        assert "1 to 60 bytes" in await user.press(f"p '{'x' * 61} enter")
        assert "ississippi$m" in await user.press("escape p enter")
        assert "anana$b" in await user.press("i 'banana enter")


async def test_on_a_long_text_the_one_topic_is_backward_search(explore):
    data = prose(500)
    async with explore(data) as user:
        screen = await user.press("\\ 'e enter left right right right")
        assert f"occurs {data.count(b'e')} times" in screen and "/9" not in screen


async def test_any_bytes_and_the_longest_text_get_through_the_lesson(explore):
    async with explore(lesson_document(bytes(range(0, 240, 4)))) as user:
        for _ in range(8):
            assert "Lesson" in await user.press("right left pagedown")
        assert "reordered" in await user.screen()


def test_learn_needs_a_short_text(cli, monkeypatch):
    monkeypatch.setattr("bwt_tui.ui.terminal.require_terminal", lambda: None)
    assert "1 to 60 bytes, and this has 61" in cli("learn", "--text", "x" * 61).stderr


async def test_backward_search(explore):
    async with explore(b"mississippi") as user:
        assert "lo = C[i] + rank(i, 0) = 1 + 0 = 1" in await user.press("\\ 'ssi enter")
        screen = await user.press("right")
        assert "[1, 5)" in screen and "hi = C[s] + rank(s, 5) = 8 + 2 = 10" in screen
        assert screen.count("s ★") == 2 and screen.count("›") == 3
        assert "occurs 2 times" in await user.press("right right")
        assert "[8, 10)" in await user.press("left")
        assert "does not occur" in await user.press("enter 'zi enter right right")


@pytest.mark.parametrize("order", ["i,m,p,s", "s,m,i,p"])
async def test_each_step_shows_the_rows_of_the_suffix_so_far(explore, order):
    data = b"mississippi"
    positions = naive.suffix_array(data, order.replace(",", "").encode())
    async with explore(data, order) as user:
        await user.press("\\ 'issi enter")
        for suffix in (b"i", b"si", b"ssi", b"issi"):
            rows = [row for row, start in enumerate(positions) if data.startswith(suffix, start)]
            assert f"[{rows[0]}, {rows[-1] + 1})  {len(rows)} rows" in await user.press("right")


async def test_a_pattern_has_a_length_limit(explore):
    async with explore(b"mississippi") as user:
        assert "1 to 200 bytes" in await user.press("\\ enter")


@pytest.mark.parametrize("again", ["\\", "escape \\", "escape t 'backward enter"])
async def test_its_key_always_asks_for_a_pattern(explore, again):
    async with explore(b"mississippi") as user:
        assert "step 0 of 2" in await user.press(f"\\ 'ssi enter {again} 'is enter")
        assert user.explorer.session.text.data == b"mississippi" and not user.explorer.dialog
