"""`bwt-tui encode`"""

import sys
from functools import partial
from typing import Annotated

from typer import Option

import bwt_tui
from bwt_tui.base.choices import Format
from bwt_tui.base.errors import BwtError
from bwt_tui.base.streams import is_terminal
from bwt_tui.cli import options
from bwt_tui.cli.opening import Opening
from bwt_tui.cli.output import check_output, emit_bytes, note
from bwt_tui.cli.progress import with_spinner


def command(
    output: options.RequiredOutput,
    sources: options.Inputs = None,
    literal: options.Text = None,
    spec: options.OwnOrder = None,
    variant: options.Variant = "marker",
    records: options.Records = "input",
    format: Annotated[
        Format | None,
        Option(help="How to read INPUT.", show_default="raw, its exact bytes; for multi, auto"),
    ] = None,
    compress: Annotated[
        bool, Option("--compress", help="Entropy-code the runs, for a far smaller file.")
    ] = False,
) -> None:
    """Write a run-length BWT file, which decode turns back into the same bytes."""
    from bwt_tui.formats.index_files import MAGIC_BYTES, is_index
    from bwt_tui.matrix.kinds import Feature, kind_of
    from bwt_tui.text.read import apparent_format

    check_output(output, *sources or ())
    if is_terminal(output):
        raise BwtError("an encoded file is binary: give -o a path, or redirect the output")
    kind_of(variant).require(Feature.ENCODING)
    format = format or ("auto" if variant == "multi" else "raw")
    text, _ = Opening(format, variant, records, may_index=False).one(sources, literal)
    encode = partial(
        bwt_tui.encode, text, spec, variant=variant, records=records, compress=compress
    )
    encoded = with_spinner("encoding", encode)
    emit_bytes(encoded, output)
    if variant == "multi":
        note(f"decode will give just the records as they were read, one a line, in {records} order")
    elif text.read_as:
        note("decode will give the text as it was read; --format raw keeps the very file")
    elif is_index(text.extract(0, MAGIC_BYTES), text.name):
        note(f"encoded the exact bytes of {text.name}, an index; --format auto takes its text")
    elif spec not in (None, "ascii") and (kind := apparent_format(text.whole().data, text.name)):
        note(
            f"encoded the exact bytes, but other commands read {text.name} as {kind}; "
            "an ordering that they found is for --format auto"
        )
    if sys.stderr.isatty():
        note(f"encoded {len(text):,} bytes in {len(encoded):,}")
