import re
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.matrix.lcp import lcp_of
from bwt_tui.session.document import Document
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from tests import naive

RECORDS = b">a\nACAC\n>b\nACAC\n>c\nCAC\n"


def arrays(screen):
    """The SA and the LCP in view."""
    cells = re.findall(r"^│ +\d+[▸ ] *(\d+) +(\d+) ", screen, re.MULTILINE)
    return [[int(cell) for cell in column] for column in zip(*cells, strict=True)]


async def test_the_columns_come_and_go_and_are_saved(explore):
    async with explore(b"mississippi") as user:
        expected = [
            naive.suffix_array(b"mississippi", b"imps"),
            [0, 0, 1, 1, 4, 0, 0, 1, 0, 2, 1, 3],
        ]
        assert arrays(await user.press("c ^")) == expected
        assert "row LCP F" in await user.press("c s enter")
    async with explore(Document.of_file(Path("sample.bwts"))) as user:
        assert "row LCP F" in await user.screen()


@pytest.mark.parametrize(
    ("data", "variant"),
    [(RECORDS, "marker"), (RECORDS, "multi"), (RECORDS, "multi-colex"), (b"abababab", "cyclic")],
)
async def test_they_are_the_whole_arrays_entries(explore, data, variant):
    async with explore(Document.of_text(parse_text(data, "in"), variants=[variant])) as user:
        matrix = user.explorer.workspace.matrix
        assert arrays(await user.press("c ^")) == [
            matrix.positions.tolist(),
            lcp_of(matrix).tolist(),
        ]


@pytest.mark.parametrize("name", ["in.bwtx", "in.bre"])
async def test_an_index_has_those_of_its_text(explore, name):
    Path("in.fa").write_bytes(RECORDS)
    bwt_tui.build_index("in.fa", name)
    async with explore(Document.of_text(parse_text(RECORDS, "in"), variants=["multi"])) as user:
        expected = arrays(await user.press("c ^"))
    async with explore(bwt_tui.read_index(name)) as user:
        assert arrays(await user.press("escape ~ c ^")) == expected != []


async def test_a_kind_without_an_lcp_array_says_so(explore):
    async with explore(Document.of_text(Text(b"ab\nab"), variants=["extended"])) as user:
        screen = await user.press("c ^")
        assert "row SA F" in screen and "the LCP array needs" in screen


async def test_a_very_long_common_prefix_is_shown_as_a_bound(explore):
    async with explore(b"a" * 100_010) as user:
        screen = await user.press("^ G")
        assert "99,999" in screen and screen.count(" ≥100k a") == 10
