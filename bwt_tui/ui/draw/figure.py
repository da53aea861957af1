"""Panes as a figure for a paper or a slide: the screen's own lines, set on white in SVG or LaTeX.

Bytes that the screen has stand-ins for are written out, as escapes or as two stacked hex digits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bwt_tui.base.errors import BwtError
from bwt_tui.text.escapes import printable
from bwt_tui.ui.draw.glyphs import BYTE_GLYPHS, to_ascii
from bwt_tui.ui.draw.lines import Line, Span

# In SVG's pixels; LaTeX takes each as 0.7 pt.
_CELL, _ROW, _BASELINE, _MARGIN = 10, 19, 14, 10
_POINTS = 0.7
_MOST_LATEX_CELLS = 25_000
_TITLE_CHARACTER, _GAP = 8, 3 * _CELL

_BLACK, _RULE, _LIGHT, _STRONG_LIGHT = "000000", "444444", "FFF0B3", "FFC94D"
_INKS = {"red": "C0272D", "green": "1B7F3B", "cyan": "1F5FA8", "magenta": "8E2C9E", "dim": "666666"}
_INKS |= {"blue": "3A3AB0", "yellow": _BLACK}
_XML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_SPACE = BYTE_GLYPHS[ord(" ")]
_WRITTEN_OUT = {
    glyph: {9: r"\t", 10: r"\n", 13: r"\r"}.get(byte, f"{byte:02x}")
    for byte, glyph in enumerate(BYTE_GLYPHS)
    if not (glyph.isascii() or glyph == _SPACE)
}
# Whether a bracket starts in the row, whether it ends there, and which side it is open to.
_BRACKETS = {
    glyph: (place == 0, place == 2, side)
    for glyphs, side in (("┓┃┛", -1), ("╓║╙", 1))
    for place, glyph in enumerate(glyphs)
}
_MATHS = {
    "◂": r"\blacktriangleleft",
    "◆": r"\blacklozenge",
    "★": r"\star",
    "∎": r"\blacksquare",
    "›": r"\triangleright",
    "→": r"\scriptstyle\to",
    "±": r"\pm",
    "×": r"\times",
    "∙": r"\cdot",
    "−": "-",
    "≥": r"\geq",
    "…": r"\scriptscriptstyle\cdots",
}
# In the typewriter font, these two have upright forms elsewhere.
_TYPEWRITER_CODES = {"'": 13, "`": 18}


class Block(NamedTuple):
    """One pane. Its first line has the headings, and its last the ordering."""

    title: str
    lines: Sequence[Line]


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: str


class _Cells(NamedTuple):
    """Glyphs in one style, each in the middle of a cell."""

    x: int
    y: int
    glyphs: str
    colour: str
    is_bold: bool


@dataclass
class Figure:
    width: int = 0
    height: int = 0
    _boxes: list[_Box] = field(default_factory=list)
    _cells: list[_Cells] = field(default_factory=list)
    _titles: list[tuple[int, str]] = field(default_factory=list)

    @classmethod
    def of(cls, blocks: Sequence[Block], caption: Sequence[Line] = ()) -> "Figure":
        """The blocks side by side, over the caption."""
        figure, x = cls(), _MARGIN
        for title, lines in blocks:
            figure._titles.append((x, printable(title)))
            tops = [
                _MARGIN + _ROW * (1 + number) + 4 * (number > 0) for number in range(len(lines))
            ]
            tops[-1] += 6
            right = max(map(figure._add, lines, [x] * len(lines), tops))
            right = max(right + _CELL // 2, x + _TITLE_CHARACTER * len(figure._titles[-1][1]))
            figure._boxes += [_Box(x, y - 3, right - x, 0.8, _RULE) for y in (tops[1], tops[-1])]
            figure.width, figure.height = right, max(figure.height, tops[-1] + _ROW)
            x = right + _GAP
        for number, line in enumerate(caption):
            figure.height += _ROW // 2 * (number == 0)
            figure.width = max(figure.width, figure._add(line, _MARGIN, figure.height))
            figure.height += _ROW
        figure.width, figure.height = figure.width + _MARGIN, figure.height + _MARGIN
        return figure

    def svg(self) -> str:
        size = f'width="{self.width}" height="{self.height}"'
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {self.width} {self.height}">',
            f'<rect {size} fill="#FFFFFF"/>',
            *(
                f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="#{fill}"/>'
                for x, y, width, height, fill in self._boxes
            ),
            *(
                f'<text x="{x}" y="{_MARGIN + _BASELINE - 3}" font-family="Helvetica, Arial, '
                f'sans-serif" font-size="14">{title.translate(_XML)}</text>'
                for x, title in self._titles
            ),
            '<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14" '
            'text-anchor="middle">',
            *map(_svg_text, self._cells),
            "</g></svg>\n",
        ]
        return "\n".join(parts)

    def latex(self) -> str:
        """A document of one page of the figure's size. Its picture can be pasted into another."""
        if sum(len(cells.glyphs) for cells in self._cells) > _MOST_LATEX_CELLS:
            raise BwtError("this figure is too large for TeX's memory; SVG can take it")
        paper = ",".join(f"{_POINTS * side + 1:.1f}pt" for side in (self.width, self.height))
        top = self.height - _BASELINE
        parts = [
            r"\documentclass{article}",
            r"\usepackage{xcolor,amssymb}",
            rf"\usepackage[papersize={{{paper}}},margin=0pt]{{geometry}}",
            r"\pagestyle{empty}",
            r"\begin{document}\noindent",
            rf"{{\setlength\unitlength{{{_POINTS}pt}}\fontsize{{10}}{{10}}"
            r"\usefont{OT1}{cmtt}{m}{n}\frenchspacing",
            rf"\def\C#1{{\hbox to {_CELL}\unitlength{{\hss#1\hss}}}}% one cell",
            r"\font\tinytt=cmtt8 at 6.5pt",
            r"\def\X#1#2{\C{\tinytt\lower1pt\vbox{\baselineskip5pt\hbox{#1}\hbox{#2}}}}% in hex",
            r"\def\E#1{\C{\tinytt\symbol{92}#1}}% as an escape",
            rf"\begin{{picture}}({self.width},{self.height})",
            *(
                rf"\put({x:g},{self.height - y - height:g}){{\color[HTML]{{{colour}}}"
                rf"\rule{{{width:g}\unitlength}}{{{height:g}\unitlength}}}}"
                for x, y, width, height, colour in self._boxes
            ),
            *(
                rf"\put({x},{top - _MARGIN + 3}){{{_typewriter(title)}}}"
                for x, title in self._titles
            ),
            *(
                rf"\put({x},{top - y}){{\color[HTML]{{{ink}}}{''.join(map(_latex_cell, glyphs))}}}"
                for x, y, glyphs, ink, _ in self._cells
            ),
            r"\end{picture}}",
            "\\end{document}\n",
        ]
        return "\n".join(parts)

    def _add(self, line: Line, x: int, y: int) -> int:
        """Gives the right edge of what it has drawn."""
        right = x
        for span in line:
            if glyphs := span.text.strip(" "):
                left = x + _CELL * span.text.index(glyphs)
                self._add_span(span._replace(text=glyphs), left, y)
                right = left + _CELL * len(glyphs)
            x += _CELL * len(span.text)
        return right

    def _add_span(self, span: Span, x: int, y: int) -> None:
        glyphs, words = span.text, span.style.replace("not bold", "").split()
        ink = next((_INKS[word] for word in reversed(words) if word in _INKS), _BLACK)
        if glyphs in _BRACKETS:
            self._boxes += _bracket(glyphs, x, y, ink)
            return
        if "reverse" in words or ("yellow" in words and glyphs != "★"):
            fill = _STRONG_LIGHT if "reverse" in words else _LIGHT
            self._boxes.append(_Box(x, y + 1, _CELL * len(glyphs), _ROW - 2, fill))
        if "underline" in words:
            self._boxes.append(_Box(x, y + _BASELINE + 2, _CELL * len(glyphs), 1, ink))
        self._cells.append(_Cells(x, y, glyphs, ink, "bold" in words))


