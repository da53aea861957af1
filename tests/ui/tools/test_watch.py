"""The list of all that runs, a sweep's page, and the ways between them and the panes."""

import csv
import os
import re
import shutil
import signal
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import bwt_tui
from bwt_tui.optimize.sweep.table import RowReader
from bwt_tui.session.document import Document
from bwt_tui.session.searches import require_search, stop_search
from bwt_tui.session.sweeps import read_plan, read_progress, stop_sweep, write_plan
from bwt_tui.ui.draw.lines import percent
from bwt_tui.ui.launch import show_first
from bwt_tui.ui.tools import watch
from bwt_tui.ui.tools.sweep import panel
from tests.processes import Terminal
from tests.samples import prose

GRID = Path("grid.csv")
AXES = ["--order", "ascii", "--order", "random", "--moves", "swap", "--moves", "insert"]


@pytest.fixture
def start(explore, monkeypatch):
    """The app with no text of the user's, on one of its first screens."""
    monkeypatch.setattr(watch, "_LOOK_SECONDS", 0.05)
    monkeypatch.setattr(panel, "_LOOK_SECONDS", 0.05)
    Path("a.txt").write_bytes(prose(600))
    Path("b.txt").write_bytes(prose(900, seed=1))
    return lambda first, **options: explore(
        Document.of_example(), greet=partial(show_first, first=first), **options
    )


@pytest.fixture
def rows(cli, start):
    cli("sweep", "a.txt", "b.txt", *AXES, "--seeds", 3, "--evaluations", 99, "-o", GRID)
    return sorted(RowReader(GRID), key=lambda row: float(row["change_percent"]))


def pane_figures(row):
    return f"{int(row['runs']):,} runs ─ {int(row['rle_bytes']):,} B"


async def test_a_search_and_a_sweep_are_found_opened_stopped_and_resumed(start, cli):
    slow = ["--method", "anneal", "--seconds", 0.2, "--threads", 1]
    cli("optimize", "b.txt", "--seconds", 600, "--threads", 1, "--save", "s.bwts", "--detach")
    cli("sweep", "a.txt", *slow, "--seeds", 15, "-o", GRID, "--detach")
    try:
        async with start("running") as user:
            assert re.search(r"▸grid.csv .*a.txt +running", await user.see("2 running"))
            await user.press("enter")
            await user.see("change▲")
            assert "Stop the sweep?" in await user.press("X")
            await user.press("y")
            screen = await user.see("stopped")
            assert f"stopped ─ {len(list(RowReader(GRID)))} of 15" in screen
            best = min(RowReader(GRID), key=lambda row: int(row["rle_bytes"]))
            assert pane_figures(best) in await user.press("enter")
            assert "r resume" in await user.press("escape")
            assert "Resumed" in await user.press("r")
            await user.see("finished ─ 15 rows")
            await user.press("escape")
            await user.see("1 running")
            await user.press("g")
            screen = await user.press("enter")
            assert screen.splitlines()[1].startswith("╭ Optimiser") and "b.txt" in screen
            assert user.explorer.workspace.pane.matrix is None  # nothing is sorted for nobody
            assert (await user.cursor_line("j")).startswith("1 ")
            assert "▸s.bwts" in await user.press("escape")
            os.kill(require_search(Path("s.bwts")).checkpoint.pid, signal.SIGKILL)
            await user.see("r resume")
            assert re.search("▸s.bwts .* dead", await user.screen())
            await user.press("r")
            await user.see("1 running")
            await user.press("X y")
            await user.see("stopped")
    finally:
        stop_search(Path("s.bwts"))
        stop_sweep(GRID)
    assert sorted(int(row["seed"]) for row in RowReader(GRID)) == list(range(15))


@pytest.mark.parametrize("size", [(80, 19), (200, 50)])
async def test_the_table_and_the_plots_show_the_files_figures(start, rows, size):
    def median(**wanted):
        own = [row for row in rows if row.items() >= wanted.items()]
        figure = percent(np.median([float(row["change_percent"]) for row in own]))
        return re.compile(rf"{[*wanted.values()][-1]} +{len(own)} +{re.escape(figure)} .*┃")

    async with start(GRID, size=size) as user:
        screen, name = await user.screen(), rows[0]["file"]
        assert re.search(
            f"▸{name} .*{re.escape(percent(float(rows[0]['change_percent']), 3))}", screen
        )
        assert median(file=name, start="random").search(screen)
        screen = await user.press("b") if size[1] < 50 else screen
        assert median(file=name, moves="insert").search(screen)
        screen = await user.press("/ 'a.txt space 'start=ascii enter")
        assert "6 of 24 rows" in screen
        assert median(file="a.txt", start="ascii", moves="swap").search(screen)
        assert "median" not in await user.press("b")
        assert "for the panes" in await user.press("a")


