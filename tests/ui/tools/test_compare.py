import csv
import re
from pathlib import Path

import bwt_tui
from bwt_tui.formats.index_files import index_in
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text
from tests.optimize.explain import naive

EXAMPLE = b"aacaacaacbdccccc", "ascii", "c,a,b,d"
DATA = b"abracadabraarbadacarba"


def listed(screen):
    """Each prefix in the panel with its rows, its runs before and its share."""
    found = re.findall(r"│ [ ▸]([$a-r]+) +(\d+) +(\d+) +([+−]?\d+) ", screen.split("Compare")[1])
    return [(name, *(int(each.replace("−", "-")) for each in rest)) for name, *rest in found]


def downs_to(name, entries):
    return "down " * [entry[0] for entry in entries].index(name)


def expected(prefix, followers):
    before, after = (naive.text_rows(Text(DATA), Ordering(each)) for each in (b"abcdr", b"acbdr"))
    for name in (prefix + follower for follower in followers):
        symbols = tuple(-1 if letter == "$" else ord(letter) for letter in name)
        rows = sum(row[: len(symbols)] == symbols for row, _ in before)
        runs = naive.runs(before, symbols)
        yield name, rows, runs, naive.runs(after, symbols) - runs


async def test_enter_goes_down_the_tree_and_escape_comes_back(explore):
    async with explore(DATA, "ascii", "a,c,b,d,r") as user:
        top = listed(await user.press("C"))
        assert sorted(top) == list(expected("", "$abcdr"))
        shares = [share for *_, share in top]
        assert any(shares) and shares in (sorted(shares), sorted(shares, reverse=True))
        screen = await user.press(f"{downs_to('a', top)} enter")
        assert sorted(listed(screen)) == list(expected("a", "$abcdr"))
        assert "esc up" in screen
        assert listed(await user.press("escape")) == top
        assert "Compare" not in await user.press("escape")
    async with explore(b"banana") as user:
        assert "takes two panes" in await user.press("C")


async def test_both_panes_show_the_rows_with_their_joins_and_breaks(explore):
    async with explore(*EXAMPLE, size=(80, 50)) as user:
        screen = await user.press("C")
    assert "−3 runs" in screen and "× → = joined" in screen
    panes = [line.split("││") for line in screen.split("Compare")[0].splitlines()]
    marks = [re.findall(r"(\d+)[ ▸▹›]([=×]) ([a-d])", "".join(line)) for line in panes]
    # L is c$ccaaaccaaacccdb, and then cccccdaaaaaa$cccb.
    assert sorted(mark for line in marks for mark in line) == sorted(
        [
            *[("1", "×", "a"), ("7", "×", "b"), ("8", "=", "c"), ("16", "×", "d")],
            *[("1", "=", "c"), ("9", "=", "a"), ("15", "=", "b"), ("16", "×", "d")],
        ]
    )


async def test_a_symbol_opens_in_the_editor(explore):
    ranked = [chr(symbol) for symbol, _ in bwt_tui.explain(EXAMPLE[0], EXAMPLE[2]).symbols]
    async with explore(*EXAMPLE) as user:
        assert f"symbols worth most: {' '.join(ranked[:3])}" in await user.press("C")
        worths = re.findall(r"(\w) 0x\w\w +([\d.]+)", await user.press("w"))
        assert worths == list(zip(ranked, ["3.0", "2.2", "1.2", "0.8"], strict=True))
        screen = await user.press("down down enter")
        assert "Ordering editor ─ c,a,b,d" in screen
        assert f"{ranked[2]} 0x{ord(ranked[2]):02x}" in screen


async def test_kin_and_their_groups(explore):
    async with explore(b"x-a x-a x-e x-e y-b y-b z-c z-c", "ascii", "a,e") as user:
        screen = await user.press("C w w")
    assert "Kinship alone predicts" in screen
    assert re.search(r"▸a e +[\d.]+ +- x +3 → 1", screen)
    assert re.search(r"│ a,e +ae", screen)


async def test_depths_and_run_lengths(explore):
    async with explore(b"a" * 9 + b"b" * 3, "ascii", "reverse") as user:
        screen = await user.press("C w w w")
    # b$aaaaaaaabba and bbbaaaaaaaaa$
    counts = re.findall(r"│ ?(1|2–3|4–7|8–15)  +\D*(\d) +\D*(\d)", screen)
    assert counts == [("1", "3", "1"), ("2–3", "1", "1"), ("4–7", "0", "0"), ("8–15", "1", "1")]
    async with explore(*EXAMPLE) as user:
        assert re.search(r"change +−2 +−1( +0){7}", await user.press("C w w w"))


async def test_the_figures_export(explore):
    async with explore(*EXAMPLE) as user:
        await user.press("C")
        for downs in range(4):
            await user.press(f"E {'down ' * downs} enter enter")
    tables = {
        path.stem.removeprefix("sample-"): list(csv.DictReader(path.read_text().splitlines()))
        for path in Path().glob("*.csv")
    }
    assert tables["prefixes"][0]["share"] == "-3" and "kin" in tables
    assert [row["worth"] for row in tables["symbols-by-worth"]] == ["3.0", "2.25", "1.25", "0.75"]
    assert [row["change"] for row in tables["runs-by-depth"]] == ["-2", "-1", *"0000000"]


async def test_an_index_has_the_same_tree(explore):
    async with explore(index_in(bwt_tui.encode(DATA), "index"), "ascii", "a,c,b,d,r") as user:
        screen = await user.press("C")
        assert "symbols worth most" in screen
        screen = await user.press(f"{downs_to('a', listed(screen))} enter")
        assert sorted(listed(screen)) == list(expected("a", "$abcdr"))


async def test_record_orders_are_compared_by_prefix_alone(explore):
    async with explore(b"ATATG\nTGA\nACG\nATCA\nGGA") as user:
        screen = await user.press("P 2 C")
        assert "−3 runs" in screen and "prefixes  lengths" in screen
        assert re.search(r"▸\$ +5 +4 +−2 ", screen)  # GAGAA becomes AAAGG


async def test_any_other_pane_can_be_the_rival(explore):
    async with explore(b"mississippi", "ascii", "reverse", "appearance") as user:
        assert "ascii → appearance" in await user.press("C")
        assert "ascii → reverse" in await user.press("c")


async def test_closing_it_puts_the_view_back(explore):
    async with explore(b"mississippi", "ascii", "reverse") as user:
        for keys, panes in [("C", 2), ("escape", 1), ("v C escape", 2)]:
            assert (await user.press(keys)).splitlines()[2].count("╭") == panes
