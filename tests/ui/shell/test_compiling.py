import threading

from bwt_tui.base.jit import compile_progress
from bwt_tui.optimize.search.runner import Search


async def test_compiling_shows_only_while_the_user_waits(explore, monkeypatch):
    compiled, run = threading.Event(), Search.run
    monkeypatch.setattr(Search, "run", lambda *given: compiled.wait(60) and run(*given))
    monkeypatch.setattr(compile_progress, "_unfinished", 1)
    async with explore(b"banana") as user:
        assert "ompiling" not in await user.press("down")
        await user.press("o enter")
        assert "Compiling, just this once" in await user.see("compiling")
        compile_progress.report_end()
        compiled.set()
        assert "ompiling" not in await user.see("finished")
