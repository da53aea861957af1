"""A file of lines, however it was saved: the same records, or a note that says why not."""

import pytest

import bwt_tui
from bwt_tui.matrix.sorting.variants import build_matrix
from bwt_tui.orderings.model import Ordering
from bwt_tui.text.model import Text

CLEAN = b"ATATG\nTGA\nACG\nATCA\nGGA\n"
MULTI = ("stats", "-", "--variant", "multi", "--records", "optimal", "--order", "ascii", "--json")
EXTENDED = ("transform", "-", "--variant", "extended")
REORDER = ("reorder", "-", "-o", "-", "--format", "raw")


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("last", [False, True])
def test_line_ends_and_marks_change_nothing(cli, tmp_path, ending, mark, last):
    saved = mark + ending.join(CLEAN.split()) + ending * last
    done = cli(*MULTI, stdin=saved)
    assert done.objects[0]["runs"] == 12
    assert ("as line ends" in done.stderr) if ending == b"\r" else not done.stderr
    assert cli(*EXTENDED, stdin=saved).stdout == cli(*EXTENDED, stdin=CLEAN).stdout
    reordered = cli(*REORDER, stdin=CLEAN).stdout
    assert cli(*REORDER, stdin=saved).stdout == mark + reordered.replace(b"\n", ending)
    (listed := tmp_path / "list").write_bytes(saved)
    found = cli("find", "--text", "GGATCA", "--patterns", listed)
    assert found.lines == ["ATCA\t2", "GGA\t0"]


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (CLEAN + b"\n\n", "line 6 is empty, and counts as a record (and so in 1 later line)"),
        (b"\n" + CLEAN, "line 1 is empty"),
        (CLEAN.replace(b"\n", b" \n"), "line 1 ends with a blank"),
        (CLEAN.replace(b"TGA\n", b"TGA\t\r\n"), "line 2 ends with a blank"),
        (CLEAN.replace(b"ACG", b" ACG"), "line 3 starts with a blank"),
        (CLEAN.replace(b"ACG\n", b"ACG\r"), "line 3 has a CR"),
        (CLEAN.replace(b"\n", b"\r\r\n"), "line 1 has a CR"),
        (CLEAN + b"\x1a", "line 6 has a Ctrl-Z"),
        (CLEAN + b"\xef\xbb\xbf" + CLEAN, "line 6 has a byte-order mark"),
        (CLEAN.replace(b"ACG", b"ACG\xc2\xa0"), "line 3 has a no-break space"),
        (b"# reads\n" + CLEAN, "line 1 has '#', unlike the other sequences"),
        (CLEAN.replace(b"ACG", b"acg"), "line 3 has 'a', unlike"),
        (CLEAN.decode().encode("utf-16"), "looks like UTF-16"),
    ],
)
def test_what_an_editor_hides_gets_a_note(cli, saved, cause):
    for command in (MULTI, REORDER, *[EXTENDED] * ("empty" not in cause)):
        done = cli(*command, stdin=saved)
        assert done.status == 0 and cause in done.stderr


def test_odd_records_still_come_back(cli, caplog):
    records = [b"AC ", b"", b"a\rb", b""]
    column = bwt_tui.bwt(records, variant="multi")
    assert not caplog.messages
    saved = b"".join(record + b"\n" for record in records)
    assert cli("transform", "-", "--variant", "multi", stdin=saved).stdout == column.last
    assert bwt_tui.decode(bwt_tui.encode(saved, variant="multi")) == saved


def test_wide_lines_are_reordered_whole(cli):
    command = ("reorder", "-", "-o", "-")
    wide = cli(*command, stdin=CLEAN.decode().encode("utf-16"))
    assert wide.stdout == cli(*command, stdin=CLEAN).stdout and "as UTF-8" in wide.stderr


def test_reorder_advises_no_format_that_it_would_refuse(cli, tmp_path):
    (file := tmp_path / "a.gb").write_bytes(b"LOCUS a\n\n\n\nx\nx\nx\n ORIGIN\n//\n")
    assert "--format" not in cli("reorder", file, "-o", "-").error
    assert "--format" not in cli("reorder", "-", "-o", "-", stdin=b"@HD\tVN:1.6\n").error


@pytest.mark.parametrize("variant", ["multi-optimal", "extended"])
def test_a_pane_has_the_same_rows_whatever_the_line_end(variant):
    def rows(data):
        matrix = build_matrix(
            Text(data), Ordering(b"ACGT\n\r").restricted_to(Text(data).alphabet), variant
        )
        return [(matrix.position(row), matrix.last[row]) for row in range(len(matrix))]

    assert rows(CLEAN.replace(b"\n", b"\r")) == rows(CLEAN)