async def test_evaluations_are_plotted_where_they_differ(start):
    rows = bwt_tui.sweep("she sells sea shells", GRID, starts=["random"], seeds=5, objective="runs")
    runs, work = (np.median([int(row[name]) for row in rows]) for name in ("runs", "evaluations"))
    async with start(GRID) as user:
        screen = await user.screen()
        assert "runs▲" in screen and re.search("median runs +median evaluations", screen)
        assert re.search(f"random +5 +{runs:.0f} .*┃.* {work:.0f} .*┃", screen)


async def test_a_sweep_for_compressed_files_is_ranked_by_their_size(start):
    options = {"starts": ["random"], "seeds": 4, "evaluations": 5, "objective": "compressed"}
    least = min(int(row["compressed_bytes"]) for row in bwt_tui.sweep(prose(600), GRID, **options))
    async with start(GRID, size=(120, 24)) as user:
        assert re.search(f"▸.*{percent(least / 6 - 100, 3)} .* {least} B", await user.screen())
        assert "600 bytes" in await user.press("enter")


async def test_rows_open_as_panes_of_their_own_text(start, rows):
    same = [row for row in rows if row["file"] == rows[0]["file"]]
    other = [row for row in rows if row["file"] != rows[0]["file"]]
    async with start(GRID) as user:
        assert pane_figures(rows[0]) in await user.press("enter")
        assert pane_figures(same[-1]) in await user.press(
            f"escape / '{same[0]['file']} enter G enter"
        )
        assert len(user.explorer.session.panes) == 2
        screen = await user.press(f"escape / '{other[0]['file']} enter enter")
        assert pane_figures(other[0]) in screen and other[0]["file"] in screen
        assert "▸grid.csv" in await user.press("escape escape")


async def test_a_bare_csv_finds_its_text_but_takes_no_other_of_that_name(start, rows):
    Path("far").mkdir()
    shutil.copy(GRID, "far/copy.csv")
    name = rows[0]["file"]
    Path(name).rename("moved")
    Path(name).write_bytes(bytes(sorted(Path("moved").read_bytes())))
    async with start("panes") as user:
        assert "ended ─ 24 rows" in await user.press("O 'far/copy.csv enter")
        assert "no plan" in await user.press("r")
        assert f"Where is {name}?" in await user.press("enter")
        assert pane_figures(rows[0]) in await user.press("'moved enter")
        assert "copy.csv ∙" in await user.press("escape : 'itself enter")


async def test_a_table_that_grows_is_replaced_or_goes(start, rows):
    lines = GRID.read_text().splitlines(keepends=True)
    Path("own.csv").write_text("".join(lines[:3]) + lines[3][:40])
    async with start(Path("own.csv")) as user:
        await user.see("2 rows")
        Path("own.csv").write_text("".join(lines))
        await user.see("24 rows")
        with Path("own.csv").open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(csv.reader(lines[:6]))
        await user.see("5 rows")
        Path("own.csv").unlink()
        await user.see("cannot read")
        assert "cannot read" not in await user.press("enter")  # the key's own refusal
        assert "No such file" in " ".join((await user.screen()).split())


async def test_the_first_screen_is_the_example_until_there_is_work_to_come_back_to(start):
    async with start("home") as user:
        assert "p is a lesson" in await user.screen()
        assert "Nothing is running" in await user.press("w")
        await user.press("O 'a.txt enter space s enter")
    Path("a.bwts").rename("mine.bwts")
    async with start("home") as user:
        assert "mine.bwts, beside it, is a session" in await user.press("O 'a.txt enter")
        assert "beside it" not in await user.press("O 'b.txt enter")
    async with start("home") as user:
        assert re.search(r"mine.bwts +session", await user.screen())
        assert "sea·shells" in await user.press("e")
        assert "Lesson" in await user.press("escape p")
        assert "1 mark" in await user.press("escape / 'mine enter enter")


async def test_a_sweep_that_ran_on_a_cluster_can_be_resumed_here(start, rows):
    write_plan(GRID, replace(read_plan(GRID), scheduler="/nowhere/dask.json"))
    GRID.write_text(GRID.read_text() + "\n")
    async with start(GRID) as user:
        assert "/nowhere/dask.json" in await user.press("r")
        assert "lacks no search" in await user.press("h")
    assert read_progress(GRID).state == "finished"


def test_the_list_and_a_sweep_need_no_numba_and_send_nothing_while_idle(tmp_path):
    bwt_tui.sweep("mississippi", tmp_path / GRID, starts=["ascii", "reverse"])
    script = "import sys; sys.modules['numba'] = None; from bwt_tui.cli.main import main; main()"
    with Terminal(command=[sys.executable, "-c", script]) as terminal:
        terminal.see("▸grid.csv")
        terminal.send("\r")
        terminal.see("median change")
        terminal.drain()
        assert terminal.drain(1.2) == b""
    with Terminal(tmp_path / GRID, command=[sys.executable, "-c", script]) as terminal:
        terminal.see("median change")
