import re
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bwt_tui.ui.tools.lesson.panel import lesson_document
from tests import naive
from tests.samples import prose

SVG = "{http://www.w3.org/2000/svg}"
EVERY_BYTE = bytes(range(256))
NAME = r"</text>&\input{x}%#é"


def svg_lines(path):
    """The figure's lines of cells, from the top and without blanks."""
    lines = defaultdict(list)
    for text in ElementTree.parse(path).find(f"{SVG}g"):
        lines[round((float(text[0].get("y")) - 4) / 19)] += text
    ordered = (sorted(lines[y], key=lambda cell: float(cell.get("x"))) for y in sorted(lines))
    return ["".join(cell.text for cell in line) for line in ordered]


def titles(path):
    return [text.text for text in ElementTree.parse(path).findall(f"{SVG}text")]


def written(byte):
    named = {9: r"\t", 10: r"\n", 13: r"\r", 32: "␣"}
    return named.get(byte, chr(byte) if 32 < byte < 127 else f"{byte:02x}")


async def test_a_small_text_gives_its_whole_matrix_for_panes_side_by_side(explore):
    data = b"shesellsseashellsbytheseashore"
    async with explore(data, "ascii", "reverse") as user:
        await user.press("v E enter enter")
    orders = bytes(sorted(set(data))), bytes(sorted(set(data), reverse=True))
    text, arrays = data.decode() + "$", [naive.suffix_array(data, order) for order in orders]
    expected = [
        "".join(f"{row}{text[start:]}{text[:start]}" for start in starts)
        for row, starts in enumerate(zip(*arrays, strict=True))
    ]
    lines = [line.replace("◂", "") for line in svg_lines("sample-figure.svg")]
    assert lines == ["rowFL" * 2, *expected, "".join(f"order${o.decode()}" for o in orders)]
    runs = [naive.size(naive.last_column(data, order))[0] for order in orders]
    assert titles("sample-figure.svg") == [f"ascii: {runs[0]} runs", f"reverse: {runs[1]} runs"]


async def test_the_rows_in_view_have_the_marks_and_the_search(explore):
    async with explore(prose(3000)) as user:
        screen = await user.press("/ 'e enter space")
        assert "whole matrix" not in await user.press("E")
        await user.press("enter enter")
    shown = re.findall(r"^│(◆?) *([\d,]+)([▸› ])", screen, re.MULTILINE)
    rows = svg_lines("sample-figure.svg")[1:-1]
    assert len(rows) == len(shown) == 17 and sum("◆" in row for row in rows) == 1
    for row, (mark, number, sign) in zip(rows, shown, strict=True):
        assert row.startswith(mark + number + "›e" * (sign != " "))


async def test_a_step_of_the_lesson_has_its_working_and_no_prose(explore):
    async with explore(lesson_document()) as user:
        await user.press("pagedown " * 4 + "right g j E enter enter")
    lines = svg_lines("text-figure.svg")
    assert lines[2] == "1i0p0" and len(lines) == 16
    assert lines[-2:] == ["C$:0i:1m:5p:6s:8", "LF(1)=C[p]+rank(p,1)=6+0=6"]


async def export_every_byte(explore):
    async with explore(EVERY_BYTE, size=(280, 12)) as user:
        user.explorer.workspace.pane.name = NAME
        await user.press("E enter enter E enter 'every.tex enter")


async def test_every_byte_stays_text(explore):
    await export_every_byte(explore)
    assert svg_lines("sample-figure.svg")[1] == "0∎" + "".join(map(written, EVERY_BYTE))
    assert titles("sample-figure.svg") == [f"{NAME}: 257 runs"]
    picture = Path("every.tex").read_text("ascii").split("picture}")[1]
    commands = {"put", "color", "rule", "unitlength", "C", "X", "E", "symbol", "blacksquare", "end"}
    assert set(re.findall(r"\\([a-zA-Z]+|.)", picture)) == commands
    assert not set(picture) & set("%#&~^_")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
async def test_the_latex_compiles_to_one_page(explore):
    await export_every_byte(explore)
    command = ["pdflatex", "-interaction=nonstopmode", "every.tex"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "(1 page" in log and "Overfull" not in log


async def test_what_cannot_be_written_is_refused(explore):
    async with explore(prose(3000), size=(400, 80)) as user:
        assert "an .svg or a .tex" in await user.press("E enter 'figure.pdf enter")
        assert "too large for TeX" in await user.press("E down enter enter")
    assert not list(Path().glob("*figure*"))
