"""`bwt-tui extract`"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Annotated

from typer import Argument, Option

from bwt_tui.base.errors import BwtError
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import awaited, check_output, emit_pieces
from bwt_tui.text.escapes import printable

_REGION_HELP = "NAME, or NAME:FROM-TO, from 1 and inclusive. {NAME} is a name with colons."
_FILE_HELP = "The file whose records are meant, where several have one name."
_LINE = 60


def command(
    source: Annotated[str, Argument(metavar="INPUT", help="A path, or - for standard input.")],
    typed: Annotated[list[str], Argument(metavar="REGION...", help=_REGION_HELP)],
    file: Annotated[str | None, Option("--file", metavar="F", help=_FILE_HELP)] = None,
    output: options.Output = None,
    format: options.Format = "auto",
) -> None:
    """Print records or stretches of them, by name: sequences as FASTA, the rest as it is."""
    from bwt_tui.queries.records import Catalogue

    if not all(typed):
        raise BwtError("a region is empty: give NAME or NAME:FROM-TO")
    check_output(output, source)
    text, _ = Opening(format, work="scan").one([source], None)

    def spell() -> Iterator[bytes]:
        catalogue = Catalogue(text)
        for number, own in groupby(catalogue.spell(catalogue.regions(typed, file)), itemgetter(0)):
            pieces = (piece for _, piece in own)
            if text.ignores_case:
                yield from _as_fasta(typed[number], pieces)
            else:
                yield from pieces
                yield b"\n" * (text.records is not None and not text.records.are_documents)

    emit_pieces(awaited("extracting", spell), output)


def _as_fasta(name: str, pieces: Iterable[bytes]) -> Iterator[bytes]:
    header, left = f">{printable(name)}\n".encode(), b""
    for piece in pieces:
        left += piece
        whole = len(left) - len(left) % _LINE
        yield header + b"\n".join([*(left[at : at + _LINE] for at in range(0, whole, _LINE)), b""])
        header, left = b"", left[whole:]
    yield left and left + b"\n"
