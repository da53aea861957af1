"""The explorer on an index shows what it shows on the index's text."""

import re
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.session.document import Document
from bwt_tui.sources import opening
from bwt_tui.sources.opening import read_source
from bwt_tui.text.read import parse_text
from tests.processes import Terminal
from tests.samples import prose

FASTA = b">x\nGATTACAGATTACATT\n>empty\n\n>y\nTACAGATC\n>twin\nTACAGATC\n>z\nCCGATTACAGGA\n"
TEXTS = {"marker": (prose(400), "prose.txt"), "multi": (FASTA, "reads.fa")}
TOUR = (
    "j j ] ] [ b B } { , , . G g pagedown z Z l $ 0 # '50% enter # '@23 enter space j j space m M "
    "/ 'a enter n N F 1 enter n F 0 enter \\ ctrl+u 'ta enter right right escape escape "
    "a 'reverse enter v j j f k k ] tab , m ' enter e space right enter u x"
)


def on_index(name, data, variant="multi", path="index.bwtx", orders=()):
    Path(name).write_bytes(data)
    bwt_tui.build_index([name], path, variant=variant)
    document = Document.of_text(read_source(path), orders)
    document.session.tool = ""
    return document


def panes_and_status(screen):
    """Without the arrows between two maps and the SAP intervals, which an index does not show."""
    lines = screen.splitlines()[3:-1]
    return [re.sub("[╓║╙]", " ", re.sub("[«»<>]$|[«»<>](?=│)", "│", line)) for line in lines]


@pytest.mark.parametrize("variant", TEXTS)
async def test_every_key_shows_what_it_shows_on_the_text(explore, variant):
    data, name = TEXTS[variant]

    async def tour(document):
        document.session.folds = True
        async with explore(document) as user:
            screens = []
            for key in TOUR.split():
                await user.press(key)
                await user.until(lambda: not user.explorer.jobs.active)
                screens.append((key, user.explorer.workspace.pane.row, status(await user.screen())))
            return screens, user.explorer.session.marks, user.explorer.workspace.pane.stats

    def status(screen):
        return [re.sub(r"^ at \S+ ∙ (?=back|LF)", " ", screen.splitlines()[-2]).strip()[:50]]

    expected = await tour(Document.of_text(parse_text(data, name), variants=[variant]))
    assert await tour(on_index(name, data, variant, orders=["ascii"])) == expected


async def test_the_rows_and_the_map_are_those_of_the_text(explore):
    data = prose(3000)
    async with explore(data) as user:
        expected = await user.press("~ # '1500 enter space / 'the enter")
    async with explore(on_index("prose.txt", data, "marker")) as user:
        screen = await user.press("# '1500 enter space / 'the enter")
    assert screen.splitlines()[3:] == expected.splitlines()[3:]


async def test_the_text_around_a_row_needs_no_positions(explore):
    async with explore(on_index("reads.fa", FASTA, path="reads.fmd")) as user:
        screen = await user.press("/ 'gattacagg enter I")
        assert "$CCGATTACAGGA$" in screen and "at z:2" in screen
        assert "LF(" in await user.press("left")


async def test_the_optimiser_opens_its_best_as_a_pane(explore):
    data = b"aacaacaacbdccccc"
    async with explore(on_index("a.txt", data, "marker")) as user:
        await user.press("o enter")
        await user.see("finished")
        assert "6 runs" in await user.press("enter")
        assert user.explorer.workspace.pane.stats == bwt_tui.best_order(data).best


async def test_a_search_for_contexts_shows_the_lower_bound_of_the_text(explore):
    async with explore(on_index("prose.txt", prose(400), "marker")) as user:
        await user.press("o K enter")
        bound = bwt_tui.least_runs(prose(400)).runs
        await user.see(f"lower bound  {bound:,} runs")


async def test_a_session_keeps_a_cursor_whose_position_is_not_known(explore):
    async with explore(on_index("reads.fa", FASTA, path="reads.bre")) as user:
        await user.send(*"#30", "enter", *"sview", "enter")
        await user.see("Saved")
    async with explore(Document.of_file(Path("view.bwts"))) as user:
        assert (await user.cursor_line()).startswith("30 ")


