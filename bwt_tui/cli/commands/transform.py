"""`bwt-tui transform`"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

import bwt_tui
from bwt_tui.base.choices import Variant, name_of
from bwt_tui.base.progress import current_report
from bwt_tui.cli import options
from bwt_tui.cli.array_files import ArrayFiles, LcpOption, SuffixArrayOption
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import emit_bytes, emit_pieces, note
from bwt_tui.cli.progress import Result, with_spinner
from bwt_tui.cli.signals import unwinding_on_signals
from bwt_tui.cli.streaming import awaited
from bwt_tui.matrix.kinds import kind_of

_LONGEST_ECHO = 200
_LONGEST_HELD = 1 << 24


def command(
    sources: options.Inputs = None,
    literal: options.Text = None,
    spec: options.OwnOrder = None,
    variant: options.OwnVariant = None,
    records: options.Records = "input",
    both_strands: options.BothStrands = False,
    algorithm: Annotated[
        Literal["suffix-sort", "league-table"],
        Option(help="The league table gives the same column in quadratic time."),
    ] = "suffix-sort",
    format: options.Format = "auto",
    output: options.Output = None,
    sa: SuffixArrayOption = None,
    lcp: LcpOption = None,
) -> None:
    """Write the last column of the sorted rotations."""
    from bwt_tui.formats.codec.undoing import ready_to_save

    arrays = ArrayFiles(sa, lcp)
    arrays.check(variant or "marker", output, sources or [])
    needs_text = bool(sa or lcp) or algorithm == "league-table"
    opening = Opening(format, variant, records, both_strands, spec, may_index=not needs_text)
    text, chosen = opening.one(sources, literal)
    variant = name_of(chosen)
    is_index = isinstance(text, bwt_tui.RunIndex)
    if isinstance(text, bwt_tui.RunIndex) and len(text) > _LONGEST_HELD and not needs_text:
        _stream(text, spec, chosen, output)
        return
    is_one_text = not (is_index or kind_of(chosen).is_collection)
    if sources == ["-"] and is_one_text and _is_echoed(text.whole().data):
        note("the final newline is part of the text; --text or printf gives a text without one")

    def sorting(work: Callable[..., Result]) -> Result:
        sort = partial(work, text, spec, variant=variant, records=records, algorithm=algorithm)
        label = "league table" if algorithm == "league-table" else "sorting"
        return with_spinner(label, lambda: sort(on_progress=current_report()))

    if sa or lcp:
        from bwt_tui._api.transforms import sorted_matrix
        from bwt_tui.formats.codec.plain_column import write_column

        matrix = sorting(sorted_matrix)
        transform = with_spinner("sorting", partial(write_column, matrix))
        beside = arrays.outputs(matrix)
        del matrix
    else:
        transform, beside = sorting(bwt_tui.bwt), []
    typed = None if is_index else spec or "ascii"
    transform = with_spinner("checking", partial(ready_to_save, transform, typed))
    with unwinding_on_signals():  # which removes the drafts
        emit_bytes(transform.last, output, beside)


def _stream(
    index: "bwt_tui.RunIndex", spec: str | None, variant: Variant, output: Path | None
) -> None:
    from bwt_tui._api.transforms import index_matrix
    from bwt_tui.formats.codec.plain_column import stream_column
    from bwt_tui.formats.codec.undoing import note_how_to_invert
    from bwt_tui.sources.matrices import order_for

    def pieces() -> Iterator[bytes]:
        transform, column = stream_column(index_matrix(index, order_for(spec, index), variant))
        note_how_to_invert(transform)
        return column

    with unwinding_on_signals():
        emit_pieces(awaited("writing the column", pieces), output)


def _is_echoed(data: bytes) -> bool:
    return len(data) <= _LONGEST_ECHO and 0 < data.find(b"\n") == len(data) - 1
