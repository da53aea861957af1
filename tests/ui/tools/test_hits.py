import re
from pathlib import Path

import pytest

from bwt_tui.session.document import Document
from bwt_tui.text.read import parse_text

READS = parse_text(b">x\nGATTACAGATT\n>y\nCCCC\n>z\nAATCGATT\n", "reads.fa")


async def test_hits_are_listed_by_record_and_lead_to_their_rows(explore):
    async with explore(READS) as user:
        assert "/ searches" in await user.press("@")
        screen = await user.press("/ 'gatt enter")
        assert "in 2 records" in screen
        assert re.search(r"x +2 \[0\] 7 .*\n.*z +1  4 ", screen)
        assert "at x:7" in await user.press("right")
        assert "at z:4" in await user.press("down")
        assert re.search(r"z +2 +.?0−.? ?4\+", await user.press("F b enter"))


async def test_the_records_of_a_plain_text_are_its_lines(explore):
    async with explore(b"one\ntwo to one\nsix\n") as user:
        screen = await user.press("/ 'o enter @")
        assert re.search(r"line 1 +1 \[0\].*\n.*line 2 +3  2  5  7", screen)
        assert "There are no hits" in await user.press("/ 'q enter")


async def test_the_hits_are_exported_with_their_strands(explore):
    async with explore(READS) as user:
        await user.press("/ 'gatt enter F b enter E 'hits enter enter")
    assert Path("reads-hits.csv").read_text().split() == [
        "record,offset,position,strand",
        *("x,0,0,forward", "x,7,7,forward", "z,0,17,reverse", "z,4,21,forward"),
    ]


@pytest.mark.parametrize("variant", ["marker", "cyclic"])
async def test_the_hits_have_their_mismatches(explore, variant):
    async with explore(Document.of_text(READS, variants=[variant])) as user:
        screen = await user.press("escape F 1 enter / 'gattc enter @")
        assert "offsets (mismatches)" in screen and re.search(r"x +1 \[0\(1\)\] +│", screen)
        await user.press("F b enter / 'aatcga enter F 2 enter E 'hits enter enter")
    expected = [
        (at, differences)
        for at in range(len(READS) - 5)
        for pattern in (b"AATCGA", b"TCGATT")
        if 10 not in (window := READS.data[at : at + 6])
        and (differences := sum(map(int.__ne__, window, pattern))) <= 2
    ]
    rows = [line.split(",") for line in Path("reads-hits.csv").read_text().split()[1:]]
    assert [(int(row[2]), int(row[4])) for row in rows] == expected != []
