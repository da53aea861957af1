"""`bwt-tui explore`, which is also what `bwt-tui` does with no command."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bwt_tui.base.choices import MULTI_VARIANTS, RecordOrder, Variant, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.cli import explorer_options, options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.progress import with_spinner
from bwt_tui.matrix.kinds import Feature

if TYPE_CHECKING:
    from bwt_tui.session.document import Document
    from bwt_tui.ui.launch import First


def command(
    sources: Annotated[
        list[str] | None,
        Argument(metavar="INPUT", help="Paths, - for standard input, or a saved .bwts session."),
    ] = None,
    literal: options.Text = None,
    specs: options.Orders = None,
    variant: options.OwnVariant = None,
    records: Annotated[
        RecordOrder | None,
        Option(help="The multi variant's record order.", show_default="a pane for each"),
    ] = None,
    both_strands: options.BothStrands = False,
    format: options.Format = "auto",
    no_mouse: explorer_options.NoMouse = False,
    theme: explorer_options.Theme = None,
    ascii: explorer_options.Ascii = None,
    config: explorer_options.Config = None,
) -> None:
    """Open the explorer, with a pane for each --order. This is the default command."""
    for source in sources or ():
        if source != "-" and not Path(source).exists():
            raise BwtError(f"cannot read {source}: No such file or directory")
    if variant:
        choose_variant(variant, records or "input")
    opening = Opening(
        format, variant, records or "input", both_strands, specs[0] if specs else None, at_once=True
    )
    has_every_order = variant == "multi" and records is None
    says_how_to_read = literal is not None or opening != Opening(at_once=True)
    first = "panes" if says_how_to_read else _first_screen(sources or [])
    texts = [] if isinstance(first, Path) else sources or []
    load = partial(_load, texts, literal, specs or [], opening, has_every_order)
    explorer_options.run_explorer(load, config, no_mouse, theme, ascii, first)


def _first_screen(sources: list[str]) -> "First":
    from bwt_tui.session.recent import note_recent
    from bwt_tui.session.sweeps import is_sweep_file

    if len(sources) == 1 and is_sweep_file(path := Path(sources[0])):
        note_recent(path)
        return path
    return "panes" if sources else "home"


def _load(
    sources: list[str],
    literal: str | None,
    specs: list[str],
    opening: Opening,
    has_every_order: bool,
) -> "Document":
    from bwt_tui.base.resources import require_memory
    from bwt_tui.session.document import Document, panes_for
    from bwt_tui.session.model import MAX_PANES
    from bwt_tui.session.recent import note_recent
    from bwt_tui.session.storage import is_session_file
    from bwt_tui.sources.matrices import matrix_memory, own_matrix, source_kind

    def variants() -> list[Variant]:
        if has_every_order:
            return list(MULTI_VARIANTS.values())
        return [choose_variant(opening.variant or "marker", opening.records)]

    sessions = [each for each in sources if opening.format == "auto" and is_session_file(each)]
    if not sources and literal is None:
        document = Document.of_example(specs, variants())
    elif sessions and literal is None:
        if sources[1:] or opening.both_strands:
            raise BwtError(f"{sessions[0]} is a session, and opens on its own")
        document = with_spinner(f"reading {sources[0]}", lambda: Document.of_file(Path(sources[0])))
        document.session.panes += panes_for(document.session, specs, variants())
    else:
        (text, *others), variant = opening.all(sources, literal)
        can_reorder = source_kind(text, variant).supports(Feature.RECORD_ORDER)
        own = variants() if can_reorder else [variant]
        document = Document.of_text(text, specs, own, others)
        if len(others) == len(sources) - 1 and not opening.both_strands:
            document.origins = dict(zip([text, *others], map(Path, sources), strict=True))
    session = document.session
    if len(session.panes) > MAX_PANES:
        raise BwtError(f"there can be at most {MAX_PANES} panes")
    first = session.panes[0]
    if sessions and not (
        document.is_cached or own_matrix(session.text, first.order, first.variant)
    ):
        require_memory(matrix_memory(session.text, first.variant), f"sorting {session.text.name}")
    for source in sources:
        note_recent(Path(source))
    return document