def _bracket(glyph: str, x: int, y: int, colour: str) -> Iterator[_Box]:
    starts, ends, side = _BRACKETS[glyph]
    top, bottom, middle = y + 4 * starts, y + _ROW - 3 * ends, x + _CELL / 2
    yield _Box(middle - 0.6, top, 1.2, bottom - top + 0.3, colour)
    if starts or ends:
        yield _Box(min(middle, middle + 5 * side), top if starts else bottom - 0.9, 5, 1.2, colour)


def _svg_text(cells: _Cells) -> str:
    def tspan(at: int, glyph: str) -> str:
        place = f'x="{cells.x + _CELL * at + _CELL // 2}"'
        if (written := _WRITTEN_OUT.get(glyph, "")).startswith("\\"):
            return f'<tspan {place} y="{y}" font-size="9">{written}</tspan>'
        if written:
            return "".join(
                f'<tspan {place} y="{y + rise}" font-size="9">{digit}</tspan>'
                for digit, rise in zip(written, (-5.5, 2), strict=True)
            )
        shown = "&#x2423;" if glyph == _SPACE else glyph.translate(_XML)  # an open box
        return f'<tspan {place} y="{y}">{shown}</tspan>'

    y = cells.y + _BASELINE
    weight = ' font-weight="bold"' * cells.is_bold
    spans = "".join(tspan(at, glyph) for at, glyph in enumerate(cells.glyphs) if glyph != " ")
    return f'<text fill="#{cells.colour}"{weight}>{spans}</text>'


def _latex_cell(glyph: str) -> str:
    if written := _WRITTEN_OUT.get(glyph):
        return rf"\E {written[1]}" if written[0] == "\\" else rf"\X {written}"
    if glyph in _MATHS:
        return rf"\C{{${_MATHS[glyph]}$}}"
    return r"\C{\symbol{32}}" if glyph == _SPACE else rf"\C{{{_typewriter(to_ascii(glyph))}}}"


def _typewriter(text: str) -> str:
    """All but letters and digits go by their codes, so that none is a command or a ligature."""
    return "".join(
        each
        if each.isalnum() or each in " ,."
        else rf"\symbol{{{_TYPEWRITER_CODES.get(each, ord(each))}}}"
        for each in text.encode("ascii", "backslashreplace").decode()
    )
