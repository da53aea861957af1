import asyncio
import random
import re
from pathlib import Path

import pytest

from bwt_tui.base.errors import BwtError
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.transform.sorting.variants import build_matrix
from bwt_tui.ui.actions import ACTIONS, GLOBAL_SCOPES, PANEL_SCOPES
from bwt_tui.ui.canvas import Canvas
from bwt_tui.ui.config import Config, load_config
from bwt_tui.ui.draw.lines import width_of
from tests import naive
from tests.samples import prose


async def test_every_action_has_a_handler_and_its_own_keys(explore):
    async with explore(b"banana") as user:
        for action in ACTIONS.values():
            assert callable(getattr(user.explorer.handler(action.scope), action.method))
            for key in action.keys:
                assert user.explorer.keymap.lookup(key, action.scope) == action


async def test_help_and_the_palette_come_from_the_table(explore):
    async with explore(b"banana", size=(200, 50)) as user:
        screen = await user.press("?")
        for action in ACTIONS.values():
            assert action.scope not in GLOBAL_SCOPES or action.title in screen
        assert "Name" in await user.press("escape : 'rename enter")
        assert "1 mine" in await user.press("'mine enter")


async def test_keys_can_be_remapped(explore):
    Path("keys.toml").write_text(
        'theme = "light"\nascii = false\n[keys]\nmove.down = "x"\n"app.help" = ["f1"]'
    )
    async with explore(b"banana", config=load_config(Path("keys.toml"))) as user:
        assert (await user.cursor_line("x x j")).startswith("2 ")
        assert "f1 help" in await user.screen()
        assert not user.app.current_theme.dark


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("theme = 'pink'", "theme must be"),
        ("mouse = 'no'", "true or false"),
        ("colour = 1", "unknown setting"),
        ("[keys]\nmove.sideways = 'x'", "no action"),
        ("[keys]\nmove.up = 'control-x'", "is no key"),
        ("[keys]\nmove.up = 'x'\nmove.down = 'x'", "both"),
        ("[keys]\nmove.up = 3", "must be a string"),
        ("[keys", "line 1|end of document"),
    ],
)
def test_bad_settings_name_the_cause(tmp_path, written, cause):
    (tmp_path / "c.toml").write_text(written)
    with pytest.raises(BwtError, match=cause):
        load_config(tmp_path / "c.toml")


def test_the_listed_keys_are_a_valid_settings_file(cli, tmp_path):
    (tmp_path / "c.toml").write_text("\r\n".join(cli("keys").lines), encoding="utf-16")
    assert load_config(tmp_path / "c.toml").keymap.actions == ACTIONS


async def test_ascii_terminals_get_only_ascii(explore):
    text = Text(prose(300) + "é\0".encode(), "名前")
    async with explore(text, "ascii", "reverse", config=Config(ascii=True)) as user:
        for scope in PANEL_SCOPES:
            screen = await user.press(ACTIONS[f"tools.{scope}"].keys[0])
            assert screen.isascii() and "???? " in screen
            assert "?" not in screen.replace("????", "").replace("? help", "")
            await user.press("escape escape")


async def test_a_frame_can_be_painted_while_the_theme_changes(explore):
    async with explore(b"a\nab\nabc") as user:
        await user.press("V 'extended enter / 'aa enter")
        for name in ("dark", "light", "terminal"):
            user.explorer.press("T")
            user.app.redraw()
            assert f"Theme: {name}" in user.app.export_text()  # before the theme's CSS applies
            await user.screen()


SIZES = [(80, 24), (200, 50), (30, 9), (10, 3), (1, 1), (45, 12), (161, 10), (120, 40)]
TEXTS = {
    "prose": Text(prose(12_000)),
    "one byte": Text(b"a"),
    "empty lines": Text(b"\n\n\n"),
    "periodic": Text(b"abab" * 100),
    "all bytes": Text(bytes(range(256)) + b"$\0\0\n\n$"),
    "records": parse_text(b">a\nACGTNNAC\n>b\n\n>a\nGTACGT\n", "x.fa"),
}


@pytest.mark.parametrize("name", TEXTS)
async def test_random_keys_and_resizes(explore, name):
    await mash(explore, name, seed=0, presses=1000)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("name", TEXTS)
async def test_many_more_random_keys(explore, name, seed):
    await mash(explore, name, seed, presses=3000)


async def mash(explore, name, seed, presses):
    rng = random.Random(f"{name} {seed}")
    Path("1").write_bytes(b"abab" * 9 + prose(60))
    keys = [key for action in ACTIONS.values() for key in action.keys] + ["enter", "escape"] * 8
    keys += ["backspace", "delete", "é", "名", "@", "%", "ctrl+w", "f5"]
    async with explore(TEXTS[name]) as user:
        explorer = user.explorer
        user.app.exit = lambda: None
        for count in range(presses):
            key = rng.choice(keys)
            panel = explorer.tools.panel
            if panel and rng.random() < 0.4:
                key = rng.choice([a.keys[0] for a in ACTIONS.values() if a.scope == panel.scope])
            if explorer.dialog and rng.random() < 0.4:
                key = rng.choice(["enter", "escape", "down", "1"])
            # No process is started, and nothing is written outside the test's folder.
            if not ((explorer.dialog and key in "/~") or (panel and key == "d")):
                await user.send(key)
            if "Run in" in getattr(explorer.dialog, "label", ""):
                await user.send("escape")
            await asyncio.sleep(0)
            if rng.random() < 0.01:
                await user.pilot.resize_terminal(*rng.choice(SIZES))
            if count % 100 == 99:
                await user.until(lambda: not explorer.jobs.active)
                check_figures(explorer, await user.screen())
            for canvas in user.app.query(Canvas):
                assert {width_of(line) for line in canvas.lines} <= {canvas.place.width}


def check_figures(explorer, screen):
    text = explorer.session.text
    for pane in explorer.session.panes:
        assert sorted(pane.order) == list(text.alphabet)
        if pane.variant == "marker" and len(text) < 500:
            column = naive.last_column(text.data, text.separator + pane.order)
            assert (pane.stats.runs, pane.stats.rle_bytes) == naive.size(column)
        elif pane.stats:
            assert pane.stats == build_matrix(text, pane.order, pane.variant).stats
        if pane.is_sorted and pane.position is not None:
            assert pane.row == pane.matrix.row_of(pane.position)
    for number, runs in re.findall(r"╭ (\d+) [^╮│]*? ─ r ([\d,]+) ", screen):
        assert explorer.shown.session.panes[int(number) - 1].stats.runs == int(
            runs.replace(",", "")
        )
