"""The suffix and LCP arrays, as files for `numpy.load`."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bwt_tui.base.errors import BwtError
from bwt_tui.base.files import atomic_write
from bwt_tui.cli.output import check_output
from bwt_tui.cli.progress import with_spinner

if TYPE_CHECKING:
    from bwt_tui.transform.matrix import Matrix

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

    def check(self, variant: str, column: Path | None, sources: list[str]) -> None:
        """Refuse now what would fail after sorting, or overwrite another result."""
        if self.lcp:
            from bwt_tui.index.lcp import require_lcp  # imports numba

            require_lcp(variant)
        taken = [column.resolve()] if column else []
        for path in filter(None, (self.sa, self.lcp)):
            if str(path) == "-":
                raise BwtError("--sa and --lcp need a file; standard output is for the column")
            check_output(path, *sources)
            if path.resolve() in taken and not path.is_char_device():
                raise BwtError(f"{path} is named for two outputs")
            taken.append(path.resolve())

    def write(self, matrix: "Matrix") -> None:
        """Neither file appears until both are written."""
        from numpy.lib.format import header_data_from_array_1_0, write_array_header_1_0

        arrays = [(self.sa, matrix.positions)] if self.sa else []
        if self.lcp:
            from bwt_tui.index.lcp import lcp_of

            arrays.append((self.lcp, with_spinner("comparing rows", lambda: lcp_of(matrix))))
        with ExitStack() as drafts:
            for path, array in arrays:
                # `numpy.save` cannot write to a pipe, and hides why a write has failed.
                file = drafts.enter_context(atomic_write(path))
                write_array_header_1_0(file, header_data_from_array_1_0(array))
                file.write(array.data)
                file.flush()
