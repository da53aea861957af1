"""`bwt-tui encode`"""

import sys

import bwt_tui
from bwt_tui.base.errors import BwtError
from bwt_tui.cli.options import (
    FormatOption,
    Input,
    OrderOption,
    RequiredOutput,
    TextOption,
    load_text,
)
from bwt_tui.cli.output import check_output, emit_bytes, note
from bwt_tui.cli.progress import with_spinner

GROUP = "Transform"


def command(
    output: RequiredOutput,
    source: Input = None,
    literal: TextOption = None,
    spec: OrderOption = "ascii",
    format: FormatOption = "raw",
) -> None:
    """Write a run-length BWT file, which decode turns back into the same bytes."""
    from bwt_tui.text.read import apparent_format

    check_output(output, source)
    if str(output) == "-" and sys.stdout.isatty():
        raise BwtError("an encoded file is binary: give -o a path, or redirect the output")
    text = load_text(source, literal, format)
    encoded = with_spinner("encoding", lambda: bwt_tui.encode(text, spec))
    emit_bytes(encoded, output)
    if text.read_as:
        note("decode will give the text as it was read; --format raw keeps the very file")
    elif spec != "ascii" and (kind := apparent_format(text.data, text.name)):
        note(
            f"encoded the exact bytes, but other commands read {text.name} as {kind}; "
            "an ordering that they found is for --format auto"
        )
    if sys.stderr.isatty():
        note(f"encoded {len(text):,} bytes in {len(encoded):,}")
