import subprocess
import sys

from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.base.threads import in_background


def test_the_innermost_listener_hears_every_thread(caplog):
    outer, inner = [], []
    with notes_to(outer.append):
        with notes_to(inner.append):
            in_background(lambda: give_note("one")).result()
        give_note("two")
    give_note("100%s")
    assert (inner, outer, caplog.messages) == (["one"], ["two"], ["100%s"])


def test_a_program_sees_notes_and_is_never_ended_by_one():
    program = "from bwt_tui.base.notes import give_note; give_note('mind this')"
    ran = subprocess.run([sys.executable, "-W", "error", "-c", program], capture_output=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"", b"mind this\n")
