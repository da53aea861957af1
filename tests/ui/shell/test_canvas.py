from bwt_tui.text.model import Text
from bwt_tui.ui.config import Config
from bwt_tui.ui.shell.exports import screen_text
from tests.samples import prose
from tests.ui.conftest import ACTIONS, KEYMAP


async def test_ascii_terminals_get_only_ascii(explore):
    text = Text(prose(300) + "é\0".encode(), "名前")
    async with explore(text, "ascii", "reverse", config=Config(ascii=True)) as user:
        assert "???? " in await user.screen()
        for scope in KEYMAP.tools:
            user.explorer.perform(ACTIONS[f"tools.{scope}"])  # not every tool has a key
            user.app.redraw()
            screen = await user.screen()
            assert screen.isascii()
            # The name, the text view's é before its NUL, and the key for help.
            assert "?" not in screen.replace("????", "").replace("?^", "").replace("? help", "")
            await user.press("escape escape")


async def test_a_frame_can_be_painted_while_the_theme_changes(explore):
    async with explore(b"a\nab\nabc") as user:
        await user.press("V 'extended enter / 'aa enter")
        for name in ("dark", "light", "terminal"):
            user.explorer.press("T")
            user.app.redraw()
            assert f"Theme: {name}" in screen_text(user.app)  # before the theme's CSS applies
            await user.screen()
