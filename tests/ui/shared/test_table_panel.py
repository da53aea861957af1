import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.ui.draw.lines import Span
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import opens, page_actions
from bwt_tui.ui.shared.table_panel import (
    Column,
    TablePanel,
    arranged,
    moving_actions,
    table_actions,
)
from bwt_tui.ui.shell import table


class Reads(TablePanel):
    scope, heading = "listed", "Reads"
    opener = opens("f9", "List some reads")
    size = written = 0

    up, down, first, last = moving_actions()
    page_up, page_down = page_actions()
    filter, sort_next, sort_previous, reverse = table_actions()

    def opened(self):
        lengths = np.arange(self.size) * 7 % 1000

        def write(row):
            self.written += 1
            return Span(f"{lengths[row]} bp")

        names = Column.of_words("name", [f"read{row}" for row in range(self.size)])
        self.show_columns([names, Column("length", lengths, write=write)])

    @action("+", "Add reads")
    def grow(self):
        self.size *= 2
        self.opened()

    @action("enter", "Name the row")
    def name(self):
        self.shell.say(f"row {self.require_row()}.")

    def details(self):
        return [self.tally("read")]

    def body(self, width, height):
        return self.table(width, height)


@pytest.fixture(params=[500, 100_000])
def size(request, monkeypatch):
    monkeypatch.setitem(table.TOOLS, "Tests", [f"{__name__}:Reads"])
    monkeypatch.setattr(Reads, "size", request.param)
    return request.param


async def test_sorting_and_filtering_by_keys(explore, size):
    lengths = [row * 7 % 1000 for row in range(size)]
    async with explore(b"banana") as user:
        assert f"{size:,} reads" in await user.press("f9")
        assert f"▸read{size - 1} " in await user.press("G")
        screen = await user.press("right right -")
        assert "length▼" in screen and f"▸read{lengths.index(max(lengths))} " in screen
        kept = [row for row in range(size) if "d4" in f"read{row}" and lengths[row] < 50]
        await user.type("/D4 len<50")
        await user.send("enter", "enter")  # ahead of any job
        assert f"row {max(kept, key=lengths.__getitem__)}." in await user.screen()
        assert f"{len(kept):,} of {size:,} reads" in await user.screen()
        assert "holds numbers" in await user.press("/ 'length>x enter")
        assert f"{len(kept):,} of" in await user.press("escape")
        assert "no row passes" in await user.press("/ 'zzz enter enter")


async def test_a_key_writes_only_the_rows_in_view_and_new_rows_keep_the_selection(explore, size):
    async with explore(b"banana") as user:
        chosen = re.search(r"▸read\d+ ", await user.press("f9 right right down down"))[0]
        user.explorer.panel.written = 0
        await user.send("down", "up")
        assert user.explorer.panel.written < 48
        assert chosen in await user.press("+")


@given(
    st.lists(st.tuples(st.sampled_from(["ab", "AB", "b", "a=b"]), st.integers(-3, 3)), max_size=12),
    st.sampled_from(["word", "number"]),
    st.booleans(),
)
def test_the_rows_are_those_of_a_plain_filter_and_a_stable_sort(rows, by, is_reversed):
    words, numbers = [word for word, _ in rows], np.array([n / 3 for _, n in rows])
    columns = [Column.of_words("word", words), Column("number", numbers)]
    filters = {
        "A": lambda word, n: "a" in word,
        "word=b": lambda word, n: word == "b",
        "a=b": lambda word, n: word == "a=b",
        "n=−0.33": lambda word, n: n == -1,
        "b n>=.5 w!=ab": lambda word, n: n >= 2 and word != "ab",
        "n<": lambda word, n: True,
    }
    plain = [(word.lower(), n) for word, n in rows]
    for typed, passes in filters.items():
        kept = [row for row, cells in enumerate(plain) if passes(*cells)]
        kept.sort(key=lambda row: plain[row][by == "number"], reverse=is_reversed)
        assert arranged(columns, typed, by, is_reversed).rows.tolist() == kept
