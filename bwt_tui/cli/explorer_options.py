"""What `explore` and `watch` share."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Option

from bwt_tui.base.notes import give_note, notes_to
from bwt_tui.cli.output import note

if TYPE_CHECKING:
    from bwt_tui.session.document import Document
    from bwt_tui.ui.launch import First

NoMouse = Annotated[
    bool, Option("--no-mouse", help="Leave the mouse to the terminal, for selecting text.")
]
Theme = Annotated[
    Literal["terminal", "dark", "light"] | None,
    Option("--theme", help="Colours; terminal keeps your terminal's own.", show_default="terminal"),
]
Ascii = Annotated[
    bool | None,
    Option(
        "--ascii/--unicode", help="Which characters to draw with.", show_default="by the locale"
    ),
]
_CONFIG_FOLDER = "~/Library/Application Support" if sys.platform == "darwin" else "~/.config"
Config = Annotated[
    Path | None,
    Option(
        "--config",
        metavar="FILE",
        help="A TOML file of settings and keys.",
        show_default=f"{_CONFIG_FOLDER}/bwt-tui/config.toml",
    ),
]


def run_explorer(
    load: Callable[[], "Document"],
    config_file: Path | None,
    no_mouse: bool,
    theme: str | None,
    ascii: bool | None,
    first: "First" = "panes",
) -> None:
    from bwt_tui.ui.terminal import require_terminal

    require_terminal()

    from bwt_tui.ui.config import load_config
    from bwt_tui.ui.launch import explore

    config = load_config(config_file)
    config = replace(
        config,
        mouse=config.mouse and not no_mouse,
        theme=theme or config.theme,
        ascii=config.ascii if ascii is None else ascii,
    )
    notes: list[str] = []
    try:
        with notes_to(notes.append):  # the app's screen would hide them
            document = load()
    except BaseException:
        for each in notes:
            give_note(each)
        raise
    ending = explore(document, config, notes, first)
    if ending.note:
        note(ending.note)
    raise typer.Exit(ending.status)
