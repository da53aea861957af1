from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwt_tui.base.choices import VARIANTS
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.queries.find.criteria import Criteria
from bwt_tui.session.document import Document
from bwt_tui.text.model import Text
from bwt_tui.text.read import parse_text
from bwt_tui.ui.shared.finding import search_rows
from tests.strategies import over


async def test_search_as_you_type(explore):
    async with explore(b"mississippi\x00", "reverse") as user:
        assert "4 matches" in await user.press("/ s")
        assert "2 matches" in await user.press("s")
        assert "match 1 of 2" in await user.press("enter")
        assert "ssissippi" in await user.cursor_line()
        assert "ssippi" in await user.cursor_line("n")
        assert "match 1 of 2" in await user.press("n")
        assert "match 2 of 2" in await user.press("N")
        here = await user.cursor_line()
        assert "1 match" in await user.press("/ 'i\\x00")
        assert await user.cursor_line("escape") == here
        assert "a backslash must" in await user.press("/ '\\q")


GENOME = parse_text(b">a\nCCGAATTCAAGG\n>b\nCCTTGAT\n", "genome.fa")


async def test_options(explore):
    async with explore(GENOME, "ascii", "reverse") as user:
        assert "1 match\n" in await user.press("v / 'caagg")
        assert "both strands  on" in await user.press("tab b")
        screen = await user.press("enter")
        assert "Find caagg" in screen and "2 matches" in screen
        screen = await user.press("enter")
        assert "match 1 of 2 (both strands)" in screen
        assert screen.count("+ CAAGG") == screen.count("− CCTTG") == 2
        assert "− CCTTG" in await user.cursor_line("n")
        assert "+ CAAGG" in await user.cursor_line("n")
        assert "− CCTTG" in await user.cursor_line("N")
        assert "± GAATTC" in await user.cursor_line("F i enter / 'GRATTY enter")
        assert "match 1 of 2 (IUPAC, 1 mismatch)" in await user.press("F b 1 enter / 'TTSAW enter")
        assert "'E', which is no IUPAC" in await user.press("/ 'GE")
        assert "No row starts with TTTTTT (IUPAC" in await user.press("escape / 'TTTTTT enter")


async def test_keys_typed_ahead_of_a_search_wait_for_it(explore):
    async with explore(GENOME) as user:
        await user.send("F", "b", "enter", "/", *"CAAGG", "enter", "n")
        await user.see("match 2 of 2")


async def test_options_that_do_not_suit_the_pattern(explore):
    async with explore(b"mississippi") as user:
        assert "cannot search" in await user.press("/ 'is enter F i enter")
        assert "'i', which is no IUPAC" in await user.press("n")
        assert "match 2 of 2" in await user.press("F i enter n")


async def test_patterns_for_a_sequence_file(explore):
    async with explore(GENOME) as user:
        assert "cannot be part of a sequence" in await user.press("/ '^CC")
        assert "match 1 of 1" in await user.press("escape / space 'CAAGG space enter")


async def test_a_circular_record(explore):
    plasmid = b"LOCUS p 16 bp DNA circular\nORIGIN\n 1 ttcaaaaggg gccgaa\n//\n"
    async with explore(parse_text(plasmid, "p.gb")) as user:
        assert "The file says circular: press F, then c" in await user.press("/ 'GAATTC enter")
        assert "circular      on" in await user.press("F c")
        assert "match 1 of 1 (circular)" in await user.press("enter n s enter")
    async with explore(document := Document.of_file(Path("p.bwts"))) as user:
        await user.see("match 1 of 1 (circular)")
        assert document.session.text.records.circular == [0]


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_plain_text_goes_round_as_its_pane_does(variant):
    text = Text(b"CAG\r\n\nCTG")
    matrix = build_matrix(text, Ordering(text.alphabet), variant)
    matches = search_rows(matrix, b"GC", Criteria(circular=True))
    assert matches.positions(matrix).tolist() == [2, 8][variant in ("marker", "cyclic") :]


async def test_options_are_saved(explore):
    async with explore(GENOME) as user:
        await user.press("F b 1 enter / 'CAAGT enter s enter")
    async with explore(Document.of_file(Path("genome.bwts"))) as user:
        await user.see("match 1 of 2 (both strands, 1 mismatch)")


@given(
    over(b"ACGT\n", 30).filter(bytes.split),
    over(b"ACGT", 3),
    st.integers(0, 2),
    st.sampled_from(VARIANTS),
)
def test_the_rows_that_match(data, query, mismatches, variant):
    text = Text(data)
    matrix = build_matrix(text, Ordering(text.alphabet[::-1]), variant)
    matches = search_rows(matrix, query, Criteria(mismatches=mismatches))

    def is_match(position):
        window = data[position : position + len(query)]
        is_whole = len(window) == len(query) and (
            variant in ("marker", "cyclic") or 10 not in window
        )
        return is_whole and sum(map(int.__ne__, window, query)) <= mismatches

    every_row = range(len(matrix))
    rows = [row for row in every_row if is_match(matrix.position(row))]
    assert [matches.number(row) for row in rows] == list(range(matches.count))
    assert matches.positions(matrix).tolist() == sorted(map(matrix.position, rows))
    for row in every_row if rows else ():
        assert matches.following(row, 1) == min((r for r in rows if r > row), default=rows[0])
        assert matches.following(row, -1) == max((r for r in rows if r < row), default=rows[-1])
