"""Colour themes. `terminal` keeps the terminal's own colours; the others paint theirs."""

from rich.color import Color
from rich.terminal_theme import TerminalTheme

# Ours, and Textual's names for them.
THEMES = {"terminal": "ansi-dark", "dark": "textual-dark", "light": "textual-light"}


def _palette(background: str, foreground: str, colours: str) -> TerminalTheme:
    """`colours` are black, red, green, yellow, blue, magenta, cyan and white."""
    ground, ink, *rest = (
        Color.parse(f"#{code}").get_truecolor()
        for code in (background, foreground, *colours.split())
    )
    return TerminalTheme(ground, ink, list(rest))


DARK_PALETTE = _palette(
    "121212", "e0e0e0", "121212 f0746e 7fcf7f f2c55c 6ea0f0 c792ea 62c8d8 e0e0e0"
)
LIGHT_PALETTE = _palette(
    "e0e0e0", "1f1f1f", "1f1f1f b3261e 1b6e20 8a5a00 1f4fb8 7b2fa8 00677a e0e0e0"
)
