"""Only what applies is offered, and a refusal names the key that leads on."""

import json
import re

import pytest

from bwt_tui.matrix.kinds import KINDS, Feature
from bwt_tui.session.document import Document
from bwt_tui.text.model import Text
from tests.ui.conftest import ACTIONS, KEYMAP

LINES = b"missi\nssippi\nsip\n"
CONTEXTS = json.dumps({"order": list(b"\nimps"), "context": 1, "contexts": {"69": list(b"sp")}})


def document(name):
    orders = [CONTEXTS if name == "contexts" else "ascii"]
    return Document.of_text(Text(LINES), orders, variants=[KINDS[name].variant])


@pytest.mark.parametrize("name", ["marker", "contexts", "cyclic", "extended", "multi"])
async def test_the_menu_help_and_keys_all_follow_the_table_of_kinds(explore, name):
    async with explore(document(name), size=(200, 60)) as user:
        help = await user.press("?")
        menu = await user.press("escape t")
        await user.press("escape")
        for each in ACTIONS.values():
            features = [need for need in each.needs if isinstance(need, Feature)]
            if each.scope in KEYMAP.tools or not features:
                continue
            applies = all(map(KINDS[name].supports, features))
            assert (each.title in help) == applies, each.id
            assert (each.title in menu) == (applies and each.scope == "tools"), each.id
            if each.keys and not applies:
                assert re.search(
                    r"^ ! .*; \S (then|adds|changes|shows)", await user.press(each.keys[0]), re.M
                )


async def test_each_refusal_leads_on(explore):
    async with explore(document("multi"), size=(160, 45)) as user:
        assert "K contexts" not in await user.press("o")
        assert "context" not in await user.press("c")
        assert "V changes the variant" in await user.press("escape K")
        screen = await user.press("escape e")
        assert "c context" not in screen and "best place" not in screen
        assert "nothing matches" in await user.press(": 'after space 'context")
        assert "V changes the variant" in await user.press("escape c")
        assert "o then K searches for some" in await user.press("escape V 'marker enter H")
        assert "P shows the record orders" in await user.press("J")
        assert "K contexts" in await user.press("o")
    async with explore(document("contexts"), size=(160, 45)) as user:
        assert "a adds a pane without contexts" in await user.press("W")
        assert "press 2 for reverse" in await user.press("a 'rev enter 1 A")
        assert "Advice ─ for reverse" in await user.press("2 A")
