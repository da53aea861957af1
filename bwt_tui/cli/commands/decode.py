"""`bwt-tui decode`"""

from collections.abc import Iterable
from typing import Annotated

from typer import Argument, Option

from bwt_tui.base.choices import RecordOrder, VariantName
from bwt_tui.base.resources import share_one_heap
from bwt_tui.cli import options
from bwt_tui.cli.output import check_output, emit_pieces
from bwt_tui.cli.progress import with_spinner


def command(
    source: Annotated[
        str, Argument(metavar="IN", help="A file that encode wrote, or - for standard input.")
    ],
    output: options.Output = None,
    variant: Annotated[
        VariantName | None, Option(help="Refuse a file of any other variant.")
    ] = None,
    records: Annotated[
        RecordOrder | None, Option(help="Refuse a file with any other record order.")
    ] = None,
) -> None:
    """Turn an encoded file back into the original bytes."""
    from bwt_tui.formats.codec.encoded_file import decode_file
    from bwt_tui.text.read import full_name, open_input

    def decode() -> Iterable[bytes]:
        with open_input(source) as file:
            return decode_file(file, full_name(source), variant, records)

    check_output(output, source)
    share_one_heap()
    emit_pieces(with_spinner("decoding", decode), output)
