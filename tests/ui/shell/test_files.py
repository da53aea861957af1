import csv
import os
from pathlib import Path

from bwt_tui.session.document import Document
from bwt_tui.session.recovery import find_recoveries, save_recovery
from bwt_tui.session.storage import load_session, save_session
from bwt_tui.text.model import Text
from bwt_tui.ui.shell.recovery import Recovery
from tests.samples import prose


async def test_all_is_as_it_was_after_saving_and_reopening(explore):
    async with explore(prose(20_000)) as user:
        await user.press("/ 'the enter n n space a enter v + l o c 'eval enter '500 enter enter")
        await user.see("finished")
        before = await user.press("enter s enter j k")
        assert "saved" in before and "best" in before
    async with explore(Document.of_file(Path("sample.bwts"))) as user:
        assert (await user.see("last gain")).splitlines()[1:] == before.splitlines()[1:]
        assert "500 orderings scored" in before


async def test_quitting_asks_only_about_unsaved_work(explore):
    async with explore(b"banana") as user:
        assert "Unsaved work" in await user.press("space q")
        await user.press("escape escape")
        assert not user.app._exit
        await user.press("q s enter")
        assert user.app._exit and Path("sample.bwts").exists()
    async with explore(Document.of_file(Path("sample.bwts"))) as user:
        await user.press("j q")
        assert user.app._exit


async def test_replacing_a_file_is_confirmed(explore):
    Path("sample.bwts").write_text("precious")
    async with explore(b"banana") as user:
        assert "already exists" in await user.press("s enter")
        await user.press("escape")
        assert Path("sample.bwts").read_text() == "precious"
        assert "No such file" in await user.press("s 'no/where enter")


async def test_a_full_disk_leaves_the_previous_save(explore, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    async with explore(b"banana") as user:
        await user.press("s enter")
        saved = Path("sample.bwts").read_bytes()
        monkeypatch.setattr("os.fsync", full)
        screen = " ".join((await user.press("space s")).split())
        assert "No space left on device. The previous save is whole" in screen
        assert "unsaved" in screen
        assert [path.read_bytes() for path in Path().iterdir()] == [saved]


async def test_opening(explore):
    Path("other.txt").write_bytes(b"mississippi")
    Path("bad.bwts").write_bytes(b"nonsense")
    async with explore(b"banana") as user:
        screen = await user.press("space O 'bad.bwts enter")
        assert "not a bwt-tui session" in screen and "◆" in screen
        assert "Unsaved work" in await user.press("O 'ot tab enter")
        assert "─ 9 runs" in await user.press("y")
        assert "$abc" in await user.press("i 'abcd enter")


async def test_exports(explore):
    async with explore(Text(b"=1+1,\x1b", "x.txt"), "reverse") as user:
        await user.press("E 'This enter enter E 'rows enter enter E 'as space 'text enter enter")
        await user.press("E 'picture enter enter")
    assert Path("x.order").read_text() == "0x3d,1,0x2c,0x2b,0x1b\n"
    with Path("x-rows.csv").open() as file:
        assert [row["suffix"] for row in csv.DictReader(file)][1] == "'=1+1,\\x1b"
    assert "─ 6 runs" in Path("x-screen.txt").read_text()
    assert "<svg" in Path("x.svg").read_text()


async def test_exports_to_streams(explore):
    master, slave = os.openpty()
    with Path("log").open("ab", 0) as log, os.fdopen(master), os.fdopen(slave):
        log.write(b"earlier\n")
        async with explore(b"banana") as user:
            export = "E 'This enter ctrl+u '/dev/fd/{} enter"
            await user.press(export.format(log.fileno()))
            await user.see("Wrote /dev/fd/")
            os.mkfifo("pipe")
            await user.press("E 'This enter ctrl+u 'pipe enter")
            await user.see("nothing is reading this pipe")
            with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
                await user.press("E 'This enter ctrl+u 'pipe enter")
                await user.see("Wrote pipe")
                assert reader.read() == "a,b,n\n"
            assert "is a terminal" in await user.press(export.format(slave))
            assert "regular file" in await user.press("escape s ctrl+u '/dev/null enter")
    assert Path("log").read_text() == "earlier\na,b,n\n"


async def test_a_recovery_session_is_offered_and_kept_until_saved(explore):
    lost = Document.of_text(Text(b"mississippi", "lost.txt"))
    lost.session.marks.add(0)
    save_recovery(lost.session)
    async with explore(b"banana", greet=lambda explorer: Recovery(explorer).offer()) as user:
        assert "lost.txt" in (screen := await user.screen()) and "Del discard it" in screen
        assert (await user.cursor_line("j")).startswith("1 ")
        Recovery(user.explorer).offer()
        screen = await user.press("enter")
        assert "1 mark" in screen and "unsaved" in screen and find_recoveries()
        await user.press("s enter")
        assert not find_recoveries()


async def test_a_file_that_another_process_wrote_is_not_replaced_unasked(explore):
    async with explore(b"banana") as user:
        await user.press("s enter")
        save_session(Document.of_text(Text(b"theirs")).session, Path("sample.bwts"))
        assert "changed by another process" in await user.press("space s")
        assert load_session(Path("sample.bwts")).text.data == b"theirs"
        assert "Saved" in await user.press("y")
        assert "Saved" in await user.press("space s")


async def test_saving_on_the_way_to_reopening_the_same_file(explore):
    async with explore(b"banana") as user:
        await user.press("s enter space O 'sample.bwts enter s")
        await user.until(lambda: not user.explorer.jobs.active)
        assert "1 mark" in await user.screen() and not user.explorer.document.is_unsaved


async def test_work_done_during_a_save_is_asked_about(explore):
    async with explore(b"banana") as user:
        await user.press("s enter")
        await user.send("s", "space", "q")
        await user.see("Unsaved work")
        assert not user.app._exit


async def test_files_of_the_field_and_a_textbook_s_marker(explore):
    Path("a.gb").write_text("LOCUS  one  7 bp\nORIGIN\n  1 gattaca\n//\n")
    Path("a.sam").write_text("@HD\tVN:1.6\n")
    async with explore(b"banana") as user:
        assert "GenBank, 1 record ∙ 7 bytes" in await user.press("O 'a.gb enter")
        await user.press("O ctrl+u 'a.sam enter")
        assert "samtools" in await user.see("looks like SAM")
        await user.press("i 'banana$ enter")
        assert "SAM;" not in await user.see("its own end marker")
