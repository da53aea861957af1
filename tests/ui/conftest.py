import asyncio
from contextlib import asynccontextmanager

import pytest
from textual import events

import bwt_tui
from bwt_tui.session.document import Document
from bwt_tui.sources.opening import read_source
from bwt_tui.text.model import Source, Text
from bwt_tui.ui.app import ExplorerApp
from bwt_tui.ui.config import Config
from bwt_tui.ui.shell.exports import screen_text
from tests.processes import pauses
from tests.ui.genomes import RECORDS

KEYMAP = Config().keymap
ACTIONS = KEYMAP.actions
NAMED = {"space": " "}


class User:
    """Presses keys in a running app, and reads its screen."""

    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def explorer(self):
        return self.app.explorer

    async def send(self, *keys):
        """Keys as the terminal would deliver them, without waiting for any work."""
        for key in keys:
            await self.app.on_event(events.Key(key, key if len(key) == 1 else NAMED.get(key)))

    async def press(self, keys):
        """Keys separated by spaces. `'word` types a word."""
        for key in keys.split():
            await self.send(*(key[1:] if len(key) > 1 and key[0] == "'" else [key]))
            await self.until(lambda: not self.explorer.jobs.active)
        return await self.screen()

    async def type(self, text):
        await self.send(*("space" if char == " " else char for char in text))

    async def until(self, condition):
        pause = pauses(lambda: screen_text(self.app))
        while not condition():
            assert self.app.is_running
            await asyncio.sleep(next(pause))

    async def see(self, text):
        await self.until(lambda: text in screen_text(self.app))
        return await self.screen()

    async def screen(self):
        if self.app.is_running and not self.app._exit:
            await self.pilot.pause(0.004)
        return screen_text(self.app) if self.app.is_running else ""

    async def cursor_line(self, keys=""):
        """The active pane's cursor row, as `number text L`."""
        lines = (await self.press(keys)).splitlines()
        cell = next(cell for line in lines[3:] for cell in line.split("│") if "▸" in cell)
        return " ".join(cell.replace("▸", " ").strip(" █").split())


@pytest.fixture
def explore(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    @asynccontextmanager
    async def start(source, *orders, size=(80, 24), config=None, greet=None):
        if not isinstance(source, Document):
            text = source if isinstance(source, Source) else Text(source, "sample.txt")
            source = Document.of_text(text, orders)
        app = ExplorerApp(source, config or Config(), greet)
        async with app.run_test(size=size) as pilot:
            user = User(app, pilot)
            await user.until(lambda: not app.explorer.jobs.active)
            yield user

    return start


@pytest.fixture(params=["text", "index"])
def genomes(request, tmp_path):
    path = tmp_path / "genomes.fa"
    path.write_text("".join(f">g{number}\n{each}\n" for number, each in enumerate(RECORDS)))
    if request.param == "index":
        bwt_tui.build_index([path], path := tmp_path / "genomes.bwtx")
    return Document.of_text(read_source(path), variants=["multi"])
