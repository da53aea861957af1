"""Keys as a terminal with the kitty protocol sends them, through Textual's own parser."""

from pathlib import Path

import pytest
from textual._xterm_parser import XTermParser

from bwt_tui.session.document import Document
from bwt_tui.session.recovery import save_recovery
from bwt_tui.text.model import Text
from bwt_tui.ui.shell.keyboard import key_name
from bwt_tui.ui.shell.recovery import Recovery

SHIFT, ALT = "\x1b[57441;2u", "\x1b[57443;3u"

pytestmark = pytest.mark.skipif(
    not list(XTermParser().feed("\x1b[97;;97u")), reason="this Textual does not ask for every key"
)


async def send(user, sequences):
    for event in XTermParser().feed(sequences):
        await user.app.on_event(event)
    await user.until(lambda: not user.explorer.jobs.active)
    return await user.screen()


@pytest.mark.parametrize("code", [*range(57358, 57362), *range(57428, 57455)])
@pytest.mark.parametrize("held", ["", ";2", ";7"])
def test_modifiers_locks_and_media_keys_mean_nothing(code, held):
    assert [key_name(event) for event in XTermParser().feed(f"\x1b[{code}{held}u")] == [None]


@pytest.mark.parametrize(
    ("sent", "name"),
    [
        ("109;2;77u", "M"),
        ("109;2u", "M"),
        ("47;;47u", "/"),
        ("57410;129;47u", "/"),
        ("32;2;32u", "space"),
        ("32u", "space"),
        ("127;2u", "backspace"),
        ("13;2u", "enter"),
        ("91;5u", "escape"),
        ("99;69u", "ctrl+c"),
        ("9;2u", "shift+tab"),
        ("3~", "delete"),
    ],
)
def test_keys_have_the_names_that_other_terminals_give(sent, name):
    assert [key_name(event) for event in XTermParser().feed(f"\x1b[{sent}")] == [name]


async def test_shift_leaves_a_suggestion_and_a_list_alone(explore):
    async with explore(b"banana") as user:
        await send(user, f"s{SHIFT}\x1b[109;2;77uine\r")
        assert [path.name for path in Path().glob("*ine*")] == ["Mine.bwts"]
        await send(user, f"V\t\t{SHIFT}\x1b[9;2u\r")
        assert "(cyclic)" in await user.screen()


async def test_alt_does_not_answer_the_offer_to_recover(explore):
    save_recovery(Document.of_text(Text(b"lost")).session)
    async with explore(b"banana", greet=lambda explorer: Recovery(explorer).offer()) as user:
        assert "Recover?" in await send(user, ALT)
        assert "Recover?" not in await send(user, "j")
