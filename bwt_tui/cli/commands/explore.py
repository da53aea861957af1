"""`bwt-tui explore`, which is also what `bwt-tui` does with no command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bwt_tui.base.choices import MULTI_VARIANTS, Format, RecordOrder, Variant, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.cli.explorer_options import (
    AsciiOption,
    ConfigOption,
    NoMouseOption,
    ThemeOption,
    run_explorer,
)
from bwt_tui.cli.options import FormatOption, OrdersOption, TextOption, VariantOption, load_text
from bwt_tui.cli.progress import with_spinner

if TYPE_CHECKING:
    from bwt_tui.session.document import Document

GROUP = "Explore"


def command(
    source: Annotated[
        str | None,
        Argument(metavar="INPUT", help="A path, - for standard input, or a saved .bwts session."),
    ] = None,
    literal: TextOption = None,
    specs: OrdersOption = None,
    variant: VariantOption = "marker",
    records: Annotated[
        RecordOrder | None,
        Option(help="The multi variant's record order.", show_default="a pane for each"),
    ] = None,
    format: FormatOption = "auto",
    no_mouse: NoMouseOption = False,
    theme: ThemeOption = None,
    ascii: AsciiOption = None,
    config: ConfigOption = None,
) -> None:
    """Open the explorer, with a pane for each --order. This is the default command."""
    if source not in (None, "-") and not Path(source).exists():
        raise BwtError(f"cannot read {source}: No such file or directory")
    variants = [choose_variant(variant, records or "input")]
    if variant == "multi" and records is None:
        variants = list(MULTI_VARIANTS.values())
    run_explorer(
        lambda: _load(source, literal, specs or [], variants, format),
        config,
        no_mouse=no_mouse,
        theme=theme,
        ascii=ascii,
    )


def _load(
    source: str | None,
    literal: str | None,
    specs: list[str],
    variants: list[Variant],
    format: Format,
) -> "Document":
    from bwt_tui.base.resources import require_memory
    from bwt_tui.session.document import Document, panes_for
    from bwt_tui.session.model import MAX_PANES
    from bwt_tui.session.recent import note_recent
    from bwt_tui.session.storage import is_session_file
    from bwt_tui.transform.sorting.marker import matrix_bytes
    from bwt_tui.ui.launch import EXAMPLE

    if source is None and literal is None:
        document = Document.of_text(EXAMPLE, specs or ["ascii", "vowels"], variants)
        document.session.split = True
    elif source and literal is None and format == "auto" and is_session_file(source):
        document = with_spinner(f"reading {source}", lambda: Document.of_file(Path(source)))
        document.session.panes += panes_for(document.session.text, specs, variants)
    else:
        document = Document.of_text(load_text(source, literal, format), specs, variants)
    session = document.session
    if len(session.panes) > MAX_PANES:
        raise BwtError(f"there can be at most {MAX_PANES} panes")
    if not document.is_cached:
        require_memory(matrix_bytes(session.text), f"sorting {session.text.name}")
    if source not in (None, "-"):
        note_recent(Path(source))
    return document
