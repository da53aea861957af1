"""`bwt-tui transform`"""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

import bwt_tui
from bwt_tui.base.choices import Variant, VariantName, name_of
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import Output, check_outputs
from bwt_tui.base.progress import current_report
from bwt_tui.base.streams import STANDARD_OUTPUT, is_standard_output, is_terminal
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import awaited, emit_bytes, emit_pieces, files_read, note
from bwt_tui.cli.progress import Result, with_spinner
from bwt_tui.cli.signals import unwinding_on_signals
from bwt_tui.matrix.kinds import Feature, kind_of

if TYPE_CHECKING:
    from bwt_tui.matrix.suffix_array import SuffixMatrix
    from bwt_tui.text.model import Source

SuffixArrayOption = Annotated[
    Path | None, Option("--sa", metavar="OUT.npy", help="Also write each row's text position.")
]
LcpOption = Annotated[
    Path | None,
    Option("--lcp", metavar="OUT.npy", help="Also write what each row shares with the one above."),
]

_LONGEST_ECHO = 200
_LONGEST_HELD = 1 << 24


@dataclass(frozen=True)
class ArrayFiles:
    sa: Path | None
    lcp: Path | None

    def check(self, variant: VariantName, column: Path | None, sources: list[str]) -> None:
        """Refuse now what would fail after sorting, or overwrite another result."""
        if self.lcp:
            kind_of(variant).require(Feature.LCP_ARRAY)
        paths = list(filter(None, (self.sa, self.lcp)))
        if column is None and any(map(is_standard_output, paths)):
            raise BwtError("standard output is for the column; give -o, or a file for each array")
        check_outputs([column or STANDARD_OUTPUT, *paths], files_read(sources))
        for path in filter(is_terminal, paths):
            raise BwtError(f"{path} is a terminal, and an array is binary; give a file or a pipe")

    def outputs(self, matrix: "SuffixMatrix") -> list[Output]:
        """`numpy.save` cannot write to a pipe, and hides why a write has failed."""
        from numpy.lib.format import header_data_from_array_1_0, write_array_header_1_0

        arrays = [(self.sa, matrix.positions)] if self.sa else []
        if self.lcp:
            from bwt_tui.matrix.lcp import lcp_of

            arrays.append((self.lcp, with_spinner("comparing rows", lambda: lcp_of(matrix))))
        outputs: list[Output] = []
        for path, array in arrays:
            write_array_header_1_0(header := io.BytesIO(), header_data_from_array_1_0(array))
            outputs.append((path, [header.getvalue(), array.data]))
        return outputs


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
    from bwt_tui.sources.matrices import source_kind

    arrays = ArrayFiles(sa, lcp)
    arrays.check(variant or "marker", output, sources or [])
    needs_text = bool(sa or lcp) or algorithm == "league-table"
    opening = Opening(format, variant, records, both_strands, spec, may_index=not needs_text)
    text, chosen = opening.one(sources, literal)
    variant = name_of(chosen)
    has_text = source_kind(text).has_text
    if not has_text and len(text) > _LONGEST_HELD and not needs_text:
        _stream(text, spec, chosen, output)
        return
    is_one_text = has_text and not kind_of(chosen).is_collection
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
    typed = (spec or "ascii") if has_text else None
    transform = with_spinner("checking", partial(ready_to_save, transform, typed))
    with unwinding_on_signals():  # which removes the drafts
        emit_bytes(transform.last, output, beside)


def _stream(index: "Source", spec: str | None, variant: Variant, output: Path | None) -> None:
    from bwt_tui.formats.codec.plain_column import stream_column
    from bwt_tui.formats.codec.undoing import note_how_to_invert
    from bwt_tui.sources.matrices import matrix_of, order_for

    def pieces() -> Iterator[bytes]:
        transform, column = stream_column(matrix_of(index, order_for(spec, index), variant))
        note_how_to_invert(transform)
        return column

    with unwinding_on_signals():
        emit_pieces(awaited("writing the column", pieces), output)


def _is_echoed(data: bytes) -> bool:
    return len(data) <= _LONGEST_ECHO and 0 < data.find(b"\n") == len(data) - 1
