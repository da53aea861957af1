from pathlib import Path

import pytest

from bwt_tui.base.errors import BwtError
from bwt_tui.ui.config import Config
from bwt_tui.ui.draw.lines import Span
from bwt_tui.ui.shared.actions import action
from bwt_tui.ui.shared.panel import Panel, exported, opens
from bwt_tui.ui.shell import table
from docs.make_keys import keys_page
from tests.ui.conftest import ACTIONS, KEYMAP


async def test_every_action_has_a_handler_and_its_own_keys(explore):
    async with explore(b"banana") as user:
        for each in ACTIONS.values():
            assert callable(each.run) and each.owner(user.explorer)
            for key in each.keys:
                assert user.explorer.keymap.lookup(key, each.scope) == each


async def test_help_and_the_palette_come_from_the_table(explore):
    async with explore(b"banana", size=(200, 50)) as user:
        screen = await user.press("?") + await user.press("pagedown " * 5)
        for each in ACTIONS.values():
            if each.scope not in KEYMAP.tools:
                assert (each.title in screen) != bool(user.explorer.refusal(each)), each.id
        assert "Name" in await user.press("escape : 'rename enter")
        assert "1 mine" in await user.press("'mine enter")


class Toy(Panel):
    scope, heading = "toy", "Toy counter"
    opener = opens("f9", "Count with a toy")
    total = 0

    @action("+", "Count one more", "more")
    def more(self):
        self.total += 1
        self.workspace.go_to_row(self.total)

    def body(self, width, height):
        return [[Span(f"counted {self.total}")]]

    @exported("total")
    def _table(self):
        return [("total",), (self.total,)]


class Greedy(Toy):
    scope = "greedy"
    opener = opens("q", "Take a key that has an action")


class Misspelt(Toy):
    scope = "misspelt"
    opener = opens("pagedwon", "Take a key that no keyboard has")


def register(monkeypatch, name):
    monkeypatch.setattr(table, "TOOLS", table.TOOLS | {"Toys": [f"{__name__}:{name}"]})


async def test_one_line_adds_a_tool(explore, monkeypatch):
    register(monkeypatch, "Toy")
    assert "| `+` | Count one more | `toy.more` |" in keys_page()
    async with explore(b"banana") as user:
        assert "Toy counter" in await user.press("t 'toy enter")
        screen = await user.press("+ +")
        assert "counted 2" in screen and "+ more" in screen and "2▸" in screen
        assert "Count one more" in await user.press("?")
        assert "counted 3" in await user.press("escape : 'one space 'more enter")
        await user.press("E enter enter")
        assert Path("sample-total.csv").read_text().split() == ["total", "3"]
        assert "side by side" in await user.press("escape +")
        assert "counted 3" in await user.press("f9")


@pytest.mark.parametrize(
    ("name", "error", "cause"),
    [
        ("Tyo", AttributeError, "Tyo"),
        ("Greedy", BwtError, "both tools.greedy and app.quit"),
        ("Misspelt", BwtError, "'pagedwon' is no key"),
    ],
)
def test_a_slip_in_a_tool_fails_at_start_up(monkeypatch, name, error, cause):
    register(monkeypatch, name)
    with pytest.raises(error, match=cause):
        Config()