async def test_tools_that_need_the_text_get_it(explore):
    async with explore(on_index("m.txt", b"mississippi", "marker")) as user:
        assert "issi" in await user.press("R")
        assert "weight" in await user.press("escape W")
        assert "1 cycle" in await user.press("escape Y")
        assert "h1" in (await user.press("escape A")).lower()
        assert "in 1 line" in await user.press("escape / 'ss enter @")


async def test_73_billion_rows(explore, data):
    async with explore(Document.of_text(read_source(data / "indexes/wide.fmd"))) as user:
        screen = await user.see("381 runs")
        assert "1,073,741,824 records" in screen
        assert "536,870,912 matches" in await user.press("/ 'GATTACA")
        assert "GATTACA" in await user.cursor_line("enter")
        assert (await user.cursor_line("G")).startswith("73,014,444,031 ")
        assert "73,014,444,031" not in await user.cursor_line("[ [ , , . a 'reverse enter")
        assert "needs" in await user.press("R") or "limit" in await user.screen()


def test_the_first_screen_of_an_index_waits_for_no_kernel(tmp_path):
    (tmp_path / "reads.fa").write_bytes(FASTA)
    bwt_tui.build_index([tmp_path / "reads.fa"], tmp_path / "reads.fmd")
    (tmp_path / "numba.py").write_text("import time; time.sleep(1000)")
    with Terminal("reads.fmd", cwd=tmp_path) as terminal:
        terminal.see("10 records")
        terminal.send("/gattacagg\r")
        terminal.see("▸       GATTACAGGA$")


def test_nor_does_that_of_genomes_with_every_iupac_code(tmp_path):
    (tmp_path / "codes.fa").write_text(">a\nACGTRYSWKMBDHVN\n>b\nAACGT\n")
    bwt_tui.build_index([tmp_path / "codes.fa"], tmp_path / "codes.bwtx")
    (tmp_path / "numba.py").write_text("import time; time.sleep(1000)")
    with Terminal("codes.bwtx", cwd=tmp_path) as terminal:
        terminal.see("×3 A…")


def test_long_rows_show_their_start_until_the_kernels_are_loaded(tmp_path):
    bwt_tui.build_index([b"A" * 40], tmp_path / "long.bwtx")
    with Terminal("long.bwtx", cwd=tmp_path) as terminal:
        terminal.see("$" + "A" * 39 + " A")
    (tmp_path / "numba.py").write_text("import time; time.sleep(1000)")
    with Terminal("long.bwtx", cwd=tmp_path) as terminal:
        terminal.see("×40 A…")
        terminal.send("j")
        terminal.see("$" + "A" * 31 + "…")


@pytest.mark.parametrize("path", ["index.bwtx", "index.fmd"])
async def test_no_key_waits_for_long_work(explore, path):
    async with explore(b"other") as user:
        await user.until(user.explorer.jobs.first_paint.is_set)
        user.explorer.jobs.first_paint.clear()  # which holds up every pass and walk
        user.explorer.open(on_index("reads.fa", FASTA, path=path))
        tools = " escape 1 I right left escape @ escape * escape E escape"
        for key in (TOUR.removesuffix(" x") + tools).split():
            await user.send(*(key[1:] if len(key) > 1 and key[0] == "'" else [key]))
            assert "still being read" not in await user.screen(), key
        await user.send(*"/gattacagg", "enter")
        screen = await user.screen()
        assert "▸       GATTACAGGA$" in screen and "at …" in screen and "measuring" in screen
        user.explorer.jobs.first_paint.set()
        await user.see("at z:2")


async def test_a_file_too_large_to_sort_is_indexed(explore, monkeypatch):
    Path("large.txt").write_bytes(prose(3000))
    monkeypatch.setattr(opening, "matrix_memory", lambda *_: 1 << 60)
    async with explore(b"other") as user:
        screen = await user.press("O 'large.txt enter")
        assert (
            f"{bwt_tui.stats(prose(3000)).runs:,} runs" in screen and "building an index" in screen
        )


async def test_a_search_of_documents_may_hold_a_newline_and_stays_within_one(explore):
    bwt_tui.build_index([b"one\ntwo", b"one", b"two one\ntwo"], "x.bwtx", documents=True)
    document = Document.of_text(read_source("x.bwtx"))
    document.session.tool = ""
    async with explore(document) as user:
        assert "1 of 2" in await user.press(r"/ 'e\nt enter")
        assert "these documents have newlines" in await user.press("V")
