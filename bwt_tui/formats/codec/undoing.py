"""Making sure that a column, once saved, can be inverted: its marker, and the command to run."""

from pathlib import Path
from shlex import quote

from bwt_tui.base.choices import PRESETS
from bwt_tui.base.notes import give_note
from bwt_tui.formats.codec.inverses import inversion_of
from bwt_tui.formats.codec.plain_column import Transform, column_order
from bwt_tui.formats.codec.saved_column import passes_for_typed
from bwt_tui.orderings.model import Ordering
from bwt_tui.orderings.notation import format_symbol, has_long_table, order_argument
from bwt_tui.orderings.presets import POSITIONAL_PRESETS


def ready_to_save(transform: Transform, spec: str | None = None) -> Transform:
    """Notes how to undo it, unless `--order spec`, which the user typed, is all that it takes."""
    if passes_for_typed(inversion := inversion_of(transform), transform.last):
        if marked := inversion.with_exact_marker(transform):  # which needs no flag
            transform = marked
        else:
            spec = None  # an ordering that names every byte makes the reading exact
    note_how_to_invert(transform, spec)
    return transform


def note_how_to_invert(transform: Transform, spec: str | None = None) -> None:
    if options := _options_to_invert(transform, spec or "", spell_out=spec is None):
        give_note(f"to undo this, run: bwt-tui invert INPUT {' '.join(options)}")


def _options_to_invert(transform: Transform, spec: str, spell_out: bool) -> list[str]:
    """All of `invert`'s options, if repeating those of `transform` would not be enough."""
    options, order = [], Ordering.from_public(transform.order)
    if transform.marker is not None and inversion_of(transform).must_name_marker:
        options += ["--marker", format_symbol(transform.marker)]
    if transform.row is not None:
        options += ["--row", str(transform.row)]
    # A file may be a pipe, which cannot be read again.
    is_table_file = spec.startswith("@") and has_long_table(order) and Path(spec[1:]).is_file()
    can_be_read = not spec.startswith("@") or is_table_file
    repeatable = spec not in POSITIONAL_PRESETS and can_be_read and not spell_out
    if repeatable and transform.variant != "multi":  # whose column has just the text's symbols
        repeatable = column_order(spec, transform.last, transform.marker) == order
    if repeatable and not options:
        return []
    if not (repeatable and spec == "ascii"):
        is_short = repeatable and (spec in PRESETS or is_table_file)
        options += ["--order", quote(spec) if is_short else order_argument(order, "column")]
    if transform.variant != "marker":
        options += ["--variant", transform.variant]
    return options
