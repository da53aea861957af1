"""`bwt-tui learn`."""

import os
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bwt_tui.cli import explorer_options

if TYPE_CHECKING:
    from bwt_tui.session.document import Document


def command(
    literal: Annotated[
        str | None,
        Option("--text", metavar="STRING", help="A short text.", show_default="mississippi"),
    ] = None,
    no_mouse: explorer_options.NoMouse = False,
    theme: explorer_options.Theme = None,
    ascii: explorer_options.Ascii = None,
    config: explorer_options.Config = None,
) -> None:
    """Learn the transform, its inverse and backward search, a step at a time."""

    def load() -> "Document":
        from bwt_tui.ui.tools.lesson.panel import lesson_document

        return lesson_document() if literal is None else lesson_document(os.fsencode(literal))

    explorer_options.run_explorer(load, config, no_mouse, theme, ascii)
