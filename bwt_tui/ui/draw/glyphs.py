"""One harmless cell for every byte, and ASCII stand-ins for everything that the app draws."""

from collections.abc import Iterable
from functools import lru_cache

from rich.cells import cell_len

from bwt_tui.columns.last_column import marker_byte
from bwt_tui.text.model import Source

# All are in DejaVu Sans Mono, which has neither the control pictures nor Braille. No two look
# alike, so that their runs can be seen.
_CONTROLS = "∅₁₂₃₄₅₆₇⌫⇥↵↧↡⇤∀∂∃∇∈∋√∞∠⊥⊕∫≈⎋≠≡⊂⊃"
# Bytes over 127 are shown as Latin-1. Letters stand in where that has a control, a blank, a faint
# accent, or a sign that means something else here.
_OVER_127 = "ΓΔЧΛΞΠΣΦΨΩαβγδεζηθλξπτφψωБДЖЩИЛЯЮ¡¢£¤¥¦§ч©ªд¬ж®ы°и²³лµ¶ця¹ºю¼½¾¿" + "".join(
    "ш" if byte == 0xD7 else chr(byte) for byte in range(0xC0, 0x100)
)

BYTE_GLYPHS = (*_CONTROLS, "·", *map(chr, range(33, 127)), "⌦", *_OVER_127)

_ASCII = {
    **dict.fromkeys(map(ord, _CONTROLS + "⌦"), "^"),
    **dict.fromkeys(map(ord, _OVER_127), ":"),
    **{
        ord(glyph): stand_in
        for glyphs, stand_in in {
            "╭╮╰╯┼└┬┤├": "+",
            "─−–∙▃▄▍▌": "-",
            "│┃": "|",
            "━▅▆▋▊": "=",
            "█▇▉■▓∎": "#",
            "▁·": "_",
            "▂┓▏▎": ".",
            "┛": "'",
            "╓": "/",
            "║": "[",
            "›": ":",
            "▸▹→≥": ">",
            "◂←": "<",
            "↑▲": "^",
            "↓▼": "v",
            "◆★": "*",
            "●•": "o",
            "◈": "@",
            "«": "{",
            "»": "}",
            "…↵": "~",
            "×": "x",
            "▘▝▀▖▞▛▗▚▐▜▙▟∴∷": ":",
            "±": "~",
            "╱": "/",
            "╲╙": "\\",
        }.items()
        for glyph in glyphs
    },
}


@lru_cache(maxsize=2)
def glyph_table(text: Source) -> tuple[str, ...]:
    """A glyph for each symbol. The marker's comes last, where `MARKER` indexes it."""
    byte = marker_byte(text.counts)
    return (*BYTE_GLYPHS, "∎" if byte is None else BYTE_GLYPHS[byte])


def spell(symbols: Iterable[int], table: tuple[str, ...] = (*BYTE_GLYPHS, "$")) -> str:
    return "".join([table[symbol] for symbol in symbols])


def spell_entry(symbol: int, followed_by: bytes) -> str:
    """An entry of the table C, which under contexts also depends on what follows the symbol."""
    return BYTE_GLYPHS[symbol] + (f"|{spell(followed_by)}" if followed_by else "")


def to_ascii(string: str) -> str:
    """The same number of cells, for a terminal that is not in a UTF-8 locale."""
    string = string.translate(_ASCII)
    if string.isascii():
        return string
    return "".join(char if char.isascii() else "?" * cell_len(char) for char in string)
