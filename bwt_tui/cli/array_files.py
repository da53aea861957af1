"""The suffix and LCP arrays, as files for `numpy.load`."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bwt_tui.base.choices import VariantName
from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import Output, check_outputs
from bwt_tui.base.streams import STANDARD_OUTPUT, is_standard_output, is_terminal
from bwt_tui.cli.progress import with_spinner
from bwt_tui.matrix.kinds import Feature, kind_of

if TYPE_CHECKING:
    from bwt_tui.matrix.suffix_array import SuffixMatrix

SuffixArrayOption = Annotated[
    Path | None, Option("--sa", metavar="OUT.npy", help="Also write each row's text position.")
]
LcpOption = Annotated[
    Path | None,
    Option("--lcp", metavar="OUT.npy", help="Also write what each row shares with the one above."),
]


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
        check_outputs([column or STANDARD_OUTPUT, *paths], sources)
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
