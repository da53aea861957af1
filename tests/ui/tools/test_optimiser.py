import re
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.matrix.sorting.marker import sort_rotations
from bwt_tui.orderings.model import Ordering
from bwt_tui.session.searches import require_search, stop_search
from bwt_tui.session.storage import load_session
from bwt_tui.ui.tools.optimiser import control
from tests.samples import prose

TEXT = prose(5_000)


def figure(screen, pattern):
    return int(re.search(pattern, screen)[1].replace(",", ""))


async def test_search_pause_open_and_stop(explore):
    async with explore(TEXT) as user:
        start = figure(await user.press("o enter"), r"([\d,]+) B")
        await user.see("running")
        await user.see("orderings scored")
        assert (await user.cursor_line("j j")).startswith("2 ")
        await user.until(lambda: user.explorer.session.results[-1].progress.improvements)
        assert "paused" in await user.press("p")
        assert "A search is running" in await user.press("q")
        assert "running" in await user.press("escape p")
        assert "stopped" in await user.press("X")
        best = figure(await user.screen(), r"best +([\d,]+) B")
        screen = await user.press("enter")
        assert figure(screen, r"2 best ─ [\d,]+ runs ─ ([\d,]+) B") == best < start
        await user.press("1 p")
        assert figure(await user.see("running"), r"best +([\d,]+) B") <= best


async def test_small_alphabets_are_proved_optimal(explore):
    async with explore(b"aacaacaacbdccccc") as user:
        await user.press("o enter")
        assert "6 runs" in await user.see("no ordering is smaller")


async def test_a_refusal_is_shown(explore):
    async with explore(TEXT) as user:
        assert "! " in await user.press("o c 'method enter 'exh enter enter")
        assert not user.explorer.session.results


async def test_several_searches_overlay_and_export(explore):
    async with explore(TEXT) as user:
        await user.press("o c 'eval enter '300 enter 'method enter 'sample enter enter")
        assert "mean" in await user.see("finished")
        await user.press("c 'method enter 'local enter enter")
        await user.see("finished ─ local")
        screen = await user.press("w")
        assert (
            "● search 1: sample   × search 2: local" in screen
            and "bytes└" in screen
            and " s" in screen
        )
        await user.press("E enter enter")
    assert "2,local,rle," in Path("sample-curves.csv").read_text()


async def test_several_files(explore):
    Path("more.txt").write_bytes(b"XYZ zzz")
    async with explore(b"banana") as user:
        await user.press("o c 'add enter 'more.txt enter enter")
        assert "best in all" in await user.see("finished")
        best = user.explorer.session.results[-1].progress.best
        assert (best.length, len(best.order)) == (13, 8)
        assert re.search(r"more.txt +14 +12 +12", await user.see("nothing"))


async def test_detaching_and_stopping_from_the_panel(explore):
    async with explore(TEXT) as user:
        await user.press("space o enter")
        await user.see("orderings scored")
        screen = await user.press("d '100 enter enter")
        try:
            assert "bwt-tui watch" in screen and "unsaved" not in screen
            await user.see("─ process")
            await user.see("stage        round")
        finally:
            assert "Stop the search?" in await user.press("X")
            assert "Stop the search?" in await user.press("X q enter")
            await user.press("escape")
            assert not Path(".sample.bwts.stop").exists()
            await user.press("X y")
            await user.see("stopped")
    assert require_search(Path("sample.bwts")).state == "stopped"
    session = load_session(Path("sample.bwts"))
    (result,) = session.results
    assert session.marks == {len(TEXT)}
    assert (
        sort_rotations(session.text, Ordering.from_public(result.progress.best.order)).stats
        == result.progress.best
    )


async def test_keys_typed_during_a_hand_over_do_not_break_it(explore):
    async with explore(TEXT) as user:
        await user.send("o", "enter", "d", "enter", "enter", "X")
        assert "being handed over" in user.explorer.message[0]
        await user.send("q")
        try:
            await user.until(lambda: user.app._exit)
            assert require_search(Path("sample.bwts")).state == "running"
        finally:
            stop_search(Path("sample.bwts"))


