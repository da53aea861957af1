"""What the canvas sends by itself must leave a terminal as a full repaint would."""

import random

import pyte
import pytest

from bwt_tui.text.model import Text
from bwt_tui.ui.config import Config
from tests.samples import prose

KEYS = [*"jjjkkz]vf12a?:t/eC'|)", "space", "pagedown", "enter", "escape", "escape", "名"]


def painted(output, size):
    screen = pyte.Screen(*size)
    screen.reset_mode(pyte.modes.DECAWM)
    pyte.Stream(screen).feed(output)
    return [[screen.buffer[y][x] for x in range(size[0])] for y in range(size[1])]


@pytest.mark.parametrize("config", [Config(), Config(theme="dark", ascii=True)])
async def test_the_changes_add_up_to_the_screen(explore, config):
    rng, size = random.Random(0), (80, 24)
    text = Text(prose(3000) + "名前".encode() * 9, "名前" * 9)
    async with explore(text, "ascii", "reverse", size=size, config=config) as user:
        app = user.app

        def whole():
            lines = enumerate(app.screen._compositor.render_strips(), start=1)
            return "".join(f"\x1b[{y};1H{strip.render(app.console)}" for y, strip in lines)

        await user.screen()
        sent = [whole()]
        app._display = lambda _, update: sent.extend(
            segment.text for segment in getattr(update, "segments", ())
        )
        for _ in range(15):
            await user.press(" ".join(rng.choices(KEYS, k=4)))
            expected = painted(whole(), size)
            assert painted("".join(sent), size) == expected
            sent[:] = [whole()]


async def test_keys_that_arrive_together_cost_one_frame(explore):
    async with explore(prose(3000)) as user:
        await user.screen()
        frames = []
        user.app._display = lambda _, update: frames.append(update)
        await user.send(*"j" * 50)
        assert "50▸" in await user.screen() and len(frames) == 1
