"""`bwt-tui invert`"""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

import bwt_tui
from bwt_tui.base.choices import ColumnFormat, RecordOrder, choose_variant
from bwt_tui.base.errors import BwtError
from bwt_tui.cli import options
from bwt_tui.cli.opening import load_sources, load_text
from bwt_tui.cli.output import awaited, check_output, emit_bytes, emit_pieces, note
from bwt_tui.cli.progress import with_spinner
from bwt_tui.cli.signals import unwinding_on_signals

if TYPE_CHECKING:
    from bwt_tui.text.model import Source


def command(
    source: options.Input = None,
    literal: options.Text = None,
    spec: options.OwnOrder = None,
    variant: options.OwnVariant = None,
    records: Annotated[
        RecordOrder, Option(help="As for transform. The column itself holds the record order.")
    ] = "input",
    marker: Annotated[
        str | None,
        Option(metavar="BYTE", help="The end marker, such as % or 0x25, if it cannot be found."),
    ] = None,
    row: Annotated[
        int | None,
        Option(metavar="N", help="The text's own row, for a column that has no marker in it."),
    ] = None,
    format: Annotated[
        ColumnFormat,
        Option(help="raw keeps every byte; text drops line ends and a byte-order mark."),
    ] = "auto",
    output: options.Output = None,
) -> None:
    """Turn a last column, or an index, back into its text."""
    from bwt_tui.formats.index_files import index_in, is_index_file
    from bwt_tui.sources.matrices import source_kind

    choose_variant(variant or "marker", records)
    check_output(output, source)
    marker_byte = None if marker is None else _parse_marker(marker)
    column: Source
    if format == "auto" and source is not None and is_index_file(source):
        (column,) = load_sources([source], literal, format)
    else:
        column = text = load_text(source, literal, "raw")
        if format == "auto" and source is not None:
            column = with_spinner("reading", partial(index_in, text.data, text.name)) or text
    if not source_kind(column).has_text:
        if any(given is not None for given in (spec, variant, marker, row)):
            raise BwtError("an index carries its own ordering, variant, marker and row")
        with unwinding_on_signals():
            emit_pieces(awaited("inverting", column.pieces), output)
        return
    restore = partial(
        bwt_tui.inverse_bwt,
        column,
        spec,
        variant=variant,
        marker=marker_byte,
        row=row,
        format=format,
    )
    restored = with_spinner("inverting", restore)
    if variant == "cyclic" and row is None:
        note("with no --row, this is the text's least rotation")
    emit_bytes(restored, output)


def _parse_marker(written: str) -> int:
    from bwt_tui.orderings.notation import parse_order

    if len(written) == 1 and written.isascii():
        return ord(written)
    with suppress(BwtError):
        if len(symbols := parse_order(written).symbols) == 1:
            return symbols[0]
    raise BwtError(f"--marker takes one byte, such as % or 0x25, not {written[:40]!r}")