async def test_a_running_search_shows_its_stage_time_and_gains(explore):
    async with explore(TEXT, "ascii", "reverse", "vowels", size=(160, 45)) as user:
        await user.press("v o c 'seconds enter '600 enter enter")
        await user.see("cooling")
        assert re.search(r"running ─ anneal ─ \d+ (s|min) left", await user.see("last gain"))
        screen = await user.press("X")
        progress = user.explorer.session.results[-1].progress
        best = progress.best
        assert "lower bound" not in screen  # no single ordering can come near it
        assert figure(screen, r"([\d,]+) B under") == progress.start.rle_bytes - best.rle_bytes
        assert f"{progress.improvements:,} gains in all" in screen
        assert "/s" not in screen and "now" not in screen and "search:" not in screen
        assert screen.count(f"{best.rle_bytes:,} B") == 1
        # The panes keep the whole width, and most of the height.
        lines = screen.splitlines()
        assert lines[2].count("╭") == 3 and len(lines[2]) == 160
        assert lines[28].startswith("╭ Optimiser")


async def test_a_one_line_chart_runs_from_the_start_to_the_best(explore):
    async with explore(TEXT) as user:
        await user.press("o c 'eval enter '20000 enter enter")
        assert re.search(r"start █[▁-█]*▁ best", await user.see("finished"))


async def test_contexts_are_searched_only_when_that_is_announced(explore):
    async with explore(prose(3000)) as user:
        await user.press("o K enter")
        assert "contexts, k = auto" in await user.see("stage        k = ")
        await user.until(lambda: user.explorer.session.results[-1].progress.best.contexts)
        await user.see("lower bound")
        screen, bound = await user.press("X"), bwt_tui.least_runs(prose(3000)).runs
        runs = user.explorer.session.results[-1].progress.best.runs
        assert f"lower bound  {bound:,} runs" in screen
        assert f"the best is {100 * (runs / bound - 1):.1f}% above" in screen
        screen = await user.press("enter")
        depth = user.explorer.workspace.pane.order.depth
        assert f"2 best k={depth}" in screen and f"enter new search, k = {depth}" in screen
        assert "contexts" not in (await user.press("1 r")).splitlines()[14]
        assert not user.explorer.session.results[-1].settings.context


@pytest.mark.parametrize("variant", ["cyclic", "extended"])
async def test_no_search_starts_from_a_variant_that_it_would_change(explore, variant):
    async with explore(b"bana\nnab\n") as user:
        assert "o optimise" not in await user.press(f"V '{variant} enter")
        assert "V changes" in await user.press("o")
        await user.press("u o enter")
        await user.see("finished")
        screen = await user.press(f"V '{variant} enter")
        assert "for the marker variant" in screen and "new search" not in screen
        assert "needs the marker or multi variant" in await user.press("r")
        assert len(user.explorer.session.results) == 1


@pytest.mark.parametrize("key", ["X", "r"])
async def test_one_key_does_not_end_a_long_search(explore, monkeypatch, key):
    monkeypatch.setattr(control, "_SECONDS_WORTH_ASKING", 0)
    async with explore(TEXT) as user:
        await user.press("o enter")
        await user.see("orderings scored")
        first = user.explorer.document.search
        assert "Stop the search?" in await user.press(key)
        assert "running" in await user.press("escape") and not first.is_over()
        await user.press(f"{key} y")
        assert first.is_over() and len(user.explorer.session.results) == 1 + (key == "r")


@pytest.mark.parametrize("work", ["o enter", "space"])
@pytest.mark.parametrize("key", ["q", "ctrl+q", "ctrl+c"])
async def test_quitting_twice_loses_nothing(explore, work, key):
    async with explore(b"mississippi") as user:
        await user.press(work)
        await user.until(lambda: not user.explorer.document.search)
        assert "Unsaved work" in await user.press(key)
        await user.press(key)
        assert not user.app._exit and user.explorer.document.is_unsaved


async def test_the_compressed_file_as_the_objective(explore):
    async with explore(b"aacaacaacbdccccc" * 9) as user:
        await user.press("o c 'objective enter 'compressed enter enter")
        screen = await user.see("no ordering is smaller")
        best = user.explorer.session.results[-1].best_order
        size = len(bwt_tui.encode(b"aacaacaacbdccccc" * 9, best, compress=True))
        assert figure(screen, r"([\d,]+) B compressed") == size
