import subprocess
import sys
import threading
import time
from pathlib import Path

from bwt_tui._api import rehearsals
from bwt_tui.base.threads import in_background
from bwt_tui.ui.shell import warm_up

# In a process of its own, since other tests load kernels too.
SCRIPT = """
import asyncio
from bwt_tui.base.jit.kernel_cache import KernelCache
from bwt_tui.session.document import Document
from bwt_tui.text.model import Text
from bwt_tui.ui.app import ExplorerApp
from tests.samples import prose
from tests.ui.conftest import User

async def main():
    app = ExplorerApp(Document.of_text(Text(prose(80_000))))
    async with app.run_test() as pilot:
        user = User(app, pilot)
        await asyncio.to_thread(app.warm_up.run)
        KernelCache.load_overload = lambda self, *_: late.append(self._name)
        await user.press("o enter")
        await user.see("running")
        await user.press("X e right A R Y D 'README.md enter")
        await user.press("escape V 'extended enter")

late = []
asyncio.run(main())
assert not late, late
"""


def test_no_tool_waits_for_a_kernel_afterwards():
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=Path(__file__).parents[3], check=True)


def test_it_gives_way_to_keys_unless_the_user_waits(monkeypatch):
    awaited, rehearsed = threading.Event(), threading.Event()
    monkeypatch.setattr(rehearsals, "REHEARSALS", [rehearsals.Rehearsal(rehearsed.set, True)])
    monkeypatch.setattr(warm_up, "_REST_SECONDS", 1)
    monkeypatch.setattr(time, "monotonic", lambda: 0)  # so the keyboard never rests
    done = in_background(warm_up.WarmUp(awaited.is_set).run)
    assert not rehearsed.wait(0.3)
    awaited.set()
    assert rehearsed.wait(60) and not done.done()
    awaited.clear()
    done.result()
