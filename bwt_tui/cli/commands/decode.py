"""`bwt-tui decode`"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument

from bwt_tui.cli.options import OutputOption
from bwt_tui.cli.output import check_output, emit_bytes
from bwt_tui.cli.progress import with_spinner

GROUP = "Transform"


def command(
    source: Annotated[
        str, Argument(metavar="IN", help="A file that encode wrote, or - for standard input.")
    ],
    output: OutputOption = None,
) -> None:
    """Turn an encoded file back into the original bytes."""
    from bwt_tui.transform.codec.encoded_file import decode_file

    def decode() -> bytes:
        if source == "-":
            return decode_file(sys.stdin.buffer, "standard input")
        with Path(source).open("rb") as file:
            return decode_file(file, source)

    check_output(output, source)
    emit_bytes(with_spinner("decoding", decode), output)
