from pathlib import Path

import pytest

from bwt_tui.base.errors import BwtError
from bwt_tui.ui.config import load_config
from tests.ui.conftest import ACTIONS


async def test_keys_can_be_remapped(explore):
    Path("keys.toml").write_text(
        'theme = "light"\nascii = false\n[keys]\nmove.down = "x"\n"app.help" = ["f1"]'
    )
    async with explore(b"banana", config=load_config(Path("keys.toml"))) as user:
        assert (await user.cursor_line("x x j")).startswith("2 ")
        assert "f1 help" in await user.screen()
        assert not user.app.current_theme.dark


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("theme = 'pink'", "theme must be"),
        ("mouse = 'no'", "true or false"),
        ("colour = 1", "unknown setting"),
        ("[keys]\nmove.sideways = 'x'", "no action"),
        ("[keys]\nmove.up = 'control-x'", "is no key"),
        ("[keys]\nmove.up = 'x'\nmove.down = 'x'", "both"),
        ("[keys]\nmove.up = 3", "must be a string"),
        ("[keys", "line 1|end of document"),
    ],
)
def test_bad_settings_name_the_cause(tmp_path, written, cause):
    (tmp_path / "c.toml").write_text(written)
    with pytest.raises(BwtError, match=cause):
        load_config(tmp_path / "c.toml")


def test_the_listed_keys_are_a_valid_settings_file(cli, tmp_path):
    (tmp_path / "c.toml").write_text("\r\n".join(cli("keys").lines), encoding="utf-16")
    assert load_config(tmp_path / "c.toml").keymap.actions == ACTIONS
