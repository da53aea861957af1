import asyncio
import json
import random
import re
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.sources.opening import read_source
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.ui.draw.lines import width_of
from bwt_tui.ui.shell.canvas import Canvas
from tests import naive, naive_contexts
from tests.samples import prose
from tests.ui.conftest import ACTIONS, KEYMAP

SIZES = [(80, 24), (200, 50), (30, 9), (10, 3), (1, 1), (45, 12), (161, 10), (120, 40)]
TEXTS = {
    "prose": Text(prose(12_000)),
    "one byte": Text(b"a"),
    "empty lines": Text(b"\n\n\n"),
    "words": Text(prose(300)),
    "periodic": Text(b"abab" * 100),
    "all bytes": Text(bytes(range(256)) + b"$\0\0\n\n$"),
    "records": parse_text(b">a\nACGTNNAC\n>b\n\n>a\nGTACGT\n", "x.fa"),
}


@pytest.mark.parametrize("name", TEXTS)
async def test_random_keys_and_resizes(explore, name):
    await mash(explore, name, seed=0, presses=200)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("name", TEXTS)
async def test_many_more_random_keys(explore, name, seed):
    await mash(explore, name, seed, presses=3000)


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
@pytest.mark.parametrize("name", ["all bytes", "records", "words"])
async def test_random_keys_on_panes_with_contexts(explore, name, seed):
    await mash(explore, name, seed, presses=1500 if seed else 200, depths=(1, 3))


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
@pytest.mark.parametrize(("name", "index"), [("words", "a.bwtx"), ("records", "a.fmd")])
async def test_random_keys_on_an_index(explore, name, index, seed):
    bwt_tui.build_index(TEXTS[name], index)
    await mash(explore, name, seed, presses=1500 if seed else 200, source=read_source(index))


def shuffled_contexts(text, depth, rng):
    after = naive_contexts.followers(text.data, depth)
    table = {key.hex(): rng.sample(list(each), len(each)) for key, each in after.items() if key}
    return json.dumps({"order": list(text.alphabet), "context": depth, "contexts": table})


async def mash(explore, name, seed, presses, depths=(), source=None):
    rng = random.Random(f"{name} {seed}")
    Path("1").write_bytes(b"abab" * 9 + prose(60))
    keys = [key for action in ACTIONS.values() for key in action.keys] + ["enter", "escape"] * 8
    keys += ["backspace", "delete", "é", "名", "@", "%", "ctrl+w", "f5"]
    orders = [shuffled_contexts(TEXTS[name], depth, rng) for depth in depths]
    async with explore(source or TEXTS[name], *orders) as user:
        explorer = user.explorer
        user.app.exit = lambda: None
        for count in range(presses):
            key = rng.choice(keys)
            panel = explorer.panel
            if panel and rng.random() < 0.4:
                key = rng.choice([key for a in KEYMAP.in_scope(panel.scope) for key in a.keys[:1]])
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
            for row in user.app.query_one(Canvas).rows:
                assert [width_of(line) for line in row.values()] == [width for _, width in row]


def check_figures(explorer, screen):
    text = explorer.session.text.whole()
    for pane in explorer.session.panes:
        assert sorted(pane.order.symbols) == list(text.alphabet)
        if pane.variant == "marker" and len(text) < 500:
            column = naive_contexts.last_column(text.data, pane.order, text.separator)
            assert (pane.stats.runs, pane.stats.rle_bytes) == naive.size(column)
        elif pane.stats:
            assert pane.stats == build_matrix(text, pane.order, pane.variant).stats
        if pane.is_sorted and pane.position is not None and not pane.seek:
            assert pane.row == pane.matrix.row_of(pane.position)
    for number, runs in re.findall(r"╭ (\d+) [^╮│]*? ─ ([\d,]+) runs? ", screen):
        assert explorer.shown.session.panes[int(number) - 1].stats.runs == int(
            runs.replace(",", "")
        )
